"""The numbers in the paper's prose, beside ours."""

from collections.abc import Iterator, Sequence

import pandas as pd

from tailcut.study.engine import measures
from tailcut.study.paper import published
from tailcut.study.paper.claims import Runs, paired_errors
from tailcut.study.paper.status import status


def _shares(runs: Runs) -> Iterator[tuple[str, float, float]]:
    """Section S:6.3: how often EQD's threshold is nearer the truth than Northrop's, and how often as near."""
    for case in (5, 6, 7):
        pair = [runs.get((f"case{case}", "0(5)95", method)) for method in ("eqd", "northrop")]
        if pair[0] is None or pair[1] is None:
            continue
        both = paired_errors(pair[0], pair[1], "threshold").abs()
        events = {
            "EQD's error is smaller than Northrop's": both[0] < both[1],
            "the two errors are equal": both[0] == both[1],
        }
        for event, flags in events.items():
            share, se = measures.proportion(flags)
            yield f"Case {case}: {event} (% of samples)", 100 * share, 100 * se


def running_text(section_7: Sequence[pd.DataFrame], runs: Runs) -> pd.DataFrame:
    """Each number that we have, with a status by the rules for the tables' cells."""
    numbers = [row for frame in section_7 for row in frame.itertuples(index=False)]
    ours = pd.DataFrame([*numbers, *_shares(runs)], columns=["quantity", "reproduced", "mc_se"])
    rows = published.running_text().merge(ours, on="quantity")
    rows["status"] = list(map(status, rows["reproduced"], rows["mc_se"], rows["published"]))
    return rows
