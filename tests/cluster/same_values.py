"""Usage: same_values.py RESULTS OTHER_RESULTS. Exits with an error unless the two hold the same values."""

import sys
from pathlib import Path

import pandas as pd

first, second = map(Path, sys.argv[1:])
assert (first / "summary.csv").read_bytes() == (second / "summary.csv").read_bytes(), "the summaries differ"
files = [*first.glob("selections/*.parquet"), *first.glob("intervals/*.parquet")]
assert files, f"{first} has no rows"
count = 0
for path in files:
    ours, theirs = (pd.read_parquet(file) for file in (path, second / path.relative_to(first)))
    pd.testing.assert_frame_equal(
        ours.drop(columns="seconds"), theirs.drop(columns="seconds"), check_exact=True
    )
    count += len(ours)
print(f"The summaries and all {count} rows are equal.")
