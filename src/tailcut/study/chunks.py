"""Rows of a range of replicates, as Parquet files that are written whole and checked when read."""

import hashlib
import json
import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from tailcut._files import atomic_path

PathName = str | os.PathLike[str]

_PLACE = b"tailcut.place"
_REMEDY = "Delete it and run the same command again."


class ChunkError(ValueError):
    """A file of rows is damaged, or the files do not hold each replicate once."""


def digest(value: Any) -> str:
    """A short hash of plain data."""
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:10]


def chunks(replicates: int, size: int) -> list[str]:
    """Replicates 1..n in runs of `size`, such as "1-250". Raising n leaves the full runs as they were."""
    return [f"{first}-{min(first + size - 1, replicates)}" for first in range(1, replicates + 1, size)]


def replicates_of(chunk: str) -> range:
    """The replicates of a chunk such as "1-250"."""
    first, last = chunk.split("-")
    return range(int(first), int(last) + 1)


def write_table(table: pa.Table, path: PathName, **options: Any) -> None:
    """Write with checksums, and with the file's own name and folder, so that a stray copy can be told."""
    stamped = table.replace_schema_metadata({**(table.schema.metadata or {}), _PLACE: _place(path)})
    with atomic_path(path) as partial:
        pq.write_table(stamped, partial, write_page_checksum=True, **options)


def write_rows(rows: pd.DataFrame, path: PathName) -> None:
    """Write a data frame, whole or not at all."""
    write_table(pa.Table.from_pandas(rows, preserve_index=False, nthreads=1), path)


@contextmanager
def opened(path: PathName, *, check_place: bool = False) -> Iterator[pq.ParquetFile]:
    """The file, open for reading. Damage that the block meets is reported under the file's name."""
    if not Path(path).is_file():
        raise ChunkError(f"{path} is missing. Run the workflow again to rebuild it.")
    try:
        with pq.ParquetFile(path, page_checksum_verification=True) as file:
            place = (file.schema_arrow.metadata or {}).get(_PLACE, b"another file")
            if check_place and place != _place(path):
                raise ChunkError(
                    f"{path} does not belong here: it was written as {place.decode()}. {_REMEDY}"
                )
            yield file
    except (OSError, pa.ArrowException) as error:
        raise ChunkError(f"{path} is truncated or damaged ({str(error).strip()}). {_REMEDY}") from None


def is_ours(path: PathName) -> bool:
    """Whether the file is whole, and `write_table` wrote it under this name."""
    try:
        with opened(path, check_place=True):
            return True
    except ChunkError:
        return False


def read_rows(
    paths: PathName | Iterable[PathName],
    *,
    replicates: int | None = None,
    by: Sequence[str] = (),
    check_place: bool = False,
) -> pd.DataFrame:
    """The rows of these files. Given `replicates`, each group of `by` must hold 1..replicates once each."""
    names = [os.fspath(path) for path in ([paths] if isinstance(paths, str | os.PathLike) else paths)]
    frames = []
    for name in names:
        with opened(name, check_place=check_place) as file:
            frames.append(file.read(use_threads=False).to_pandas(use_threads=False))
    rows = pd.concat(frames, keys=range(len(names)))
    if replicates is not None:
        groups = rows.groupby(list(by), sort=False, dropna=False) if by else [((), rows)]
        for labels, group in groups:
            _check_replicates(group["replicate"], replicates, labels, names)
    return rows.reset_index(drop=True)


def _check_replicates(found: pd.Series, expected: int, labels: Any, names: list[str]) -> None:
    def files(rows: pd.Series) -> str:
        return ", ".join(names[number] for number in rows.index.get_level_values(0).unique())

    of = f" of {', '.join(map(str, labels))}" if labels else ""
    if (doubled := found[found.duplicated(keep=False)]).size:
        raise ChunkError(f"replicate {doubled.iloc[0]}{of} is there more than once, in {files(doubled)}")
    if (strays := found[~found.between(1, expected)]).size:
        raise ChunkError(f"replicate {strays.iloc[0]}{of} in {files(strays)} is not one of 1-{expected}")
    if found.size < expected:
        missing = sorted(set(range(1, expected + 1)) - set(found))
        raise ChunkError(
            f"{len(missing)} replicates{of}, from {missing[0]} to {missing[-1]}, "
            f"are missing from {files(found)}"
        )


def _place(path: PathName) -> bytes:
    return "/".join(Path(path).parts[-2:]).encode()
