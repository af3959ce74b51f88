"""The joint report on the companion papers, from each study's findings, notes, tables and figures."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from posixpath import relpath
from typing import Any

import pandas as pd

from tailcut.study.engine import findings
from tailcut.study.engine.declaration import Context, Files, Output, Study
from tailcut.study.engine.writers import paragraphs, to_markdown
from tailcut.study.minkah import study as minkah
from tailcut.study.northrop import study as northrop
from tailcut.study.northrop_coleman import study as northrop_coleman
from tailcut.study.top_k import study as top_k
from tailcut.study.words import CAPTIONS, CHECKS, FINDINGS, NOTES, Part

REPORT = "results/companions/REPORT.md"
_PARTS = (northrop_coleman.PART, northrop.PART, northrop.WAVES, minkah.PART, top_k.PART)
_CARRIED = "**Carried over** from an earlier run: this one did not have the data."


def declare(context: Context) -> Iterator[Study]:
    """The report needs every published output of the four studies."""
    shipped = replace(context, config={**context.defaults, "seed": context.config["seed"]})
    studies, whole = (
        [study for paper in (northrop_coleman, northrop, minkah, top_k) for study in paper.declare(each)]
        for each in (context, shipped)
    )
    altered = [ours.name for ours, full in zip(studies, whole, strict=True) if ours.config != full.config]
    size = f"Full size: the papers' own designs, with seed {context.config['seed']}."
    if altered:
        size = (
            f"**A reduced or altered run of {', '.join(altered)}: its verdicts do not speak for the papers.**"
        )
    needs = {"files": [output for study in studies for output in study.outputs if output.files]}
    output = Output("companions_report", report, [REPORT], needs, {"size": size})
    reports = {REPORT: [study.name for study in studies]}
    yield Study(
        "companions",
        {study.name: study.config for study in studies},
        [output],
        {"companions": [output]},
        reports,
    )


def report(files: Files, size: str) -> dict[str, Any]:
    """The page. A file that is read at its own path was not made by this run."""
    counts, sections = [], []
    for part in _PARTS:
        title, path = part.words["title"], part.table(FINDINGS)
        if not all(part.table(name) in files for name in (FINDINGS, CAPTIONS, NOTES)):
            sections += [
                f"## {title}",
                "**Not run**: the data were out of reach, and no earlier results are here.",
            ]
            continue
        judged, carried = pd.read_csv(files[path]), files[path] == Path(path)
        row = {"Paper": title.partition(":")[0] + " (carried over)" * carried}
        counts.append(
            row | {name.capitalize(): (judged["verdict"] == name).sum() for name in findings.VERDICTS}
        )
        notes = files[part.table(NOTES)].read_text(encoding="utf-8")
        sections += [f"## {title}", _CARRIED * carried, findings.section(judged), notes, *_links(part, files)]
    openings = [
        f"**{words['title'].partition(':')[0]}.** {words['opening']}"
        for part in _PARTS
        if "opening" in (words := part.words)
    ]
    summary = to_markdown(pd.DataFrame(counts))
    head = "# The companion papers: what holds", size, *openings, "## The verdicts", summary, findings.RULE
    return {REPORT: paragraphs(*head, *sections).replace("k*", r"k\*")}


def _links(part: Part, files: Files) -> Iterator[str]:
    def link(text: str, path: str) -> str:
        return f"[{text}]({relpath(path, Path(REPORT).parent.as_posix())})"

    captions = pd.read_csv(files[part.table(CAPTIONS)])
    order = captions["figure"].str.extract(r"^figure_(\d+)")[0].astype(float).sort_values(kind="stable").index
    yield "Figures:\n\n" + "\n".join(
        f"- {link(stem.replace('_', ' ').capitalize(), part.figure(stem) + '.png')}: {caption}"
        for stem, caption in captions.loc[order].to_numpy()
    )
    tables = part.words["tables"] | {CHECKS: "every check of the claims"}
    links = (
        f"{link(Path(part.table(name)).name, part.table(name))} ({what})" for name, what in tables.items()
    )
    yield f"Tables: {', '.join(links)}."
