"""The expected quantile discrepancy of Murphy, Tawn and Varty, equation (2), and its variants."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Literal

import numpy as np

from tailcut._checks import MAX_BOOTSTRAPS, MAX_VALUES, check_choice, check_integer, check_number
from tailcut._types import FloatArray, IntArray, WordArray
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

    def probabilities(self, n: int, n_excesses: IntArray) -> FloatArray:
        """Where quantiles are compared: for each candidate, the first point, the spacing and the number."""
        if self.upper_tail:
            return np.array([self._tail_probabilities(n, count) for count in n_excesses.tolist()])
        if self.quantiles_per_excess is not None:
            return np.array([_evenly(self.quantiles_per_excess * count) for count in n_excesses.tolist()])
        wanted = self.n_quantiles if self.quantiles_per_value is None else self.quantiles_per_value * n
        return np.full((n_excesses.size, 3), _evenly(wanted))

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
    """The discrepancies of every candidate, drawn in rising order from the problem's stream.

    With `prune`, a candidate that cannot win is left unfinished, with zeros for its other resamples.
    """

    def __init__(self, problem: Problem, settings: _Settings, prune: bool = False) -> None:
        self.problem, self.settings = problem, settings
        self.ranking = np.argsort(problem.x)
        self.values = np.full((problem.candidates.size, max(settings.n_bootstraps, 1)), np.nan)
        self.unfinished = np.zeros(problem.candidates.size, dtype=bool)
        usable = problem.n_excesses >= ENOUGH_EXCESSES
        if not usable.any():
            raise SelectionError(
                f"the sample is too short for these candidates: none has the {ENOUGH_EXCESSES} excesses "
                f"that EQD needs (the lowest has {problem.n_excesses[0]}, of {problem.x.size} values)"
            )
        if not problem.as_published:
            usable &= problem.n_excesses > np.count_nonzero(problem.x == problem.x[self.ranking[-1]])
            if not usable.any():
                raise SelectionError("the tail is constant: at every candidate all the excesses are equal")
        self.tried = np.flatnonzero(usable)
        self.starts = self._run(self.tried, problem.stream.state, always_simplex=False, prune=prune)

    def scores(self) -> FloatArray:
        """The mean discrepancies. An unfinished candidate's is a lower bound."""
        if self.problem.as_published:
            self._settle_near_ties()
        return self.values.mean(axis=1)

    def _settle_near_ties(self) -> None:
        """Where the paper's simplex could have changed the winner, fit the same resamples again with it."""
        scores = self.values[self.tried].mean(axis=1)
        rivals = np.flatnonzero(scores <= np.nanmin(scores) * (1 + _NEAR_TIE))
        if rivals.size > 1:
            for k in rivals.tolist():
                self._run(self.tried[k : k + 1], self.starts[k], always_simplex=True, prune=False)

    def _run(self, indices: IntArray, state: WordArray, always_simplex: bool, prune: bool) -> WordArray:
        """Fill these candidates' rows. Returns the state at the start of each, if near-ties may need it."""
        problem, settings = self.problem, self.settings
        variant = Variant(
            exponential=settings.margins == "exponential",
            observed=settings.calibration == "observed",
            resample=bool(settings.n_bootstraps),
            as_published=problem.as_published,
            always_simplex=always_simplex,
        )
        thresholds, counts = problem.candidates[indices], problem.n_excesses[indices]
        points = settings.probabilities(problem.x.size, counts)
        starts = np.empty((indices.size if problem.as_published else 0, state.size), state.dtype)
        stops = np.empty((indices.size if prune else 0, state.size), state.dtype)
        rows, done = np.zeros((indices.size, self.values.shape[1])), np.zeros(indices.size, dtype=np.int64)
        fill_discrepancies(
            problem.x, self.ranking, thresholds, counts, points, variant, state, starts, stops, rows, done
        )
        self.values[indices], self.unfinished[indices] = rows, done < rows.shape[1]
        return starts


def discrepancies(problem: Problem, **options: Any) -> FloatArray:
    """d_b(u), with a row for each candidate and a column for each resample. A skipped candidate has NaNs."""
    return _Bootstrap(problem, _Settings(**options)).values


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
        if bootstrap.unfinished[best]:
            best = _least(all_scores())
        return Selection(float(problem.candidates[best]), later_scores=all_scores)
    scores = _Bootstrap(problem, settings).scores()
    return Selection(float(problem.candidates[_least(scores)]), scores)


def _all_scores(problem: Problem, state: WordArray, settings: _Settings) -> FloatArray:
    """Every candidate's score, from the resamples that followed this state of the problem's stream."""
    stream = problem.stream.copy()
    stream.state[:] = state
    return _Bootstrap(replace(problem, stream=stream), settings).scores()


def _least(scores: FloatArray) -> int:
    best = int(np.argmin(np.where(np.isnan(scores), np.inf, scores)))
    if not np.isfinite(scores[best]):
        raise SelectionError("no candidate has a finite discrepancy")
    return best
