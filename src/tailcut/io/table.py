"""A table whose columns are found by name, and read as numbers, dates or labels on demand."""

import difflib
import re
import unicodedata
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from tailcut._types import IntArray
from tailcut._wording import listed, option, quoted
from tailcut.io.grid import TYPED
from tailcut.io.kinds import is_amount, usual_kind
from tailcut.io.numbers import Numbers, is_number, missing_cells, read_numbers

_ROW_NAMES = re.compile(r"|unnamed: 0|row\.?names|index|__index_level_0__|\.\.\.1")


def folded(name: str) -> str:
    """A name without differences of letter case, spacing or Unicode form."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


@dataclass(frozen=True, eq=False)
class Column:
    """A column of text cells."""

    number: int
    """From 1."""
    header: str
    chunks: pa.ChunkedArray
    unit: str = ""
    other_names: tuple[str, ...] = ()

    @property
    def name(self) -> str:
        """Its header, or else its number."""
        return self.header or f"column {self.number}"

    @property
    def cells(self) -> pa.Array:
        """The cells in one array."""
        return self.chunks.combine_chunks()

    @cached_property
    def kind(self) -> str:
        """What most of its cells are: missing, number, date, clock or text."""
        return usual_kind(self._sample)

    @property
    def holds_amounts(self) -> bool:
        """Whether it could be meant as the values, though most cells may be words or carry a unit."""
        amounts = sum(map(is_amount, self._sample))
        return self.kind == "number" or (self.kind == "text" and amounts >= 0.1 * len(self._sample))

    @cached_property
    def _sample(self) -> list[str]:
        present = np.flatnonzero(~missing_cells(self.chunks))
        return self.chunks.take(present[:: max(present.size // 100, 1)]).to_pylist()

    def text(self, position: int) -> str:
        """One cell as it was written."""
        return self.chunks[int(position)].as_py().lstrip(TYPED)


@dataclass(eq=False)
class Table:
    """The rows of data in a file. `notes` say how it was read, and `warnings` what was left out."""

    columns: list[Column]
    lines: IntArray
    separator: str | None = None
    decimal: str | None = None
    missing: tuple[str, ...] = ()
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def line(self, position: int) -> str:
        """Where a row is in the file."""
        return f"{'row' if self.separator is None else 'line'} {self.lines[position]}"

    def find(self, name: str | int) -> Column:
        """The column with this name, in any letter case, or with this number, from 1."""
        wanted = str(name)
        for matches in (
            lambda c: c.header == wanted and not isinstance(name, int),
            lambda c: folded(c.name) == folded(wanted) and not isinstance(name, int),
            lambda c: str(c.number) == wanted,
            lambda c: folded(wanted) in map(folded, c.other_names),
        ):
            found = [column for column in self.columns if matches(column)]
            if len(found) == 1:
                return found[0]
            if found:
                numbers = " or ".join(str(column.number) for column in found)
                raise ValueError(f"{len(found)} columns are called {wanted!r}: give its number, {numbers}")
        names = [column.name for column in self.columns]
        near = difflib.get_close_matches(wanted, names, n=1)
        hint = f" (did you mean {quoted(near[0])}?)" if near else ""
        raise ValueError(f"there is no column {wanted!r}{hint}: the columns are {listed(names)}")

    def value_column(self, name: str | int | None, taken: Collection[Column] = ()) -> Column:
        """The column asked for, or else the only numeric one that is not `taken`."""
        if name is not None:
            return self.find(name)
        free = [column for column in self.columns if column not in taken]
        if len(free) > 1:
            free = [column for column in free if not self._is_row_names(column)]
        free = [column for column in free if column.kind != "missing"]
        numeric = [column for column in free if column.holds_amounts]
        if len(numeric) > 1:
            raise ValueError(
                f"{len(numeric)} columns are numeric ({listed([c.name for c in numeric])}): choose one, as "
                f"in {option('column', numeric[-1].header or numeric[-1].number)}"
            )
        if not numeric and len(free) != 1:
            raise ValueError(
                f"no column holds numbers: the columns are {listed([c.name for c in self.columns])}. "
                f"If they were split wrongly, give {option('separator')} or {option('header_line')}"
            )
        return (numeric or free)[0]

    def _is_row_names(self, column: Column) -> bool:
        if not _ROW_NAMES.fullmatch(folded(column.header)):
            return False
        labels = pc.utf8_ltrim(column.chunks, TYPED)
        if not pc.all(pc.match_substring_regex(labels, "^[0-9]{1,15}$")).as_py():
            return False
        numbers = pc.cast(labels, pa.int64()).to_numpy()
        if any(other.header for other in self.columns):
            return np.unique(numbers).size == numbers.size
        return column.number == 1 and numbers[0] <= 1 and bool((np.diff(numbers) == 1).all())

    def numbers(self, column: Column) -> Numbers:
        """The column as numbers. The caller deals with unreadable cells: see `not_a_number`."""
        read = read_numbers(
            column.cells, self.line, decimal=self.decimal, separator=self.separator, missing=self.missing
        )
        if read.doubt:
            self.warnings.append(read.doubt)
        if read.decimal == "," and self.decimal is None:
            self.notes.append(f"The numbers of {quoted(column.name)} were read with a decimal comma.")
        return read

    def not_a_number(self, column: Column, positions: IntArray) -> ValueError:
        """The error for these unreadable cells."""
        cell = column.text(positions[0])
        others = f" (nor are {positions.size - 1:,} more cells)" if positions.size > 1 else ""
        what, advice = "a number", f"Correct it, or give {option('missing', cell[:60])} if it means no value"
        if re.fullmatch(r"[-+]?(inf(inity)?|[0-9.]+e\+?[0-9]{3,})", cell, re.IGNORECASE):
            what = "a finite number"
        elif is_number(cell):
            advice = f"It does not fit {option('decimal', self.decimal)}"
        elif positions[0] < 60 and not re.search("[0-9]", cell):
            advice += f", or {option('header_line', int(self.lines[positions[0]]))} if it is the header"
        return ValueError(
            f"{quoted(cell)} in {self.line(positions[0])} of {quoted(column.name)} is not {what}{others}. "
            f"{advice}"
        )

    def groups(self, column: Column) -> dict[str, IntArray]:
        """The rows of each label, in the order of first appearance. Letter case makes no difference."""
        encoded = pc.utf8_ltrim(column.cells, TYPED).dictionary_encode()
        codes = encoded.indices.to_numpy()
        spellings: dict[str, Counter[str]] = {}
        labels = [
            unicodedata.normalize("NFC", label) or "(blank)" for label in encoded.dictionary.to_pylist()
        ]
        for label, times in zip(labels, np.bincount(codes), strict=True):
            spellings.setdefault(folded(label), Counter())[label] += times
        if merged := [list(found) for found in spellings.values() if len(found) > 1]:
            self.warnings.append(
                f"Labels that differ only in letter case or spacing, such as {listed(merged[0])}, "
                "were taken as one group."
            )
        index = {key: i for i, key in enumerate(spellings)}
        group = np.array([index[folded(label)] for label in labels])[codes]
        rows = np.split(np.argsort(group, kind="stable"), np.cumsum(np.bincount(group))[:-1])
        return {found.most_common(1)[0][0]: r for found, r in zip(spellings.values(), rows, strict=True)}
