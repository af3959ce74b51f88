"""`tailcut select`."""

from typing import Any

import click

from tailcut.cli import analysis_options, common


@click.command("select")
@common.file_options
@analysis_options.data_options
@analysis_options.method_options
@analysis_options.output_options
def command(file: common.DataFile, **options: Any) -> None:
    """Choose a threshold for the values in FILE, and fit a generalised Pareto tail above it.

    FILE is an agency's download, or CSV, TSV, text, Excel or Parquet; - is standard input.

    \b
    Examples:
      tailcut select flows.csv
      tailcut select claims.xlsx --column loss --grid 50:98:2 --json
      tailcut select gauge.csv --decluster 48h --method northrop
      tailcut select gauges.csv --by station --csv thresholds.csv
    """
    from tailcut.cli.analysis import run

    run(file, options, levels=False)
