"""The paper's main claims, each put as differences over the same replicates, with standard errors."""

import itertools
import math
from collections.abc import Callable, Iterator, Sequence

import pandas as pd

from tailcut.study.engine import measures
from tailcut.study.engine.cases import SCENARIOS
from tailcut.study.engine.findings import Check, Claim
from tailcut.study.engine.fits import probability
from tailcut.study.engine.measures import Measure
from tailcut.study.paper.summary import CELL, errors
from tailcut.study.paper.tables import METHOD_NAMES, data_label

Runs = dict[tuple[str, str, str], pd.DataFrame]
Contrasts = Iterator[tuple[str, Measure, int]]

_BETWEEN = "; "
_NOT_METHODS = ("nominal", "half")


def by_run(*frames: pd.DataFrame) -> Runs:
    """Rows of replicates by scenario, grid and method."""
    return {run: rows for frame in frames for run, rows in frame.groupby(CELL)}


def paired_errors(first: pd.DataFrame, second: pd.DataFrame, target: str) -> pd.DataFrame:
    """Two columns of errors, over the replicates in which both methods answered."""
    scenario = SCENARIOS[first["scenario"].iloc[0]]
    both = [pd.Series(errors(rows, scenario, target), index=rows["replicate"]) for rows in (first, second)]
    return pd.concat(both, axis="columns").dropna()


def table(checks: pd.DataFrame) -> pd.DataFrame:
    """The checks that `judge` gives, with their labels in columns of their own."""
    labels = pd.DataFrame(list(checks["check"].str.split(_BETWEEN)), columns=["data", "target", "quantity"])
    names = {"finding": "claim", "value": "difference", "mc_se": "se", "runs": "replicates"}
    columns = ["claim", *labels, "difference", "se", "replicates", "outcome"]
    return checks.rename(columns=names).join(labels)[columns]


def _rmse(rows: Sequence[pd.DataFrame], target: str) -> Contrasts:
    both = paired_errors(rows[0], rows[1], target)
    yield "RMSE", measures.rmse_difference(both[0], both[1]), len(both)


def _coverage(rows: Sequence[pd.DataFrame], target: str) -> Contrasts:
    scenario = SCENARIOS[rows[0]["scenario"].iloc[0]]
    truth = scenario.true_quantile(probability(target, scenario.n))
    for confidence in (80, 95):
        covers = []
        for each in rows:
            wanted = (
                (each["target"] == target) & (each["confidence"] == confidence) & (each["status"] == "ok")
            )
            limits = each[wanted].set_index("replicate")
            covers.append(((limits["lower"] <= truth) & (truth <= limits["upper"])).astype(float))
        differences = (covers[0] - (covers[1] if len(covers) > 1 else confidence / 100)).dropna()
        yield f"{confidence}% coverage", measures.mean(differences), len(differences)


def _answers(rows: Sequence[pd.DataFrame], target: str) -> Contrasts:
    yield "share answered", measures.mean((rows[0]["status"] == "ok") - 0.5), len(rows[0])


def _claim(
    section: str,
    text: str,
    kind: Callable[[Sequence[pd.DataFrame], str], Contrasts],
    data: Sequence[tuple[str, str]],
    targets: Sequence[str],
    pairs: Sequence[tuple[str, str]],
    margin: float | None = None,
) -> Claim:
    """That the first of each pair has less than the second or, given a `margin`, about as much."""
    low, high = (-math.inf, 0.0) if margin is None else (-margin, margin)

    def checks(runs: Runs) -> Iterator[Check]:
        for place, pair, target in itertools.product(data, pairs, targets):
            needed = [(*place, method) for method in pair if method not in _NOT_METHODS]
            if all(run in runs for run in needed):
                names = " minus ".join(METHOD_NAMES.get(method, method) for method in pair)
                for what, measure, count in kind([runs[run] for run in needed], target):
                    label = _BETWEEN.join([data_label(*place), target, f"{what}: {names}"])
                    yield Check(label, measure, count, low, high)

    criterion = "below 0" if margin is None else f"within {margin:g} of 0"
    return Claim(section, text, f"Each difference is {criterion}.", checks)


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
    _claim("Table 2", "EQD's threshold has a smaller RMSE than Wadsworth's and Northrop's in Cases 1-4.",
           _rmse, _CASES, _THRESHOLD, _RIVALS),
    _claim("Table 3", "EQD's quantiles have a smaller RMSE than those two methods' in Cases 1-4.",
           _rmse, _CASES, _QUANTILES, _RIVALS),
    _claim("Tables 4 and 6", "Algorithm 1 covers less often than it should.",
           _coverage, _cases(4) + _SMALL, _QUANTILES, [("alg1", "nominal")]),
    _claim("Tables 4 and 6", "Algorithm 2 covers more often than Algorithm 1.",
           _coverage, _cases(4) + _SMALL, _QUANTILES, [("alg1", "alg2")]),
    _claim("Table 4", "In Case 4, Algorithm 2's coverage is close to nominal.",
           _coverage, _cases(4), _QUANTILES, [("alg2", "nominal")], margin=0.05),
    _claim("Table 5", "On 2,000 Gaussian values, EQD's quantiles have the smallest RMSE.",
           _rmse, _SMALL, _QUANTILES, _RIVALS),
    _claim("Table 5", "On 20,000 Gaussian values, Northrop comes first, EQD second and Wadsworth last.",
           _rmse, _LARGE, _QUANTILES, [("northrop", "eqd"), ("eqd", "wadsworth")]),
    _claim("Section 4.1, Table S.2", "EQD's quantiles mostly have a smaller RMSE than Varty's.",
           _rmse, _CASES, _QUANTILES, _eqd_against("varty")),
    _claim("Section 4.3, Tables S.4 and S.5", "More bootstraps or more quantiles hardly change the RMSE.",
           _rmse, _cases(1), _THRESHOLD, _eqd_against(*_TUNED), margin=0.03),  # one step of the grid
    _claim("Table S.7", "Bootstrapping lowers the RMSE of EQD's threshold in Cases 0-3.",
           _rmse, _cases(0, 1, 2, 3), _THRESHOLD, _eqd_against("eqd_no_bootstrap")),
    _claim("Table S.9", "Danielsson's two methods choose worse thresholds than EQD.",
           _rmse, _CASES, _THRESHOLD, _eqd_against("danielsson2001", "danielsson2019")),
    _claim("Tables S.16 and S.17", "EQD's threshold has a smaller RMSE than Northrop's in Cases 0 and 5-7.",
           _rmse, _cases(0, 5, 6, 7), _THRESHOLD, _eqd_against("northrop")),
    _claim("Sections S:6.3 and S:6.4", "Wadsworth mostly fails on Case 5, and on the whole Gaussian range.",
           _answers, [*_cases(5), ("gaussian", "0(5)95")], _THRESHOLD, [("wadsworth", "half")]),
    _claim("Table S.18", "In Case 8 (n = 20,000), Wadsworth comes first, EQD second and Northrop last.",
           _rmse, _cases(8) + _cases(8, grid="0(0.5)95"), _THRESHOLD,
           [("wadsworth", "eqd"), ("eqd", "northrop")]),
    _claim("Table S.20", "EQD still comes first when the candidates lie above the mode.",
           _rmse, _cases(1, 4, grid="0(5)95 above mode"), _THRESHOLD, _RIVALS),
)
# fmt: on

OBSERVATIONS = (
    "The paper puts Wadsworth's failures in Cases 6 and 7 down to a numerical integral in the original "
    "software. We use that integral's closed form, so our version can answer where the original does not. "
    "That says nothing against the paper's account.",
    "Table C.1 shows what becomes of Danielsson 2019's threshold with the whole of Hill's estimator.",
)
