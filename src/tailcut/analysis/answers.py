"""The numbers of an analysis, in the data's own units and sign. `results` adds their words and pictures."""

import numbers
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, Generic, TypeVar

import pandas as pd

from tailcut import __version__
from tailcut.analysis.events import Events
from tailcut.analysis.question import Question, aep_of
from tailcut.io.output import plain
from tailcut.streams import DEFAULT_SEED, RStream

if TYPE_CHECKING:
    from tailcut.selectors.choice import ThresholdChoice
    from tailcut.tail import PooledTails
    from tailcut.uncertainty.levels import ReturnLevels

_TARGETS = ["period", "aep", "probability"]


class Finding:
    """What every answer has, whether or not it rests on a threshold."""

    warnings: tuple[str, ...]
    notes: tuple[str, ...]
    """How the data were read."""
    _events: Events
    _question: Question

    @property
    def years(self) -> float | None:
        """The record's length, less its gaps; None if it is not known."""
        return self._events.years

    @cached_property
    def events(self) -> pd.Series:
        """The values that were analysed, by time if they have one. After declustering they are the peaks."""
        own = self._events
        series = pd.Series(own.values, index=own.times, name=own.name)
        return series if own.peaks is None else series.iloc[own.peaks]

    @cached_property
    def table(self) -> pd.DataFrame:
        """A row for each level, with its `aep` if that was asked for; with `levels=False`, the fit."""
        if not self._question.levels:
            return pd.DataFrame([self._fit()])
        return self._levels if self._by_aep else self._levels.drop(columns="aep")

    def to_dict(self) -> dict[str, Any]:
        """Everything that `--json` prints."""
        raise NotImplementedError

    def _fit(self) -> dict[str, Any]:
        """The numbers that describe the sample and its fit."""
        raise NotImplementedError

    @property
    def _negated_levels(self) -> pd.DataFrame:
        """The library's table of levels, in which a lower tail is negated."""
        raise NotImplementedError

    @property
    def _resolution(self) -> float:
        """A length whose first few digits are worth printing in a level."""
        raise NotImplementedError

    @cached_property
    def _levels(self) -> pd.DataFrame:
        """The levels, each with its annual exceedance probability."""
        table = self._negated_levels
        return self._signed(table.assign(aep=aep_of(table["period"], self._events.annual_maxima)))

    def _signed(self, table: pd.DataFrame) -> pd.DataFrame:
        """A table of the library's levels in the data's own sign."""
        if self._events.sign > 0:
            return table
        flipped = table.copy()
        for name in table.columns.difference(_TARGETS):
            opposite = name.replace("lower", "upper") if "lower" in name else name.replace("upper", "lower")
            flipped[name] = 0.0 - table[opposite]
        return flipped

    @property
    def _rows(self) -> pd.DataFrame:
        """What the CSV holds."""
        return self.table

    def _cells(self) -> Iterator[tuple[str, float]]:
        """The levels as cells of one group's row: estimate_100, lower_100 and so on."""
        for level in self.table.to_dict("records") if self._question.levels else []:
            target = target_of(level, self)
            yield from ((f"{k}_{target:.12g}", v) for k, v in level.items() if k not in _TARGETS)

    @property
    def _by_period(self) -> bool:
        return self.years is not None and self._question.probabilities is None

    @property
    def _by_aep(self) -> bool:
        return self._question.aep is not None

    @property
    def _confidence(self) -> float:
        return self._question.confidence_level

    @property
    def _seed(self) -> int | None:
        rng = self._question.rng
        if isinstance(rng, RStream):
            return rng.seed
        if rng is None:
            return DEFAULT_SEED
        return int(rng) if isinstance(rng, numbers.Integral) else None

    def _about(self, method: str) -> dict[str, Any]:
        """The keys of the JSON that all answers share."""
        own = self._events
        found = self._fit() | {
            "column": own.name,
            "unit": own.unit or None,
            "record_kind": "annual_maxima" if own.annual_maxima else "peaks",
            "tail": "upper" if own.sign > 0 else "lower",
            "method": method,
            "n_values": own.values.size,
            "n_missing": own.n_missing + own.n_undated,
            "gap_years": None if own.coverage is None or own.years_given else own.coverage.gap_years,
            "decluster_level": own.run_level,
            "seed": self._seed,
            "r_stream": isinstance(self._question.rng, RStream),
            "version": __version__,
            "warnings": self.warnings,
            "notes": self.notes,
        }
        if self._question.levels:
            found |= {"uncertainty": self._question.kind, "confidence_level": self._confidence}
            found |= {"levels": self.table, "aep": self._levels["aep"]}
        return found


@dataclass(frozen=True, eq=False, repr=False)
class Answer(Finding):
    """A threshold, the fit beyond it and return levels."""

    choice: "ThresholdChoice"
    """The choice among the analysed values, which are negated for a lower tail."""
    return_levels: "ReturnLevels | None"
    """The levels and their replicates, likewise negated; None with `levels=False`."""
    warnings: tuple[str, ...]
    notes: tuple[str, ...]
    _events: Events
    _question: Question

    @property
    def threshold(self) -> float:
        """The threshold."""
        return self._events.sign * self.choice.threshold + 0.0

    @cached_property
    def candidates(self) -> pd.DataFrame:
        """The choice's diagnostics, with thresholds and their quantiles as in the data."""
        table = self.choice.diagnostics
        if self._events.sign > 0:
            return table
        return table.assign(threshold=0.0 - table["threshold"], level=1 - table["level"])

    @property
    def _negated_levels(self) -> pd.DataFrame:
        assert self.return_levels is not None
        return self.return_levels.table

    @property
    def _resolution(self) -> float:
        return self.choice.fit.scale

    def _fit(self) -> dict[str, Any]:
        fit, years, level = self.choice.fit, self.years, self.choice.level
        # With ties, such as dry days, one value is many quantiles.
        if abs(1 - fit.rate - level) > 1.5 / fit.n:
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

    def to_dict(self) -> dict[str, Any]:
        """Everything that `--json` prints.

        `estimate` has no keys for a threshold or its fit, and it alone has `values` and `gev`.

        Returns
        -------
        threshold, quantile, method, tail, column, unit
            The threshold, its probability among the analysed values, and what was analysed.
        scale, shape
            The fit. A positive shape is a heavy tail.
        n, n_excesses
            The analysed values (after declustering, the events), and those beyond the threshold.
        n_values, n_missing, decluster_level
            The values read, the rows dropped, and the level that formed the runs.
        years, gap_years, events_per_year, excesses_per_year
            Each is null where it is unknown.
        seed, r_stream, version
            What is needed to repeat the run.
        warnings, notes
            Lists of sentences.
        candidates
            For each, its `threshold`, `level`, `n_excesses`, `scale`, `shape` and `score`.
        levels
            For each, its `period`, `probability`, `estimate`, `lower`, `upper`, `lower_known_threshold` and
            `upper_known_threshold`. `estimate` and the averaged interval add `predictive`, and `--aep` adds
            `aep`.
        aep, record_kind
            The annual exceedance probability of each level, and whether it is for "peaks" or "annual_maxima".
        uncertainty, confidence_level, failures
            The kind of interval, and how many resamples failed for each reason.
        values
            For each `--value`, its `value`, `probability`, `period`, `period_lower`, `period_upper`,
            `period_predictive` and `aep`. An infinite period is null. In CSV these rows follow the levels.
        gev
            `n_years`, `n_years_left_out`, the `location`, `scale` and `shape` by `l_moments` and by
            `likelihood`, and their `levels`; or else an `error`.
        covariate, since, at
            With a trend or a covariate. Each level then has `change`, `change_lower` and `change_upper`, and
            each value has `period_before` with its limits.
        pool
            With `--pool`, the `spread` of the shape between stations, `stations_per_storm`, the `odd`
            stations and `notes`. Each group has its `odd_probability`.
        by, groups
            With `--by`, a list of such objects, each with its `group` and its `error` or null. In CSV a group
            is one row, with columns such as `estimate_100`, `lower_100` and `upper_100`.
        """
        found = self._about(self.choice.method)
        if self.return_levels is not None:
            found["failures"] = self.return_levels.failures
        return plain(found | {"candidates": self.candidates})


def target_of(level: Mapping[Any, Any], result: Finding) -> float:
    """The period, AEP or probability that was asked for, from its row of the levels."""
    return level["aep" if result._by_aep else "period" if result._by_period else "probability"]


A = TypeVar("A", bound=Finding)


@dataclass(frozen=True, eq=False, repr=False)
class Answers(Generic[A]):
    """An analysis for each group."""

    by: str
    _outcomes: Mapping[Any, A | str]
    notes: tuple[str, ...] = ()
    """How the data were read."""
    _file_warnings: tuple[str, ...] = field(default=())
    _region: "PooledTails | None" = None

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
        """A row for each group, with its fit, estimate_100, lower_100 and so on, its warnings and error."""
        rows = []
        for label, found in self._outcomes.items():
            if isinstance(found, str):
                rows.append({"group": label, "error": found})
                continue
            row = {"group": label, **found._fit(), "warnings": " ".join(found.warnings)}
            rows.append(row | dict(found._cells()))
        table = pd.DataFrame(rows)
        table = table.astype(dict.fromkeys(table.columns.intersection(["n", "n_excesses"]), "Int64"))
        last = ["warnings", "error"]
        return table.reindex(columns=[*table.columns.difference(last, sort=False), *last])

    @property
    def _rows(self) -> pd.DataFrame:
        return self.table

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
        if (region := self._region) is not None:
            about = {name: getattr(region, name) for name in ("spread", "stations_per_storm", "odd", "notes")}
            found["pool"] = plain(about)
        return found | {"notes": list(self.notes), "groups": groups}
