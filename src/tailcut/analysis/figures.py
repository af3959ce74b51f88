"""The report's six figures."""

import base64
import io
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter

from tailcut import plots
from tailcut._types import FloatArray, IntArray
from tailcut.analysis.answers import Answer
from tailcut.plots.style import BLUE, GREEN, GREY, VERMILION, new_figure

_MOST_POINTS = 4_000
_MOST_FOR_PROFILE = 50_000
_MOST_CANDIDATES = 40


@dataclass(frozen=True)
class Picture:
    """A figure as PNG in base 64; or, without `png`, why it could not be drawn."""

    title: str
    caption: str
    png: str | None


def pictures(result: Answer, dpi: int = 170) -> Iterator[Picture]:
    """The figures in the order of the page."""
    choice, levels = result.choice, result.return_levels
    confidence = 0.95 if levels is None else levels.confidence_level
    candidates = _stability_candidates(result)
    beyond = "Above" if result._events.sign > 0 else "Below"

    def picture(title: str, caption: str, value_axes: str, draw: Callable[[Axes], object]) -> Picture:
        with new_figure(width=4.9, height=3.5) as (figure, axes):
            try:
                draw(axes[0, 0])
            except ValueError as error:
                return Picture(title, f"This plot could not be drawn: {error}.", None)
            if result._events.sign < 0:
                _restore_sign(axes[0, 0], value_axes, choice.threshold)
            axes[0, 0].legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2)
            png = io.BytesIO()
            figure.savefig(png, format="png", dpi=dpi, metadata={"Software": None})
        return Picture(title, caption, base64.b64encode(png.getvalue()).decode())

    if levels is not None:
        yield picture(
            "Return levels",
            "The level that is passed once in each period, on average. The observations should follow the "
            "curve.",
            "y",
            lambda ax: plots.return_level_plot(levels, ax=ax),
        )
    yield picture("Data", "The record and the threshold.", "y", lambda ax: _data_plot(result, ax))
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


def _data_plot(result: Answer, ax: Axes) -> None:
    events, threshold = result._events, result.choice.threshold
    values = events.sign * events.values
    when = np.arange(1.0, values.size + 1)
    if events.times is not None:
        # Years as numbers serve for any century, which Matplotlib's dates do not.
        when = 1970 + (events.times - np.datetime64("1970-01-01")) / np.timedelta64(31_556_952, "s")
        if when[-1] - when[0] < 4 and 1 < when[0] < 9990:
            when = events.times
            ax.tick_params(axis="x", labelrotation=30)
    analysed = np.arange(values.size) if events.peaks is None else events.peaks
    excesses = analysed[values[analysed] > threshold]
    size = 3 if values.size < 2_000 else 1.5
    for shown, colour, label, scale in (
        (np.arange(values.size), GREY, None, 1.0),
        (analysed[:0] if events.peaks is None else analysed, BLUE, "Events", 1.5),
        (excesses, VERMILION, "Excesses", 1.0 if events.peaks is None else 1.5),
    ):
        if shown.size:
            shown = shown[_thinned(values[shown])]
            ax.plot(when[shown], values[shown], "o", color=colour, ms=size * scale, mew=0, label=label)
    ax.axhline(threshold, color=GREEN, linestyle="--", linewidth=1.1, label=f"Threshold {threshold:.6g}")
    if when.dtype.kind == "f":
        ax.xaxis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]
        ax.ticklabel_format(axis="x", style="plain", useOffset=False)
    # The column's name stays out of the figure, whose font lacks most scripts.
    ax.set(xlabel="Row" if events.times is None else "Time", ylabel="Value")


def _thinned(values: FloatArray) -> IntArray:
    """Of a long record: an even sample, with the largest and the smallest value of each stretch."""
    if values.size <= 10 * _MOST_POINTS:
        return np.arange(values.size)
    length = values.size // _MOST_POINTS
    starts = np.arange(0, values.size, length)
    stretches = np.pad(values, (0, starts.size * length - values.size), mode="edge").reshape(-1, length)
    ends = [starts + stretches.argmax(axis=1), starts + stretches.argmin(axis=1)]
    return np.unique(np.concatenate([np.arange(0, values.size, length // 10), *ends]))


def _restore_sign(ax: Axes, value_axes: str, threshold: float) -> None:
    """Make a plot of negated values read in the data's own sign."""
    for name in value_axes:
        axis = ax.xaxis if name == "x" else ax.yaxis
        axis.set_major_formatter(FuncFormatter(lambda value, _: f"{0.0 - value:.10g}".replace("-", "\u2212")))
        axis.set_inverted(True)
    for line in ax.get_lines():
        if (label := str(line.get_label())).endswith(old := f" {threshold:.6g}"):
            line.set_label(f"{label.removesuffix(old)} {0.0 - threshold:.6g}")
