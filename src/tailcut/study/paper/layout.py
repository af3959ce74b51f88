"""What a table is: rows and columns, each of which fixes some of the labels of a cell."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple


class Cell(NamedTuple):
    """A number's labels, as in the summary."""

    scenario: str
    grid: str
    method: str
    target: str
    measure: str

    @property
    def run(self) -> tuple[str, str, str]:
        """The scenario, grid and method."""
        return self.scenario, self.grid, self.method


@dataclass(frozen=True)
class Line:
    """A row or a column."""

    label: str
    key: Mapping[str, str]
    group: str = ""
    footnote: bool = False
    """In print, a note gives these numbers. Only the CSV has the line."""
    joined: str = ""
    """In print, this column shares the one before it, by this format."""


@dataclass(frozen=True)
class Table:
    """A table of results."""

    name: str
    title: str
    stub: tuple[str, ...]
    """The headings over the rows' labels: the group's, if rows have groups, and the row's own."""
    rows: Sequence[Line]
    columns: Sequence[Line]
    fixed: Mapping[str, str] = field(default_factory=dict)
    groups_per_panel: int | None = None
    """In print, the table wraps after this many groups of columns."""
    bold: bool = False
    """Whether the method with the smallest magnitude is set in bold."""
    divisor_n: Sequence[Mapping[str, str]] = ()
    """Variances divide by n - 1, except in cells that have all the labels of one of these."""

    def cell(self, row: Line, column: Line) -> Cell:
        """The cell where a row meets a column. A `confidence` among the labels completes the measure."""
        labels = {"grid": "0(5)95", **self.fixed, **row.key, **column.key}
        labels["measure"] += labels.pop("confidence", "")
        return Cell(**labels)

    def cells(self) -> Iterator[Cell]:
        """Every cell, row by row."""
        return (self.cell(row, column) for row in self.rows for column in self.columns)

    def source(self, cell: Cell) -> Cell:
        """The summary's labels for a cell."""
        labels = cell._asdict().items()
        by_n = cell.measure == "variance" and any(pattern.items() <= labels for pattern in self.divisor_n)
        return cell._replace(measure="variance_n") if by_n else cell

    def with_rows_in(self, cells: Collection[Cell]) -> "Table":
        """The table without the rows that have none of these cells."""
        return replace(
            self, rows=[r for r in self.rows if any(self.cell(r, c) in cells for c in self.columns)]
        )

    @property
    def is_timed(self) -> bool:
        """Whether the table gives relative times."""
        return any(cell.measure == "relative_time" for cell in self.cells())

    @property
    def runs(self) -> list[tuple[str, str, str]]:
        """The (scenario, grid, method) triples that the table shows."""
        return list(dict.fromkeys(cell.run for cell in self.cells()))


def lines(name: str, labels: Mapping[str, str]) -> list[Line]:
    """A line for each value of one of a cell's labels. `labels` maps the value to what the reader sees."""
    return [Line(label, {name: value}) for value, label in labels.items()]


def nested(groups: Sequence[Line], members: Sequence[Line]) -> list[Line]:
    """All the members, under each group in turn."""
    return [
        replace(member, group=group.label, key={**group.key, **member.key})
        for group in groups
        for member in members
    ]
