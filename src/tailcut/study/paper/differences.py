"""One picture of how far each of our cells lies from the printed one."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from tailcut.plots.style import BLUE, GREY, ORANGE, PURPLE, VERMILION, new_figure
from tailcut.study.paper.published import number
from tailcut.study.paper.status import STANDARD_ERRORS, half_digit

_LOOKS = {
    "exact": (GREY, "."),
    "consistent": (BLUE, "o"),
    "erratum": (PURPLE, "s"),
    "undetermined": (ORANGE, "D"),
    "differs": (VERMILION, "X"),
}
_EDGE = 6.0


def scaled_differences(rows: pd.DataFrame) -> pd.Series:
    """Ours minus the printed value, beyond its rounding, over sqrt(2) standard errors. Exact cells have 0."""
    gap = rows["reproduced"] - rows["published"].map(number)
    beyond = np.sign(gap) * (gap.abs() - rows["published"].map(half_digit)).clip(lower=0)
    return (beyond / (np.sqrt(2) * rows["mc_se"])).mask((rows["status"] == "exact") | (beyond == 0), 0.0)


def differences_figure(rows: pd.DataFrame) -> Figure:
    """A column of points for each table. Cells without a scale have a strip of their own."""
    tables = rows.groupby("table", sort=False)
    across = tables.ngroup() + 0.7 * ((tables.cumcount() + 0.5) / tables["table"].transform("size") - 0.5)
    scaled = scaled_differences(rows)
    height = scaled.clip(-_EDGE, _EDGE).fillna(_EDGE + 1.5)
    with new_figure(width=8.5, height=4.0) as (figure, axes):
        ax = axes[0, 0]
        ax.axhspan(-STANDARD_ERRORS, STANDARD_ERRORS, color=BLUE, alpha=0.07, lw=0, label="Monte Carlo error")
        ax.axhline(_EDGE + 0.75, color=GREY, linewidth=0.6)
        for status, (colour, marker) in _LOOKS.items():
            chosen = rows["status"] == status
            size = {"differs": 6, "undetermined": 4.5}.get(status, 3)
            label = f"{status} ({chosen.sum()})"
            ax.plot(
                across[chosen], height[chosen], marker, color=colour, ms=size, mew=0, alpha=0.85, label=label
            )
        names = list(rows["table"].unique())
        ax.set_xticks(range(len(names)), names, rotation=90)
        ax.set_yticks([-_EDGE, -3, 0, 3, _EDGE, _EDGE + 1.5], ["≤ -6", "-3", "0", "3", "≥ 6", "no scale"])
        ax.set(xlabel="Table", xlim=(-0.7, len(names) - 0.3), ylim=(-_EDGE - 0.6, _EDGE + 2.2))
        ax.set_ylabel("Ours minus published,\nin standard errors of a difference")
        figure.legend(loc="outside upper center", ncols=6, markerscale=1.5)
    return figure
