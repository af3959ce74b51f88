"""The paper's three algorithms for a caller that has its own fit or selector, as a study does."""

from numpy.typing import ArrayLike

from tailcut.gpd import GPDFit
from tailcut.streams import RandomSource, as_stream
from tailcut.uncertainty import parameter, rate
from tailcut.uncertainty.base import Draws, Progress
from tailcut.uncertainty.threshold import threshold_bootstrap

__all__ = ["Draws", "Progress", "parameter_bootstrap", "threshold_bootstrap"]


def parameter_bootstrap(
    fit: GPDFit,
    probabilities: ArrayLike,
    rng: RandomSource,
    *,
    n_simulations: int = 200,
    draw_count: bool = False,
    as_published: bool = False,
) -> Draws:
    """Algorithm 1 or 1b: simulate excesses from a fit, and fit again.

    Parameters
    ----------
    fit : GPDFit
        The fit to simulate from.
    probabilities : array_like
        The chance that one value exceeds each level.
    rng : int, numpy.random.Generator or RStream
        The source of random numbers.
    n_simulations : int, default 200
        The paper's B1.
    draw_count : bool, default False
        Whether the number of excesses is drawn too, which makes it Algorithm 1b.
    as_published : bool, default False
        Whether to fit by the paper's simplex, and in 1b to keep the original rate in the levels.

    Returns
    -------
    Draws
    """
    draw = rate.draw if draw_count else parameter.draw
    return draw(fit, probabilities, as_stream(rng), n_simulations, as_published)
