"""Covariates as a user gives them, and the well-conditioned designs made from them."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from tailcut._checks import check_choice, check_sample, check_varies
from tailcut._types import BoolArray, FloatArray

MAX_COVARIATES = 30
COLLINEAR = 1e-7  # a term is redundant if the others leave less than this share of it


@dataclass(frozen=True, eq=False)
class Data:
    """A response, and covariates with a row a covariate and a column an observation."""

    y: FloatArray
    x: FloatArray
    names: tuple[str, ...]
    response: str = "y"

    def points(self, at: Any) -> FloatArray:
        """New values of the covariates, laid out as `x`."""
        if isinstance(at, pd.Series) and not set(self.names).isdisjoint(map(str, at.index)):
            # One point, labelled by covariate; unless a lone covariate's name is only a row's number.
            at = at if len(self.names) == 1 and self.names[0] not in at.index else at.to_dict()
        if isinstance(at, pd.DataFrame | Mapping):
            given = {str(name): at[name] for name in at}
            missing = [name for name in self.names if name not in given]
            if missing:
                raise ValueError(f"at has no values for the covariate {missing[0]!r}")
            _check_aligned([(f"at[{name!r}]", given[name]) for name in self.names])
            columns = [_numbers(np.atleast_1d(given[name]), f"at[{name!r}]") for name in self.names]
            if len({column.size for column in columns} - {1}) > 1:
                raise ValueError(f"the columns of at differ in length: {[column.size for column in columns]}")
            return np.array(np.broadcast_arrays(*columns))
        table = np.atleast_1d(np.asarray(at))
        if table.ndim == 1:
            table = table[:, None] if len(self.names) == 1 else table[None, :]
        if table.ndim != 2 or table.shape[1] != len(self.names):
            raise ValueError(
                f"at must have a column for each covariate ({', '.join(self.names)}), "
                f"but its shape is {np.shape(at)}"
            )
        return np.array([_numbers(column, "at") for column in table.T])

    def outside(self, points: FloatArray, chosen: BoolArray) -> BoolArray:
        """The points at which some covariate is outside its range among the chosen observations."""
        low = self.x.min(axis=1, where=chosen, initial=np.inf, keepdims=True)
        high = self.x.max(axis=1, where=chosen, initial=-np.inf, keepdims=True)
        return np.count_nonzero((points < low) | (points > high), axis=0) > 0

    def table(self, points: FloatArray, columns: Mapping[str, Any]) -> pd.DataFrame:
        """Results beside their covariates. A covariate named like a result gets the suffix `_covariate`."""
        labels = [f"{name}_covariate" if name in columns else name for name in self.names]
        return pd.DataFrame({**dict(zip(labels, points, strict=True)), **columns})


def check_data(y: Any, covariates: Any) -> Data:
    """Check a response and its covariates: a vector, a matrix, a DataFrame or a dict of columns."""
    values = check_sample(y, "y", minimum=10)
    check_varies(values, "y")
    named = _named_columns(covariates)
    _check_aligned([("y", y), *((f"covariate {name!r}", column) for name, column in named)])
    names = tuple(name for name, _ in named)
    if not 1 <= len(names) <= MAX_COVARIATES:
        raise ValueError(
            f"covariates must have 1 to {MAX_COVARIATES} columns and a row an observation, "
            f"but has {len(names):,} columns"
        )
    if len(set(names)) < len(names):
        raise ValueError(f"covariates has columns of the same name: {', '.join(names)}")
    columns = []
    for name, given in named:
        column = _numbers(given, f"covariate {name!r}")
        if column.size != values.size:
            raise ValueError(f"covariate {name!r} has {column.size:,} values, but y has {values.size:,}")
        check_varies(column, f"covariate {name!r}")
        columns.append(column)
    return Data(values, np.array(columns), names, _name_of(y, "y"))


def _check_aligned(columns: Sequence[tuple[str, Any]]) -> None:
    """Values are paired by position, which would pair the wrong ones of Series in different orders."""
    indexes = [(name, one.index) for name, one in columns if isinstance(one, pd.Series | pd.DataFrame)]
    for (name, index), (other, other_index) in combinations(indexes, 2):
        if len(index) == len(other_index) and not index.equals(other_index):
            raise ValueError(f"{name} and {other} have different indexes: align them, or pass arrays")


def _name_of(column: Any, default: str) -> str:
    name = getattr(column, "name", None)
    return default if name is None else str(name)


def _named_columns(covariates: Any) -> list[tuple[str, Any]]:
    if isinstance(covariates, pd.DataFrame | Mapping):
        return [(str(name), column) for name, column in covariates.items()]
    try:
        table = np.asanyarray(covariates)
    except ValueError as error:
        raise ValueError(f"covariates must be a vector or a table of numbers: {error}") from None
    if table.ndim != 2 or table.shape[1] == 1:
        return [(_name_of(covariates, "x"), covariates)]
    return [(f"x{j + 1}", column) for j, column in enumerate(table.T)]


def _numbers(column: Any, name: str) -> FloatArray:
    if isinstance(column, list | tuple) and all(isinstance(item, bool | np.bool_) for item in column):
        column = np.array(column)
    is_flag = pd.api.types.is_bool_dtype(getattr(column, "dtype", None))
    return check_sample(column.astype(float) if is_flag else column, name)


@dataclass(frozen=True, eq=False)
class Terms:
    """A constant and powers of covariates, rotated to be orthonormal on the data.

    The kernels work on the rotated terms, so that no result depends on a covariate's unit or origin.
    """

    labels: tuple[str, ...]
    powers: tuple[tuple[int, int], ...]  # (covariate, power) of each term after the constant
    centres: FloatArray
    spreads: FloatArray
    rotation: FloatArray

    def design(self, points: FloatArray) -> FloatArray:
        """The rotated terms at these points: a row a term."""
        standard = (points - self.centres[:, None]) / self.spreads[:, None]
        plain = [np.ones(points.shape[1]), *(standard[j] ** power for j, power in self.powers)]
        return self.rotation @ np.array(plain)

    def to_original(self) -> FloatArray:
        """The matrix that turns the rotated terms' coefficients into those of the terms in `labels`."""
        expansion = np.zeros((len(self.labels), len(self.labels)))
        expansion[0, 0] = 1.0
        for column, (j, power) in enumerate(self.powers, start=1):
            for lower in range(power + 1):
                row = 1 + self.powers.index((j, lower)) if lower else 0
                shift = (-self.centres[j] / self.spreads[j]) ** (power - lower)
                expansion[row, column] = math.comb(power, lower) * shift / self.spreads[j] ** lower
        return expansion @ self.rotation.T


def make_terms(data: Data, degree: int = 1, names: Sequence[str] | None = None) -> Terms:
    """Polynomials in the named covariates, without products. A power that adds nothing is left out."""
    centres, spreads = data.x.mean(axis=1), np.ptp(data.x, axis=1)
    standard = (data.x - centres[:, None]) / spreads[:, None]
    chosen = range(len(data.names)) if names is None else [data.names.index(name) for name in names]
    size = 1 + degree * len(chosen)
    basis, rotation = np.ones((size, data.y.size)), np.eye(size)
    powers: list[tuple[int, int]] = []
    for power in range(1, degree + 1):
        for j in chosen:
            if power > 1 and (j, power - 1) not in powers:
                continue
            row, term = len(powers) + 1, standard[j] ** power
            overlap = basis[:row] @ term / term.size
            rest = term - overlap @ basis[:row]
            norm = math.sqrt(rest @ rest / term.size)
            if norm > COLLINEAR * math.sqrt(term @ term / term.size):
                basis[row] = rest / norm
                rotation[row] = (rotation[row] - overlap @ rotation[:row]) / norm
                powers.append((j, power))
            elif power == 1:
                raise ValueError(
                    f"covariate {data.names[j]!r} is a linear function of those before it: leave it out"
                )
    labels = ("intercept", *(data.names[j] + (f"^{power}" if power > 1 else "") for j, power in powers))
    return Terms(labels, tuple(powers), centres, spreads, rotation[: len(labels), : len(labels)])


def check_names(given: Any, name: str, data: Data) -> list[str]:
    """The covariates that an option names; all of them for None."""
    if given is None:
        return list(data.names)
    listed = list(given) if np.iterable(given) and not isinstance(given, str) else [given]
    return list(dict.fromkeys(check_choice(str(item), f"covariate in {name}", data.names) for item in listed))
