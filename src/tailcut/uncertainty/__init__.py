"""Intervals for return levels: a module for each kind, one signature (`base`), one list (`registry`)."""
