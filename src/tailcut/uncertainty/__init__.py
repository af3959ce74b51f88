"""Intervals for return levels."""
