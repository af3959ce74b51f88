"""The rows of a range of replicates, as a Parquet file that is written whole and checked when read."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from tailcut._files import atomic_path

REMEDY = "Delete it and run the same command again."

_PLACE = b"tailcut.place"
_CELL = "_cell"


def simulate(
    replicate: Callable[..., Any],
    cells: Sequence[Mapping[str, Any]],
    settings: Mapping[str, Any],
    numbers: Iterable[int],
) -> pd.DataFrame:
    """The rows of these replicates of each cell, under their labels."""
    frames, rows = [], []
    for position, cell in enumerate(cells):
        for number in numbers:
            labels = {_CELL: position, **cell, "replicate": number}
            found = replicate(number, **cell, **settings)
            if isinstance(found, pd.DataFrame):
                frames.append(pd.DataFrame({**labels, **dict(found.items())}))
            else:
                rows += [labels | row for row in found]
    return pd.concat(frames, ignore_index=True) if frames else pd.DataFrame(rows)


def write_chunk(rows: pd.DataFrame, path: str | Path) -> None:
    """Write with checksums, and with the file's own name and folder, so that a stray copy can be told."""
    table = pa.Table.from_pandas(rows, preserve_index=False, nthreads=1)
    stamped = table.replace_schema_metadata({**table.schema.metadata, _PLACE: _place(path)})
    with atomic_path(path) as partial:
        pq.write_table(stamped, partial, write_page_checksum=True)


def read_chunks(paths: Iterable[str | Path]) -> pd.DataFrame:
    """The rows of some cells' chunks, by cell and then by replicate, however they were split."""
    rows = pd.concat(map(_read, paths), ignore_index=True)
    return rows.sort_values(_CELL, kind="stable", ignore_index=True).drop(columns=_CELL)


def _read(path: str | Path) -> pd.DataFrame:
    try:
        with pq.ParquetFile(path, page_checksum_verification=True) as file:
            table = file.read(use_threads=False)
    except (OSError, pa.ArrowException) as error:
        raise ValueError(f"{path} is truncated or damaged ({str(error).strip()}). {REMEDY}") from None
    place = (table.schema.metadata or {}).get(_PLACE, b"another file")
    if place != _place(path):
        raise ValueError(f"{path} does not belong here: it was written as {place.decode()}. {REMEDY}")
    return table.to_pandas(use_threads=False)


def _place(path: str | Path) -> bytes:
    return "/".join(Path(path).parts[-2:]).encode()
