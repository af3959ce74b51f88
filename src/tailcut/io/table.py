"""A table whose columns are found by name, and read as numbers, dates or labels on demand."""

import difflib
import re
import unicodedata
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from tailcut._types import BoolArray, IntArray
from tailcut._wording import Note, count, listed, option, quoted
from tailcut.io.codes import named_code_warnings
from tailcut.io.grid import TYPED, mask
from tailcut.io.kinds import is_amount, usual_kind
from tailcut.io.numbers import Numbers, is_number, missing_cells, read_numbers
from tailcut.io.record import Sampling

_ROW_NAMES = re.compile(r"|unnamed: 0|row\.?names|index|__index_level_0__|\.\.\.1")

_MOST_CODES = 5


def nor_others(positions: IntArray) -> str:
    """How many more cells than the first are at fault, for a message."""
    more = positions.size - 1
    return f" (nor {'is' if more == 1 else 'are'} {count(more, 'more cell')})" * bool(more)


def folded(name: str) -> str:
    """A name without differences of letter case, spacing or Unicode form."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


@dataclass(frozen=True, eq=False)
class Flag:
    """What an agency says of some values of a column.

    Attributes
    ----------
    rows : array of bool
        Which values.
    meaning : str
        What they are, in words that follow "3 values", such as "flagged as suspect".
    effect : {"drop", "missing", "zero", "warn"}
        They are dropped unless the user keeps them; are no values at all; are read as 0; or are kept with a
        warning.
    """

    rows: BoolArray
    meaning: str
    effect: Literal["drop", "missing", "zero", "warn"] = "drop"


@dataclass(eq=False)
class Column:
    """A column of text cells."""

    number: int
    """From 1."""
    header: str
    chunks: pa.ChunkedArray
    unit: str = ""
    other_names: tuple[str, ...] = ()
    codes: tuple[str, ...] = ()
    """What its format writes for no value."""
    flags: list[Flag] = field(default_factory=list)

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

    def matches(self, pattern: str) -> BoolArray:
        """The cells that hold this regular expression, in any letter case."""
        return mask(pc.match_substring_regex(self.chunks, pattern, ignore_case=True))

    def rewrite(self, pattern: str, replacement: str) -> None:
        """Replace this regular expression in every cell."""
        self.chunks = pc.replace_substring_regex(self.chunks, pattern, replacement)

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
    named_codes: tuple[float, ...] = ()
    """What the text above a plain table seems to give as codes for no value."""
    keep_flagged: bool = False

    # What an agency's format knows.
    format: str | None = None
    variables: list[Column] = field(default_factory=list)
    """The columns that may be meant if none is named."""
    time_columns: list[Column] = field(default_factory=list)
    date_order: str | None = None
    station: Column | None = None
    sampling: Sampling = field(default_factory=Sampling)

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

    def named(self, pattern: str) -> list[Column]:
        """The columns whose whole header is this regular expression, in any letter case."""
        return [column for column in self.columns if re.fullmatch(pattern, column.header, re.IGNORECASE)]

    def value_column(
        self, name: str | int | None, taken: Collection[Column] = (), where: Collection[Any] = ()
    ) -> Column:
        """The column asked for, or else the only variable that is not `taken`, nor tested by `where`."""
        if name is not None:
            return self.find(name)
        if variables := [column for column in self.variables if column not in taken]:
            return self._only_variable(variables)
        free = [column for column in self.columns if column not in taken]
        tested = [self.find(condition.column) for condition in where]
        if any(column.holds_amounts and column not in tested for column in free):
            free = [column for column in free if column not in tested]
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

    def _only_variable(self, variables: list[Column]) -> Column:
        if len(variables) > 1:
            variables = [c for c in variables if self._has_values(c)] or variables[:1]
        if len(variables) > 1:
            names = [column.name for column in variables]
            raise ValueError(
                f"this {self.format} file holds {len(names)} variables ({listed(names, 40)}): choose one, as "
                f"in {option('column', names[0])}"
            )
        return variables[0]

    def _has_values(self, column: Column) -> bool:
        read = self._read(column, ".")
        return bool((~np.isnan(read.values) | (read.unreadable & column.matches("^-?[0-9]"))).any())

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

    def numbers(self, column: Column, wanted: BoolArray | None = None) -> Numbers:
        """The column as numbers, less those that are flagged or not `wanted`.

        The caller deals with unreadable cells: see `not_a_number`.
        """
        read = self._read(column, self.decimal or self._agency_mark(column), wanted)
        if read.doubt:
            self.warnings.append(read.doubt)
        if read.decimal == "," and self.decimal is None:
            self.notes.append(
                Note(f"The numbers of {quoted(column.name)} were read with a decimal comma.", "decimal comma")
            )
        if column.codes:
            coded = np.isnan(read.values) & ~read.unreadable & ~missing_cells(column.cells, self.missing)
            if (coded := coded if wanted is None else coded & wanted).any():
                self.notes.append(
                    f"Dropped {count(int(coded.sum()), 'value')} that the format marks as missing, such as "
                    f"{quoted(column.text(int(coded.argmax())))} in {self.line(int(coded.argmax()))}."
                )
        for flag in column.flags:
            self._apply(flag, read)
        self.warnings += named_code_warnings(read.values, self.named_codes)
        return read

    def _read(self, column: Column, decimal: str | None, wanted: BoolArray | None = None) -> Numbers:
        cells = column.cells if wanted is None or wanted.all() else pc.if_else(wanted, column.cells, "")
        codes = (*self.missing, *column.codes)
        return read_numbers(cells, self.line, decimal=decimal, separator=self.separator, missing=codes)

    def _agency_mark(self, column: Column) -> str | None:
        """Agencies write a point and no thousands mark. A comma is the work of a spreadsheet."""
        if self.format is None or not column.matches(",").any():
            return "." if self.format else None
        return "," if self.separator == ";" and not column.matches(r"\.").any() else None

    def _apply(self, flag: Flag, read: Numbers) -> None:
        rows = flag.rows & ~np.isnan(read.values)
        if not rows.any():
            return
        what = f"{count(int(rows.sum()), 'value')} {flag.meaning}, first in {self.line(int(rows.argmax()))}"
        if flag.effect == "zero":
            read.values[rows] = 0.0
            self.notes.append(f"Read as zero {what}.")
        elif flag.effect == "warn" or (flag.effect == "drop" and self.keep_flagged):
            self.warnings.append(f"Kept {what}.")
        else:
            read.values[rows] = np.nan
            if flag.effect == "drop" and np.isnan(read.values).all():
                raise ValueError(f"nothing is left without the {what}: give {option('keep_flagged', True)}")
            way_back = f" To keep such values, give {option('keep_flagged', True)}." * (flag.effect == "drop")
            self.notes.append(f"Dropped {what}.{way_back}")

    def not_a_number(self, column: Column, positions: IntArray) -> ValueError:
        """The error for these unreadable cells."""
        cell = column.text(positions[0])
        spellings = pc.utf8_ltrim(column.cells.take(positions), TYPED).unique().to_pylist()
        what, advice = "a number", "Correct it"
        if len(spellings) <= _MOST_CODES and max(map(len, spellings)) <= 60:
            codes = spellings if len(spellings) > 1 else cell
            advice += f", or give {option('missing', codes)} if it means no value"
        if re.fullmatch(r"[-+]?(inf(inity)?|[0-9.]+e\+?[0-9]{3,})", cell, re.IGNORECASE):
            what = "a finite number"
        elif is_number(cell):
            advice = f"It does not fit {option('decimal', self.decimal)}"
        elif self.format is None and positions[0] < 60 and self._could_be_header(int(positions[0])):
            advice += f", or {option('header_line', int(self.lines[positions[0]]))} if it is the header"
        return ValueError(
            f"{quoted(cell)} in {self.line(positions[0])} of {quoted(column.name)} is not {what}"
            f"{nor_others(positions)}. {advice}"
        )

    def _could_be_header(self, position: int) -> bool:
        return not any(re.match(r"[-+]?\.?[0-9]", column.text(position)) for column in self.columns)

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
