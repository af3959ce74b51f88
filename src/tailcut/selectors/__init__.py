"""Threshold selection: a module for each method, one signature (`base`), one list (`registry`)."""
