"""A user's own series, from raw values to return levels with their warnings and report."""
