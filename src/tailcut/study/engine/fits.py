"""A method's answer on one sample as rows, also where it fails, and the quantiles that the rows estimate."""

import math
import re
import time
from collections.abc import Callable, Sequence
from typing import Any

import pandas as pd

from tailcut._types import FloatArray
from tailcut.errors import SelectionError
from tailcut.gpd import return_level
from tailcut.selectors.choice import Selector
from tailcut.streams import Stream
from tailcut.uncertainty.bootstrap import Draws

Row = dict[str, Any]
OK = {"status": "ok", "reason": ""}

_NO_ANSWER = {"threshold": math.nan, "level": math.nan, "scale": math.nan, "shape": math.nan, "n_excesses": 0}
_loaded: set[str] = set()


def probability(target: str, n: int) -> float:
    """The chance that one value exceeds the quantile `target`, such as 1/10n, for samples of size `n`."""
    match = re.fullmatch(r"1/([1-9]\d*)?n", target)
    if match is None:
        raise ValueError(f"cannot read the target {target!r}: write it like '1/n' or '1/10n'")
    return 1 / (int(match[1] or 1) * n)


def select_row(selector: Selector, x: FloatArray, stream: Stream) -> Row:
    """The choice and its fit, or the reason why there is none, with the CPU time that it took."""
    if selector.name not in _loaded:
        _loaded.add(selector.name)
        select_row(selector, x, stream.copy())  # loads the kernels, which must not be timed
    started = time.process_time()
    try:
        choice = selector.choose(x, stream)
        row = {
            "threshold": float(choice.threshold),
            "level": float(choice.level),
            "scale": float(choice.fit.scale),
            "shape": float(choice.fit.shape),
            "n_excesses": int(choice.fit.n_excesses),
            **OK,
        }
    except SelectionError as error:
        row = {**_NO_ANSWER, "status": "failed", "reason": str(error)}
    return {**row, "n": x.size, "seconds": time.process_time() - started}


def interval_rows(draw: Callable[[], Draws], targets: Sequence[str], percents: Sequence[float]) -> list[Row]:
    """A row for each confidence level and each target of the draws, with the CPU time of them all."""
    started = time.process_time()
    try:
        draws = draw()
        limits: list[Any] = [draws.limits(percent / 100) for percent in percents]
        outcome = {**OK, "failed_resamples": sum(draws.failures.values())}
    except SelectionError as error:
        limits = [[[math.nan] * len(targets)] * 2] * len(percents)
        outcome = {"status": "failed", "reason": str(error), "failed_resamples": 0}
    outcome["seconds"] = time.process_time() - started
    return [
        {"target": target, "confidence": percent, "lower": float(lower), "upper": float(upper), **outcome}
        for percent, sides in zip(percents, limits, strict=True)
        for target, lower, upper in zip(targets, *sides, strict=True)
    ]


def quantile_estimates(rows: pd.DataFrame, target: str) -> FloatArray:
    """Each row's estimate of the quantile `target`. NaN where the method failed."""
    rate = rows["n_excesses"] / rows["n"]
    chance = probability(target, 1) / rows["n"]
    return return_level(chance, rows["threshold"], rate, rows["scale"], rows["shape"])
