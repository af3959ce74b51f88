"""Clearing a results folder of what another config, or a killed run, left where it could mislead."""

import time
from collections.abc import Collection, Iterable
from contextlib import suppress
from pathlib import Path

from tailcut.study.chunks import is_ours

_ABANDONED_SECONDS = 600


def make_missing(paths: Iterable[str]) -> None:
    """Make each of these files that is not there, empty. The others keep their times."""
    for path in map(Path, paths):
        if not path.exists():
            path.parent.mkdir(parents=True, exist_ok=True)
            path.touch()


def tidy(results: str | Path, current: Collection[str]) -> None:
    """Remove joined rows, summaries and stamps that are not among `current`, and half-written files.

    Chunks stay, so that going back to an earlier config costs no simulation.
    """
    folder, keep = Path(results), set(map(Path, current))
    for rows in [*folder.glob("selections/[!.]*.parquet"), *folder.glob("intervals/[!.]*.parquet")]:
        if rows not in keep and is_ours(rows):
            rows.unlink()
            (folder / "summaries" / f"{rows.stem}.csv").unlink(missing_ok=True)
    for stamp in folder.glob("chunks/stamps/*.stamp"):
        if stamp not in keep:
            stamp.unlink()
    for partial in folder.rglob(".partial-*"):
        # A young one may belong to a cluster job that outlived the run which submitted it.
        with suppress(FileNotFoundError):
            if time.time() - partial.stat().st_mtime > _ABANDONED_SECONDS:
                partial.unlink()
