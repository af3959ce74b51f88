"""`tailcut levels`."""

from typing import Any

import click

from tailcut.cli import analysis_options, common


@click.command("levels")
@common.file_options
@analysis_options.data_options
@analysis_options.target_options
@click.option(
    "--uncertainty",
    metavar="KIND",
    type=click.Choice(["threshold", "parameter", "rate", "averaged"], case_sensitive=False),
    help="What the interval allows for. parameter: the scale and shape. rate: also the rate of excesses. "
    "threshold: also the choice of threshold. averaged: a Bayesian fit, averaged over thresholds. "
    "[default: threshold; with --threshold, parameter]",
)
@click.option(
    "--resamples",
    metavar="N",
    type=analysis_options.COUNT,
    help="How often the threshold is chosen again. [default: 200]",
)
@click.option(
    "--simulations",
    metavar="N",
    type=analysis_options.COUNT,
    help="Samples drawn from each fit. [default: 200]",
)
@click.option(
    "--jobs",
    metavar="N",
    type=click.IntRange(1, 1024),
    help="Cores to use; the answer is the same. [default: all, up to 8]",
)
@analysis_options.method_options
@analysis_options.output_options
def command(file: common.DataFile, **options: Any) -> None:
    """Estimate return levels from the values in FILE, with intervals that allow for the choice of threshold.

    FILE is an agency's download, or CSV, TSV, text, Excel or Parquet; - is standard input. The record's
    length comes from --years or from the file. With neither, levels are given by probability.

    Where the tail settles late, the default interval is too low more often than it claims. Unless you need a
    threshold, prefer `tailcut estimate`, whose interval covers better.

    \b
    Examples:
      tailcut levels peaks.csv --years 35 --report peaks.html
      tailcut levels gauge.csv --decluster 48h --missing -999 --periods 50,200
      tailcut levels 27001.AM --aep 1%,0.5%
      tailcut levels rain.txt --per-year 365 --threshold 30
      tailcut levels claims.xlsx --column loss --probabilities 1e-3,1e-4 --json
      tailcut levels frost.csv --lower-tail --by station --csv levels.csv
    """
    from tailcut.cli.analysis import run

    run(file, options, levels=True)
