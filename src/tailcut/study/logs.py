"""A job's log: its warnings, its error if it fails, and the time and memory that it used."""

import json
import os
import time
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from pathlib import Path
from typing import Any

_USAGE = "usage "


@contextmanager
def logged(path: str | os.PathLike[str], rule: str) -> Iterator[None]:
    """Send the block's messages to the file. An error goes both there and to the caller."""
    before, started = time.process_time(), time.monotonic()
    Path(path).parent.mkdir(parents=True, exist_ok=True)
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
        print(_USAGE + json.dumps(usage))


def read_usage(folder: str | os.PathLike[str]) -> list[dict[str, Any]]:
    """The usage of each finished job that has a log under the folder."""
    return [
        json.loads(line.removeprefix(_USAGE))
        for path in sorted(Path(folder).rglob("*.log"))
        for line in path.read_text(encoding="utf-8", errors="replace").splitlines()[-1:]
        if line.startswith(_USAGE)
    ]


def _peak_megabytes() -> int | None:
    """On Linux only. `getrusage` would give the peak of the process that started this one, if larger."""
    with suppress(OSError):
        for line in Path("/proc/self/status").read_text().splitlines():
            if line.startswith("VmHWM:"):
                return round(int(line.split()[1]) / 1024)
    return None
