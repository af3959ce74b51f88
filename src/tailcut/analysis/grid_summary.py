"""A grid's answer in a few lines, as JSON, as a map and as a page."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from tailcut import __version__
from tailcut._wording import count
from tailcut.analysis import summary
from tailcut.analysis.cells import WARNINGS, Status
from tailcut.analysis.estimates import METHOD
from tailcut.analysis.tables import Columns, Table, percent
from tailcut.io.output import plain

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SPREAD = {"least": 0, "median": 0.5, "greatest": 1}


@dataclass(frozen=True, eq=False)
class GridSummary:
    """The computed result of `estimate_grid`, for the variable called `name`."""

    levels: Any
    name: str
    seed: int

    @property
    def _target(self) -> str:
        return "period" if "period" in self.levels.dims else "probability"

    @property
    def _unit(self) -> str:
        return str(self.levels["estimate"].attrs.get("units", ""))

    @property
    def statuses(self) -> dict[str, int]:
        """How many cells have each status."""
        counts = np.bincount(self.levels["status"].values.ravel(), minlength=len(Status))
        return {status.name.lower(): int(counts[status]) for status in Status if counts[status]}

    @property
    def cells(self) -> str:
        """Those counts in words."""
        words = {name: name.replace("_", " ") for name in self.statuses} | {"ok": "with an answer"}
        parts = ", ".join(f"{number:,} {words[name]}" for name, number in self.statuses.items())
        return f"{count(self.levels['status'].size, 'cell')} of {self.name}: {parts}"

    @property
    def warnings(self) -> list[str]:
        """Each kind that some cell has, the gravest first."""
        bits = self.levels["warnings"].values
        counts = {words: int((bits & 1 << bit > 0).sum()) for bit, words in enumerate(WARNINGS.values())}
        total = self.statuses.get("ok", 0)
        return [
            f"In {number:,} of {count(total, 'cell')}, {words}." for words, number in counts.items() if number
        ]

    @property
    def rows(self) -> pd.DataFrame:
        """A row for each cell and level."""
        kept = self.levels.drop_dims("value", errors="ignore")
        return kept.to_dataframe([*kept["status"].dims, self._target]).reset_index()

    def _spread(self, name: str) -> dict[str, list[float]]:
        found = self.levels[name].values.reshape(self.levels.sizes[self._target], -1)
        return {word: np.nanquantile(found, share, axis=1).tolist() for word, share in _SPREAD.items()}

    def table(self) -> Table:
        """The range of the estimates over the cells."""
        targets, columns = self.levels[self._target].values, Columns()
        if self._target == "period":
            columns["Return period", "years"] = [f"{period:,.5g}" for period in targets]
            columns["AEP", ""] = [*map(percent, self.levels["aep"].values)]
        else:
            columns["Probability", ""] = [f"{chance:g}" for chance in targets]
        for word, levels in self._spread("estimate").items():
            columns["Level", word] = [f"{level:,.5g}" for level in levels]
        if "change" in self.levels:
            columns["Change", "median"] = [f"{change:+,.3g}" for change in self._spread("change")["median"]]
        return Table.of(columns, "The estimates over all the cells" + f", in {self._unit}" * bool(self._unit))

    def facts(self) -> summary.Facts:
        """The labelled lines below the table."""
        answered, lines = self.levels["status"].values == Status.OK, [("Cells", self.cells)]
        for label, name, unit in (("Record", "years", " years"), ("At", "at", ""), ("Since", "since", "")):
            if name in self.levels and np.isfinite(found := self.levels[name].values[answered]).all():
                digits = 4 if name == "years" else 6
                ends = dict.fromkeys(f"{end:.{digits}g}" for end in (found.min(), found.max()))
                lines.append((label, " to ".join(ends) + unit))
        if "change" in self.levels:
            lines.append(("Change", self._clear_changes))
        return [*lines, ("Seed", str(self.seed))]

    @property
    def _mapped(self) -> Any:
        """The 100-year level, or else the first."""
        targets = self.levels[self._target].values.tolist()
        return self.levels.isel({self._target: targets.index(100) if 100 in targets else 0})

    @property
    def _clear_changes(self) -> str:
        one, by_chance = self._mapped, 1 - self.levels.attrs["confidence_level"]
        clear = int(((one["change_lower"] > 0) | (one["change_upper"] < 0)).sum())
        cells = count(self.statuses.get("ok", 0), "cell")
        return f"its interval excludes zero in {clear:,} of {cells}; chance alone would give {by_chance:.0%}"

    def __str__(self) -> str:
        return summary.text_of([self.table()], self.facts())

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints. The cells' own numbers are in the NetCDF file."""
        targets = {
            name: self.levels[name].values for name in ("period", "aep", "probability") if name in self.levels
        }
        found = {"column": self.name, "unit": self._unit or None, "method": METHOD}
        found |= {name: self.levels.attrs[name] for name in ("tail", "confidence_level")}
        return plain(
            found
            | {"n_cells": self.levels["status"].size, "status": self.statuses}
            | {"levels": pd.DataFrame(targets | self._spread("estimate")), "warnings": self.warnings}
            | {"seed": self.seed, "version": __version__}
        )

    @property
    def _panels(self) -> tuple[str, list[tuple[Any, str, str]]]:
        """A title, and each map's field, name and colours."""
        one, confidence = self._mapped, self.levels.attrs["confidence_level"]
        panels = [
            (one["estimate"], "Estimate", "viridis"),
            (one["upper"] - one["lower"], f"Width of the {100 * confidence:g}% interval", "magma"),
        ]
        if "change" in one:
            panels.append((one["change"], "Change", "RdBu_r"))
        what = "{:,.5g}-year level" if self._target == "period" else "level with probability {:g}"
        grey = "; grey cells have no answer" * (set(self.statuses) != {"ok"})
        change = f".\nThe change: {self._clear_changes}" if "change" in one else ""
        return f"The {what.format(one[self._target].item())} of {self.name}{grey}{change}", panels

    def _drawn(self, panels: list[tuple[Any, str, str]], title: str = "") -> "Figure":
        from tailcut.plots.grid import grid_map
        from tailcut.plots.style import new_figure

        with new_figure(1, len(panels), width=4.9 * len(panels), height=3.5) as (figure, axes):
            for ax, (field, words, colours) in zip(axes[0], panels, strict=True):
                grid_map(field, label=words + f" ({self._unit})" * bool(self._unit), colours=colours, ax=ax)
            if title:
                figure.suptitle(title, parse_math=False)
        return figure

    def figure(self) -> "Figure":
        """The maps, side by side."""
        title, panels = self._panels
        return self._drawn(panels, title)

    def page(self, title: str | None, command: str | None, source: str) -> str:
        """The HTML report."""
        from tailcut.analysis.figures import Picture, as_png
        from tailcut.analysis.report import fill

        caption, panels = self._panels
        pictures = [Picture(panel[1], f"{caption}.", as_png(self._drawn([panel]), 170)) for panel in panels]
        section = {"label": None, "tables": [self.table()], "facts": self.facts(), "warnings": self.warnings}
        return fill(
            {"title": title or f"Return levels for {self.name} in {source}", "command": command}
            | {"version": __version__, "uncertainty": "posterior", "moving": "change" in self.levels}
            | {"sections": [section | {"pictures": pictures}]}
        )
