"""The results of `analyse` and `analyse_groups`: their numbers, and all that shows them."""

import os
from dataclasses import dataclass

import pandas as pd

from tailcut._files import atomic_path
from tailcut.analysis import summary
from tailcut.analysis.answers import Answer, Answers
from tailcut.io.output import to_csv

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
class GroupedAnalysis(Answers[Analysis], _Outputs):
    """An analysis for each group. Print it for a row each.

    Attributes
    ----------
    by : str
        The grouping's name.
    results, errors : dict
        By label: each group's `Analysis`, or why it has none.
    table : pandas.DataFrame
        A row for each group.
    warnings, notes : tuple of str
        Why the answers deserve doubt, and how the data were read.
    """

    def __repr__(self) -> str:
        return summary.groups_as_text(self)
