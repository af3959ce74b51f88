"""The joint report on the companion papers."""
