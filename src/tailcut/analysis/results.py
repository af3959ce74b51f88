"""The results of `analyse` and `analyse_groups`, in the data's own units and sign."""

import numbers
import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import pandas as pd

from tailcut import __version__
from tailcut._files import atomic_path
from tailcut.analysis import summary
from tailcut.analysis.events import Events
from tailcut.io.output import plain, to_csv
from tailcut.streams import DEFAULT_SEED, RStream

if TYPE_CHECKING:
    from tailcut.selectors.choice import ThresholdChoice
    from tailcut.uncertainty.levels import ReturnLevels

Path = str | os.PathLike[str]


class _Outputs:
    """What both kinds of result can write."""

    table: pd.DataFrame

    def to_csv(self, path: Path) -> None:
        """Write `table`. Text that a spreadsheet would run as a formula is led by an apostrophe."""
        with atomic_path(path) as partial:
            partial.write_text(to_csv(self.table), encoding="utf-8", newline="")

    def write_report(self, path: Path, *, title: str | None = None) -> None:
        """Write one self-contained HTML page with the answer, its warnings and its plots."""
        from tailcut.analysis.report import render

        page = render(self, title)  # type: ignore[arg-type]
        with atomic_path(path) as partial:
            partial.write_text(page, encoding="utf-8", errors="replace")


@dataclass(frozen=True, eq=False, repr=False)
class Analysis(_Outputs):
    """A threshold, the fit beyond it and return levels. Print it for a summary."""

    choice: "ThresholdChoice"
    """The choice among the analysed values, which are negated for a lower tail."""
    return_levels: "ReturnLevels | None"
    """The levels and their replicates, likewise negated; None with `levels=False`."""
    warnings: tuple[str, ...]
    notes: tuple[str, ...]
    """How the data were read."""
    _events: Events
    _rng: Any
    _by_period: bool

    @property
    def threshold(self) -> float:
        """The threshold."""
        return self._events.sign * self.choice.threshold + 0.0

    @property
    def years(self) -> float | None:
        """The record's length, less its gaps; None if it is not known."""
        return self._events.years

    @cached_property
    def events(self) -> pd.Series:
        """The values that were analysed, by time if they have one: after declustering, the peaks."""
        own = self._events
        series = pd.Series(own.values, index=own.times, name=own.name)
        return series if own.peaks is None else series.iloc[own.peaks]

    @cached_property
    def candidates(self) -> pd.DataFrame:
        """The choice's diagnostics, with thresholds and their quantiles as in the data."""
        table = self.choice.diagnostics
        if self._events.sign > 0:
            return table
        return table.assign(threshold=0.0 - table["threshold"], level=1 - table["level"])

    @cached_property
    def table(self) -> pd.DataFrame:  # type: ignore[override]
        """A row for each return level; with `levels=False`, one row for the fit."""
        if self.return_levels is None:
            return pd.DataFrame([self._fit()])
        table = self.return_levels.table
        if self._events.sign > 0:
            return table
        flipped = table.copy()
        for name in table.columns.difference(["period", "probability"]):
            opposite = name.replace("lower", "upper") if "lower" in name else name.replace("upper", "lower")
            flipped[name] = 0.0 - table[opposite]
        return flipped

    def _fit(self) -> dict[str, Any]:
        fit, years, level = self.choice.fit, self.years, self.choice.level
        if (
            abs(1 - fit.rate - level) > 1.5 / fit.n
        ):  # with ties, such as dry days, one value is many quantiles
            level = 1 - fit.rate
        return {
            "threshold": self.threshold,
            "quantile": level if self._events.sign > 0 else 1 - level,
            "scale": fit.scale,
            "shape": fit.shape,
            "n": fit.n,
            "n_excesses": fit.n_excesses,
            "years": years,
            "events_per_year": None if years is None else fit.n / years,
            "excesses_per_year": None if years is None else fit.n_excesses / years,
        }

    @property
    def _seed(self) -> int | None:
        if isinstance(self._rng, RStream):
            return self._rng.seed
        if self._rng is None:
            return DEFAULT_SEED
        return int(self._rng) if isinstance(self._rng, numbers.Integral) else None

    def to_dict(self) -> dict[str, Any]:
        """Everything that `--json` prints."""
        own, levels = self._events, self.return_levels
        found = self._fit() | {
            "column": own.name,
            "tail": "upper" if own.sign > 0 else "lower",
            "method": self.choice.method,
            "n_values": own.values.size,
            "n_missing": own.n_missing + own.n_undated,
            "gap_years": None if own.coverage is None or own.years_given else own.coverage.gap_years,
            "decluster_level": own.run_level,
            "seed": self._seed,
            "r_stream": isinstance(self._rng, RStream),
            "version": __version__,
            "warnings": self.warnings,
            "notes": self.notes,
        }
        if levels is not None:
            found |= {"uncertainty": levels.uncertainty, "confidence_level": levels.confidence_level}
            found |= {"failures": levels.failures, "levels": self.table}
        return plain(found | {"candidates": self.candidates})

    def __repr__(self) -> str:
        return summary.as_text(self)


@dataclass(frozen=True, eq=False, repr=False)
class GroupedAnalysis(_Outputs):
    """An analysis for each group. Print it for a row each."""

    by: str
    _outcomes: Mapping[Any, Analysis | str]
    notes: tuple[str, ...] = ()
    """How the data were read."""
    _file_warnings: tuple[str, ...] = field(default=())

    @property
    def results(self) -> dict[Any, Analysis]:
        """The groups that have an answer."""
        return {label: found for label, found in self._outcomes.items() if isinstance(found, Analysis)}

    @property
    def errors(self) -> dict[Any, str]:
        """Why each of the others has none."""
        return {label: found for label, found in self._outcomes.items() if isinstance(found, str)}

    @property
    def warnings(self) -> tuple[str, ...]:
        """All the groups' warnings and errors, each after its label."""
        messages = list(self._file_warnings)
        for label, found in self._outcomes.items():
            own = found.warnings if isinstance(found, Analysis) else [f"No answer: {found}."]
            messages += [f"{label}: {message}" for message in own]
        return tuple(messages)

    @cached_property
    def table(self) -> pd.DataFrame:  # type: ignore[override]
        """A row for each group: its fit; estimate_100, lower_100 and so on; its warnings; its error."""
        rows = []
        for label, found in self._outcomes.items():
            if isinstance(found, str):
                rows.append({"group": label, "error": found})
                continue
            row = {"group": label, **found._fit(), "warnings": " ".join(found.warnings)}
            for level in [] if found.return_levels is None else found.table.to_dict("records"):
                target = summary.target_of(level, found)
                row |= {
                    f"{k}_{target:.12g}": v for k, v in level.items() if k not in ("period", "probability")
                }
            rows.append(row)
        table = pd.DataFrame(rows).astype({"n": "Int64", "n_excesses": "Int64"})
        last = ["warnings", "error"]
        return table.reindex(columns=[*table.columns.difference(last, sort=False), *last])

    def to_dict(self) -> dict[str, Any]:
        """Everything that `--json` prints."""
        groups = [
            {"group": plain(label), "error": found}
            if isinstance(found, str)
            else {"group": plain(label), "error": None, **found.to_dict()}
            for label, found in self._outcomes.items()
        ]
        seed = next(iter(self.results.values()))._seed
        found = {"by": self.by, "seed": seed, "version": __version__, "warnings": list(self.warnings)}
        return found | {"notes": list(self.notes), "groups": groups}

    def __repr__(self) -> str:
        return summary.groups_as_text(self)
