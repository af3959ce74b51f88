"""The picture of a record."""

import numpy as np
from matplotlib.axes import Axes

from tailcut._types import FloatArray, IntArray
from tailcut.analysis.events import Events
from tailcut.plots.style import BLUE, GREEN, GREY, VERMILION

_MOST_POINTS = 4_000


def data_plot(events: Events, ax: Axes, threshold: float = np.inf) -> None:
    """The values in time order, negated for a lower tail, with the events and any threshold."""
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
    if np.isfinite(threshold):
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
