"""What `select` and `levels` do with their options."""

import sys
from dataclasses import fields, replace
from typing import Any

import click
import pyarrow as pa
from joblib import cpu_count

from tailcut.analysis.events import Preparation, prepare
from tailcut.analysis.question import Question
from tailcut.analysis.results import Analysis, GroupedAnalysis
from tailcut.analysis.run import answer, answer_groups, group_records
from tailcut.cli import common
from tailcut.cli.progress import Progress
from tailcut.io.reader import Reading
from tailcut.selectors import registry

_KEYWORDS = {
    "grid": "quantiles",
    "candidates": "candidates",
    "bootstraps": "n_bootstraps",
    "confidence_level": "confidence_level",
    "resamples": "n_resamples",
    "simulations": "n_simulations",
    "jobs": "n_jobs",
}
_RESERVED = {"x", "years", "progress", "as_published", *(field.name for field in fields(Question))}
_MOST_JOBS = 8
_VALUES_IN_FLIGHT = 2_000_000  # each job holds a resample, and a million values must fit in 1 GB


def run(file: common.DataFile, options: dict[str, Any], levels: bool) -> None:
    """Read the file, answer the question, and write each output."""
    common.check_outputs(file, options["as_json"], options["csv_path"], options["report"])
    if options["report"] == "-":
        raise click.UsageError("--report needs a path")
    if options["title"] is not None and options["report"] is None:
        raise click.UsageError("--title needs --report")
    if options["group_length"] is not None and options["by"] is None:
        raise click.UsageError("--group-length needs --by")
    how = Preparation(**{field.name: options[field.name] for field in fields(Preparation)})
    question = _question(options, levels)

    reading = _read(file, options, how, question)
    table = reading.table
    if levels and "n_jobs" not in question.options:
        jobs = min(cpu_count(), _MOST_JOBS, max(_VALUES_IN_FLIGHT // table.lines.size, 2))
        question = replace(question, options={**question.options, "n_jobs": jobs})

    result: Analysis | GroupedAnalysis
    with Progress() as progress:
        if reading.by is None:
            events = prepare(reading.record(), how)
            progress.forecast(events, question)
            result = answer(events, question, progress)
            result = replace(result, warnings=(*table.warnings, *result.warnings))
        else:
            records = group_records(reading.record, reading.groups)
            result = answer_groups(reading.by.name, records, how, question, progress, options["group_length"])
            result = replace(result, _file_warnings=tuple(table.warnings))
    common.echo_notes(result.notes)
    result = replace(result, notes=(*table.notes, *result.notes))

    common.emit(str(result), result.to_dict(), result.table, options["as_json"], options["csv_path"])
    if options["csv_path"] == "-":
        click.echo(f"Seed: {common.choose_rng(options['seed'], options['r_seed'])[1]}", err=True)
    if options["report"] is not None:
        from tailcut.analysis.report import render

        sys.stdout.flush()
        command = click.get_current_context().meta.get("command_line")
        common.write_text(options["report"], render(result, options["title"], command, file.name))
        click.echo(f"Wrote {click.format_filename(options['report'])}", err=True)


def _read(file: common.DataFile, options: dict[str, Any], how: Preparation, question: Question) -> Reading:
    column, time_column, by = options["column"], options["time_column"], options["by"]
    has_length = how.years is not None or how.per_year is not None or how.annual_maxima
    needs_length = question.levels and question.probabilities is None and not has_length
    declusters = how.decluster is not None and not how.annual_maxima
    table = file.table([column, time_column, by])
    reading = Reading(
        table,
        column,
        time_column,
        by,
        options["date_format"],
        needed=needs_length or declusters,
        where=file.conditions,
        for_length=not declusters,
    )
    # The text of a large file is worth freeing.
    table.columns.clear()
    table.variables.clear()
    pa.default_memory_pool().release_unused()
    common.echo_notes(table.notes)
    return reading


def _question(options: dict[str, Any], levels: bool) -> Question:
    keywords = {name: options[flag] for flag, name in _KEYWORDS.items() if options.get(flag) is not None}
    if "quantiles" in keywords and "candidates" in keywords:
        raise click.UsageError("give --grid or --candidates, not both")
    uncertainty, method = options.get("uncertainty"), options["method"]
    if "n_resamples" in keywords and (
        options["threshold"] is not None or uncertainty not in (None, "threshold")
    ):
        raise click.UsageError("--resamples is only for intervals that choose the threshold again")
    if method.lower().replace("-", "_") in registry.METHODS:
        method = method.lower().replace("-", "_")
        if "n_bootstraps" in keywords and (
            uncertainty == "averaged" or "n_bootstraps" not in registry.option_names(method)
        ):
            raise click.UsageError(
                f"--bootstraps has no use with {uncertainty if uncertainty == 'averaged' else method}"
            )
    for name, value in options["method_options"]:
        if name in keywords or name in {*_KEYWORDS.values(), *_RESERVED} - {"n_bootstraps"}:
            raise click.UsageError(f"--option {name} is given twice, or has a flag of its own: see --help")
        keywords[name] = value
    if options["as_published"]:
        keywords["as_published"] = True
    return Question(
        levels=levels,
        periods=options.get("periods"),
        aep=options.get("aep"),
        probabilities=options.get("probabilities"),
        threshold=options["threshold"],
        method=method,
        uncertainty=uncertainty,
        rng=common.choose_rng(options["seed"], options["r_seed"])[0],
        options=keywords,
    )
