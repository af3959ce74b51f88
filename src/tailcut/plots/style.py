"""One look for every figure. Matplotlib's global settings are left as they are."""

import os
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib as mpl
from cycler import cycler
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from tailcut._files import atomic_path

# Okabe and Ito's colours, which colour-blind readers can tell apart.
BLUE = "#0072B2"
VERMILION = "#D55E00"
GREEN = "#009E73"
PURPLE = "#CC79A7"
ORANGE = "#E69F00"
SKY = "#56B4E9"
BLACK = "#000000"
GREY = "#777777"
PALETTE = (BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY, BLACK, GREY)

_METHODS = {
    "eqd": ("EQD", BLUE),
    "varty": ("Varty", SKY),
    "tails": ("TAILS", SKY),
    "wadsworth": ("Wadsworth", VERMILION),
    "northrop": ("Northrop", GREEN),
    "northrop_coleman": ("Northrop-Coleman", BLACK),
    "danielsson2001": ("Danielsson 2001", PURPLE),
    "danielsson2019": ("Danielsson 2019", ORANGE),
    "forward_stop": ("ForwardStop", VERMILION),
    "quantile": ("Fixed quantile", GREY),
    "top_k": ("Top-k", PURPLE),
}

STYLE: dict[Any, Any] = {
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.prop_cycle": cycler(color=PALETTE),
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlesize": "medium",
    "font.size": 9,
    "grid.color": "#e6e6e6",
    "grid.linewidth": 0.6,
    "legend.fontsize": 8,
    "legend.frameon": False,
    "lines.linewidth": 1.3,
    "lines.markersize": 3.5,
    "pdf.fonttype": 42,
    "svg.hashsalt": "tailcut",
}

# Without dates and version numbers, the same figure is the same bytes.
_METADATA: dict[str, dict[str, Any]] = {
    ".pdf": {"CreationDate": None, "Creator": None, "Producer": None},
    ".png": {"Software": None},
    ".svg": {"Date": None, "Creator": None},
}


def method_label(name: str) -> str:
    """A method's name as a reader sees it."""
    return _METHODS[name][0] if name in _METHODS else name


def method_colour(name: str) -> str:
    """The colour that a method has in every figure."""
    return _METHODS[name][1] if name in _METHODS else PALETTE[zlib.crc32(name.encode()) % len(PALETTE)]


def get_axes(ax: Axes | None) -> Axes:
    """`ax`, or the axes of a new pyplot figure."""
    if isinstance(ax, Axes):
        return ax
    if ax is not None:
        raise ValueError(f"ax must be one Matplotlib Axes, not a {type(ax).__name__}")
    import matplotlib.pyplot as plt

    with mpl.rc_context(STYLE):
        return plt.subplots(figsize=(5.5, 3.8), layout="constrained")[1]


@contextmanager
def new_figure(
    rows: int = 1, columns: int = 1, *, width: float = 7.0, height: float = 3.2, **options: Any
) -> Iterator[tuple[Figure, Any]]:
    """A figure, sized in inches, and its two-dimensional array of axes. Draw inside the block.

    `options` go to `Figure.subplots`. No window opens, and pyplot does not know of the figure.
    """
    with mpl.rc_context(STYLE):
        figure = Figure(figsize=(width, height), layout="constrained")
        yield figure, figure.subplots(rows, columns, squeeze=False, **options)


def save_figure(figure: Figure, *paths: str | os.PathLike[str], dpi: int = 200) -> None:
    """Write the figure to each path, whole or not at all, in the format that the suffix names."""
    with mpl.rc_context(STYLE):
        for path in paths:
            with atomic_path(path) as partial:
                figure.savefig(partial, dpi=dpi, metadata=_METADATA.get(partial.suffix))
