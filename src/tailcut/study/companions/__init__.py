"""The studies of the companion papers."""
