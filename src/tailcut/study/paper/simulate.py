"""One replicate of the main study: the thresholds that methods choose, and the algorithms' intervals."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache, partial
from typing import Any

import numpy as np

from tailcut._types import FloatArray
from tailcut.errors import SelectionError
from tailcut.gpd import fit_above
from tailcut.selectors.choice import Selector, make_selector
from tailcut.streams import Stream
from tailcut.study.engine.fits import Row, interval_rows, probability, select_row
from tailcut.study.engine.grids import parse_grid
from tailcut.study.engine.seeds import Seeding
from tailcut.study.paper.scenarios import Laws, scenario_of
from tailcut.uncertainty.bootstrap import Draws, parameter_bootstrap, threshold_bootstrap

Settings = Mapping[str, Any]
Methods = Mapping[str, Settings]
"""Settings by name. A method comes after the one whose stream it continues."""


def selector_for(settings: Settings, grid: str, prune: bool = True) -> Selector:
    """The selector of a method in the config, on this grid."""
    options = {"as_published": settings["as_published"], "prune": prune, **settings["options"]}
    return make_selector(settings["selector"], quantiles=parse_grid(grid).levels, **options)


def draw(scenario: Any, replicate: int, seeding: Seeding) -> tuple[FloatArray, Stream]:
    """A replicate's sample, and its stream just after the sample."""
    stream = seeding.start(scenario, replicate)
    return scenario.sample(stream), stream


def select(
    number: int, *, scenario: str, grid: str, timed: bool, methods: Methods, laws: Laws, seeding: Settings
) -> list[Row]:
    """A row for each method. In a cell that is `timed` they run as published, with no work spared."""
    source = scenario_of(scenario, laws)
    x, stream = draw(source, number, Seeding(**seeding))
    return list(_selections(parse_grid(grid).data(x, source), stream, grid, methods, not timed, n=x.size))


def select_serially(
    _: int,
    *,
    scenario: str,
    grid: str,
    timed: bool,
    methods: Methods,
    laws: Laws,
    seeding: Settings,
    count: int,
) -> Iterator[Row]:
    """All the replicates as one: each sample is drawn from where the method left the one stream."""
    source, (settings,) = scenario_of(scenario, laws), methods.values()
    stream = Seeding(**seeding).r_stream(settings["serial_seed"])
    for number in range(1, count + 1):
        x = source.sample(stream)
        data = parse_grid(grid).data(x, source)
        yield from _selections(data, stream, grid, methods, not timed, n=x.size, replicate=number)


def _selections(
    x: FloatArray, stream: Stream, grid: str, methods: Methods, prune: bool, **labels: int
) -> Iterator[Row]:
    ends: dict[str, Stream] = {}
    for name, settings in methods.items():
        ends[name] = ends[settings["after"]].copy() if settings["after"] else stream
        yield {"method": name, **select_row(selector_for(settings, grid, prune), x, ends[name]), **labels}


def intervals(
    number: int,
    *,
    scenario: str,
    grid: str,
    methods: Methods,
    algorithms: Mapping[str, Settings],
    targets: Sequence[str],
    confidences: Sequence[float],
    laws: Laws,
    seeding: Settings,
) -> Iterator[Row]:
    """Each algorithm's limits with the last of the methods. Algorithms 1 and 1b start from its choice."""
    source, (name, method) = scenario_of(scenario, laws), list(methods.items())[-1]
    x, stream = draw(source, number, Seeding(**seeding))
    data = parse_grid(grid).data(x, source)
    # Where only the data above the mode are used, a level is exceeded by a larger share of them.
    shares = np.array([probability(target, source.n) for target in targets]) * (x.size / data.size)
    choice = cache(lambda: list(_selections(data, stream, grid, methods, True))[-1])

    def draws(settings: Settings) -> Draws:
        own, count = Seeding(**seeding).start(source, number, "intervals"), settings["n_simulations"]
        if settings["uncertainty"] == "threshold":
            selector, resamples = selector_for(method, grid), settings["n_resamples"]
            return threshold_bootstrap(
                data, selector, shares, own, n_resamples=resamples, n_simulations=count
            )
        if choice()["status"] != "ok":
            raise SelectionError(choice()["reason"])
        fit = fit_above(data, choice()["threshold"], method["as_published"])
        options = {"draw_count": settings["uncertainty"] == "rate", "as_published": settings["as_published"]}
        return parameter_bootstrap(fit, shares, own, n_simulations=count, **options)

    for algorithm, settings in algorithms.items():
        labels = {"method": interval_label(algorithm, name), "selector": name, "algorithm": algorithm}
        yield from (labels | row for row in interval_rows(partial(draws, settings), targets, confidences))


def interval_label(algorithm: str, method: str) -> str:
    """What the results call an algorithm with this method."""
    return algorithm if method == "eqd" else f"{algorithm}_{method}"
