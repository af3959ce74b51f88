"""The numbers of an analysis, in the data's own units and sign. `results` adds their words and pictures."""

import numbers
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, Generic, TypeVar

import pandas as pd

from tailcut import __version__
from tailcut.analysis.events import Events
from tailcut.analysis.question import aep_of
from tailcut.io.output import plain
from tailcut.streams import DEFAULT_SEED, RStream

if TYPE_CHECKING:
    from tailcut.selectors.choice import ThresholdChoice
    from tailcut.uncertainty.levels import ReturnLevels

_TARGETS = ["period", "aep", "probability"]


@dataclass(frozen=True, eq=False, repr=False)
class Answer:
    """A threshold, the fit beyond it and return levels."""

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
    _by_aep: bool = False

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
    def table(self) -> pd.DataFrame:
        """A row for each level, with its `aep` if that was asked for; with `levels=False`, the fit."""
        if self.return_levels is None:
            return pd.DataFrame([self._fit()])
        return self._levels if self._by_aep else self._levels.drop(columns="aep")

    @cached_property
    def _levels(self) -> pd.DataFrame:
        """The levels, each with its annual exceedance probability."""
        assert self.return_levels is not None
        table = self.return_levels.table
        table = table.assign(aep=aep_of(table["period"], self._events.annual_maxima))
        if self._events.sign > 0:
            return table
        flipped = table.copy()
        for name in table.columns.difference(_TARGETS):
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
            "unit": own.unit or None,
            "record_kind": "annual_maxima" if own.annual_maxima else "peaks",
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
            found |= {"failures": levels.failures, "levels": self.table, "aep": self._levels["aep"]}
        return plain(found | {"candidates": self.candidates})


def target_of(level: Mapping[Any, Any], result: Answer) -> float:
    """The period, AEP or probability that was asked for, from its row of the levels."""
    return level["aep" if result._by_aep else "period" if result._by_period else "probability"]


A = TypeVar("A", bound=Answer)


@dataclass(frozen=True, eq=False, repr=False)
class Answers(Generic[A]):
    """An analysis for each group."""

    by: str
    _outcomes: Mapping[Any, A | str]
    notes: tuple[str, ...] = ()
    """How the data were read."""
    _file_warnings: tuple[str, ...] = field(default=())

    @property
    def results(self) -> dict[Any, A]:
        """The groups that have an answer."""
        return {label: found for label, found in self._outcomes.items() if not isinstance(found, str)}

    @property
    def errors(self) -> dict[Any, str]:
        """Why each of the others has none."""
        return {label: found for label, found in self._outcomes.items() if isinstance(found, str)}

    @property
    def warnings(self) -> tuple[str, ...]:
        """All the groups' warnings and errors, each after its label."""
        messages = list(self._file_warnings)
        for label, found in self._outcomes.items():
            own = [f"No answer: {found}."] if isinstance(found, str) else found.warnings
            messages += [f"{label}: {message}" for message in own]
        return tuple(messages)

    @cached_property
    def table(self) -> pd.DataFrame:
        """A row for each group: its fit; estimate_100, lower_100 and so on; its warnings; its error."""
        rows = []
        for label, found in self._outcomes.items():
            if isinstance(found, str):
                rows.append({"group": label, "error": found})
                continue
            row = {"group": label, **found._fit(), "warnings": " ".join(found.warnings)}
            for level in [] if found.return_levels is None else found.table.to_dict("records"):
                target = target_of(level, found)
                row |= {f"{k}_{target:.12g}": v for k, v in level.items() if k not in _TARGETS}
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
