"""How well each threshold predicts left-out values, and the weights that follow from that.

The posterior is integrated by quadrature, so the score has no sampling noise and the stream is not used.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from tailcut._checks import check_number
from tailcut._types import FloatArray
from tailcut.candidates import Problem
from tailcut.errors import SelectionError
from tailcut.gpd.priors import MIN_EXCESSES, Prior
from tailcut.kernels.cross_validation import predictive_score


@dataclass(frozen=True)
class Quadrature:
    """How fine the integration is."""

    intervals: int = 28
    """Between a table's rows, at first."""
    columns: int = 32
    depth: float = 16.0
    """The fall in log density at which a table ends."""
    tolerance: float = 2e-3
    """For the sum of one run of interpolated terms. At 0, nothing is interpolated."""

    @cached_property
    def rule(self) -> FloatArray:
        """Gauss and Legendre's nodes in (0, 1), and the logs of their weights."""
        nodes, weights = np.polynomial.legendre.leggauss(self.columns)
        return np.array([(nodes + 1) / 2, np.log(weights / 2)])


QUADRATURE = Quadrature()


class Weighing(NamedTuple):
    """Each candidate's score (equation 8) and weight (16), and the value above which they were judged."""

    scores: FloatArray
    weights: FloatArray
    validation: float


def weigh(problem: Problem, prior: Prior, validation: float | None) -> Weighing:
    """Score and weigh the candidates. `validation` is by default the highest with five excesses."""
    enough = problem.n_excesses >= MIN_EXCESSES
    if not enough.any():
        raise SelectionError(
            f"Northrop's method needs a candidate with at least {MIN_EXCESSES} excesses, "
            f"but the lowest has {problem.n_excesses[0]}"
        )
    validation = _validation_threshold(problem, validation, problem.candidates[enough][-1])
    scores = predictive_scores(problem, prior, validation)
    # Equal candidates are one model, whose weight goes to the first of them.
    counted = np.isfinite(scores) & (np.diff(problem.candidates, prepend=-np.inf) > 0)
    weights = np.where(counted, np.exp(scores - np.nanmax(scores)), 0.0)
    return Weighing(scores, weights / weights.sum(), validation)


def predictive_scores(
    problem: Problem, prior: Prior, validation: float, quadrature: Quadrature = QUADRATURE
) -> FloatArray:
    """Each candidate's score: NaN if it is above `validation` or has too few excesses."""
    x = problem.sorted_x
    if prior.name == "flat" and (x[-1] == x[-2] or x[-2] == x[-3]):
        raise SelectionError(
            f"under the flat prior the posterior is improper, since the value {x[-2]:g} is tied at the top "
            "of the sample, or next to it: use another prior"
        )
    settings = (prior.code, quadrature.intervals, quadrature.rule, quadrature.depth, quadrature.tolerance)
    scores = np.full(problem.candidates.size, np.nan)
    for i, (threshold, count) in enumerate(
        zip(problem.candidates.tolist(), problem.n_excesses.tolist(), strict=True)
    ):
        if count >= MIN_EXCESSES and threshold <= validation:
            scores[i] = score = predictive_score(x[-count:], x.size, threshold, validation, *settings)
            if not np.isfinite(score):
                raise SelectionError(
                    f"the posterior above the candidate {threshold:g} is too diffuse to integrate under the "
                    f"{prior} prior: its {count} excesses range from {x[-count] - threshold:g} to "
                    f"{x[-1] - threshold:g}"
                )
    return scores


def _validation_threshold(problem: Problem, given: float | None, default: float) -> float:
    if given is None:
        return float(default)
    validation = check_number(given, "validation")
    if validation < problem.candidates[0]:
        raise SelectionError(
            f"validation is {validation:g}, below the lowest candidate, {problem.candidates[0]:g}"
        )
    if validation >= problem.sorted_x[-1]:
        raise SelectionError(
            f"no value exceeds validation, {validation:g}: the largest is {problem.sorted_x[-1]:g}"
        )
    return validation
