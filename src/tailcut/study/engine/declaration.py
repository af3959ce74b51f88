"""What a study is: cells to simulate, outputs to make from them, and targets that name some outputs.

A package under `tailcut.study` is a study if it has a module `study.py` with a function `declare(context)`
that yields `Study` objects. It runs whenever the workflow is read, so it writes nothing, and raises
`ValueError`, naming the key, for a config that could not run.

Settings are plain data. A `Path` among them stands for the file's content: an edit reruns what reads it.
"""

import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

PAPER_REPLICATES = 500
MESSAGE = "message.txt"
"""Text that an output returns under this name is printed by every run that publishes it."""

Files = Mapping[str, Path]
"""What an output is given of another: for each of that one's paths, where to read it."""


@dataclass(frozen=True, eq=False)
class Cells:
    """Replicates 1, 2, ... of some cells, which are computed in chunks and kept.

    `replicate(number, **cell, **settings)` returns the rows of one replicate of one cell, as dicts or as a
    data frame. The cell's labels and `replicate` become columns, unless the rows have them already.
    """

    name: str
    replicate: Callable[..., Any]
    cells: Sequence[Mapping[str, Any]]
    settings: Mapping[str, Any]
    replicates: int
    chunk_size: int
    modules: Sequence[str] = ()
    """Modules that the function reaches by name, such as a selector's. Those that it imports are found."""


@dataclass(frozen=True, eq=False)
class Output:
    """Files that one function makes. Its name is a target too.

    `make(**needs, **settings)` returns a mapping from paths to contents: a data frame for `.csv` or
    `.parquet`, text, or a figure under its path without a suffix, which is saved as PNG and PDF. A list of
    `Cells` in `needs` arrives as one data frame, and a list of outputs as `Files`. The paths in `files` are
    published, and any others are only for later outputs.
    """

    name: str
    make: Callable[..., Mapping[str, Any]]
    files: Sequence[str]
    needs: Mapping[str, "Sequence[Cells] | Sequence[Output]"] = field(default_factory=dict)
    settings: Mapping[str, Any] = field(default_factory=dict)
    merge: Callable[[str, str], str] | None = None
    """For an output that is a part of another's files: their text, from what they hold and from the part."""
    obstacle: Callable[[], str] | None = None
    """Why the output cannot be made now, or "". If there is a reason the run warns and leaves its files as
    they are, and later outputs are given those files at their own paths."""


@dataclass(frozen=True)
class Study:
    """Outputs that belong together. A folder is mixed if they come from more than one `config`."""

    name: str
    config: Mapping[str, Any]
    """What decides the study's values, with the size that is run, and without chunk sizes."""
    outputs: Sequence[Output]
    targets: Mapping[str, Sequence[Output]]
    """A target publishes its outputs and all that they need, whichever study those belong to."""
    reports: Mapping[str, Sequence[str]] = field(default_factory=dict)
    """Markdown pages, each with the studies that it speaks for, whose configs `config` must then hold. A
    page gains a notice while their files are mixed."""


@dataclass(frozen=True)
class Context:
    """What a declaration is given."""

    config: Mapping[str, Any]
    defaults: Mapping[str, Any]
    """The config as it is shipped."""
    folders: Sequence[Path]
    """Where a relative path is looked for, in turn."""

    def runs(self, n: int) -> int:
        """`n`, unless the config asks for a smaller run than the paper's: then no more than that."""
        asked = self.config["replicates"]
        return min(n, asked) if asked < PAPER_REPLICATES else n

    def file(self, key: str, name: str) -> Path:
        """The file that the config names under this key."""
        places = [folder / Path(name).expanduser() for folder in self.folders]
        for place in places:
            if place.is_file():
                return place.resolve()
        raise ValueError(f"{key}: there is no file {' or '.join(dict.fromkeys(map(str, places)))}")


def warn(text: str) -> None:
    """Tell the person who started the run."""
    print(f"Warning: {text}", file=sys.stderr)


def figure_files(*stems: str) -> list[str]:
    """The files of the figures with these paths."""
    return [f"{stem}.{suffix}" for stem in stems for suffix in ("png", "pdf")]
