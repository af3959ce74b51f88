"""The files of the study, and the words that go with them."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from tailcut.plots.style import save_figure
from tailcut.study.companions.findings import write_captions, write_findings
from tailcut.study.companions.minkah import applications, figures
from tailcut.study.companions.minkah.findings import findings
from tailcut.study.writers import write_csv, write_table, write_text

Paths = Mapping[str, Any]


def _save(drawn: Mapping[str, Any], paths: Sequence[str]) -> None:
    for stem, figure in drawn.items():
        save_figure(figure, *(path for path in paths if Path(path).stem == stem), dpi=130)


def write_applications(settings: Mapping[str, Any], output: Paths) -> None:
    """The tables and figures of the two data sets."""
    write_table(
        applications.describe(), *output["table"], caption="Summary statistics of the responses.", digits=2
    )
    write_csv(applications.fit_table(settings["percent"]), output["fits"])
    write_csv(applications.path_table(settings), output["paths"])
    drawn = {"figure_1": figures.thresholds_figure(settings)}
    for name in applications.TITLES:
        drawn[f"figure_5_{name}"] = figures.estimates_figure(name, settings)
        drawn[f"figure_6_{name}"] = figures.path_figure(name, settings)
    _save(drawn, output["figures"])


def write_figures(
    summary: str, stems: Mapping[str, Any], curves: Sequence[str], paths: Sequence[str]
) -> None:
    """The study's figures. `stems` gives each one's law and n."""
    table = pd.read_csv(summary)
    _save(
        {stem: figures.performance_figure(table, law, n, curves) for stem, (law, n) in stems.items()}, paths
    )


def write_report(settings: Mapping[str, Any], stems: Mapping[str, Any], source: Paths, output: Paths) -> None:
    """The findings, captions and notes for the joint report."""
    summary, fits, paths = (pd.read_csv(source[name]) for name in ("summary", "fits", "paths"))
    write_findings(findings(summary, fits, paths), output["findings"])
    write_text(_notes(settings, int(summary["runs"].max())), output["notes"])
    captions = {"figure_1": "The Condroz and AIDS data under the three thresholds."}
    for stem, (law, n) in stems.items():
        captions[stem] = (
            f"Median absolute deviation and bias of the tail index along k: {figures.LAWS[law]}, n = {n:,}."
        )
    for name, title in applications.TITLES.items():
        captions[f"figure_5_{name}"] = (
            f"{title}, in place of the claims: the data, and the shape against the covariate."
        )
        captions[f"figure_6_{name}"] = f"{title}, in place of the claims: the shape along k."
    order = sorted(captions, key=lambda stem: int(part) if (part := stem.split("_")[1]).isdigit() else 99)
    write_captions({stem: captions[stem] for stem in order}, output["captions"])


def _notes(settings: Mapping[str, Any], runs: int) -> str:
    forms = "; ".join(
        f"*{name.replace('_', ' ')}*, a polynomial of degree {form['degree']} fitted to "
        + ("log y" if form["log_response"] else "y")
        for name, form in settings["curves"].items()
    )
    sizes, percents = ", ".join(f"{n:,}" for n in settings["sizes"]), settings["percents"]
    return f"""\
- {runs:,} runs of each law at n = {sizes}, with {len(percents)} values of k from {min(percents):g}% to
  {max(percents):g}% of n.
- The paper does not give the Burr's other parameters, the scale's link or the threshold curve's form. Our
  Burr has survival function (1 + y^tau)^-{settings["burr_lambda"]:g}. The scale, like the shape, is
  log-linear in x. The curves are: {forms}.
- A finding about the study is a comparison in many cells (law, n, x, k). For one curve it holds if true in
  two thirds of them or more, and does not hold if in a third or fewer. Curves that disagree give *partly*.
  A margin is positive where the finding is true.
- Figures are numbered by the paper's captions, in which 2 to 4 are the Pareto; its text calls them the Burr.
- Section 4 is redone on Figure 1's data. The public Condroz data are only the samples with pH from 7.0 to
  7.5. Censored AIDS survival times are taken as observed.
"""
