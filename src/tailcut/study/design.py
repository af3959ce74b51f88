"""What the config asks for: each method's settings, and the cells of each batch."""

from collections.abc import Collection, Iterator, Mapping
from itertools import product
from typing import Any, NamedTuple

from tailcut._checks import check_choice
from tailcut.selectors.registry import METHODS
from tailcut.study.grids import parse_grid
from tailcut.study.scenarios import SCENARIOS
from tailcut.study.selection import selector_for

# The workflow passes these to a selector itself.
_NOT_OPTIONS = ("method", "quantiles", "candidates", "as_published")


def check_options(options: Mapping[str, Any], place: str) -> None:
    """Refuse an option that bears the name of one of `select_threshold`'s own arguments."""
    for name in options:
        if name in _NOT_OPTIONS:
            raise ValueError(f"{place}: {name!r} cannot be among the options, since the workflow sets it")


class Cell(NamedTuple):
    """A method on a scenario's samples and a grid. It is computed once, however many batches name it."""

    scenario: str
    grid: str
    method: str


class Design:
    """The batches of a config that has passed its schema. Names and options are checked here."""

    def __init__(self, config: Mapping[str, Any]) -> None:
        self._config = config
        self._methods = {**{name: {} for name in METHODS}, **config["methods"]}
        self.selections: dict[str, list[Cell]] = {}
        self.intervals: dict[str, list[Cell]] = {}
        self.owner: dict[Cell, str] = {}
        """The batch of selections that computes each cell: the first to need it."""
        for method in config["methods"]:
            self._check_method(method)
        for name, batch in _present(config["selections"]):
            for cell in self._cells(f"selections.{name}", batch):
                self._claim(cell, name)
        for name, batch in _present(config["intervals"]):
            self._add_intervals(name, batch)

    def settings(self, method: str, scenario: str | None) -> dict[str, Any]:
        """A method's entry in the config, with its defaults and its exception for the scenario filled in."""
        entry = dict(self._methods[method])
        exception = entry.pop("exceptions", {}).get(scenario, {})
        defaults = {"selector": method, "as_published": self._config["as_published"], "after": None}
        settings = {**defaults, "serial_seed": None, **entry, **exception}
        settings["options"] = {**entry.get("options", {}), **exception.get("options", {})}
        if self._config["stream"] == "fresh":
            settings["serial_seed"] = None
        return settings

    def algorithm(self, name: str) -> dict[str, Any]:
        """An algorithm's entry in the config, with its defaults filled in."""
        defaults = {"n_resamples": 200, "n_simulations": 200, "as_published": self._config["as_published"]}
        return {**defaults, **self._config["algorithms"][name]}

    def is_continued(self, method: str, scenario: str) -> bool:
        """Whether some method takes up the stream where this one leaves it."""
        return any(self.settings(other, scenario)["after"] == method for other in self._methods)

    def _check_method(self, method: str) -> None:
        place = f"methods.{method}"
        exceptions = self._methods[method].get("exceptions", {})
        for scenario in [None, *(_known(place, "scenario", name, SCENARIOS) for name in exceptions)]:
            settings = self.settings(method, scenario)
            _known(place, "selector", settings["selector"], METHODS)
            if settings["after"] is not None:
                _known(place, "method", settings["after"], self._methods)
            check_options(settings["options"], place)
            try:
                selector_for(settings, "0(5)95")
            except ValueError as error:
                raise ValueError(f"{place}: {error}") from None

    def _cells(self, place: str, batch: Mapping[str, Any]) -> Iterator[Cell]:
        scenarios = [_known(place, "scenario", name, SCENARIOS) for name in batch["scenarios"]]
        methods = [_known(place, "method", name, self._methods) for name in batch.get("methods", ["eqd"])]
        for name in scenarios:
            for grid, method in product(map(str, batch.get("grids", [SCENARIOS[name].grid])), methods):
                if parse_grid(grid).above_mode and SCENARIOS[name].mode is None:
                    raise ValueError(
                        f"{place}: {name} has no known mode, so it cannot take the grid {grid!r}"
                    )
                yield Cell(name, grid, method)

    def _claim(self, cell: Cell, batch: str, waiting: tuple[str, ...] = ()) -> None:
        if cell.method in waiting:
            raise ValueError(f"methods.{cell.method}: `after` goes round in a circle")
        settings = self.settings(cell.method, cell.scenario)
        if waiting or settings["after"] is not None:
            self._refuse_serial(cell, f"methods.{cell.method}", "take part in an `after`")
        if cell not in self.owner:
            if settings["after"] is not None:
                self._claim(cell._replace(method=settings["after"]), batch, (*waiting, cell.method))
            self.owner[cell] = batch
            self.selections.setdefault(batch, []).append(cell)

    def _add_intervals(self, name: str, batch: Mapping[str, Any]) -> None:
        place = f"intervals.{name}"
        if name in self.selections:
            raise ValueError(f"{place}: a batch of selections has this name too")
        for algorithm in batch["algorithms"]:
            _known(place, "algorithm", algorithm, self._config["algorithms"])
        cells = list(self._cells(place, batch))
        for cell in cells:
            self._refuse_serial(cell, place, "have intervals")
            if others := [other for other, held in self.intervals.items() if cell in held]:
                raise ValueError(
                    f"{place}: {', '.join(cell)} is in {others[0]} too: list its algorithms there"
                )
            self._claim(cell, f"{name}_selections")
        self.intervals[name] = cells

    def _refuse_serial(self, cell: Cell, place: str, what: str) -> None:
        if self.settings(cell.method, cell.scenario)["serial_seed"] is not None:
            raise ValueError(
                f"{place}: {cell.method} draws its own samples of {cell.scenario} (`serial_seed`), "
                f"so it cannot {what}"
            )


def _present(batches: Mapping[str, Any] | None) -> list[tuple[str, Any]]:
    return [(name, batch) for name, batch in (batches or {}).items() if batch is not None]


def _known(place: str, kind: str, name: Any, choices: Collection[str]) -> str:
    try:
        return check_choice(name, kind, choices)
    except ValueError as error:
        raise ValueError(f"{place}: {error}") from None
