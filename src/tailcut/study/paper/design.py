"""What the config asks for: each method's settings, and the runs of each batch."""

from collections.abc import Mapping
from difflib import get_close_matches
from itertools import product
from typing import Any, NamedTuple

from tailcut._checks import check_choice
from tailcut.selectors.registry import METHODS
from tailcut.study.engine.cases import SCENARIOS
from tailcut.study.engine.config import blamed_on, checked_grid, present
from tailcut.study.engine.declaration import Context, warn
from tailcut.study.engine.entries import check_option_names, check_option_values, own_laws
from tailcut.study.engine.grids import parse_grid
from tailcut.study.engine.seeds import Seeding
from tailcut.study.paper.scenarios import scenario_of
from tailcut.study.paper.simulate import draw, interval_label, selector_for


class Run(NamedTuple):
    """A method on a scenario's samples and a grid. It belongs to the first batch that names it."""

    scenario: str
    grid: str
    method: str


class Design:
    """The batches of a config that has passed its schema. Names and options are checked here."""

    def __init__(self, context: Context) -> None:
        self.config = config = context.config
        self.laws = own_laws(context)
        self.selections: dict[str, list[Run]] = {}
        self.intervals: dict[str, list[Run]] = {}
        self._methods = {name: {} for name in METHODS} | config["methods"]
        self.claimed: set[Run] = set()
        for kind in ("selections", "intervals"):
            _warn_of_unknown_drops(kind, config[kind] or {}, context.defaults[kind])
        for method in config["methods"]:
            with blamed_on(f"methods.{method}"):
                self._check_method(method)
        for name, batch in present(config["selections"]).items():
            for run in self._runs(f"selections.{name}", batch):
                self._claim(run, name)
        for name, batch in present(config["intervals"]).items():
            self._add_intervals(name, batch)
        for method, entry in config["methods"].items():
            if entry != context.defaults["methods"].get(method):
                self._try(method)

    def settings(self, method: str, scenario: str | None) -> dict[str, Any]:
        """A method's entry in the config, with its defaults and its exception for the scenario filled in."""
        entry = dict(self._methods[method])
        exception = entry.pop("exceptions", {}).get(scenario, {})
        defaults = {"selector": method, "as_published": self.config["as_published"], "after": None}
        settings = {**defaults, "serial_seed": None, **entry, **exception}
        settings["options"] = {**entry.get("options", {}), **exception.get("options", {})}
        if self.config["stream"] == "fresh":
            settings["serial_seed"] = None
        return settings

    def chain(self, method: str, scenario: str | None) -> dict[str, dict[str, Any]]:
        """The settings of the methods whose stream this one continues, in their order, and then its own."""
        chain: dict[str, dict[str, Any]] = {}
        while method is not None:
            if method in chain:
                raise ValueError("`after` goes round in a circle")
            chain[method] = self.settings(check_choice(method, "method", self._methods), scenario)
            method = chain[method]["after"]
        if len(chain) > 1 and any(settings["serial_seed"] is not None for settings in chain.values()):
            raise ValueError(
                "a method that draws its own samples (`serial_seed`) can have no part in `after`"
            )
        return dict(reversed(chain.items()))

    def algorithm(self, name: str) -> dict[str, Any]:
        """An algorithm's entry in the config, with its defaults filled in."""
        defaults = {"n_resamples": 200, "n_simulations": 200, "as_published": self.config["as_published"]}
        return {**defaults, **self.config["algorithms"][name]}

    def labelled(self, batch: str) -> list[Run]:
        """A batch's runs as the results name them."""
        if batch in self.selections:
            return self.selections[batch]
        pairs = product(self.intervals[batch], self.config["intervals"][batch]["algorithms"])
        return [run._replace(method=interval_label(algorithm, run.method)) for run, algorithm in pairs]

    def _check_method(self, method: str) -> None:
        exceptions = self._methods[method].get("exceptions", {})
        for scenario in [None, *(check_choice(s, "scenario", [*SCENARIOS, *self.laws]) for s in exceptions)]:
            settings = self.chain(method, scenario)[method]
            check_choice(settings["selector"], "selector", METHODS)
            check_option_names(settings["options"])
            selector_for(settings, "0(5)95")

    def _try(self, method: str) -> None:
        """Run the method once with each of its sets of options."""
        runs = [run for runs in self.selections.values() for run in runs if run.method == method]
        for run in {str(self.settings(method, run.scenario)): run for run in reversed(runs)}.values():
            x, _ = draw(scenario_of(run.scenario, self.laws), 1, Seeding())
            with blamed_on(f"methods.{method}.options"):
                check_option_values(selector_for(self.settings(method, run.scenario), run.grid), x)

    def _runs(self, key: str, batch: Mapping[str, Any]) -> list[Run]:
        runs = []
        with blamed_on(key):
            methods = [check_choice(name, "method", self._methods) for name in batch.get("methods", ["eqd"])]
            for name in batch["scenarios"]:
                scenario = scenario_of(check_choice(name, "scenario", [*SCENARIOS, *self.laws]), self.laws)
                for grid in map(checked_grid, batch.get("grids", [scenario.grid])):
                    if parse_grid(grid).above_mode and scenario.mode is None:
                        raise ValueError(f"{name} has no known mode, so it cannot take the grid {grid!r}")
                    runs += [Run(name, grid, method) for method in methods]
        return runs

    def _claim(self, run: Run, batch: str) -> None:
        for method in self.chain(run.method, run.scenario):
            if (link := run._replace(method=method)) not in self.claimed:
                self.claimed.add(link)
                self.selections.setdefault(batch, []).append(link)

    def _add_intervals(self, name: str, batch: Mapping[str, Any]) -> None:
        runs = self._runs(f"intervals.{name}", batch)
        with blamed_on(f"intervals.{name}"):
            if name in self.selections:
                raise ValueError("a batch of selections has this name too")
            for algorithm in batch["algorithms"]:
                check_choice(algorithm, "algorithm", self.config["algorithms"])
            for run in runs:
                if self.settings(run.method, run.scenario)["serial_seed"] is not None:
                    raise ValueError(
                        f"{run.method} draws its own samples of {run.scenario}: it has no intervals"
                    )
                if others := [other for other, held in self.intervals.items() if run in held]:
                    raise ValueError(f"{', '.join(run)} is in {others[0]} too: list its algorithms there")
                self._claim(run, f"{name}_selections")
        self.intervals[name] = runs


def _warn_of_unknown_drops(kind: str, batches: Mapping[str, Any], shipped: Mapping[str, Any]) -> None:
    for name in (name for name, batch in batches.items() if batch is None and name not in shipped):
        near = get_close_matches(name, list(shipped), 1)
        hint = f"Did you mean {near[0]!r}?" if near else f"The paper's are {', '.join(shipped)}."
        warn(f"{kind}.{name}: null drops no batch of config.yaml. {hint}")
