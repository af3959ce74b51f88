"""The bench's jobs, by the path of their output.

A chunk holds one method. Its folder is named by a hash of all that its values depend on, so an edit to
one method, or to one plug-in, asks for new chunks of that one alone.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any

from tailcut._checks import check_choice
from tailcut._fingerprint import fingerprint
from tailcut.anderson_darling import TABLE_FILE
from tailcut.selectors.registry import METHODS
from tailcut.study.beyond import plugins
from tailcut.study.beyond.distributions import DISTRIBUTIONS
from tailcut.study.beyond.entries import Entry, selector_of
from tailcut.study.beyond.intervals import AVERAGED, AVERAGED_MODULE
from tailcut.study.chunks import chunks, digest
from tailcut.study.design import check_options
from tailcut.study.grids import parse_grid

CHUNKS = "results/beyond/chunks"
FALLBACK = "quantile_90"
ALL = "all"
"""The label of a row that pools its column's values."""
STAGES = ("selections", "intervals", "applications")

_FALLBACK_ENTRY = {"selector": "quantile", "options": {"level": 0.9}}


class Bench:
    """Every job that the `beyond` part of a checked config calls for.

    A plug-in's file is looked for in each of `folders` in turn. `runs` shrinks a number of replicates.
    """

    def __init__(
        self, config: Mapping[str, Any], seed: int, folders: Sequence[Path], runs: Callable[[int], int] = int
    ) -> None:
        self._config, self._seed, self._folders = config, seed, folders
        self._fingerprint = cache(fingerprint)
        self._variants = {**_present(config["variants"]), FALLBACK: _FALLBACK_ENTRY}
        self._check_grids()
        self._own_methods = self._plugins("selectors", [*METHODS, *self._variants, AVERAGED])
        self._own_distributions = self._plugins("distributions", [*DISTRIBUTIONS, ALL])
        for name in self._variants:
            self._method(name, self._variants)  # also one that is not listed
        named = ["default", *METHODS, FALLBACK, AVERAGED, *(config["variants"] or {})]
        for name in (*config["chunk_sizes"], *config["intervals"]["chunk_sizes"]):
            check_choice(name, "method in chunk_sizes", [*named, *(config["plugins"]["selectors"] or {})])
        for entry in self._own_methods:
            check_options(entry["options"], f"plug-in {entry['name']!r}")
            selector_of(entry, config["intervals"]["grid"])
        for entry in self._own_distributions:
            plugins.check_distribution(entry["name"], entry["file"], config["designs"][0]["n"])
        names = dict.fromkeys([*config["methods"], FALLBACK])
        methods = [*(self._method(name, [*METHODS, *self._variants]) for name in names), *self._own_methods]
        groups = self._groups(config["distributions"])
        if not groups:
            raise ValueError("there is no distribution")
        self.jobs: dict[str, dict[str, Any]] = {}
        self.summary = {
            "methods": [method["name"] for method in methods],
            "plugins": [method["name"] for method in self._own_methods],
            "distributions": [entry for group in groups for entry in group],
            "designs": config["designs"],
            "targets": config["targets"],
            "replicates": runs(config["replicates"]),
            "interval_replicates": runs(config["intervals"]["replicates"]),
            "intervals": config["intervals"],
            "seed": seed,
        }
        """What the tables need to know."""
        for method in methods:
            for group in groups:
                task = {"distributions": group, "designs": config["designs"]}
                self._add("selections", method, task, self.summary["replicates"], config["chunk_sizes"])
            if config["applications"]["series"]:
                self._add("applications", method, config["applications"], 1, {"default": 1})
        self._add_intervals(config["intervals"])

    def files(self, stage: str) -> list[str]:
        """The chunks of one of `STAGES`."""
        return [path for path in self.jobs if path.startswith(f"{CHUNKS}/{stage}/")]

    def _add_intervals(self, settings: Mapping[str, Any]) -> None:
        known = [*METHODS, *self._variants, AVERAGED]
        runs = [(settings["grid"], self._method(name, known)) for name in settings["methods"]]
        runs += [(settings["grid"], method) for method in self._own_methods]
        for grid, names in _present(settings["other_grids"]).items():
            runs += [(grid, self._method(name, known)) for name in names]
        shared = {key: settings[key] for key in ("n", "confidence", "n_resamples", "n_simulations")}
        for grid, method in runs:
            for group in self._groups(settings["distributions"]):
                task = {**shared, "grid": grid, "distributions": group, "targets": self._config["targets"]}
                self._add(
                    "intervals", method, task, self.summary["interval_replicates"], settings["chunk_sizes"]
                )

    def _add(self, stage: str, method: Entry, task: Entry, replicates: int, sizes: Mapping[str, int]) -> None:
        code = self._fingerprint(f"tailcut.study.beyond.{stage}")
        task = {**task, "method": method, "seed": self._seed, "code": code}
        folder = f"{CHUNKS}/{stage}/{method['name']}-{digest(_without_paths(task))}"
        for chunk in chunks(replicates, sizes.get(method["name"], sizes["default"])):
            self.jobs[f"{folder}/{chunk}.parquet"] = {**task, "chunk": chunk}

    def _method(self, name: str, known: Iterable[str]) -> Entry:
        check_choice(name, "method", list(known))
        variant = self._variants.get(name, {"selector": "northrop" if name == AVERAGED else name})
        selector = check_choice(variant["selector"], "selector", METHODS)
        code = self._fingerprint(AVERAGED_MODULE if name == AVERAGED else METHODS[selector].module)
        if selector == "forward_stop":
            code += plugins.content_hash(TABLE_FILE)
        entry = {"name": name, "selector": selector, "options": variant.get("options", {}), "code": code}
        if entry["options"]:
            check_options(entry["options"], f"variants.{name}")
            selector_of(entry, self._config["intervals"]["grid"])
        return entry

    def _groups(self, names: Sequence[str]) -> list[list[Entry]]:
        """Our distributions share their jobs, and each plug-in has its own."""
        ours: list[Entry] = [{"name": check_choice(name, "distribution", DISTRIBUTIONS)} for name in names]
        return [group for group in (ours, *([entry] for entry in self._own_distributions)) if group]

    def _plugins(self, kind: str, taken: Iterable[str]) -> list[Entry]:
        entries: list[Entry] = []
        for name, given in _present(self._config["plugins"][kind]).items():
            if name in taken:
                raise ValueError(f"plug-in {name!r} has the name of one of ours: give it another")
            given = {"file": given} if isinstance(given, str) else given
            places = [folder / Path(given["file"]).expanduser() for folder in self._folders]
            file = next((place.resolve() for place in places if place.is_file()), None)
            if file is None:
                tried = " or ".join(dict.fromkeys(map(str, places)))
                raise ValueError(f"plug-in {name!r}: there is no file {tried}")
            options = {"options": given.get("options", {})} if kind == "selectors" else {}
            entries.append({"name": name, "file": str(file), "code": plugins.content_hash(file), **options})
        return entries

    def _check_grids(self) -> None:
        config, intervals = self._config, self._config["intervals"]
        sizes = [design["n"] for design in config["designs"]]
        if len(set(sizes)) < len(sizes):
            raise ValueError("designs: give each n once, with all its grids")
        grids = [grid for design in config["designs"] for grid in design["grids"]]
        for grid in (
            *grids,
            intervals["grid"],
            *_present(intervals["other_grids"]),
            *config["applications"]["grids"],
        ):
            if parse_grid(grid).above_mode:
                raise ValueError(f"the bench has no modes, so it cannot use the grid {grid!r}")


def _present(mapping: Mapping[str, Any] | None) -> dict[str, Any]:
    """`name: null` drops an entry."""
    return {name: value for name, value in (mapping or {}).items() if value is not None}


def _without_paths(task: Entry) -> dict[str, Any]:
    """A plug-in counts by its content, wherever its file is."""
    entries = [task["method"], *task.get("distributions", [])]
    method, *distributions = ({**entry, "file": None} for entry in entries)
    return {**task, "method": method, "distributions": distributions}
