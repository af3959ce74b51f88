"""Each method against the library's defaults, EQD on 0(5)95 with Algorithm 2, over whole groups of laws."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from tailcut.study.beyond.entries import ALL, DEFAULT_GRID, DEFAULT_METHOD
from tailcut.study.beyond.scores import Scores, geometric_mean, with_se

SHARP = ("case1", "case2", "case3", "case6", "case7")
"""The laws that are exactly GPD above a sharp threshold."""
LOW_COVERAGE = 0.9


def groups_of(parts: Mapping[str, str]) -> dict[str, list[str]]:
    """The groups that have any law."""
    groups = {
        "all laws": [name for name, part in parts.items() if part != "records"],
        "first laws": [name for name, part in parts.items() if part == "first"],
        "further laws": [name for name, part in parts.items() if part == "further"],
        "sharp threshold": [name for name in parts if name in SHARP],
        "records": [name for name, part in parts.items() if part == "records"],
    }
    return {group: names for group, names in groups.items() if names}


def error_card(scores: Sequence[Scores], settings: Mapping[str, Any]) -> pd.DataFrame:
    """The geometric mean of a method's median error over the default's, if it ran on all of a group."""
    standard = {design["n"]: design["grids"][0] for design in settings["designs"]}
    scores = [
        s for s in scores if s.labels["measure"] == "median" and s.labels["grid"] == standard[s.labels["n"]]
    ]
    frames = []
    for labels, names, sizes in _parts(settings):
        own = [one for one in scores if one.labels["distribution"] in names and one.labels["n"] in sizes]
        methods = [name for one in own[:1] for name in one.methods if all(name in s.methods for s in own)]
        if DEFAULT_METHOD in methods:
            ratios = geometric_mean([one.of(methods) / one.of([DEFAULT_METHOD]) for one in own])
            frames.append(
                pd.DataFrame({**labels, "method": methods, "cells": len(own), **with_se("ratio", ratios)})
            )
    columns = ["laws", "n", "method", "cells", "ratio", "ratio_se"]
    return pd.concat(frames, ignore_index=True) if frames else pd.DataFrame(columns=columns)


def interval_card(coverage: pd.DataFrame, settings: Mapping[str, Any]) -> pd.DataFrame:
    """Coverage, width and interval score of each kind of interval that was made on all of a group.

    A cell is low if an exact one-sided test at 5% puts its coverage under 90%.
    """
    records = []
    for labels, names, sizes in _parts(settings):
        here = coverage[coverage["distribution"].isin(names) & coverage["n"].isin(sizes)]
        for (method, kind), rows in here.query("uncertainty != 'parameter'").groupby(
            ["method", "uncertainty"]
        ):
            rows = rows[rows["grid"] == DEFAULT_GRID] if kind == "threshold" else rows
            if len(rows) and len(rows) == len(here.drop_duplicates(["distribution", "n", "target"])):
                count = (rows["replicates"] * (1 - rows["failure_percent"] / 100)).round().astype(int)
                covered = (count * rows["coverage_percent"].fillna(0) / 100).round().astype(int)
                figures = {
                    "cells": len(rows),
                    "least_replicates": rows["replicates"].min(),
                    "mean_coverage_percent": rows["coverage_percent"].mean(),
                    "least_coverage_percent": rows["coverage_percent"].min(),
                    "low_cells_percent": 100 * np.mean(special.bdtr(covered, count, LOW_COVERAGE) < 0.05),
                    **{
                        name: geometric_mean(rows[name].dropna())
                        for name in ("width_over_default", "score_over_default")
                    },
                }
                records.append({**labels, "method": method, "uncertainty": kind, **figures})
    return pd.DataFrame(records) if records else pd.DataFrame(columns=["laws", "n", "method"])


def _parts(settings: Mapping[str, Any]) -> Iterator[tuple[dict[str, Any], list[str], list[int]]]:
    sizes = [design["n"] for design in settings["designs"]]
    for group, names in groups_of(settings["parts"]).items():
        yield {"laws": group, "n": ALL}, names, sizes
        yield from (({"laws": group, "n": n}, names, [n]) for n in sizes)
