"""`tailcut estimate`."""

from typing import Any

import click

from tailcut.cli import analysis_options, common


@click.command("estimate")
@common.file_options
@analysis_options.data_options
@analysis_options.target_options
@click.option(
    "--value",
    metavar="V,V,...",
    type=common.NumberList(),
    multiple=True,
    help="Also give the return period of each of these values.",
)
@click.option(
    "--water-year-start",
    metavar="MONTH",
    type=click.IntRange(1, 12),
    help="The month that starts each year when annual maxima are taken for the GEV check, such as 10 for "
    "October. [default: 1]",
)
@common.seed_options
@analysis_options.output_options
def command(file: common.DataFile, **options: Any) -> None:
    """Estimate return levels from the values in FILE, with no threshold to choose.

    The shape of the tail may drift with depth, the data weigh how fast, and the intervals allow for the drift
    going on past the largest value. The method is this project's own, and has not been peer reviewed.

    FILE is an agency's download, or CSV, TSV, text, Excel or Parquet; - is standard input. The record's
    length comes from --years or from the file. With neither, levels are given by probability.

    Design to the predictive level if failures must be no more frequent than stated; quote the estimate and
    its interval if a code asks for the level itself, or adds its own margin.

    The report sets two checks beside the answer: that of `tailcut levels`, and a generalised extreme value
    (GEV) fit to the annual maxima.

    \b
    Examples:
      tailcut estimate peaks.csv --years 35 --report peaks.html
      tailcut estimate gauge.csv --decluster 48h --missing -999 --periods 50,200
      tailcut estimate 27001.AM --aep 1%,0.5% --value 300
      tailcut estimate frost.csv --lower-tail --by station --csv levels.csv
    """
    from tailcut.cli.analysis import run

    run(file, options, levels=True, estimate=True)
