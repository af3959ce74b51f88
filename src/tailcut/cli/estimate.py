"""`tailcut estimate`."""

from typing import Any

import click

from tailcut.cli import analysis_options, common


class _NumberOrDate(click.ParamType):
    """A number; or else text, which the analysis reads as a date."""

    name = "number or date"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> float | str:
        try:
            return float(value)
        except ValueError:
            return value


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
@click.option("--trend", is_flag=True, help="Let the tail's location and scale change with time.")
@click.option(
    "--covariate", metavar="C", help="Let them change with the numbers in this column, in place of time."
)
@click.option(
    "--at",
    metavar="X",
    type=_NumberOrDate(),
    help="The covariate's value at which to give the levels; for --trend, a year or a date, where 2020 is "
    "the start of that year. [required with --covariate; default for --trend: the record's end]",
)
@click.option(
    "--since",
    metavar="X",
    type=_NumberOrDate(),
    help="The value from which the levels' change is measured. [default: that at the record's start]",
)
@click.option(
    "--pool",
    is_flag=True,
    help="Let the stations of --by share what they know of the tail's shape, each keeping its own scale.",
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
@click.option(
    "--output",
    metavar="PATH",
    type=click.Path(dir_okay=False),
    help="For a grid: the NetCDF file to write. [default: FILE's name with _levels.nc, in this folder]",
)
@click.option(
    "--map",
    "map_path",
    metavar="PATH",
    type=click.Path(dir_okay=False),
    help="For a grid: the map to draw, as PNG, PDF or SVG. [default: the output's name with .png]",
)
@click.option(
    "--jobs",
    metavar="N",
    type=click.IntRange(1, 1024),
    help="Cores to use for a grid; the answer is the same. [default: all, up to 8]",
)
def command(file: common.DataFile, **options: Any) -> None:
    """Estimate return levels from the values in FILE, with no threshold to choose.

    The shape of the tail may drift with depth, the data weigh how fast, and the intervals allow for the drift
    going on past the largest value. The method is this project's own, and has not been peer reviewed.

    FILE is an agency's download, or CSV, TSV, text, Excel or Parquet; - is standard input. The record's
    length comes from --years or from the file. With neither, levels are given by probability.

    FILE may also be NetCDF, with the variable named by --column and its time dimension by --time-column. Each
    cell of a grid is then fitted alone, and the levels are written as NetCDF and drawn as a map.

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
      tailcut estimate surge.csv --decluster 3d --trend --value 1.2
      tailcut estimate heat.csv --covariate global_temperature --at 1.5
      tailcut estimate rain.csv --by station --pool
      tailcut estimate model.nc --column pr --periods 50
    """
    from tailcut.io.netcdf import is_netcdf

    if is_netcdf(file.path):
        from tailcut.cli.grid import run_grid

        run_grid(file, options)
    else:
        from tailcut.cli.analysis import run

        if unused := sorted(common.given_flags(options) & {"--output", "--map"}):
            raise click.UsageError(f"{unused[0]} is for a NetCDF grid: for a table, see --csv and --report")
        run(file, options, levels=True, estimate=True)
