"""From a path or an open file to a `Table`. The contents, not the name, say what kind of file it is."""

import os
import sys
from collections.abc import Collection, Iterable
from typing import IO, Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from tailcut._checks import check_flag, check_integer
from tailcut._wording import option
from tailcut.io import formats
from tailcut.io.codes import named_codes
from tailcut.io.formats.document import Document
from tailcut.io.grid import MAX_FILE_BYTES, TYPED, Grid, check_size, trimmed
from tailcut.io.layout import find_layout
from tailcut.io.netcdf import NETCDF
from tailcut.io.table import Column, Table
from tailcut.io.text import read_text, to_utf8
from tailcut.io.workbooks import read_workbook

Source = str | os.PathLike[str] | IO[Any]

_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_OTHER_KINDS = {
    (b"\x1f\x8b", b"BZh9", b"\xfd7zXZ", b"\x28\xb5\x2f\xfd"): "compressed: unpack it first",
    (b"%PDF",): "a PDF: save its table as CSV",
    NETCDF: "NetCDF or HDF: give its path to tailcut estimate, or save the series as CSV or Parquet",
    (b"<?xml", b"<!DOCTYPE", b"<!doctype", b"<html"): "a web page or XML: save its table as CSV",
    (b'{"', b"[{", b"{\n", b"[\n"): "JSON: save its table as CSV",
}


def read_table(
    source: Source,
    *,
    separator: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    header_line: int | None = None,
    missing: Any = (),
    names: Collection[Any] = (),
    format: str | None = None,
    keep_flagged: bool = False,
) -> Table:
    """The table in a file; "-" is standard input. `names` are the columns that will be asked for."""
    decimal = {"comma": ",", "point": "."}.get(str(decimal), decimal)
    if decimal not in (None, ".", ","):
        raise ValueError(f"{option('decimal')} must be '.' or ',', not {decimal!r}")
    if header_line is not None:
        check_integer(header_line, "header_line")
    format = formats.checked_name(format)
    asked = [name for name in names if isinstance(name, str)]
    data, notes = _read_bytes(source), list[str]()
    for marks, advice in _OTHER_KINDS.items():
        if data.startswith(marks):
            raise ValueError(f"this file is {advice}")
    if sheet is not None and not data.startswith(_WORKBOOKS):
        raise ValueError(f"{option('sheet')} is for Excel workbooks, and this file is not one")
    if data.startswith(b"PAR1") and b"\x00" in data[:1000]:
        if format not in (None, formats.PLAIN):
            raise ValueError(
                f"this is a Parquet file, which no agency's format is: leave out {option('format')}"
            )
        table = _read_parquet(data)
    elif data.startswith(_WORKBOOKS):
        grid = read_workbook(data, None if sheet is None else str(sheet), notes)
        document = Document.of_sheet(grid, asked, keep_flagged)
        table = formats.read(document, format) or _from_grid(grid, header_line)
    else:
        data = to_utf8(data, encoding, asked, notes)
        check_size(max(data.count(b"\n"), data.count(b"\r")), 1)
        document = Document.of_text(data, asked, keep_flagged)
        table = formats.read(document, format) or _from_grid(read_text(data, separator, decimal), header_line)
    if table.format is not None and (separator is not None or header_line is not None):
        table.notes.append(
            f"The format sets the header and separator. For your own, give {option('format', 'table')}."
        )
    table.keep_flagged = check_flag(keep_flagged, "keep_flagged")
    codes = missing if isinstance(missing, Iterable) and not isinstance(missing, str) else [missing]
    table.decimal, table.missing = decimal, tuple(str(code).strip() for code in codes)
    table.notes[:0] = notes
    return table


def _read_bytes(source: Source) -> bytes:
    too_large = ValueError(f"the file is larger than {MAX_FILE_BYTES // 10**6} MB, which is the limit")
    if isinstance(source, str | os.PathLike) and source != "-":
        if os.path.getsize(source) > MAX_FILE_BYTES:
            raise too_large
        with open(source, "rb") as file:
            return _read_bytes(file)
    stream: Any = sys.stdin.buffer if source == "-" else source
    if not hasattr(stream, "read"):
        raise ValueError(f"the source must be a path or an open file, not {type(source).__name__}")
    blocks, size = [], 0
    while block := stream.read(1 << 24):
        blocks.append(block.encode() if isinstance(block, str) else block)
        if (size := size + len(blocks[-1])) > MAX_FILE_BYTES:
            raise too_large
    return b"".join(blocks)


def _from_grid(grid: Grid, header_line: int | None) -> Table:
    layout = find_layout(grid, header_line)

    def at(row: list[str], j: int) -> str:
        return row[j] if j < len(row) else ""

    columns = []
    for j, cells in enumerate(grid.columns):
        cells = cells.filter(layout.is_data)
        if at(layout.names, j) or pc.any(pc.not_equal(cells, "")).as_py():
            others = tuple(name for row in layout.other_names if (name := at(row, j)))
            columns.append(Column(j + 1, at(layout.names, j), cells, at(layout.units, j), others))
    lines = grid.lines[layout.is_data]
    above = [cells for _, cells in grid.comments[:300]] + grid.rows(range(int(layout.is_data.argmax())))
    codes = named_codes("\n".join(" ".join(cells).replace(TYPED, "")[:500] for cells in above))
    return Table(
        columns, lines, grid.separator, notes=layout.notes, warnings=layout.warnings, named_codes=codes
    )


def _read_parquet(data: bytes) -> Table:
    import pyarrow.parquet as pq

    try:
        file = pq.ParquetFile(pa.BufferReader(data))
        check_size(file.metadata.num_rows, file.metadata.num_columns)
        stored = file.read(use_threads=False)
    except (pa.ArrowException, OSError) as error:
        raise ValueError(f"cannot read this Parquet file, which may be damaged: {error}") from None
    if stored.num_rows == 0:
        raise ValueError("the file has no rows")
    columns = [
        Column(j + 1, name.strip(), as_cells(values))
        for j, (name, values) in enumerate(zip(stored.column_names, stored.columns, strict=True))
    ]
    return Table(columns, np.arange(1, stored.num_rows + 1))


def as_cells(values: pa.ChunkedArray) -> pa.ChunkedArray:
    """Typed values as text. A float's shortest spelling gives it back exactly."""
    kind = values.type
    if pa.types.is_timestamp(kind):
        values = pc.cast(values, pa.timestamp("us"), safe=False)
    try:
        text = pc.cast(values, pa.string())
    except pa.ArrowException:  # lists, records and raw bytes
        return pa.chunked_array([pa.repeat(str(kind), len(values))])
    if pa.types.is_floating(kind) or pa.types.is_integer(kind) or pa.types.is_decimal(kind):
        text = pc.if_else(pc.equal(text, "nan"), "", pc.binary_join_element_wise(TYPED, text, ""))
    return trimmed(pc.fill_null(text, ""))
