"""The checks of the top-k paper's claims. The true shape is 0, so estimates are errors."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from tailcut.study.engine import measures
from tailcut.study.engine.findings import Check, with_error

# The paper's example, as printed, for comparing only: k* and its estimate.
_PUBLISHED = {"pickands": (65, 0.0542), "moment": (13, 0.0994)}
_PUBLISHED_N = 500


def _runs(rows: pd.DataFrame, n: int = _PUBLISHED_N) -> Iterator[tuple[str, pd.DataFrame]]:
    """The answered runs of each of the paper's estimators."""
    kept = rows[(rows["n"] == n) & rows["estimator"].isin(_PUBLISHED)].dropna()
    return iter(kept.set_index("replicate").groupby("estimator", sort=False))


def example(rows: pd.DataFrame) -> Iterator[Check]:
    for name, runs in _runs(rows):
        for column, printed in zip(("k", "estimate"), _PUBLISHED[name], strict=True):
            share = measures.proportion(runs[column] <= printed)
            yield Check(f"{name}, share with {column} up to {printed}", share, len(runs), 0.025, 0.975)


def apart(rows: pd.DataFrame) -> Iterator[Check]:
    chosen = [runs["k"] for _, runs in _runs(rows)]
    if len(chosen) == 2:
        gaps = (chosen[0] - chosen[1]).dropna().abs()
        yield Check("share of samples", measures.proportion(gaps > 10), len(gaps), low=0.5)


def balance(rows: pd.DataFrame) -> Iterator[Check]:
    def width(values: np.ndarray) -> float:
        return np.ptp(np.percentile(values, [25, 75]))

    for name, runs in _runs(rows):
        chosen, small, last = (
            runs[column].to_numpy() for column in ("estimate", "at_vermaat_k", "at_last_k")
        )
        narrower = measures.paired(lambda a, b: width(a) - width(b), small, chosen)
        nearer = measures.paired(lambda a, b: abs(np.median(a)) - abs(np.median(b)), last, chosen)
        yield Check(f"{name}, fall in spread", narrower, len(runs), low=0)
        yield Check(f"{name}, fall in bias", nearer, len(runs), low=0)


def improves(rows: pd.DataFrame) -> Iterator[Check]:
    least, most = rows["n"].min(), rows["n"].max()
    for (name, small), (_, large) in zip(_runs(rows, least), _runs(rows, most), strict=False):
        if least < most:
            errors = pd.concat([small["estimate"], large["estimate"]], axis=1).abs().to_numpy().T
            fall = measures.paired(lambda a, b: np.median(a) - np.median(b), *errors)
            yield Check(f"{name}, fall from n = {least:,} to {most:,}", fall, errors.shape[1], low=0)


def observations(rows: pd.DataFrame) -> Iterator[str]:
    """What we saw that the paper does not claim."""
    for name, runs in _runs(rows):
        chosen, last = (measures.percentile(runs[column].abs(), 50) for column in ("estimate", "at_last_k"))
        yield (
            f"{name.capitalize()}, n = {_PUBLISHED_N}: k* runs from {runs['k'].quantile(0.05):.0f} to "
            f"{runs['k'].quantile(0.95):.0f} over the central 90% of samples. The median absolute error is "
            f"{with_error(chosen)} at k*, and {with_error(last)} at the last k."
        )
    yield (
        f"RS/P finds a change in {(rows['change_points'] > 0).sum():,} of {len(rows):,} series of estimates, "
        f"and the rule has no answer in {rows['k'].isna().sum():,}. Estimates along k are dependent, as the "
        "paper says, so the p-values only describe. false_alarms.csv has its level on independent series."
    )
