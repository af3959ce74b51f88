"""Every table and figure of the study, from its replicates and from any wave heights."""

from collections.abc import Mapping
from itertools import chain
from pathlib import Path
from typing import Any

import pandas as pd

from tailcut.plots.style import save_figure
from tailcut.study.companions.findings import write_captions, write_findings
from tailcut.study.companions.northrop import study_findings, tables, waves
from tailcut.study.companions.northrop.figures import study_figures
from tailcut.study.companions.northrop.wave_figures import wave_figures
from tailcut.study.companions.northrop.wave_findings import wave_findings
from tailcut.study.writers import write_csv, write_text

_CAPTIONS = {
    1: "The storm-peak significant wave heights, one by one and as histograms.",
    2: "The fitted shape with its profile interval, and the p-value of a constant shape, by threshold.",
    3: "The Jeffreys and MDI priors of the shape.",
    4: "Where future maxima fall in the deciles of each prediction: a heavy tail, with many excesses.",
    5: "The same for a bounded tail with few excesses, with a control in place of the Jeffreys prior.",
    6: "The same under the MDI(0.6) prior, in all four cases.",
    7: "Wave heights: each threshold's weight, predictive return levels and medians of the N-year maximum.",
    8: "Wave heights: stratified posterior draws at the best threshold (validation at 85%), and at 95%.",
    9: "Exponential data: the predictive median of the N-year maximum under four strategies.",
    10: "The same for normal data.",
    11: "The same for the uniform-GPD hybrid.",
    12: "The thresholds' weights over the runs, and how often each is the greatest, with 95% intervals.",
    13: "Wave heights: predictive distribution functions of the maximum, at single thresholds and averaged.",
    14: "Gulf of Mexico: the posterior under the Cauchy prior, beside that under MDI(0.6).",
    15: "Gulf of Mexico: Figures 7 and 13 under the Cauchy prior.",
}

_NOTES = """\
{priors[runs]:,} runs of each case in Study 1, with {priors[draws]:,} posterior draws; \
{strategies[runs]:,} runs of each law in Study 2, with {strategies[draws]:,}; \
{waves[draws]:,} draws for the wave heights.

- Scores come from quadrature, and draws from a tabulated posterior. So the Jeffreys prior is run in every \
case, and MDI(0.6) directly, where the paper reweights other draws.
- A claim of more or less holds where the difference, paired by run, is over two standard errors. A check \
that fails is marked (no). The lines drawn for words such as negligible are ours, and each row states its own.
- Study 1's distance from uniform is half the sum of the deciles' absolute departures from 0.1, averaged \
over the periods. Study 2's bias is the median relative error, and its spread the central 90% range.
- The paper does not give the hybrid's GPD scale; we make its density continuous.
- {data}
"""
_CREDIT = (
    "The wave heights are hindcasts by Oceanweather Inc. (1995, 2005), from the R package threshr. They "
    "carry no dates, so Figure 1 shows them in the file's order."
)


def write_outputs(
    priors: pd.DataFrame,
    strategies: pd.DataFrame,
    wave_files: Mapping[str, str],
    settings: Mapping[str, Any],
    seed: int,
    results: Path,
    pictures: Path,
) -> None:
    """Write the tables and findings to `results`, and the figures to `pictures`."""
    first, second = settings["priors"], settings["strategies"]
    deciles = tables.deciles(priors, first)
    write_csv(deciles, results / "deciles.csv")
    write_csv(tables.medians(strategies, second), results / "medians.csv")
    write_csv(tables.weights(strategies, second), results / "weights.csv")

    draws = settings["waves"]["draws"]
    sites = {name: waves.analyse_site(name, path, draws, seed) for name, path in wave_files.items()}
    if sites:
        write_csv(pd.concat(map(waves.weight_table, sites.values())), results / "wave_weights.csv")
        write_csv(pd.concat(map(waves.prediction_table, sites.values())), results / "wave_predictions.csv")

    findings = chain(
        study_findings.prior_findings(priors, first),
        study_findings.strategy_findings(strategies, second),
        study_findings.weight_findings(strategies, second),
        wave_findings(sites),
    )
    write_findings(findings, results / "findings.csv")

    drawn = []
    for number, figure in chain(study_figures(deciles, strategies, first, second), wave_figures(sites)):
        save_figure(figure, *(pictures / f"figure_{number}.{kind}" for kind in ("png", "pdf")), dpi=150)
        drawn.append(number)
    write_captions(
        {f"figure_{number}": _CAPTIONS[number] for number in sorted(drawn)}, results / "figures.csv"
    )
    skipped = [str(number) for number in _CAPTIONS if number not in drawn]
    write_text(_NOTES.format(**settings, data=_data_note(sites, skipped)), results / "notes.md")


def _data_note(sites: Mapping[str, waves.Site], skipped: list[str]) -> str:
    missing = " and the ".join(title for name, title in waves.TITLES.items() if name not in sites)
    if not missing:
        return _CREDIT
    figures = f", so Figures {', '.join(skipped)} were skipped" if skipped else ""
    lack = (
        f"**The config gives no data for the {missing}{figures}.** docs/northrop.md says where to get them."
    )
    return f"{lack} {_CREDIT}" if sites else lack
