"""The config's methods and distributions for the bench: checked, and as the entries that jobs take."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from tailcut._checks import check_choice
from tailcut.selectors.registry import METHODS
from tailcut.study.beyond.records import READER, SERIES, source_of
from tailcut.study.beyond.simulate import AVERAGED, ESTIMATORS, is_estimator, selector_of
from tailcut.study.engine import plugins
from tailcut.study.engine.config import blamed_on, checked_grid, present
from tailcut.study.engine.declaration import Context
from tailcut.study.engine.entries import check_option_names, check_option_values, own_laws
from tailcut.study.engine.grids import parse_grid
from tailcut.study.engine.laws import LAWS
from tailcut.study.engine.plugins import Entry

FALLBACK = "quantile_90"
DEFAULT_METHOD, DEFAULT_GRID = "eqd_default", "0(5)95"
"""EQD on the library's default grid, whatever the design's."""
ALL = "all"
"""The label of a row that pools its column's values."""


def methods_of(context: Context) -> tuple[dict[str, Entry], list[str]]:
    """Every method that can be named, and the names of the plug-ins among them."""
    config = context.config["beyond"]
    methods: dict[str, Entry] = {name: {"selector": name} for name in METHODS}
    methods |= {name: {"estimator": name} for name in ESTIMATORS}
    methods[DEFAULT_METHOD] = {"selector": "eqd", "grid": DEFAULT_GRID}
    methods |= present(config["variants"]) | {FALLBACK: {"selector": "quantile", "options": {"level": 0.9}}}
    taken = [*METHODS, *present(config["variants"]), FALLBACK, AVERAGED]
    own: dict[str, Entry] = {}
    for kind, function in (("selectors", "select"), ("estimators", "estimate")):
        for name, found in _plugins(context, kind, [*taken, *own]):
            own[name] = found | {"function": function}
    methods = {name: {"options": {}, **entry, "name": name} for name, entry in (methods | own).items()}
    shipped = context.defaults["beyond"]["variants"]
    changed = [name for name, given in present(config["variants"]).items() if given != shipped.get(name)]
    sample = LAWS["exponential"].sample(
        max(design["n"] for design in config["designs"]), np.random.default_rng(1)
    )
    for name, entry in methods.items():
        with blamed_on(f"beyond.{'plugins' if name in own else 'variants'}.{name}"):
            if name in own and is_estimator(entry):
                plugins.load_function(entry, "estimate", "x, probabilities, confidence_level, rng")
            elif name in own or name in changed:
                check_choice(entry.get("selector", "eqd"), "selector", METHODS)
                check_option_names(entry["options"])
                selector = selector_of(entry, bench_grid(config["intervals"]["grid"]))
                if name not in own:
                    check_option_values(selector, sample)
    return methods, list(own)


def laws_of(context: Context) -> tuple[dict[str, Entry], list[str]]:
    """Every distribution that can be named, and the names of those that run without being listed."""
    config = context.config["beyond"]
    laws: dict[str, Entry] = {name: {} for name in LAWS} | {name: {"record": name} for name in SERIES}
    # A later law of ours must not take the name that a user's plug-in already has.
    shipped = context.defaults["beyond"]
    first = set(shipped["distributions"]) - {*shipped["further"]["distributions"], *SERIES}
    own = dict(_plugins(context, "distributions", [*first, ALL]))
    for name, entry in own.items():
        plugins.check_law(entry | {"name": name}, config["designs"][0]["n"])
    for name, given in present(config["records"]).items():
        given = {"file": given} if isinstance(given, str) else given
        own[name] = {
            "record": context.file(f"beyond.records.{name}", given["file"]),
            "column": given.get("column"),
        }
        with blamed_on(f"beyond.records.{name}"):
            source_of(own[name])
    scenarios = {
        name: {k: v for k, v in entry.items() if k != "n"} for name, entry in own_laws(context).items()
    }
    return {name: {**entry, "name": name} for name, entry in (laws | scenarios | own).items()}, list(own)


def modules_of(method: Entry, laws: Mapping[str, Entry]) -> list[str]:
    """The modules that a job reaches by name."""
    names = [METHODS[method["selector"]].module] if "selector" in method else []
    if "estimator" in method:
        names = [ESTIMATORS[method["estimator"]]]
    return names + [READER] * any("column" in law for law in laws.values())


def bench_grid(label: str) -> str:
    """A grid's label, if the bench can use it."""
    if parse_grid(checked_grid(label)).above_mode:
        raise ValueError(f"the bench has no modes, so it cannot use the grid {label!r}")
    return label


def _plugins(context: Context, kind: str, taken: list[str]) -> Iterator[tuple[str, dict[str, Any]]]:
    for name, given in present(context.config["beyond"]["plugins"][kind]).items():
        if name in taken:
            raise ValueError(
                f"beyond.plugins.{kind}: plug-in {name!r} has the name of one of ours: give it another"
            )
        given = {"file": given} if isinstance(given, str) else given
        yield name, given | {"file": context.file(f"beyond.plugins.{kind}: plug-in {name!r}", given["file"])}
