"""One cell of a grid: the numbers that `estimate` gives for its series, and its status."""

import copy
from dataclasses import dataclass, replace
from enum import IntEnum
from typing import Any

import numpy as np

from tailcut._types import FloatArray
from tailcut.analysis.estimates import Estimate, fit_events
from tailcut.analysis.events import Preparation, prepare
from tailcut.analysis.inputs import without_codes
from tailcut.analysis.question import Question
from tailcut.analysis.record_length import Coverage
from tailcut.io.netcdf import as_floats
from tailcut.io.record import Record


class Status(IntEnum):
    """Whether a cell has an answer, or why it has none."""

    OK = 0
    EMPTY = 1
    CONSTANT = 2
    TOO_FEW_VALUES = 3
    LEVEL_NOT_IN_TAIL = 4
    INFINITE_VALUES = 5
    FIT_FAILED = 6


# The kinds of `doubts` that a cell can raise, in their order there, each with its words. The first is bit 1.
WARNINGS = {
    "missing_code": "a value looks like a code for a missing one",
    "extreme_value": "the most extreme value may be an outlier",
    "repeated_times": "time stamps repeat",
    "record_length": "gaps or a changing step put the record's length in doubt",
    "value_not_in_tail": "a value that was asked about is not in the tail",
    "covariate": "the covariate is used outside its range, or is in doubt",
    "clustered": "the extremes are clustered, so the levels may be far out unless they are declustered",
    "poor_fit": "the values are few, tied, heaped or capped, or fit badly",
    "trend": "the extremes show a trend (chance alone gives this in up to 5% of cells)",
    "below_zero": "a level or its interval reaches below zero, though no value does",
    "far_beyond": "a period is over ten times the record's length",
}
OF_A_CELL = ("status", "warnings", "n", "years", "since", "at")


@dataclass(frozen=True, eq=False)
class Cells:
    """What all the cells share. Call it with a block of series, along the last axis."""

    blank: Record
    """The times, name and calendar."""
    whole: Coverage | None
    """The coverage of a series with no value missing."""
    missing: Any
    how: Preparation
    question: Question
    level_columns: list[str]
    n_levels: int
    value_columns: list[str]
    n_values: int

    @property
    def width(self) -> int:
        """A cell's numbers are `OF_A_CELL`, then each column of its levels, then each of its values."""
        return (
            len(OF_A_CELL) + len(self.level_columns) * self.n_levels + len(self.value_columns) * self.n_values
        )

    def __call__(self, block: np.ndarray, covariate: np.ndarray | None = None) -> FloatArray:
        along = None if covariate is None else np.broadcast_to(covariate, block.shape)
        numbers = np.full((*block.shape[:-1], self.width), np.nan)
        numbers[..., 1:3] = 0
        for cell in np.ndindex(block.shape[:-1]):
            record = replace(
                self.blank,
                values=as_floats(block[cell]),
                covariate=None if along is None else as_floats(along[cell]),
            )
            numbers[cell][0] = self._fill(numbers[cell], without_codes(record, self.missing))
        return numbers

    def _fill(self, numbers: FloatArray, record: Record) -> Status:
        absent = np.isnan(record.values)
        if record.covariate is not None:
            absent |= np.isnan(record.covariate)
        values = record.values[~absent]
        numbers[2] = values.size
        if not values.size:
            return Status.EMPTY
        if np.isinf(values).any():
            return Status.INFINITE_VALUES
        if values.size > 1 and values.min() == values.max():
            return Status.CONSTANT

        # An error is put down to the stage that it came in.
        failure = Status.TOO_FEW_VALUES
        try:
            events = prepare(record, self.how, None if absent.any() else self.whole)
            numbers[2:4] = events.n, events.years or np.nan
            question = self.question
            if not isinstance(question.rng, int | None):
                question = replace(question, rng=copy.deepcopy(question.rng))
            result = Estimate(fit_events(events, question), (), (), events, question)
            failure = Status.LEVEL_NOT_IN_TAIL
            levels = result._signed(result._negated_levels)
        except (ArithmeticError, np.linalg.LinAlgError):
            return Status.FIT_FAILED
        except ValueError:
            return failure
        found = result._doubts
        numbers[1] = sum(1 << bit for bit, kind in enumerate(WARNINGS) if any(found.get(kind, ())))
        numbers[4:6] = result._ends or np.nan
        columns = [levels[name] for name in self.level_columns]
        numbers[6:] = np.concatenate(columns + [result.values[name] for name in self.value_columns])
        return Status.OK
