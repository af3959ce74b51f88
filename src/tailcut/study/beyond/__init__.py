"""The bench: every selector on the same samples, from easy and hard distributions."""
