"""Northrop's score at every candidate of Table 7, which tells how close a printed choice came to winning."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from tailcut.study.samples import draw
from tailcut.study.scenarios import SCENARIOS
from tailcut.study.seeds import Seeding
from tailcut.study.selection import selector_for


def northrop_scores(rows: pd.DataFrame, settings: Mapping[str, Any], seeding: Seeding) -> pd.DataFrame:
    """Each candidate's shortfall in score, on each grid for which the rows have Northrop's choice."""
    chosen = (rows["scenario"] == "nidd") & (rows["method"] == "northrop") & (rows["status"] == "ok")
    scores: list[tuple[Any, ...]] = []
    for grid in rows.loc[chosen, "grid"]:
        table = selector_for(settings, grid).choose(*draw(SCENARIOS["nidd"], 1, seeding)).diagnostics
        shortfall = (table["score"].max() - table["score"]).round(3)
        scores += zip([grid] * len(table), table["level"], table["threshold"], shortfall, strict=True)
    return pd.DataFrame(scores, columns=["grid", "level", "threshold", "below_best"])
