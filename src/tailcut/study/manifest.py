"""What made a results folder: the format's version, the config, a hash of the code, and package versions."""

import json
import os
import platform
from collections.abc import Mapping
from importlib import metadata
from pathlib import Path
from typing import Any

from tailcut._files import atomic_path

FORMAT_VERSION = 1

MANIFEST = "manifest.json"
"""Written with `summary.csv`, and committed with it."""
LAST_RUN = "last_run.json"
"""Written at the start of every run, whatever its targets."""

_PACKAGES = ("tailcut", "llvmlite", "matplotlib", "numba", "numpy", "pandas", "pyarrow", "scipy", "snakemake")


def write_manifest(path: str | os.PathLike[str], config: Mapping[str, Any], code: str) -> None:
    """Record this config and code hash, with the versions that are installed."""
    packages = {"python": platform.python_version(), **{name: _version(name) for name in _PACKAGES}}
    record = {"format_version": FORMAT_VERSION, "code": code, "packages": packages, "config": config}
    with atomic_path(path) as partial:
        partial.write_text(json.dumps(record, indent=1) + "\n", encoding="utf-8")


def read_manifest(folder: str | os.PathLike[str]) -> dict[str, Any] | None:
    """The folder's manifest, or else the record of its last run, or None. A newer format is refused."""
    paths = [Path(folder, name) for name in (MANIFEST, LAST_RUN)]
    records = [_read(path) for path in paths if path.is_file()]
    return records[0] if records else None


def _read(path: Path) -> dict[str, Any]:
    try:
        record = json.loads(path.read_text(encoding="utf-8"))
        version = int(record["format_version"])
    except (ValueError, KeyError, TypeError):
        raise ValueError(f"{path} is not a manifest that tailcut can read: restore it or delete it") from None
    if version > FORMAT_VERSION:
        raise ValueError(
            f"{path} says that these results have format version {version}, which is newer than the "
            f"version {FORMAT_VERSION} that this tailcut knows: upgrade tailcut, or use another folder"
        )
    return record


def _version(package: str) -> str | None:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return None
