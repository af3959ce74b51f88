"""Where compiled kernels are kept, and the notice that compiling has begun.

Numba's own cache misses an edit to a callee in another file, and processes on different CPUs would share its
index. So each kernel module gets a folder named by all that its machine code depends on.
"""

import getpass
import hashlib
import logging
import os
import re
import sys
import tempfile
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite.binding
import numba
import numpy as np
from numba.core import event

_KERNEL_IMPORT = re.compile(r"^from tailcut\.kernels(?:\.(\w+) import| import (\([^)]*\)|.*))", re.MULTILINE)


@cache
def folder_for(source: str) -> Path | None:
    """The folder for the kernels of the file `source`, or None if no place can be written to."""
    path = Path(source)
    digest = hashlib.sha256(source.encode())
    for file in sorted(_with_callees(path, set())):
        digest.update(file.read_bytes())
    for root in _roots():
        folder = root / machine_key() / f"{path.stem}-{digest.hexdigest()[:16]}"
        try:
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError:
            continue
        return folder
    return None


def cpu_features() -> str:
    """The instructions that Numba compiles for, as in "+avx2,-avx512f"."""
    if numba.config.CPU_FEATURES is not None:
        return str(numba.config.CPU_FEATURES)
    try:
        return str(llvmlite.binding.get_host_cpu_features().flatten())
    except RuntimeError:
        return ""


@cache
def machine_key() -> str:
    """A name for the CPU that Numba compiles for, together with the versions that compile."""
    name = numba.config.CPU_NAME or llvmlite.binding.get_host_cpu_name()
    facts = (cpu_features(), numba.__version__, np.__version__, sys.version, numba.config.BOUNDSCHECK)
    return f"{name}-{hashlib.sha256(repr(facts).encode()).hexdigest()[:12]}"


def _with_callees(path: Path, found: set[Path]) -> set[Path]:
    if path.is_file() and path not in found:
        found.add(path)
        for module, members in _KERNEL_IMPORT.findall(path.read_text(encoding="utf-8")):
            for name in re.findall(r"\w+", module or members):
                _with_callees(Path(__file__).with_name(f"{name}.py"), found)
    return found


def _roots() -> Iterator[Path]:
    if numba.config.CACHE_DIR:
        yield Path(numba.config.CACHE_DIR) / "tailcut"
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    if os.path.isabs(home):
        yield Path(home) / "tailcut"
    # The cache holds code, so a folder in the shared temporary directory must be ours alone.
    try:
        private = Path(tempfile.gettempdir()) / f"tailcut-{getpass.getuser()}"
        private.mkdir(mode=0o700, exist_ok=True)
        status = private.lstat()
    except (OSError, KeyError):
        return
    if not hasattr(os, "getuid") or (status.st_uid == os.getuid() and not status.st_mode & 0o022):
        yield private


class _Notice(event.Listener):
    """Says, once a process, why the first call is slow. Loading from the cache does not trigger it."""

    given = False

    def on_start(self, happening: Any) -> None:
        if not self.given and happening.data["dispatcher"].py_func.__module__.startswith("tailcut."):
            self.given = True
            logging.getLogger("tailcut").warning(
                "tailcut: compiling for this CPU, which takes some seconds; later runs reuse the result."
            )

    def on_end(self, happening: Any) -> None:
        pass


event.register("numba:compile", _Notice())
