"""Minkah and de Wet's simulation and applications, declared."""

from collections.abc import Iterator
from itertools import product
from typing import Any

import pandas as pd

from tailcut.study.engine.config import without_chunk_sizes
from tailcut.study.engine.declaration import Cells, Context, Files, Output, Study, figure_files
from tailcut.study.engine.writers import table_forms
from tailcut.study.minkah import applications, figures
from tailcut.study.minkah.simulate import SCALES, replicate
from tailcut.study.minkah.summary import summarise
from tailcut.study.words import Part

PART = Part("minkah")
_LAWS = {"pareto": ("Pareto", 2), "burr": ("Burr", 7), "frechet": ("Fréchet", 10)}  # with its first figure
_PAPERS_SIZES = (1000, 2000, 5000)
_DATA_TABLES = [PART.table(name) for name in PART.words["tables"] if not name.startswith("summary")]
_DATA_FIGURES = [PART.figure(stem) for stem in PART.words["captions"] if stem != "scales"]


def declare(context: Context) -> Iterator[Study]:
    """Each law and n is summarised apart, since together their rows would fill a small machine."""
    own = context.config["minkah"]
    config = without_chunk_sizes(own) | {"runs": context.runs(own["runs"]), "seed": context.config["seed"]}
    settings = {key: config[key] for key in ("seed", "burr_lambda", "percents", "curves")}
    parts = []
    for law, n in product(own["laws"], own["sizes"]):
        name = f"minkah_{law}_{n}"
        cells = Cells(name, replicate, [{"law": law, "n": n}], settings, config["runs"], own["chunk_size"])
        parts.append(
            Output(name, summarise_cell, [], {"rows": [cells]}, {"name": name, "points": own["points"]})
        )
    real = own["applications"] | {"percents": own["percents"]}
    data_files = [*_DATA_TABLES, *figure_files(*_DATA_FIGURES)]
    data = Output("minkah_applications", data_outputs, data_files, settings=real)
    files = [path for path in PART.files(**_captions(own)) if path not in data_files]
    output = Output("minkah_findings", outputs, files, {"parts": parts}, {"config": config})
    targets = {"minkah": [output, data], "minkah_summarise": [output], "minkah_figures": [output]}
    yield Study("minkah", config, [*parts, output, data], targets)


def summarise_cell(rows: pd.DataFrame, name: str, points: list[float]) -> dict[str, Any]:
    """The summary of one law and n, for `outputs`."""
    return {f"{name}.parquet": summarise(rows, points)}


def outputs(parts: Files, config: dict[str, Any]) -> dict[str, Any]:
    """The simulation's tables and figures. The paper's figures show the scale that it names."""
    whole, curves = pd.concat(map(pd.read_parquet, parts.values())), list(config["curves"])
    summaries = [whole[whole["scale"] == scale] for scale in SCALES]
    tables = [summary.drop(columns="scale") for summary in summaries]
    cells = [(rows, _title(*cell)) for cell, rows in whole.groupby(["law", "n"], sort=False)]
    drawn = [figures.performance_figure(*cell, list(product(["identity"], curves))) for cell in cells]
    drawn.append(figures.performance_figure(*cells[0], list(product(SCALES, curves[:1]))))
    return PART.contents(tables, drawn, pd.concat(summaries, ignore_index=True), config, **_captions(config))


def data_outputs(**settings: Any) -> dict[str, Any]:
    """The tables and figures of the two data sets, which need no simulation."""
    caption = "Summary statistics of the responses."
    made = [*table_forms("", applications.describe(), caption=caption, digits=2).values()]
    made += [applications.fit_table(settings["percent"]), applications.path_table(settings)]
    made.append(figures.thresholds_figure(settings))
    for name in applications.TITLES:
        made += [figures.estimates_figure(name, settings), figures.path_figure(name, settings)]
    return dict(zip([*_DATA_TABLES, *_DATA_FIGURES], made, strict=True))


def _title(law: str, n: int) -> str:
    return f"{_LAWS[law][0]}, n = {n:,}"


def _captions(config: dict[str, Any]) -> dict[str, str]:
    """With the paper's figure for each law and n. Any other is named by its law and n."""
    numbers = {(law, n): _LAWS[law][1] + place for law in _LAWS for place, n in enumerate(_PAPERS_SIZES)}
    return {
        f"figure_{numbers.get((law, n), f'{law}_{n}')}": f"MAD and bias, identity scale: {_title(law, n)}."
        for law, n in product(config["laws"], config["sizes"])
    } | PART.words["captions"]
