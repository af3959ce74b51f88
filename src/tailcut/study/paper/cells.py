"""The runs of a batch, gathered into the cells that share their jobs."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any

from tailcut.selectors.registry import METHODS
from tailcut.study.engine.declaration import Cells
from tailcut.study.engine.hashing import digest
from tailcut.study.paper import simulate
from tailcut.study.paper.design import Design
from tailcut.study.paper.scenarios import scenario_of
from tailcut.study.paper.tables import TABLES

_TIMED = {run for table in TABLES.values() if table.is_timed for run in table.runs}


def selection_cells(design: Design, batch: str) -> Iterator[Cells]:
    """A method shares its jobs with those that continue its stream."""
    config = design.config
    families: dict[tuple[str, str, str], dict[str, Any]] = defaultdict(dict)
    for scenario, grid, method in design.selections[batch]:
        chain = design.chain(method, scenario)
        families[scenario, grid, next(iter(chain))] |= chain
    own_size = ((config["selections"] or {}).get(batch) or {}).get("chunk_size", config["chunk_size"])
    cells = [
        ({"scenario": scenario, "grid": grid, "timed": (scenario, grid, first) in _TIMED}, methods)
        for (scenario, grid, first), methods in families.items()
    ]
    for group, settings, count in _alike(design, cells, config["replicates"]):
        (name, first), *_ = settings["methods"].items()
        name, modules = f"{batch}.{name}", modules_of(settings["methods"])
        if first["serial_seed"] is None:
            size = min(own_size, config["chunk_size"])
            yield Cells(name, simulate.select, group, settings, count, size, modules)
        else:
            yield Cells(name, simulate.select_serially, group, settings | {"count": count}, 1, 1, modules)


def interval_cells(design: Design, batch: str) -> Iterator[Cells]:
    """Algorithms 1 and 1b share their jobs, and the choice that they start from."""
    config = design.config
    algorithms = {name: design.algorithm(name) for name in config["intervals"][batch]["algorithms"]}
    known = {name: each for name, each in algorithms.items() if each["uncertainty"] != "threshold"}
    parts = [
        ({name: algorithms[name]}, config["interval_chunk_size"]) for name in algorithms if name not in known
    ]
    parts += [(known, config["chunk_size"])] * bool(known)
    cells = [({"scenario": s, "grid": grid}, design.chain(m, s)) for s, grid, m in design.intervals[batch]]
    replicates = min(config["replicates"], config["interval_replicates"] or config["replicates"])
    for group, settings, count in _alike(design, cells, replicates):
        settings |= {"targets": config["interval_targets"], "confidences": config["confidences"]}
        for part, size in parts:
            name, own = f"{batch}.{next(iter(part))}", settings | {"algorithms": part}
            yield Cells(name, simulate.intervals, group, own, count, size, modules_of(settings["methods"]))


def modules_of(methods: Mapping[str, Any]) -> list[str]:
    """Where these methods' selectors are."""
    return [METHODS[settings["selector"]].module for settings in methods.values()]


def _alike(
    design: Design, cells: list[tuple[dict[str, Any], Any]], replicates: int
) -> Iterator[tuple[list[dict[str, Any]], dict[str, Any], int]]:
    """The cells that run in just the same way, with their settings and their number of replicates."""
    groups: dict[str, tuple[list[dict[str, Any]], dict[str, Any], int]] = {}
    for cell, methods in cells:
        name = cell["scenario"]
        laws = {name: design.laws[name]} if name in design.laws else {}
        seeding = {key: design.config[key] for key in ("stream", "seed")}
        settings = {"methods": methods, "laws": laws, "seeding": seeding}
        count = replicates if scenario_of(name, laws).simulated else 1
        groups.setdefault(digest([settings, count]), ([], settings, count))[0].append(cell)
    return iter(groups.values())
