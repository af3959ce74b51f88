"""The top-k paper's statements, judged by our numbers. The true shape is 0, so estimates are errors."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from tailcut.study import measures
from tailcut.study.companions.findings import CANNOT, Finding, verdict, with_se
from tailcut.top_k import longest_segment
from tailcut.top_k.estimators import ESTIMATORS

# The paper's example, as printed: k* and its estimate. For comparing only.
PUBLISHED = {"pickands": (65, 0.0542), "moment": (13, 0.0994)}
PUBLISHED_CHANGE_POINTS = (12, 26, 33, 65)
PUBLISHED_N = 500


def judge(rows: pd.DataFrame, alarms: pd.DataFrame, alpha: float) -> Iterator[Finding]:
    """`rows` are the replicates' choices, and `alarms` the table of false alarms."""
    start, end = longest_segment(PUBLISHED_CHANGE_POINTS, first=1, last=(PUBLISHED_N + 1) // 4)
    yield Finding(
        "Change points at 12, 26, 33 and 65 give k* = 65.",
        verdict([start == PUBLISHED["pickands"][0]]),
        f"The longest segment runs from {start} to {end}.",
    )
    answered = rows.dropna()
    changed = measures.proportion(answered["change_points"] > 0)
    yield Finding(
        "RS/P at level 0.05 finds a change in about 5% of independent series.",
        verdict((alarms["false_alarms"] - alpha).abs() <= alpha / 2),
        "; ".join(f"{with_se(row.false_alarms, row.mc_se)} ({row.law})" for row in alarms.itertuples())
        + f" (rule: within half the level of it). Estimates along k are not independent: it finds a "
        f"change in {with_se(*changed)} of their series, so there it describes and does not test. The rule "
        f"had no answer in {len(rows) - len(answered):,} of {len(rows):,} runs.",
    )
    like_paper = answered[answered["n"] == PUBLISHED_N]
    if len(like_paper):
        yield from _example_findings(
            {name: like_paper[like_paper["estimator"] == name] for name in PUBLISHED}
        )
    sizes = sorted(set(answered["n"]))
    if len(sizes) > 1:
        checks, figures = [], []
        for name in PUBLISHED:
            part = answered[answered["estimator"] == name]
            small, large = (_typical_error(part[part["n"] == n]) for n in (sizes[0], sizes[-1]))
            checks.append(small[0] - large[0] > 2 * np.hypot(small[1], large[1]))
            figures.append(f"{with_se(*small)} to {with_se(*large)} ({ESTIMATORS[name].label})")
        yield Finding(
            "The estimate at k* improves as the sample grows, as consistency requires.",
            verdict(checks),
            f"From n = {sizes[0]:,} to {sizes[-1]:,} the median absolute error goes from "
            f"{', and from '.join(figures)} (rule: a fall of over two standard errors).",
        )
    yield Finding(
        "The example's own estimates and figures.",
        CANNOT,
        "The paper gives neither its sample nor a seed. Our Figures 1 to 4 show the first of our samples.",
    )


def _typical_error(rows: pd.DataFrame) -> measures.Measure:
    return measures.percentile(rows["estimate"].abs(), 50)


def _example_findings(parts: dict[str, pd.DataFrame]) -> Iterator[Finding]:
    labels = {name: ESTIMATORS[name].label for name in parts}
    points = {name: np.percentile(part["k"], [5, 50, 95]) for name, part in parts.items()}
    yield Finding(
        "On Exp(1) with n = 500, k* can be 65 for Pickands's estimator and 13 for the moment estimator.",
        verdict(low <= PUBLISHED[name][0] <= high for name, (low, _, high) in points.items()),
        "The 5%, 50% and 95% points of k* are "
        + " and ".join(f"{', '.join(f'{k:.0f}' for k in ks)} ({labels[name]})" for name, ks in points.items())
        + " (rule: the paper's lies between the outer two).",
    )
    close = {
        name: measures.proportion(part["estimate"].abs() <= PUBLISHED[name][1])
        for name, part in parts.items()
    }
    yield Finding(
        "The example's closeness to the true shape of 0, with 0.0542 (Pickands) and 0.0994 (moment), "
        "carries over to other samples.",
        verdict(share >= 0.5 for share, _ in close.values()),
        "The share of samples that come as close is "
        + " and ".join(f"{with_se(*share)} ({labels[name]})" for name, share in close.items())
        + " (rule: half or more). The median absolute error is "
        + " and ".join(with_se(*_typical_error(part)) for part in parts.values())
        + f". In {(parts['moment']['k'] == 2).sum()} samples the moment estimator's k* is 2; its worst "
        f"estimate is {max(parts['moment']['estimate'], key=abs):,.2f}.",
    )
    first, second = (part.set_index("replicate")["k"] for part in parts.values())
    apart = measures.proportion((first - second).dropna().abs() > 10)
    yield Finding(
        "The two estimators need different k.",
        verdict([apart[0] >= 0.5]),
        f"Their k* are more than 10 apart in {with_se(*apart)} of samples (rule: half or more), and their "
        f"correlation is {first.corr(second):.2f}.",
    )
    wins = {
        (labels[name], k): measures.proportion(part["estimate"].abs() < part[column].abs())
        for k, column in (("k = 5", "at_vermaat_k"), ("k = 125", "at_last_k"))
        for name, part in parts.items()
    }
    yield Finding(
        "k* balances bias and variance.",
        verdict(share - 2 * se > 0.5 for share, se in wins.values()),
        "The share of samples in which k* comes nearer the truth than a fixed k is "
        + "; ".join(f"{with_se(*share)} ({name}, {k})" for (name, k), share in wins.items())
        + " (rule: over a half by two standard errors, against both a small and a large k).",
    )
