"""The main paper, declared: its batches, tables, figures, comparison and report."""

from collections.abc import Iterable, Iterator
from typing import Any

from tailcut.study.engine.config import without_chunk_sizes
from tailcut.study.engine.declaration import Context, Output, Study, figure_files
from tailcut.study.paper import comparison, figures, headline, nidd, report, reruns, summary, tabulate
from tailcut.study.paper.cells import interval_cells, selection_cells
from tailcut.study.paper.design import Design
from tailcut.study.paper.tables import HEADLINE, PAPER_TABLES, TABLES, merge_rows

_KEYS = ("replicates", "interval_replicates", "stream", "seed", "as_published")
_MEASURED = ("targets", "interval_targets", "confidences")


def declare(context: Context) -> Iterator[Study]:
    """The paper; a user's own batches, which leave it as it is; and the reruns of its doubtful cells."""
    design, config = Design(context), context.config
    batches = {name: _batch(design, name) for name in (*design.selections, *design.intervals)}
    holder: dict[tuple[str, ...], str] = {run: name for name in batches for run in design.labelled(name)}

    def holding(*tables: str) -> list[Output]:
        names = {holder.get(run) for table in tables for run in TABLES[table].runs}
        return [output for name, output in batches.items() if name in names]

    seeding = {key: config[key] for key in ("stream", "seed")}
    second = config["algorithms"].get("alg2", {})
    run = seeding | {
        "bootstraps": " x ".join(str(second.get(k, 200)) for k in ("n_resamples", "n_simulations"))
    }
    shown = {name: tuple(holding(name)) for name in TABLES if holding(name)}
    tables = {needs: _tables(needs, [n for n in shown if shown[n] == needs], run) for needs in shown.values()}
    extras = [
        Output("table_1", tabulate.table_1, tabulate.table_files(["1"])),
        Output("figures", figures.draw_all, figures.FILES, settings={"seeding": seeding}),
    ]
    scores = []
    settings: dict[str, Any]
    if "7" in shown:
        settings = {"method": design.settings("northrop", "nidd"), "seeding": seeding}
        scores = [Output("nidd_scores", nidd.scores, [comparison.SCORES], {"files": shown["7"]}, settings)]
    if ("nidd", "0(1)93", "eqd") in holder:  # Section 7 starts from this choice
        settings = {"seeding": seeding, "as_published": config["as_published"]}
        settings["n_resamples"] = max(2, context.runs(200))
        files = figure_files(nidd.FIGURE)
        extras.append(Output("nidd_analysis", nidd.analyse, files, {"files": shown["7"]}, settings))

    found = next((path for folder in context.folders if (path := folder / reruns.FILE).is_file()), None)
    quoted = {"path": found, "methods": reruns.methods_by_run(design), "replicates": config["replicates"]}
    compared = [name for name in PAPER_TABLES if name in shown]
    needs, settings = [*holding(*compared), *scores], {"names": compared, "run": run, "quoted": quoted}
    compare = Output("compare", comparison.make, comparison.FILES, {"files": needs}, settings)
    needs = [compare, *needs, *tables.values(), *extras[2:]]
    page = Output("paper_report", report.make, report.FILES, {"files": needs})
    first = [name for name in compared if name in HEADLINE]
    needs = [*holding(*first), *scores]
    files = comparison.FILES if first else []
    settings = settings | {"names": first}
    part = Output("headline", headline.make, files, {"files": needs}, settings, merge=merge_rows)
    whole = Output("summary", summary.join, summary.FILES, {"files": [*batches.values()]}, {"config": config})

    ours = [*holding(*TABLES), whole, *tables.values(), *extras, *scores, *[compare, page] * bool(compared)]
    used = [name for name, output in batches.items() if output in ours]
    targets = {"paper": ours, "headline": [*(tables[shown[name]] for name in first), part]}
    yield Study("paper", _config(design, used), [*ours, part], targets, {report.PAGE: ["paper"]})
    yield Study("own", _config(design, batches), [o for o in batches.values() if o not in ours], {})
    yield reruns.study(design, context)


def _batch(design: Design, name: str) -> Output:
    """A batch's rows in one file, and its measures with their Monte Carlo standard errors."""
    kind = "selections" if name in design.selections else "intervals"
    cells = selection_cells(design, name) if kind == "selections" else interval_cells(design, name)
    files = [
        f"results/{kind}/{name}.parquet",
        f"results/summaries/{name}.csv",
        f"results/summaries/{name}.md",
    ]
    settings = {"files": files, "runs": design.labelled(name), "targets": design.config["targets"]}
    return Output(
        f"summary_of_{name}", summary.make, files, {"rows": [*cells]}, settings | {"laws": design.laws}
    )


def _tables(needs: tuple[Output, ...], names: list[str], run: dict[str, Any]) -> Output:
    """Tables that need the same batches share a job."""
    name = "tables_of_" + "_and_".join(output.name.removeprefix("summary_of_") for output in needs)
    files = tabulate.table_files(names)
    return Output(name, tabulate.make, files, {"files": needs}, {"names": names, "run": run})


def _config(design: Design, batches: Iterable[str]) -> dict[str, Any]:
    """The part of the config that decides the values of these batches."""
    config, runs = design.config, [run for name in batches for run in design.selections.get(name, [])]
    used = {
        "selections": set(batches),
        "intervals": set(batches),
        "scenarios": {run.scenario for run in runs},
        "methods": {run.method for run in runs},
        "algorithms": {
            a for n in batches if n in design.intervals for a in config["intervals"][n]["algorithms"]
        },
    }
    entries = {
        key: {n: e for n, e in (config[key] or {}).items() if n in names} for key, names in used.items()
    }
    return without_chunk_sizes({key: config[key] for key in (*_KEYS, *_MEASURED)} | entries)
