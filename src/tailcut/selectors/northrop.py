"""Northrop, Attalides and Jonathan (2017): the threshold that best predicts each left-out value."""

import numpy as np

from tailcut.bayes.cross_validation import *  # noqa: F403  (released from here)
from tailcut.bayes.cross_validation import weigh
from tailcut.gpd.priors import PriorName, make_prior
from tailcut.selectors.base import Problem, Selection


def select(
    problem: Problem,
    *,
    prior: PriorName = "mdi",
    prior_parameter: float | None = None,
    validation: float | None = None,
) -> Selection:
    """The candidate with the greatest log predictive score, the paper's equation (8).

    Parameters
    ----------
    problem : Problem
        The sample and its candidates.
    prior : {"mdi", "flat", "jeffreys", "cauchy"}, default "mdi"
        The prior of the scale and shape.
    prior_parameter : float, optional
        The MDI prior's a (by default 0.6), or the Cauchy prior's scale (0.154).
    validation : float, optional
        The value above which predictions are judged: by default the highest candidate with five excesses.
        Candidates above it, or with fewer excesses, get no score.

    Returns
    -------
    Selection
    """
    belief = make_prior(prior, prior_parameter)
    scores, weights, validation = weigh(problem, belief, validation)
    return Selection(
        float(problem.candidates[np.nanargmax(scores)]),
        scores,
        columns={"weight": weights},
        details={"prior": str(belief), "validation": validation},
    )
