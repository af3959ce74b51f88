"""`--plot PATH`: a command's picture, saved to a file."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

_SUFFIXES = (".png", ".pdf", ".svg")


def _check_suffix(ctx: click.Context, param: click.Parameter, path: str | None) -> str | None:
    if path is not None and Path(path).suffix not in _SUFFIXES:
        raise click.BadParameter(f"{path!r} must end in one of {', '.join(_SUFFIXES)}")
    return path


plot_option = click.option(
    "--plot",
    "plot_path",
    metavar="PATH",
    type=click.Path(dir_okay=False),
    callback=_check_suffix,
    help="Save the plot, as .png, .pdf or .svg.",
)


def save_plot(draw: Callable[[Any], Any], path: str) -> None:
    """Save what `draw` puts on the axes that it is given."""
    from tailcut.plots.style import new_figure, save_figure

    with new_figure(width=6, height=4) as (figure, axes):
        draw(axes[0, 0])
    save_figure(figure, path)
