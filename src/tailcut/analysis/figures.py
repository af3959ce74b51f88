"""The report's figures."""

import base64
import io
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from tailcut import plots
from tailcut._types import FloatArray
from tailcut.analysis.answers import Answer, Finding
from tailcut.analysis.data_plot import data_plot
from tailcut.analysis.estimate_figures import estimate_figures
from tailcut.analysis.estimates import Estimate
from tailcut.plots.style import new_figure

_MOST_FOR_PROFILE = 50_000
_MOST_CANDIDATES = 40


@dataclass(frozen=True)
class Picture:
    """A figure as PNG in base 64; or, without `png`, why it could not be drawn."""

    title: str
    caption: str
    png: str | None


def as_png(figure: Figure, dpi: int) -> str:
    """The figure as PNG in base 64."""
    png = io.BytesIO()
    figure.savefig(png, format="png", dpi=dpi, metadata={"Software": None})
    return base64.b64encode(png.getvalue()).decode()


def pictures(result: Finding, dpi: int = 170, eqd: Answer | None = None) -> Iterator[Picture]:
    """The figures in the order of the page. `eqd` is the answer to draw beside an estimate."""

    def picture(title: str, caption: str, value_axes: str, draw: Callable[[Axes], object]) -> Picture:
        with new_figure(width=4.9, height=3.5) as (figure, axes):
            try:
                draw(axes[0, 0])
            except ValueError as error:
                return Picture(title, f"This plot could not be drawn: {error}.", None)
            if result._events.sign < 0:
                threshold = result.choice.threshold if isinstance(result, Answer) else np.nan
                _restore_sign(axes[0, 0], value_axes, threshold)
            if axes[0, 0].get_legend_handles_labels()[0]:
                axes[0, 0].legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2)
            return Picture(title, caption, as_png(figure, dpi))

    if isinstance(result, Estimate):
        return (picture(*figure) for figure in estimate_figures(result, eqd))
    assert isinstance(result, Answer)
    return _threshold_pictures(result, picture)


def _threshold_pictures(result: Answer, picture: Callable[..., Picture]) -> Iterator[Picture]:
    choice, levels, confidence = result.choice, result.return_levels, result._confidence
    candidates = _stability_candidates(result)
    beyond = "Above" if result._events.sign > 0 else "Below"
    if levels is not None:
        yield picture(
            "Return levels",
            "The level that is passed once in each period, on average. The observations should follow the "
            "curve.",
            "y",
            lambda ax: plots.return_level_plot(levels, ax=ax),
        )
    yield picture(
        "Data",
        "The record and the threshold.",
        "y",
        lambda ax: data_plot(result._events, ax, choice.threshold),
    )
    yield picture(
        "Choice of threshold",
        _selection_caption(choice.method),
        "x",
        lambda ax: plots.selection_plot(choice, ax=ax),
    )
    yield picture(
        "Stability",
        f"{beyond} a good threshold, the fitted shape stays level within its intervals.",
        "x",
        lambda ax: plots.stability_plot(
            choice.x,
            candidates=candidates,
            intervals="profile" if choice.x.size <= _MOST_FOR_PROFILE else "delta",
            confidence_level=confidence,
            threshold=choice.threshold,
            ax=ax,
        ),
    )
    yield picture(
        "Mean excess",
        f"{beyond} a good threshold, the mean excess follows a straight line.",
        "x",
        lambda ax: plots.mean_excess_plot(
            choice.x[choice.x >= candidates[0]], fit=choice.fit, confidence_level=confidence, ax=ax
        ),
    )
    yield picture(
        "QQ plot",
        "If the model fits, the points lie near the diagonal and mostly inside the band.",
        "xy",
        lambda ax: plots.qq_plot(choice.fit, confidence_level=confidence, ax=ax),
    )


def _selection_caption(method: str) -> str:
    if method == "given":
        return "The threshold was given, so no candidates were compared."
    if method in ("eqd", "varty", "tails"):
        return "How far the data lie from the model at each candidate threshold. The least is chosen."
    return "The method's criterion at each candidate threshold."


def _stability_candidates(result: Answer) -> FloatArray:
    choice = result.choice
    candidates = choice.candidates
    if candidates.size < 5:
        # Around the threshold: from four times as many excesses as it has, down to a tenth as many.
        shares = np.linspace(min(4 * choice.fit.rate, 1), choice.fit.rate / 10, 20)
        candidates = np.quantile(choice.x, 1 - shares)
    return np.union1d(candidates[:: -(-candidates.size // _MOST_CANDIDATES)], [choice.threshold])


def _restore_sign(ax: Axes, value_axes: str, threshold: float) -> None:
    """Make a plot of negated values read in the data's own sign."""
    for name in value_axes:
        axis = ax.xaxis if name == "x" else ax.yaxis
        axis.set_major_formatter(FuncFormatter(lambda value, _: f"{0.0 - value:.10g}".replace("-", "\u2212")))
        axis.set_inverted(True)
    for line in ax.get_lines():
        line.set_label(str(line.get_label()).replace("Largest", "Smallest"))
        if (label := str(line.get_label())).endswith(old := f" {threshold:.6g}"):
            line.set_label(f"{label.removesuffix(old)} {0.0 - threshold:.6g}")
