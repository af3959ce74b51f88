"""The paper's main claims, each put as differences over the same replicates, with standard errors."""

import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from tailcut.study import measures
from tailcut.study.estimates import errors
from tailcut.study.measures import Measure
from tailcut.study.paper.tables import METHOD_NAMES, data_label
from tailcut.study.scenarios import SCENARIOS
from tailcut.study.targets import probability

STANDARD_ERRORS = 2
FEWEST_REPLICATES = 10
COLUMNS = ["claim", "data", "target", "quantity", "difference", "se", "replicates", "outcome"]

_TAIL = math.erfc(STANDARD_ERRORS / math.sqrt(2)) / 2
_ROUNDING = 1e-12


@dataclass(frozen=True)
class Claim:
    """That a quantity is negative in each contrast or, given a `margin`, smaller than that in size.

    A contrast is one of `data`, one of `targets` and one of `pairs`.
    """

    text: str
    kind: str
    data: Sequence[tuple[str, str]]
    targets: Sequence[str]
    pairs: Sequence[tuple[str, str]]
    margin: float | None = None
    confidences: Sequence[int] = (0,)


def _cases(*numbers: int, grid: str = "0(5)95") -> list[tuple[str, str]]:
    return [(f"case{number}", grid) for number in numbers]


def _eqd_against(*methods: str) -> list[tuple[str, str]]:
    return [("eqd", method) for method in methods]


_THRESHOLD, _QUANTILES = ["threshold"], ["1/n", "1/10n", "1/100n"]
_SMALL, _LARGE = [("gaussian", "50(5)95")], [("gaussian_large", "50(0.5)95")]
_CASES, _RIVALS = _cases(1, 2, 3, 4), _eqd_against("wadsworth", "northrop")
_TUNED = [f"eqd_B{b}" for b in (200, 400, 1000)] + [
    f"eqd_m{c}{n}" for n in ("n", "nu") for c in (0.5, 1, 2, 10)
]

# fmt: off
CLAIMS = (
    Claim("EQD's threshold has a smaller RMSE than Wadsworth's and Northrop's in Cases 1-4 (Table 2)",
          "rmse", _CASES, _THRESHOLD, _RIVALS),
    Claim("So have EQD's quantiles (Table 3)", "rmse", _CASES, _QUANTILES, _RIVALS),
    Claim("Algorithm 1 covers less often than it should (Tables 4, 6)",
          "coverage", _cases(4) + _SMALL, _QUANTILES, [("alg1", "nominal")], confidences=(80, 95)),
    Claim("Algorithm 2 covers more often than Algorithm 1 (Tables 4, 6)",
          "coverage", _cases(4) + _SMALL, _QUANTILES, [("alg1", "alg2")], confidences=(80, 95)),
    Claim("In Case 4, Algorithm 2's coverage is close to nominal: we ask for within 0.05 (Table 4)",
          "coverage", _cases(4), _QUANTILES, [("alg2", "nominal")], margin=0.05, confidences=(80, 95)),
    Claim("On 2,000 Gaussian values, EQD's quantiles have the smallest RMSE (Table 5)",
          "rmse", _SMALL, _QUANTILES, _RIVALS),
    Claim("On 20,000 Gaussian values, Northrop comes first, EQD second, Wadsworth last (Table 5)",
          "rmse", _LARGE, _QUANTILES, [("northrop", "eqd"), ("eqd", "wadsworth")]),
    Claim("EQD's quantiles have a smaller RMSE than Varty's, or the same (Table S.2)",
          "rmse", _CASES, _QUANTILES, _eqd_against("varty")),
    Claim("B and m hardly matter: we ask for RMSEs within 0.03, one step of the grid (Tables S.4, S.5)",
          "rmse", _cases(1), _THRESHOLD, _eqd_against(*_TUNED), margin=0.03),
    Claim("Bootstrapping lowers the RMSE of EQD's threshold in Cases 0-3 (Table S.7)",
          "rmse", _cases(0, 1, 2, 3), _THRESHOLD, _eqd_against("eqd_no_bootstrap")),
    Claim("Danielsson's methods choose worse thresholds than EQD, also with Hill's estimator (Table S.9)",
          "rmse", _CASES, _THRESHOLD,
          _eqd_against("danielsson2001", "danielsson2019", "danielsson2019_hill")),
    Claim("EQD's threshold has a smaller RMSE than Northrop's in Cases 0 and 5-7 (Tables S.16, S.17)",
          "rmse", _cases(0, 5, 6, 7), _THRESHOLD, _eqd_against("northrop")),
    Claim("Wadsworth fails on most samples of Cases 5-7, and on the whole Gaussian range (S:6.3, S:6.4)",
          "answers", [*_cases(5, 6, 7), ("gaussian", "0(5)95")], _THRESHOLD, [("wadsworth", "half")]),
    Claim("In Case 8 (n = 20,000), Wadsworth comes first, EQD second, Northrop last (Table S.18)",
          "rmse", _cases(8) + _cases(8, grid="0(0.5)95"), _THRESHOLD,
          [("wadsworth", "eqd"), ("eqd", "northrop")]),
    Claim("EQD still comes first when the candidates lie above the mode (Table S.20)",
          "rmse", _cases(1, 4, grid="0(5)95 above mode"), _THRESHOLD, _RIVALS),
)
# fmt: on

Runs = dict[tuple[str, str, str], pd.DataFrame]
Contrast = tuple[str, Measure, int]


def by_run(*frames: pd.DataFrame) -> Runs:
    """Rows of replicates by scenario, grid and method."""
    return {run: rows for frame in frames for run, rows in frame.groupby(["scenario", "grid", "method"])}


def paired_errors(first: pd.DataFrame, second: pd.DataFrame, target: str) -> pd.DataFrame:
    """Two columns of errors, over the replicates in which both methods answered."""
    scenario = SCENARIOS[first["scenario"].iloc[0]]
    both = [pd.Series(errors(rows, scenario, target), index=rows["replicate"]) for rows in (first, second)]
    return pd.concat(both, axis="columns").dropna()


def _rmse(rows: Sequence[pd.DataFrame], target: str, confidence: int) -> Contrast:
    both = paired_errors(rows[0], rows[1], target)
    return "RMSE", measures.rmse_difference(both[0], both[1]), len(both)


def _coverage(rows: Sequence[pd.DataFrame], target: str, confidence: int) -> Contrast:
    scenario = SCENARIOS[rows[0]["scenario"].iloc[0]]
    truth = scenario.true_quantile(probability(target, scenario.n))
    covers = []
    for each in rows:
        wanted = (each["target"] == target) & (each["confidence"] == confidence) & (each["status"] == "ok")
        limits = each[wanted].set_index("replicate")
        covers.append(((limits["lower"] <= truth) & (truth <= limits["upper"])).astype(float))
    differences = (covers[0] - (covers[1] if len(covers) > 1 else confidence / 100)).dropna()
    return f"{confidence}% coverage", measures.mean(differences), len(differences)


def _answers(rows: Sequence[pd.DataFrame], target: str, confidence: int) -> Contrast:
    return "share answered", measures.mean((rows[0]["status"] == "ok") - 0.5), len(rows[0])


_KINDS: dict[str, Callable[[Sequence[pd.DataFrame], str, int], Contrast]] = {
    "rmse": _rmse,
    "coverage": _coverage,
    "answers": _answers,
}


def outcome(difference: float, se: float, margin: float | None) -> str:
    """Whether the difference is for or against the claim by over two standard errors, or neither."""
    beyond = difference if margin is None else abs(difference) - margin
    if not np.isfinite([beyond, se]).all() or abs(beyond) <= STANDARD_ERRORS * se:
        return "within noise"
    return "for" if beyond < 0 else "against"


def _noise(kind: str, se: float, count: int) -> float:
    """The standard error by which a contrast is judged: NaN if there are too few replicates to trust one.

    A share on which all replicates agree has an estimated standard error of 0. The exact binomial limit,
    at the same level, stands in for it.
    """
    if count < FEWEST_REPLICATES:
        return math.nan
    if kind == "rmse" or se > _ROUNDING:
        return se
    return (1 - _TAIL ** (1 / count)) / STANDARD_ERRORS


def _contrasts(claim: Claim, runs: Runs) -> Iterator[tuple[object, ...]]:
    for data, pair, confidence, target in itertools.product(
        claim.data, claim.pairs, claim.confidences, claim.targets
    ):
        needed = [(*data, method) for method in pair if method not in ("nominal", "half")]
        if all(run in runs for run in needed):
            what, (difference, se), count = _KINDS[claim.kind](
                [runs[run] for run in needed], target, confidence
            )
            quantity = f"{what}: {' minus '.join(METHOD_NAMES.get(method, method) for method in pair)}"
            result = outcome(difference, _noise(claim.kind, se, count), claim.margin)
            yield claim.text, data_label(*data), target, quantity, difference, se, count, result


def examine(runs: Runs) -> pd.DataFrame:
    """A row for each contrast of each claim, as far as the study has the runs."""
    return pd.DataFrame([row for claim in CLAIMS for row in _contrasts(claim, runs)], columns=COLUMNS)


def verdict(outcomes: Sequence[str]) -> str:
    """What a claim's contrasts say together."""
    found = set(outcomes)
    if "against" in found:
        return "partly holds" if "for" in found else "does not hold"
    if "for" not in found:
        return "not resolved"
    return "holds" if found == {"for"} else "holds, some within noise"
