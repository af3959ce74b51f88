"""The jobs that compute a chunk of replicates or an output's folder. Each writes all or nothing."""

import json
import time
import traceback
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from pathlib import Path
from pkgutil import resolve_name
from tempfile import TemporaryDirectory
from typing import Any

import pandas as pd

from tailcut.study.engine import chunks, hashing, writers
from tailcut.study.engine.views import CONTENTS, stored_files

USAGE = "usage "


def simulate(task: Mapping[str, Any], path: str) -> None:
    """Write a chunk."""
    with _sealed(task):
        rows = chunks.simulate(resolve_name(task["function"]), **task["arguments"], numbers=task["numbers"])
    chunks.write_chunk(rows, path)


def summarise(task: Mapping[str, Any], folder: str) -> None:
    """Write an output's files into its folder, with a list of their hashes."""
    arguments = task["arguments"]
    with _sealed(task):
        needs = {key: _gathered(sources) for key, sources in arguments["needs"].items()}
        contents = resolve_name(task["function"])(**needs, **arguments["settings"])
    Path(folder).parent.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(prefix=".partial-", dir=Path(folder).parent) as scratch:
        partial = Path(scratch, "output")
        for name, content in contents.items():
            writers.write(content, partial / name)
        made = {path.relative_to(partial).as_posix(): path for path in partial.rglob("*") if path.is_file()}
        if lacking := [path for path in arguments["files"] if path not in made]:
            raise ValueError(f"{task['function']} did not make {', '.join(lacking)}")
        hashes = {name: hashing.content_hash(path.read_bytes()) for name, path in made.items()}
        writers.write(json.dumps(hashes), partial / CONTENTS)
        partial.rename(folder)


def _gathered(sources: Sequence[Mapping[str, Any]]) -> Any:
    """The rows of some cells, or the files of some outputs. Of nothing, an empty mapping."""
    if sources and "files" not in sources[0]:
        return pd.concat([chunks.read_chunks(source["paths"]) for source in sources], ignore_index=True)
    parts = [part for source in sources for part in (source["files"], *map(stored_files, source["paths"]))]
    return {name: path for part in parts for name, path in part.items()}


@contextmanager
def _sealed(task: Mapping[str, Any]) -> Iterator[None]:
    yield
    if hashing.digest([hashing.package_digest(), task["arguments"]]) != task["seal"]:
        raise ValueError("the code or an input file was edited during the run: give the same command again")


@contextmanager
def logged(path: str, rule: str) -> Iterator[None]:
    """Send the block's messages to the file, then its time and memory. An error also goes to the caller."""
    before, started = time.process_time(), time.monotonic()
    with open(path, "w", encoding="utf-8", buffering=1) as log, redirect_stdout(log), redirect_stderr(log):
        try:
            yield
        except Exception:
            with suppress(OSError):
                traceback.print_exc()
            raise
        usage = {
            "rule": rule,
            "startup_cpu_seconds": round(before, 3),
            "cpu_seconds": round(time.process_time() - before, 3),
            "wall_seconds": round(time.monotonic() - started, 3),
            "peak_mb": _peak_megabytes(),
        }
        print(USAGE + json.dumps(usage))


def _peak_megabytes() -> int | None:
    """On Linux only. `getrusage` would give the peak of the process that started this one, if larger."""
    with suppress(OSError):
        for line in Path("/proc/self/status").read_text().splitlines():
            if line.startswith("VmHWM:"):
                return round(int(line.split()[1]) / 1024)
    return None
