"""What `estimate` does with a NetCDF file."""

import multiprocessing
import os
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import click
from joblib import cpu_count

from tailcut._files import atomic_path
from tailcut.analysis.events import prepare
from tailcut.analysis.grid import answer_grid, blank_record
from tailcut.analysis.grid_summary import GridSummary
from tailcut.analysis.inputs import without_codes
from tailcut.analysis.run import answer
from tailcut.cli import common
from tailcut.cli.analysis import MOST_JOBS, check_flags, deliver, estimate_question
from tailcut.cli.progress import Progress
from tailcut.io import netcdf
from tailcut.plots.style import save_figure

_FOR_TABLES = {
    *("--format", "--keep-flagged", "--where", "--decimal", "--separator", "--encoding", "--sheet"),
    *("--header-line", "--date-format", "--by", "--group-length", "--pool"),
}
_PICTURES = (".png", ".pdf", ".svg")
_CELLS_FOR_A_PROCESS = 250  # fewer are done before another process has started


def run_grid(file: common.DataFile, options: dict[str, Any]) -> None:
    """Fit each cell, and write the levels and their map. A single series gets the usual summary."""
    given = common.given_flags(options | asdict(file))
    if unused := sorted(given & _FOR_TABLES):
        raise click.UsageError(f"{unused[0]} has no use with a NetCDF file")
    try:
        dataset = netcdf.open_dataset(file.path)
    except ModuleNotFoundError as error:
        raise click.ClickException(str(error)) from None
    with dataset:
        dim, name = netcdf.time_dimension(dataset, options["time_column"]), options["covariate"]
        covariate = None if name is None else netcdf.variable(dataset, name, dim)
        data = netcdf.variable(dataset, options["column"], dim, None if covariate is None else covariate.name)
        if data.ndim == 1:
            if unused := sorted(given & {"--output", "--map"}):
                raise click.UsageError(f"{unused[0]} is for a grid, and {data.name!r} is a single series")
            _run_series(data, covariate, file, options)
            return
        output, picture = _paths(file, options)
        how, question = check_flags(file, options, output, picture), estimate_question(options)
        if covariate is not None and covariate.ndim > 1:
            covariate = netcdf.in_blocks(covariate, dim)
        lazy = answer_grid(netcdf.in_blocks(data, dim), dim, covariate, _codes(file), how, question)
        levels = _computed(lazy, options["jobs"])
        found = GridSummary(levels, str(data.name), common.choose_rng(options["seed"], options["r_seed"])[1])
        if "ok" not in found.statuses:
            raise ValueError(f"no cell has an answer. There are {found.cells}")
        command = click.get_current_context().meta.get("command_line")
        with atomic_path(os.path.realpath(output)) as partial:
            _with_file_details(levels, dataset, command).to_netcdf(partial, engine="netcdf4")

    rows = found.rows if options["csv_path"] else None
    common.emit(
        str(found), found.to_dict() | {"output": output}, rows, options["as_json"], options["csv_path"]
    )
    save_figure(found.figure(), picture, dpi=150)
    written = [output, picture]
    if options["report"] is not None:
        common.write_text(options["report"], found.page(options["title"], command, file.name))
        written.append(options["report"])
    click.echo(f"Wrote {', '.join(map(click.format_filename, written))}", err=True)


def _run_series(data: Any, covariate: Any, file: common.DataFile, options: dict[str, Any]) -> None:
    how = check_flags(file, options)
    record = replace(blank_record(data, data.dims[0], covariate), values=netcdf.as_floats(data.values))
    deliver(
        answer(prepare(without_codes(record, _codes(file)), how), estimate_question(options)), file, options
    )


def _codes(file: common.DataFile) -> list[float]:
    try:
        return [float(code) for codes in file.missing for code in codes.split(",")]
    except ValueError:
        raise click.UsageError("for a NetCDF file, --missing takes numbers") from None


def _paths(file: common.DataFile, options: dict[str, Any]) -> tuple[str, str]:
    if options["water_year_start"] is not None:
        raise click.UsageError("--water-year-start has no use with a grid, which gets no GEV check")
    output = options["output"] or f"{Path(file.path).stem}_levels.nc"
    picture = options["map_path"] or str(Path(output).with_suffix(".png"))
    if output == "-" or (os.path.exists(output) and not os.path.isfile(output)):
        raise click.UsageError("--output needs the path of a file")
    if Path(picture).suffix not in _PICTURES:
        raise click.UsageError(f"--map must end in one of {', '.join(_PICTURES)}")
    return output, picture


class _Workers(Executor):
    """This process and `jobs` - 1 others. Threads would wait on Python, and each process takes 300 MB."""

    def __init__(self, jobs: int) -> None:
        self._max_workers = jobs  # Dask keeps so many tasks in hand
        self._here = ThreadPoolExecutor(1)
        self._others = ProcessPoolExecutor(max(jobs - 1, 1), multiprocessing.get_context("spawn"))
        self._own_task: Future[Any] | None = None

    def submit(self, work: Any, /, *arguments: Any, **keywords: Any) -> Future[Any]:
        if self._own_task is not None and not self._own_task.done():
            return self._others.submit(work, *arguments, **keywords)
        self._own_task = self._here.submit(work, *arguments, **keywords)
        return self._own_task

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        for pool in (self._here, self._others):
            pool.shutdown(wait, cancel_futures=cancel_futures)


def _computed(lazy: Any, jobs: int | None) -> Any:
    from dask.callbacks import Callback

    jobs = max(min(jobs or min(cpu_count(), MOST_JOBS), lazy["status"].size // _CELLS_FOR_A_PROCESS), 1)
    os.environ.setdefault("OMP_NUM_THREADS", "1")  # each new process has one core's worth of work
    with Progress() as progress, _Workers(jobs) as workers:

        def step(_key: Any, _result: Any, _graph: Any, state: dict[str, Any], _worker: Any) -> None:
            done = len(state["finished"])
            progress(done, done + sum(len(state[stage]) for stage in ("ready", "waiting", "running")))

        with Callback(posttask=step):
            return lazy.compute(scheduler="processes", pool=workers, chunksize=1)


def _with_file_details(levels: Any, dataset: Any, command: str | None) -> Any:
    """With what only the file holds: its global attributes, and the bounds of its cells."""
    bounds = {coord.encoding.get("bounds") for coord in levels.coords.values()} & set(dataset.variables)
    levels = levels.assign_coords({name: dataset[name].variable for name in bounds})
    attrs = dataset.attrs | levels.attrs
    for name, ours in (("history", command), ("source", levels.attrs["source"])):
        attrs[name] = "\n".join(str(line) for line in (dataset.attrs.get(name), ours) if line)
    return levels.assign_attrs(attrs)
