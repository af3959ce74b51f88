"""The expected quantile discrepancy of Murphy, Tawn and Varty, equation (2), and its variants."""

import math
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Literal

import numpy as np

from tailcut._checks import MAX_BOOTSTRAPS, MAX_VALUES, check_choice, check_integer, check_number
from tailcut._types import FloatArray, WordArray
from tailcut.errors import SelectionError
from tailcut.kernels.eqd import Variant
from tailcut.kernels.pruning import fill_discrepancies
from tailcut.selectors.base import ENOUGH_EXCESSES, Problem, Selection

# The simplex's error moves a score by up to about a fifth of this share.
_NEAR_TIE = 5e-4
_TAIL_RESERVE = 10


@dataclass(frozen=True)
class _Settings:
    n_bootstraps: int = 100
    n_quantiles: int = 500
    quantiles_per_value: float | None = None
    quantiles_per_excess: float | None = None
    calibration: str = "resample"
    margins: str = "original"
    upper_tail: bool = False
    baseline: float | None = None

    def __post_init__(self) -> None:
        check_integer(self.n_bootstraps, "n_bootstraps", 0, MAX_BOOTSTRAPS)
        check_integer(self.n_quantiles, "n_quantiles", 2 if self.upper_tail else 1, MAX_VALUES)
        check_choice(self.calibration, "calibration", ("resample", "observed"))
        check_choice(self.margins, "margins", ("original", "exponential"))
        rates = [
            name
            for name in ("quantiles_per_value", "quantiles_per_excess")
            if getattr(self, name) is not None
        ]
        for name in rates:
            check_number(getattr(self, name), name, positive=True)
        if len(rates) + (self.n_quantiles != _Settings.n_quantiles) > 1:
            raise ValueError("give only one of n_quantiles, quantiles_per_value and quantiles_per_excess")
        if self.upper_tail and rates:
            raise ValueError(f"{rates[0]} is not an option of 'tails': give n_quantiles")
        if self.baseline is not None:
            if not self.upper_tail:
                raise ValueError("baseline is an option of 'tails' only")
            if not 0 <= check_number(self.baseline, "baseline") < 1:
                raise ValueError(f"baseline must be at least 0 and below 1, not {self.baseline:g}")

    def probabilities(self, n: int, n_excesses: list[int]) -> FloatArray:
        """Where quantiles are compared: for each candidate, the first point, the spacing and the number."""
        if self.upper_tail:
            return np.array([self._tail_probabilities(n, count) for count in n_excesses])
        if self.quantiles_per_excess is not None:
            return np.array([_evenly(self.quantiles_per_excess * count) for count in n_excesses])
        wanted = self.n_quantiles if self.quantiles_per_value is None else self.quantiles_per_value * n
        return np.array([_evenly(wanted)]).repeat(len(n_excesses), axis=0)

    def _tail_probabilities(self, n: int, n_excesses: int) -> tuple[float, float, int]:
        """Fixed levels of the whole sample, of which each candidate keeps those above its own."""
        lowest, highest = 0.8 if self.baseline is None else float(self.baseline), 1 - _TAIL_RESERVE / n
        if lowest >= highest:
            raise SelectionError(
                f"{n} values are too few for 'tails': its levels run from the baseline, {lowest:g}, "
                f"up to 1 - {_TAIL_RESERVE}/n = {highest:g}"
            )
        spacing, rate = (highest - lowest) / (self.n_quantiles - 1), n_excesses / n
        # A level that equals the candidate's is dropped, however it was rounded.
        dropped = max(int(np.floor((1 - rate - lowest) / spacing + 1e-9)) + 1, 0)
        return 1 - (1 - lowest - dropped * spacing) / rate, spacing / rate, int(self.n_quantiles) - dropped


def _evenly(wanted: float) -> tuple[float, float, int]:
    count = check_integer(max(round(wanted), 1), "the number of quantiles", 1, MAX_VALUES)
    return 1 / (count + 1), 1 / (count + 1), count


class _Bootstrap:
    """The discrepancies of the candidates that have enough excesses, drawn in rising order from the stream.

    With `prune`, a candidate that cannot win is left unfinished. Algorithm 2 makes one of these for each
    resample, and there a call to NumPy costs more than a short list.
    """

    def __init__(self, problem: Problem, settings: _Settings, prune: bool = False) -> None:
        self.problem, self.settings = problem, settings
        counts, fewest = problem.n_excesses.tolist(), ENOUGH_EXCESSES
        if counts[0] < fewest:
            raise SelectionError(
                f"the sample is too short for these candidates: none has the {ENOUGH_EXCESSES} excesses "
                f"that EQD needs (the lowest has {counts[0]}, of {problem.x.size} values)"
            )
        if not problem.as_published:
            ties = problem.x.size - int(problem.sorted_x.searchsorted(problem.sorted_x[-1]))
            fewest = max(fewest, ties + 1)
            if counts[0] < fewest:
                raise SelectionError("the tail is constant: at every candidate all the excesses are equal")
        tried, state = sum(count >= fewest for count in counts), problem.stream.state
        self.ranking = problem.x.argsort()
        self.points = settings.probabilities(problem.x.size, counts[:tried])
        self.values = np.empty((tried, max(settings.n_bootstraps, 1)))
        self.sums, self.done = np.empty(tried), np.empty(tried, np.int64)
        self.starts = self._run(slice(tried), state, always_simplex=False, prune=prune)

    def scores(self) -> list[float]:
        """Each candidate's mean discrepancy, or NaN. An unfinished candidate's is a lower bound."""
        if self.problem.as_published:
            self._settle_near_ties()
        means = [summed / self.values.shape[1] for summed in self.sums.tolist()]
        return means + [math.nan] * (self.problem.candidates.size - len(means))

    def _settle_near_ties(self) -> None:
        """Where the paper's simplex could have changed the winner, fit the same resamples again with it."""
        sums = self.sums.tolist()
        limit = sums[_least(sums)] * (1 + _NEAR_TIE)
        rivals = [k for k, summed in enumerate(sums) if summed <= limit]
        if len(rivals) > 1:
            for k in rivals:
                self._run(slice(k, k + 1), self.starts[k], always_simplex=True, prune=False)

    def _run(self, rows: slice, state: WordArray, always_simplex: bool, prune: bool) -> WordArray:
        """Fill these candidates' rows. Returns the state at the start of each, if near-ties may need it."""
        problem, settings = self.problem, self.settings
        variant = Variant(
            exponential=settings.margins == "exponential",
            observed=settings.calibration == "observed",
            resample=bool(settings.n_bootstraps),
            as_published=problem.as_published,
            always_simplex=always_simplex,
        )
        thresholds, counts = problem.candidates[rows], problem.n_excesses[rows]
        starts = np.empty((counts.size if problem.as_published else 0, state.size), state.dtype)
        stops = np.empty((counts.size if prune else 0, state.size), state.dtype)
        out = self.values[rows], self.sums[rows], self.done[rows]
        fill_discrepancies(
            problem.x,
            self.ranking,
            thresholds,
            counts,
            self.points[rows],
            variant,
            state,
            starts,
            stops,
            *out,
        )
        return starts


def discrepancies(problem: Problem, **options: Any) -> FloatArray:
    """d_b(u), with a row for each candidate and a column for each resample. A skipped candidate has NaNs."""
    values = _Bootstrap(problem, _Settings(**options)).values
    return np.pad(values, ((0, problem.candidates.size - len(values)), (0, 0)), constant_values=np.nan)


def select(
    problem: Problem,
    *,
    n_bootstraps: int = 100,
    n_quantiles: int = 500,
    quantiles_per_value: float | None = None,
    quantiles_per_excess: float | None = None,
    calibration: Literal["resample", "observed"] = "resample",
    baseline: float | None = None,
    margins: Literal["original", "exponential"] = "original",
    upper_tail: bool = False,
) -> Selection:
    """The first candidate with the least mean discrepancy. Those with 10 excesses or fewer are skipped.

    Parameters
    ----------
    problem : Problem
        The sample and its candidates.
    n_bootstraps : int, default 100
        The paper's B, the resamples at each candidate. With 0 the sample itself is scored.
    n_quantiles : int, default 500
        The paper's m, the number of quantiles at which fit and resample are compared.
    quantiles_per_value, quantiles_per_excess : float, optional
        In place of `n_quantiles`, the c of m = c n or of m = c n_u. Not for "tails".
    calibration : {"resample", "observed"}, default "resample"
        Whether a resample's fit is compared with that resample, or with the observed excesses.
    baseline : float, optional
        For "tails" only: the lowest level at which quantiles are compared, by default 0.8.
    margins : {"original", "exponential"}, default "original"
        The scale of the comparison. The method's name fixes it: "varty" takes the exponential.
    upper_tail : bool, default False
        Whether all candidates are compared at the same high levels. The name "tails" fixes it.

    Returns
    -------
    Selection
    """
    settings = _Settings(
        n_bootstraps,
        n_quantiles,
        quantiles_per_value,
        quantiles_per_excess,
        calibration,
        margins,
        upper_tail,
        baseline,
    )
    if problem.prune and n_bootstraps > 1:
        all_scores = partial(_all_scores, problem, problem.stream.state.copy(), settings)
        bootstrap = _Bootstrap(problem, settings, prune=True)
        best = _least(bootstrap.scores())
        # Only if the simplex raised every near tie by more than the margin of pruning.
        if bootstrap.done[best] < n_bootstraps:
            best = _least(all_scores().tolist())
        return Selection(float(problem.candidates[best]), later_scores=all_scores)
    scores = _Bootstrap(problem, settings).scores()
    return Selection(float(problem.candidates[_least(scores)]), np.array(scores))


def _all_scores(problem: Problem, state: WordArray, settings: _Settings) -> FloatArray:
    """Every candidate's score, from the resamples that followed this state of the problem's stream."""
    stream = problem.stream.copy()
    stream.state[:] = state
    return np.array(_Bootstrap(replace(problem, stream=stream), settings).scores())


def _least(scores: list[float]) -> int:
    finite = [score for score in scores if score < math.inf]
    if not finite:
        raise SelectionError("no candidate has a finite discrepancy")
    return scores.index(min(finite))
