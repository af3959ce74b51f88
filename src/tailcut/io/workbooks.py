"""Excel workbooks, old and new."""

import datetime
import io
import math
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import Any

from tailcut._wording import Note, listed, option
from tailcut.io.grid import MAX_FILE_BYTES, TYPED, Grid, Row, build_grid
from tailcut.io.numbers import is_number

Sheets = dict[str, Callable[[], Iterable[Iterable[Any]]]]


def read_workbook(data: bytes, sheet: str | None, notes: list[str]) -> Grid:
    """The cells of the sheet asked for, or of the only one that holds a run of numbers."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # openpyxl remarks on styles and extensions, which hold no data
        try:
            sheets = _new_sheets(data) if data.startswith(b"PK") else _old_sheets(data)
            name = _choose(sheets, sheet)
            grid = build_grid(_rows(sheets[name]()))
        except ValueError:
            raise
        except Exception as error:  # a damaged archive fails in many ways
            raise ValueError(
                f"cannot read this as an Excel workbook ({error}). It may be damaged, locked by a password, "
                "or another kind of file: save it as .xlsx or CSV"
            ) from None
    if len(sheets) > 1:
        notes.append(Note(f"Read the sheet {name!r}.", f"sheet {name!r}"))
    return grid


def _new_sheets(data: bytes) -> Sheets:
    import openpyxl

    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if any(name.lower().endswith((".txt", ".csv", ".dly")) for name in archive.namelist()):
            raise ValueError(f"this is a zip archive of {listed(archive.namelist(), 4)}: unpack it first")
        if sum(item.file_size for item in archive.infolist()) > 2 * MAX_FILE_BYTES:
            raise ValueError(f"the workbook unpacks to over {2 * MAX_FILE_BYTES // 10**6:,} MB, the limit")
    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # some programs record too small a size, which would cut rows off
    return {sheet.title: (lambda sheet=sheet: sheet.values) for sheet in book.worksheets}  # type: ignore[misc]


def _old_sheets(data: bytes) -> Sheets:
    import xlrd

    book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO())

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_DATE:
            stamp = xlrd.xldate_as_datetime(cell.value, book.datemode)
            return stamp.time() if cell.value < 1 else stamp
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    return {
        sheet.name: (lambda sheet=sheet: (map(value, row) for row in sheet.get_rows()))  # type: ignore[misc]
        for sheet in book.sheets()
    }


def _choose(sheets: Sheets, wanted: str | None) -> str:
    names = list(sheets)
    if wanted is not None:
        for name in names:
            if name.strip().casefold() == wanted.strip().casefold():
                return name
        if wanted.isdecimal() and 1 <= int(wanted) <= len(names):
            return names[int(wanted) - 1]
        raise ValueError(f"there is no sheet {wanted!r}: the sheets are {listed(names)}")
    counts = {name: _rows_with_numbers(sheets[name]()) for name in names} if len(names) > 1 else {names[0]: 0}
    filled = [name for name in names if counts[name] == max(counts.values())]
    if len(filled) > 1 and counts[filled[0]]:
        raise ValueError(f"several sheets hold numbers ({listed(filled)}): choose one with {option('sheet')}")
    return filled[0]


def _rows_with_numbers(rows: Iterable[Iterable[Any]]) -> int:
    """Counted as far as 10, which is more than a sheet of remarks has."""
    return len(list(islice((1 for _, cells in _rows(rows) if any(map(is_number, cells))), 10)))


def _rows(rows: Iterable[Iterable[Any]]) -> Iterator[Row]:
    for number, row in enumerate(rows, 1):
        cells = [as_text(value) for value in row]
        while cells and not cells[-1].strip():
            cells.pop()
        if cells:
            yield number, cells


def as_text(value: Any) -> str:
    """A typed value as a cell of a grid."""
    if value is None:
        return ""
    if isinstance(value, int | float) and not isinstance(value, bool):
        return "" if math.isnan(value) else TYPED + str(value).removesuffix(".0")
    if isinstance(value, datetime.datetime) and value.time() == datetime.time() and value.tzinfo is None:
        return value.date().isoformat()
    return value.isoformat() if isinstance(value, datetime.date | datetime.time) else str(value)
