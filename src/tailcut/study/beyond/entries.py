"""From a task's plain entries to the selectors, distributions and samples that they name.

A method's entry has `name`, `options`, and `selector` or `file`.
A distribution's has `name`, and perhaps `file`.
"""

from collections.abc import Mapping
from typing import Any

from tailcut._types import FloatArray
from tailcut.selectors.choice import Selector, make_selector
from tailcut.streams import Stream
from tailcut.study.beyond import plugins
from tailcut.study.beyond.distributions import DISTRIBUTIONS, Distribution
from tailcut.study.grids import parse_grid
from tailcut.study.seeds import fresh_stream

Entry = Mapping[str, Any]


def selector_of(method: Entry, grid: str) -> Selector:
    """The method on this grid."""
    chosen = plugins.load_selector(method["name"], method["file"]) if "file" in method else method["selector"]
    return make_selector(chosen, quantiles=parse_grid(grid).levels, **method["options"])


def distribution_of(entry: Entry) -> Distribution:
    """One of ours, or a plug-in."""
    if "file" in entry:
        return plugins.load_distribution(entry["name"], entry["file"])
    return DISTRIBUTIONS[entry["name"]]


def draw(
    distribution: Distribution, name: str, n: int, replicate: int, seed: int
) -> tuple[FloatArray, Stream]:
    """A replicate's sample, and the stream that every method starts from. Neither depends on the method."""
    stream = fresh_stream(seed, "beyond", name, n, replicate)
    return distribution.sample(n, stream), stream
