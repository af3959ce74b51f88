"""The results of `analyse` and `analyse_groups`: their numbers, and all that shows them."""

import os
from dataclasses import dataclass
from typing import Any

import pandas as pd

from tailcut._files import atomic_path
from tailcut.analysis import summary
from tailcut.analysis.answers import Answer, Answers
from tailcut.analysis.estimates import Estimate
from tailcut.io.output import to_csv

Path = str | os.PathLike[str]


class _Outputs:
    """What every kind of result can write."""

    @property
    def _rows(self) -> pd.DataFrame:
        raise NotImplementedError

    def to_csv(self, path: Path) -> None:
        """Write `table` as CSV, followed by the rows of `values` if there are any.

        Text that a spreadsheet would run as a formula is led by an apostrophe.

        Parameters
        ----------
        path : path
            The file, which is written whole or not at all.
        """
        with atomic_path(path) as partial:
            partial.write_text(to_csv(self._rows), encoding="utf-8", newline="")

    def write_report(self, path: Path, *, title: str | None = None) -> None:
        """Write one self-contained HTML page with the answer, its warnings and its plots.

        Parameters
        ----------
        path : path
            The file, which is written whole or not at all.
        title : str, optional
            The page's heading.
        """
        from tailcut.analysis.report import render

        page = render(self, title)  # type: ignore[arg-type]
        with atomic_path(path) as partial:
            partial.write_text(page, encoding="utf-8", errors="replace")


@dataclass(frozen=True, eq=False, repr=False)
class Analysis(Answer, _Outputs):
    """A threshold, the fit beyond it and return levels, in the data's own units and sign.

    Print it for a summary.

    Attributes
    ----------
    threshold : float
        The threshold.
    years : float or None
        The record's length, less its gaps.
    table, candidates : pandas.DataFrame
        A row for each return level, and for each candidate threshold.
    events : pandas.Series
        The values that were analysed.
    choice, return_levels
        The library's own results, for values that are negated in a lower tail.
    warnings, notes : tuple of str
        Why the answer deserves doubt, and how the data were read.
    """

    def __repr__(self) -> str:
        return summary.as_text(self)


@dataclass(frozen=True, eq=False, repr=False)
class TailAnalysis(Estimate, _Outputs):
    """Return levels that need no threshold, in the data's own units and sign: see `analyse`.

    Print it for a summary.

    Attributes
    ----------
    table : pandas.DataFrame
        A row for each return level: `period`, `probability`, `estimate`, `lower`, `upper` and `predictive`.
        A trend or a covariate adds its `change` from `since` to `at`, `change_lower` and `change_upper`.
    values : pandas.DataFrame
        A row for each `value` that was asked about: its `probability`, `period`, `period_lower`,
        `period_upper`, `period_predictive` and `aep`. A period is infinite where the tail may end short of
        the value. Without a record length, periods count observations. With a trend or a covariate these
        hold at `at`, and `period_before`, with its two limits, at `since`.
    years : float or None
        The record's length, less its gaps.
    events : pandas.Series
        The values that were analysed.
    tail : TailFit
        The library's own result, for values that are negated in a lower tail.
    warnings, notes : tuple of str
        Why the answer deserves doubt, the gravest first; and how the data were read.
    """

    def __repr__(self) -> str:
        return summary.as_text(self)


@dataclass(frozen=True, eq=False, repr=False)
class GroupedAnalysis(Answers[Any], _Outputs):
    """An analysis for each group. Print it for a row each.

    Attributes
    ----------
    by : str
        The grouping's name.
    results, errors : dict
        By label: each group's `Analysis` or `TailAnalysis`, or why it has none.
    table : pandas.DataFrame
        A row for each group.
    warnings, notes : tuple of str
        Why the answers deserve doubt, and how the data were read.
    """

    def __repr__(self) -> str:
        return summary.groups_as_text(self)
