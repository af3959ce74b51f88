"""Every table and figure of the study, from its replicates."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from tailcut.plots.style import save_figure
from tailcut.study.companions.findings import write_captions, write_findings
from tailcut.study.companions.northrop_coleman import figures, findings, tables
from tailcut.study.grids import parse_grid
from tailcut.study.writers import write_csv, write_text

_NULL_LEVELS = (0.1, 0.05, 0.01)

_NOTES = """\
{power:,} runs for size and power, {null:,} for the null distribution, and {simulations:,} for each of the \
Nidd's simulated p-values.

- Thresholds are sample quantiles, so the numbers of excesses are fixed. The hybrid's GPD scale is not \
given; we make its density continuous.
- Where the fitted shape is -1/2 or less there is no test. Such runs are counted, and left out of the rates.
- A claim of more or less holds where the difference in rejection rates, averaged over the cells that both \
sides share and paired by run, is over two standard errors.
- The paper calls 65, 70, ..., 120 ten thresholds; they are twelve. Figure 4's other grids are our choice.
- Figure 5's envelopes are the exact limits of simulated ones, from the Beta law of order statistics.
- The paper's CPU times are not compared here, so that the report is the same on every run.
"""


def write_outputs(
    power: pd.DataFrame,
    null: pd.DataFrame,
    settings: Mapping[str, Any],
    seed: int,
    results: Path,
    pictures: Path,
) -> None:
    """Write the tables and findings to `results`, and the figures to `pictures`."""
    alpha, nidd = settings["alpha"], settings["nidd"]
    main_m = parse_grid(settings["power"]["grids"][0]).levels.size
    rates = tables.rejection_rates(power, [alpha])
    tests, grids = tables.nidd_tests(nidd, alpha, seed), tables.nidd_grids(nidd, alpha)
    fits = tables.nidd_fits(np.union1d(tables.nidd_grid(nidd, min(nidd["steps"])), nidd["compared"]))

    write_csv(rates, results / "size_and_power.csv")
    write_csv(tables.rejection_rates(null, sorted({alpha, *_NULL_LEVELS})), results / "null_distribution.csv")
    write_csv(tables.nidd_table(tests), results / "nidd_tests.csv")
    write_csv(fits, results / "nidd_fits.csv")
    judged = [
        *findings.size_findings(rates, main_m),
        *findings.power_findings(power, alpha, main_m),
        *findings.null_findings(null, alpha),
        *findings.nidd_findings(tests, grids, fits, nidd["simulations"]),
    ]
    write_findings(judged, results / "findings.csv")
    runs = {"power": power["replicate"].max(), "null": null["replicate"].max()}
    write_text(_NOTES.format(**runs, simulations=nidd["simulations"]), results / "notes.md")

    drawn = (
        figures.stability(fits),
        figures.power(rates, main_m),
        figures.null_distribution(null),
        figures.nidd_p_values(tests, grids),
        figures.nidd_qq(nidd["compared"]),
    )
    for stem, figure in zip(figures.CAPTIONS, drawn, strict=True):
        save_figure(figure, pictures / f"{stem}.png", pictures / f"{stem}.pdf")
    write_captions(figures.CAPTIONS, results / "figures.csv")
