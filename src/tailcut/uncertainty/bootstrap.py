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
    """Algorithm 1, or with `draw_count` 1b, whose published form keeps the original rate in its levels."""
    draw = rate.draw if draw_count else parameter.draw
    return draw(fit, probabilities, as_stream(rng), n_simulations, as_published)
