"""What the companion studies share: their folders, and the files that their words make.

`words.yaml` has the paper's title, an opening paragraph, its claims, our notes, and what the tables and
figures show. A claim's `check` names a function of the study's `claims.py`, and `with` gives it arguments.
"""

from collections.abc import Iterable
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

import pandas as pd

from tailcut._types import FloatArray
from tailcut.gpd.priors import MIN_EXCESSES
from tailcut.study.engine.config import checked_grid, read_yaml
from tailcut.study.engine.declaration import figure_files
from tailcut.study.engine.findings import Claim, judge, section
from tailcut.study.engine.grids import parse_grid

FINDINGS, CHECKS, CAPTIONS, NOTES = _OWN_FILES = ("findings.csv", "checks.csv", "figures.csv", "notes.md")


class Part:
    """A study, or the part of one whose own files and modules have this prefix."""

    def __init__(self, study: str, prefix: str = "") -> None:
        self.words = read_yaml(Path(__file__).with_name(study) / f"{prefix}words.yaml")
        self.module = import_module(f"tailcut.study.{study}.{prefix}claims")
        self.table = f"results/companions/{study}/{prefix}{{}}".format
        self.figure = f"figures/companions/{study}/{{}}".format
        self.claims = [self._claim(dict(entry)) for entry in self.words["claims"]]

    def files(self, **captions: str) -> list[str]:
        """The paths of its tables and figures. Any `captions` stand in for those of its words."""
        figures = figure_files(*map(self.figure, captions or self.words["captions"]))
        return [*map(self.table, [*self.words["tables"], *_OWN_FILES]), *figures]

    def contents(
        self, tables: Iterable[Any], figures: Iterable[Any], results: Any, config: Any, **captions: str
    ) -> dict[str, Any]:
        """The contents of `files`, from the tables and figures in their order, and the claims' results.

        Later ones may be left to another output. The notes may quote the config,
        and any `captions` stand in for those of the words.
        """
        captions, (findings, checks) = captions or self.words["captions"], judge(self.claims, results)
        observed = section(findings[:0], list(self.module.observations(results)))
        notes = "".join(f"- {note.format(**config)}\n" for note in self.words["notes"])
        made = dict(zip(self.words["tables"], tables, strict=False)) | {FINDINGS: findings, CHECKS: checks}
        made[CAPTIONS] = pd.DataFrame(captions.items(), columns=["figure", "caption"])
        made[NOTES] = f"{observed}\n\nHow we ran it:\n\n{notes}".lstrip()
        placed = {self.table(name): table for name, table in made.items()}
        return placed | dict(zip(map(self.figure, captions), figures, strict=False))

    def _claim(self, entry: dict[str, Any]) -> Claim:
        if "check" in entry:
            entry["checks"] = partial(getattr(self.module, entry.pop("check")), **entry.pop("with", {}))
        return Claim(**entry)


def usable_levels(grid: str, n: int) -> FloatArray:
    """A grid's levels, if a sample of this size has enough values above the highest."""
    levels = parse_grid(checked_grid(grid)).levels
    if round(n * (1 - levels[-1])) < MIN_EXCESSES:
        raise ValueError(f"{grid} leaves under {MIN_EXCESSES} of {n} values above its highest threshold")
    return levels
