"""The paper's findings on its two simulation studies, judged by ours.

A claim of more or less holds where the difference is over two standard errors, paired by run.
"""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import pandas as pd

from tailcut._types import FloatArray
from tailcut.study import measures
from tailcut.study.companions.findings import Finding, verdict, with_se
from tailcut.study.companions.northrop import tables
from tailcut.study.companions.northrop.simulate import AVERAGED, BEST, PLUG_IN, PRIORS, Design, values_of
from tailcut.study.grids import parse_grid
from tailcut.study.measures import Measure

_RESAMPLES = 200
_NEGLIGIBLE_PERCENT = 5


def _judged(claim: str, checks: dict[str, tuple[Measure, bool]], lead: str, digits: int = 3) -> Finding:
    listed = "; ".join(
        f"{name}: {with_se(*measure, digits)}{'' if passed else ' (no)'}"
        for name, (measure, passed) in checks.items()
    )
    return Finding(
        claim, verdict(passed for _, passed in checks.values()), f"{lead}. {listed[0].upper()}{listed[1:]}."
    )


def _above(measure: Measure, mark: float = 0) -> tuple[Measure, bool]:
    return measure, measure[0] > mark + 2 * measure[1]


def _below(measure: Measure, mark: float = 0) -> tuple[Measure, bool]:
    return measure, measure[0] < mark - 2 * measure[1]


def _within(measure: Measure, low: float, high: float) -> tuple[Measure, bool]:
    return measure, low <= measure[0] <= high


def _paired(statistic: Callable[..., Any], *samples: FloatArray) -> Measure:
    """A statistic of the runs that worked in every sample, with a seeded bootstrap's standard error."""
    worked = ~np.any([np.isnan(sample).reshape(len(sample), -1).any(axis=1) for sample in samples], axis=0)
    kept, count, rng = [sample[worked] for sample in samples], int(worked.sum()), np.random.default_rng(0)
    if count < 2:
        return np.nan, np.nan
    picks = (rng.integers(count, size=count) for _ in range(_RESAMPLES))
    again = [statistic(*(sample[pick] for sample in kept)) for pick in picks]
    return float(statistic(*kept)), float(np.std(again, ddof=1))


def _ratio(above: float, below: float) -> float:
    """A resample of a tiny run may have no spread."""
    return above / below if below else np.nan


def _share(found: FloatArray, *deciles: int) -> float:
    return float(np.isin(found, deciles).mean())


def _distance(*cases: FloatArray) -> float:
    """The total variation between the deciles' shares and uniform ones, averaged over periods and cases."""
    counts = [np.bincount(column.astype(np.int64), minlength=11)[1:] for found in cases for column in found.T]
    return float(np.mean([abs(count / count.sum() - 0.1).sum() / 2 for count in counts]))


def prior_findings(rows: pd.DataFrame, design: Design) -> Iterator[Finding]:
    """Section 2.4."""
    shapes, rates = design["shapes"], design["rates"]
    cases = [(shape, rate) for shape in shapes for rate in rates]
    first, sparse, last = cases[0], cases[1], cases[-1]
    found = {
        (case, method): tables.decile_of(values_of(rows, shape=case[0], rate=case[1], method=method))
        for case in cases
        for method in (PLUG_IN, *PRIORS)
    }

    def share(case: tuple, method: str, *deciles: int) -> Measure:
        return _paired(lambda a: _share(a, *deciles), found[case, method])

    def farther(method: str, other: str, among: list) -> Measure:
        both = [found[case, name] for name in (method, other) for case in among]
        return _paired(lambda *a: _distance(*a[: len(among)]) - _distance(*a[len(among) :]), *both)

    def at(case: tuple) -> str:
        return f"shape {case[0]:g}, rate {case[1]:g}"

    counts = rows[rows["method"].isin([PLUG_IN, *PRIORS])]["status"].value_counts()
    yield _judged(
        "The plug-in prediction is too narrow: too many future maxima fall in its first and last deciles.",
        {f"{at(c)}, decile {d}": _above(share(c, PLUG_IN, d), 0.1) for c in (first, last) for d in (1, 10)},
        f"Of {counts.sum():,} fits, {counts.get('failed', 0)} failed, and {counts.get('at_boundary', 0)} "
        "plug-in fits stood at shape -1. Shares over all periods, against 0.1",
    )
    yield _judged(
        "Predictive distributions do much better than the plug-in one, under each prior.",
        {
            f"{PRIORS[name]}": _below(
                _paired(
                    lambda *a: _ratio(_distance(*a[:2]), _distance(*a[2:])),
                    *(found[case, method] for method in (name, PLUG_IN) for case in (first, last)),
                ),
                0.5,
            )
            for name in ("flat", "mdi", "jeffreys")
        },
        "Distance from uniform over the plug-in's, in the cases of Figures 4 and 5, against one half",
    )
    for case in (first, last):
        checks = {
            "flat, decile 10": _below(share(case, "flat", 10), 0.1),
            "flat, decile 1": _above(share(case, "flat", 1), 0.1),
            "MDI(1), decile 10": _above(share(case, "mdi", 10), 0.1),
        }
        claim = "the flat prior overpredicts large and small values, and MDI(1) underpredicts large ones"
        yield _judged(f"At {at(case)}, {claim}.", checks, "Shares, against 0.1", 4)
    top_gap = _paired(
        lambda a, b: _share(a, 10) - _share(b, 10), found[first, "jeffreys"], found[first, "mdi"]
    )
    yield _judged(
        "The Jeffreys prior underpredicts large values more than MDI(1) does, and small values too.",
        {
            "share in decile 10, less MDI(1)'s": _above(top_gap),
            "share in decile 1, against 0.1": _below(share(first, "jeffreys", 1), 0.1),
        },
        f"At {at(first)}",
        4,
    )
    yield _judged(
        "These tendencies are a little stronger with fewer excesses.",
        {
            f"{PRIORS[name]}": _above(
                _paired(lambda a, b: _distance(a) - _distance(b), found[sparse, name], found[first, name])
            )
            for name in ("flat", "mdi", "jeffreys")
        },
        f"Distance from uniform at {at(sparse)}, less that at rate {first[1]:g}",
        4,
    )
    yield _judged(
        "MDI(1) predicts better than the flat and Jeffreys priors.",
        {f"{PRIORS[name]}": _above(farther(name, "mdi", cases)) for name in ("flat", "jeffreys")},
        "Distance from uniform over all four cases, less MDI(1)'s",
        4,
    )
    yield _judged(
        "MDI(0.6), which lies between the flat prior and MDI(1), predicts better than either.",
        {f"{PRIORS[name]}": _above(farther(name, "mdi_0.6", cases)) for name in ("flat", "mdi")},
        "Distance from uniform over all four cases, less MDI(0.6)'s",
        4,
    )


def _spread(errors: FloatArray) -> float:
    return float(np.ptp(np.percentile(errors, [5, 95])))


def strategy_findings(rows: pd.DataFrame, design: Design) -> Iterator[Finding]:
    """Section 3.1, at the longest period. Bias is the median error, and spread the central 90% range."""
    longest, errors = int(np.argmax(design["periods"])), {}
    fixed = {law: [f"{percent:g}%" for percent in pair] for law, pair in design["laws"].items()}
    for law, names in fixed.items():
        truth = tables.true_medians(law, design)[longest]
        for name in (*names, BEST, AVERAGED):
            errors[law, name] = 100 * (values_of(rows, law=law, strategy=name)[:, longest] / truth - 1)

    def bias(law: str, name: str) -> Measure:
        return _paired(np.median, errors[law, name])

    def bias_gap(law: str, name: str, other: str) -> Measure:
        return _paired(
            lambda a, b: abs(np.median(a)) - abs(np.median(b)), errors[law, name], errors[law, other]
        )

    def spread_ratio(law: str, name: str, other: str) -> Measure:
        return _paired(lambda a, b: _ratio(_spread(a), _spread(b)), errors[law, name], errors[law, other])

    lead, small = f"At N = {max(design['periods']):,g}", (-_NEGLIGIBLE_PERCENT, _NEGLIGIBLE_PERCENT)
    runs = rows[rows["strategy"] == AVERAGED]
    law, (informed, other) = "exponential", fixed["exponential"]
    yield _judged(
        "Exponential data: every strategy has negligible bias.",
        {name: _within(bias(law, name), *small) for name in (informed, other, BEST, AVERAGED)},
        f"Of {len(runs):,} runs on the three laws, {(runs['status'] == 'failed').sum()} failed. "
        f"{lead}, bias in percent, against ±{_NEGLIGIBLE_PERCENT}",
        1,
    )
    yield _judged(
        "Exponential data: averaging behaves like the lowest threshold; the best threshold varies more.",
        {
            f"averaged over {informed}, against 0.8 to 1.25": _within(
                spread_ratio(law, AVERAGED, informed), 0.8, 1.25
            ),
            "best over averaged": _above(spread_ratio(law, BEST, AVERAGED), 1),
        },
        f"{lead}, ratios of spreads",
        2,
    )
    law, (informed, other) = "normal", fixed["normal"]
    yield _judged(
        "Normal data: a low threshold underestimates substantially, and a high one only a little.",
        {other: _below(bias(law, other), small[0]), informed: _within(bias(law, informed), *small)},
        f"{lead}, bias in percent, where substantial is beyond {_NEGLIGIBLE_PERCENT}",
        1,
    )
    for law, tail in (("normal", "the high threshold"), ("hybrid", "the true threshold")):
        informed, checks = fixed[law][0], {}
        for name in (BEST, AVERAGED) if law == "normal" else (AVERAGED,):
            checks[f"{name}, bias in percent"] = _below(bias(law, name))
            checks[f"{name}, its size less {informed}'s"] = _above(bias_gap(law, name, informed))
            checks[f"{name}, spread over {informed}'s"] = _below(spread_ratio(law, name, informed), 1)
        subject = "both cross-validated strategies are" if law == "normal" else "averaging is"
        yield _judged(
            f"{law.capitalize()} data: beside {tail}, {subject} biased downwards, but less variable.",
            checks,
            lead,
            2,
        )
    checks = {}
    for law in ("normal", "hybrid"):
        checks[f"{law}, ratio of spreads"] = _below(spread_ratio(law, AVERAGED, BEST), 1)
        checks[f"{law}, gain in the size of the bias, in percent"] = _above(bias_gap(law, AVERAGED, BEST))
    yield _judged(
        "Beside the best threshold, averaging trades a little more bias for less variability.",
        checks,
        lead,
        2,
    )


def weight_findings(rows: pd.DataFrame, design: Design) -> Iterator[Finding]:
    """Figure 12. A claim of where a peak lies is judged by the estimates alone."""
    table, percents = tables.weights(rows, design), np.round(100 * parse_grid(design["grid"]).levels, 6)
    claims = {
        "exponential": ("falls as the threshold rises, and the lowest is most often the best", (50, 50), 50),
        "normal": ("peaks at 70-80%, yet the lowest threshold is most often the best", (70, 80), 50),
        "hybrid": ("peaks at 70%, below the true 75%, and 70% is most often the best", (70, 70), 70),
    }
    for law, (claim, (low, high), usual) in claims.items():
        own = table[table["law"] == law]
        peak, often = own.loc[own["mean"].idxmax()], own.loc[own["greatest"].idxmax()]
        checks = [low <= peak["percent"] <= high, often["percent"] == usual]
        evidence = (
            f"The mean weight peaks at {peak['percent']:g}% ({with_se(peak['mean'], peak['mean_mc_se'])}); "
            f"{often['percent']:g}% is most often the best "
            f"({with_se(often['greatest'], often['greatest_mc_se'])})."
        )
        if law == "exponential":
            falls = np.diff(own["mean"]) < 0
            checks.append(falls.all())
            evidence += f" The mean falls at {falls.sum()} of {falls.size} steps."
        yield Finding(f"{law.capitalize()} data: the mean weight {claim}.", verdict(checks), evidence)
    yield _judged(
        "In a few samples the highest threshold has the greatest weight.",
        {
            law: _within(
                measures.proportion(tables.weights_of(rows, law).argmax(axis=1) == percents.size - 1),
                1e-9,
                0.2,
            )
            for law in claims
        },
        "Shares of runs, against 0 to 0.2",
    )
