"""The jobs of the main study, and the files that they write.

A chunk's folder is named by a hash of all that its values depend on: settings, seed, numerical code, and the
chunks that it starts from. So a changed config asks for other files, and cannot pick up stale ones.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

from tailcut._fingerprint import fingerprint
from tailcut.selectors.registry import METHODS
from tailcut.study.chunks import chunks, digest, replicates_of
from tailcut.study.design import Cell, Design
from tailcut.study.manifest import FORMAT_VERSION
from tailcut.study.scenarios import SCENARIOS

_CHUNKS = "results/chunks"
_BLOCK_REPLICATES = 500
_BLOCK_VALUES = 5_000_000


@dataclass(frozen=True)
class Job:
    """What a script is to do, as plain data, and the files that it reads."""

    task: dict[str, Any]
    samples: tuple[str, ...] = ()
    selections: tuple[str, ...] = ()


@dataclass(frozen=True)
class _Series:
    """The chunks in which one method runs on some cells."""

    key: str
    replicates: int
    paths: dict[str, str]

    def covering(self, chunk: str) -> list[str]:
        return [path for own, path in self.paths.items() if _overlap(own, chunk)]


class Plan:
    """Every job that a checked config calls for, by the path of its output."""

    def __init__(self, config: Mapping[str, Any]) -> None:
        self._config = config
        self._design = Design(config)
        self._seeding = {"stream": config["stream"], "seed": config["seed"]}
        self._series_of: dict[Cell, _Series] = {}
        self._fingerprint = cache(fingerprint)
        self._modules = {"tailcut.study.summary"}
        self.jobs: dict[str, Job] = {}
        self.batches: dict[str, dict[str, Any]] = {}
        """For each batch, the task that joins and summarises its chunks."""
        for name, cells in self._design.selections.items():
            series = [self._selections(cell) for cell in cells]
            self._add_batch(name, "selections", cells, series)
        for name, cells in self._design.intervals.items():
            self._add_intervals(name, cells)
        self.code = fingerprint(*self._modules)
        """A hash of all the numerical code that the study runs."""

    def chunk_files(self, batch: str) -> list[str]:
        """The chunks of a batch."""
        return [path for part in self.batches[batch]["parts"] for path in part["chunks"]]

    def batches_with(self, cells: Iterable[Iterable[str]]) -> list[str]:
        """The batches that hold any of these (scenario, grid, method)."""
        wanted = set(map(tuple, cells))
        return [name for name, task in self.batches.items() if wanted & set(map(tuple, task["cells"]))]

    def _add_batch(self, name: str, kind: str, cells: list[Cell], series: list[_Series]) -> None:
        distinct = {part.key: part for part in series}.values()
        self.batches[name] = {
            "kind": kind,
            "cells": [list(cell) for cell in cells],
            "parts": [{"replicates": part.replicates, "chunks": [*part.paths.values()]} for part in distinct],
            "targets": self._config["targets"],
            "code": fingerprint("tailcut.study.summary"),
        }

    def _selections(self, cell: Cell) -> _Series:
        """The cell's chunks, which it shares with the cells of its batch that run in just the same way."""
        if cell in self._series_of:
            return self._series_of[cell]
        design, batch = self._design, self._design.owner[cell]
        cells = [other for other in design.selections[batch] if self._manner(other) == self._manner(cell)]
        settings = design.settings(cell.method, cell.scenario)
        earlier = [self._selections(c._replace(method=settings["after"])) for c in cells if settings["after"]]
        task = {
            "method": cell.method,
            "settings": settings,
            "keeps_stream": design.is_continued(cell.method, cell.scenario),
            "code": self._code("tailcut.study.selection", METHODS[settings["selector"]].module),
        }
        replicates = self._replicates(cell, self._config["replicates"])
        own_size = ((self._config["selections"] or {}).get(batch) or {}).get("chunk_size", replicates)
        size = min(self._config["chunk_size"], own_size) if settings["serial_seed"] is None else replicates
        series = self._add_series(f"select/{batch}/{cell.method}", task, cells, earlier, replicates, size)
        self._series_of.update(dict.fromkeys(cells, series))
        return series

    def _manner(self, cell: Cell) -> tuple[Any, ...]:
        return (
            cell.method,
            self._design.settings(cell.method, cell.scenario),
            self._design.is_continued(cell.method, cell.scenario),
            SCENARIOS[cell.scenario].simulated,
        )

    def _add_intervals(self, batch: str, cells: list[Cell]) -> None:
        algorithms = self._config["intervals"][batch]["algorithms"]
        series = [
            self._intervals(batch, a, group) for group in _grouped(cells, self._manner) for a in algorithms
        ]
        labelled = [cell._replace(method=_label(a, cell.method)) for cell in cells for a in algorithms]
        self._add_batch(batch, "intervals", labelled, series)

    def _intervals(self, batch: str, algorithm: str, cells: list[Cell]) -> _Series:
        config, cell = self._config, cells[0]
        settings, chooser = (
            self._design.algorithm(algorithm),
            self._design.settings(cell.method, cell.scenario),
        )
        task = {
            "method": _label(algorithm, cell.method),
            "algorithm": algorithm,
            "settings": settings,
            "selector": cell.method,
            "selector_settings": chooser,
            "targets": config["interval_targets"],
            "confidences": config["confidences"],
            "code": self._code("tailcut.study.intervals", METHODS[chooser["selector"]].module),
        }
        if settings["uncertainty"] == "threshold":
            earlier, size = [], config["interval_chunk_size"]
        else:
            earlier, size = [self._selections(each) for each in cells], config["chunk_size"]
        limit = config["interval_replicates"] or config["replicates"]
        replicates = self._replicates(cell, min(config["replicates"], limit))
        return self._add_series(f"intervals/{batch}/{task['method']}", task, cells, earlier, replicates, size)

    def _add_series(
        self,
        stem: str,
        task: dict[str, Any],
        cells: list[Cell],
        earlier: list[_Series],
        replicates: int,
        size: int,
    ) -> _Series:
        task = {**task, **self._seeding, "cells": [[cell.scenario, cell.grid] for cell in cells]}
        key = digest([FORMAT_VERSION, task, [part.key for part in earlier]])
        paths = {chunk: f"{_CHUNKS}/{stem}-{key}/{chunk}.parquet" for chunk in chunks(replicates, size)}
        scenarios = (
            [] if task["settings"].get("serial_seed") is not None else [cell.scenario for cell in cells]
        )
        for chunk, path in paths.items():
            samples = {name: self._samples(name, chunk) for name in scenarios}
            self.jobs[path] = Job(
                {**task, "chunk": chunk, "samples": samples},
                tuple(block for blocks in samples.values() for block in blocks),
                tuple(dict.fromkeys(file for part in earlier for file in part.covering(chunk))),
            )
        return _Series(key, replicates, paths)

    def _samples(self, name: str, chunk: str) -> list[str]:
        """The files that hold a chunk's samples.

        They are always drawn in whole blocks, so no change to the number of replicates touches one.
        """
        scenario, wanted = SCENARIOS[name], replicates_of(chunk)
        size = min(_BLOCK_REPLICATES, _BLOCK_VALUES // scenario.n) if scenario.simulated else 1
        task = {"scenario": name, **self._seeding, "code": self._code("tailcut.study.samples")}
        paths = []
        for first in range(wanted[0] - (wanted[0] - 1) % size, wanted.stop, size):
            block = f"{first}-{first + size - 1}"
            paths.append(f"{_CHUNKS}/samples/{name}-{digest([FORMAT_VERSION, task])}/{block}.parquet")
            self.jobs[paths[-1]] = Job({**task, "chunk": block})
        return paths

    def _code(self, *modules: str) -> str:
        self._modules.update(modules)
        return self._fingerprint(*modules)

    @staticmethod
    def _replicates(cell: Cell, asked: int) -> int:
        return asked if SCENARIOS[cell.scenario].simulated else 1


def _label(algorithm: str, method: str) -> str:
    return algorithm if method == "eqd" else f"{algorithm}_{method}"


def _overlap(chunk: str, other: str) -> bool:
    first, second = replicates_of(chunk), replicates_of(other)
    return first.start < second.stop and second.start < first.stop


def _grouped(cells: list[Cell], manner: Callable[[Cell], Any]) -> list[list[Cell]]:
    groups: dict[str, list[Cell]] = {}
    for cell in cells:
        groups.setdefault(digest(manner(cell)), []).append(cell)
    return list(groups.values())
