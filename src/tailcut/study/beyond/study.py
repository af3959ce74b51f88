"""The bench, declared: every method on the same samples, and a researcher's own beside them."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from tailcut._checks import check_choice
from tailcut.study.beyond import null_table, outputs, report, simulate
from tailcut.study.beyond.entries import DEFAULT_GRID, FALLBACK, bench_grid, laws_of, methods_of, modules_of
from tailcut.study.beyond.records import source_of
from tailcut.study.beyond.simulate import AVERAGED, is_estimator
from tailcut.study.engine.config import blamed_on, present, without_chunk_sizes
from tailcut.study.engine.declaration import Cells, Context, Output, Study
from tailcut.study.engine.fits import probability
from tailcut.study.engine.plugins import Entry


def declare(context: Context) -> Iterator[Study]:
    """The bench, and the table of Anderson-Darling quantiles that the package ships."""
    bench = _Bench(context)
    with blamed_on("beyond"):
        needs = {"answers": [*bench.answers()], "limits": [*bench.limits()], "real": [*bench.applications()]}
    settings = {"settings": bench.summary}
    tables = Output("beyond_tables", outputs.make, outputs.FILES, needs, settings)
    page = Output("beyond_report", report.make, report.FILES, {"files": [tables]}, settings)
    config = without_chunk_sizes(bench.config) | bench.summary
    yield Study("beyond", config, [tables, page], {"beyond": [page]}, {report.PAGE: ["beyond"]})
    yield null_table.study()


class _Bench:
    def __init__(self, context: Context) -> None:
        self.config = config = context.config["beyond"]
        self._runs, self._seed = context.runs, context.config["seed"]
        (self._methods, self._own), (self._laws, own_laws) = methods_of(context), laws_of(context)
        self._own_laws = [name for name in own_laws if "record" not in self._laws[name]]
        with blamed_on("beyond"):
            self._check()
            listed = self._named([*config["distributions"], *own_laws])
            names = [*config["methods"], FALLBACK, *self._own]
            methods = [check_choice(name, "method", self._methods) for name in dict.fromkeys(names)]
            further = [check_choice(name, "method", self._methods) for name in config["further"]["methods"]]
            if not listed:
                raise ValueError("there is no distribution")
        parts = {name: self._part(law) for name, law in listed.items()}
        self.summary = {
            "methods": methods,
            "further_methods": list(dict.fromkeys([*further, FALLBACK, *self._own])),
            "plugins": self._own,
            "laws": self._named([*listed, *config["intervals"]["distributions"]]),
            "parts": parts,
            "replicates": self._runs(config["replicates"]),
            "further_replicates": self._runs(min(config["replicates"], config["further"]["replicates"])),
            "interval_replicates": self._runs(config["intervals"]["replicates"]),
            "seed": self._seed,
            **{key: without_chunk_sizes(config[key]) for key in ("designs", "targets", "intervals")},
        }
        """What the tables need to know."""

    def answers(self) -> Iterator[Cells]:
        """Every method on the first laws and on each grid; fewer on the others, on the standard grids."""
        summary, designs = self.summary, self.config["designs"]
        for first in (True, False):
            names = [name for name, part in summary["parts"].items() if (part == "first") == first]
            grids = {design["n"]: design["grids"][: None if first else 1] for design in designs}
            count = summary["replicates" if first else "further_replicates"]
            for name in summary["methods" if first else "further_methods"]:
                method, settings = self._methods[name], {"grids": grids}
                if is_estimator(method):
                    settings |= self._wanted("confidence")
                size = self.config["chunk_sizes"].get(name, self.config["chunk_sizes"]["default"])
                yield from self._cells(simulate.answers, method, names, list(grids), settings, count, size)

    def limits(self) -> Iterator[Cells]:
        """The selectors' intervals on a few laws, and then the library's default on all, at every size."""
        own, done = self.config["intervals"], set()
        runs = [(own["grid"], name) for name in [*own["methods"], *self._own]]
        runs += [(grid, name) for grid, names in present(own["other_grids"]).items() for name in names]
        laws = [*own["distributions"], *self._own_laws]
        plans = [(grid, name, laws, own["n"], self.summary["interval_replicates"]) for grid, name in runs]
        for design in (design for design in self.config["designs"] if design.get("algorithm_2")):
            count = min(design["algorithm_2"], self.summary["further_replicates"])
            plans.append((DEFAULT_GRID, "eqd", list(self.summary["parts"]), design["n"], count))
        for grid, name, laws, n, count in plans:
            method = self._methods[check_choice(name, "method", self._methods)]
            if is_estimator(method) and name != AVERAGED:
                continue  # its limits come with its estimates
            laws = [law for law in laws if (grid, name, law, n) not in done]
            done |= {(grid, name, law, n) for law in laws}
            settings = self._wanted("confidence", "n_resamples", "n_simulations") | {"grid": bench_grid(grid)}
            size = own["chunk_sizes"].get(name, own["chunk_sizes"]["default"]) * 4 // max(4, len(laws))
            yield from self._cells(simulate.intervals, method, laws, [n], settings, count, max(1, size))

    def applications(self) -> Iterator[Cells]:
        """Every method on the real series."""
        own = self.config["applications"]
        cells = [{"series_name": name, "grid": bench_grid(g)} for name in own["series"] for g in own["grids"]]
        for name in self.summary["methods"] * bool(cells):
            method = self._methods[name]
            settings = {"method": method, "seed": self._seed}
            yield Cells(
                f"beyond.real.{name}", simulate.application, cells, settings, 1, 1, modules_of(method, {})
            )

    def _cells(
        self,
        function: Any,
        method: Entry,
        names: Sequence[str],
        sizes: Sequence[int],
        settings: Entry,
        *split: int,
    ) -> Iterator[Cells]:
        """Our distributions share their jobs, and each of a user's has its own."""
        laws = self._named(names)
        ours = {name: law for name, law in laws.items() if set(law) <= {"name", "record"}}
        for group in (ours, *({name: law} for name, law in laws.items() if name not in ours)):
            cells = [
                {"distribution": name, "n": n} for name in group for n in sizes if self._has_truth(name, n)
            ]
            own = {"method": method, "laws": group, "seed": self._seed, **settings}
            if cells:
                name = f"beyond.{function.__name__}.{method['name']}"
                yield Cells(name, function, cells, own, split[0], split[1], modules_of(method, group))

    def _has_truth(self, name: str, n: int) -> bool:
        law = self._laws[name]
        chance = max(probability(target, n) for target in self.config["targets"])
        return "record" not in law or not math.isnan(source_of(law).upper_quantile(chance))

    def _wanted(self, *keys: str) -> dict[str, Any]:
        return {"targets": self.config["targets"], **{key: self.config["intervals"][key] for key in keys}}

    def _named(self, names: Sequence[str]) -> dict[str, Entry]:
        return {name: self._laws[check_choice(name, "distribution", self._laws)] for name in names}

    def _part(self, law: Mapping[str, Any]) -> str:
        is_further = set(law) == {"name"} and law["name"] in self.config["further"]["distributions"]
        return "records" if "record" in law else "further" if is_further else "first"

    def _check(self) -> None:
        config = self.config
        if len({design["n"] for design in config["designs"]}) < len(config["designs"]):
            raise ValueError("designs: give each n once, with all its grids")
        for grid in (grid for design in config["designs"] for grid in design["grids"]):
            bench_grid(grid)
        dropped = [
            name for names in (config["variants"], *config["plugins"].values()) for name in names or {}
        ]
        for name in (*config["chunk_sizes"], *config["intervals"]["chunk_sizes"]):
            check_choice(name, "method in chunk_sizes", ["default", *self._methods, *dropped])
