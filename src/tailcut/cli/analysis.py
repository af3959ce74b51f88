"""What `estimate`, `levels` and `select` do with their options."""

import sys
from dataclasses import fields, replace
from itertools import combinations
from typing import Any

import click
import pyarrow as pa
from joblib import cpu_count

from tailcut.analysis.events import Preparation, prepare
from tailcut.analysis.question import Question
from tailcut.analysis.results import Analysis, GroupedAnalysis, TailAnalysis
from tailcut.analysis.run import GroupLength, answer, answer_groups, group_records
from tailcut.analysis.summary import condensed_warnings
from tailcut.cli import common
from tailcut.cli.progress import Progress
from tailcut.io.reader import Reading
from tailcut.io.time_columns import year_column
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
_NEEDS = {
    "--title": ["--report"],
    "--group-length": ["--by"],
    "--pool": ["--by"],
    "--at": ["--trend", "--covariate"],
    "--since": ["--trend", "--covariate"],
}
MOST_JOBS = 8
_VALUES_IN_FLIGHT = 2_000_000  # each job holds a resample, and a million values must fit in 1 GB


def run(file: common.DataFile, options: dict[str, Any], levels: bool, estimate: bool = False) -> None:
    """Read the file, answer the question, and write each output."""
    how = check_flags(file, options)
    question = estimate_question(options) if estimate else _question(options, levels)
    reading = _read(file, options, how, question)
    try:
        result = _answer(reading, how, question, options["group_length"])
    except ValueError:
        common.echo_notes(reading.table.notes)  # how the file was read may be the cause
        raise
    deliver(replace(result, notes=(*reading.table.notes, *result.notes)), file, options)


def check_flags(file: common.DataFile, options: dict[str, Any], *outputs: str) -> Preparation:
    """Refuse flags that clash, before any work. Gives what they say of the series."""
    common.check_outputs(file, options["as_json"], options["csv_path"], options["report"], *outputs)
    if options["report"] == "-":
        raise click.UsageError("--report needs a path")
    given = common.given_flags(options)
    for flag, needed in _NEEDS.items():
        if flag in given and given.isdisjoint(needed):
            raise click.UsageError(f"{flag} needs {' or '.join(needed)}")
    for one, other in combinations(("--trend", "--covariate", "--pool"), 2):
        if one in given and other in given:
            raise click.UsageError(f"give {one} or {other}, not both")
    return Preparation(
        **{field.name: options.get(field.name, field.default) for field in fields(Preparation)}
    )


def deliver(
    result: Analysis | TailAnalysis | GroupedAnalysis, file: common.DataFile, options: dict[str, Any]
) -> None:
    """Print the answer, then how the file was read, then the warnings; and write the files."""
    brief = condensed_warnings(result) if isinstance(result, GroupedAnalysis) else result.warnings
    found = result.to_dict() if options["as_json"] else {"warnings": brief}
    common.emit(str(result), found, result._rows, options["as_json"], options["csv_path"], result.notes)
    if options["csv_path"] == "-":
        if isinstance(result, GroupedAnalysis) and result._region is not None:
            common.echo_notes(result._region.notes)
        click.echo(f"Seed: {common.choose_rng(options['seed'], options['r_seed'])[1]}", err=True)
    if options["report"] is not None:
        from tailcut.analysis.report import render

        sys.stdout.flush()
        command = click.get_current_context().meta.get("command_line")
        common.write_text(options["report"], render(result, options["title"], command, file.name))
        click.echo(f"Wrote {click.format_filename(options['report'])}", err=True)


def _answer(
    reading: Reading, how: Preparation, question: Question, group_length: GroupLength | None
) -> Analysis | TailAnalysis | GroupedAnalysis:
    table = reading.table
    if question.levels and not question.estimate and "n_jobs" not in question.options:
        jobs = min(cpu_count(), MOST_JOBS, max(_VALUES_IN_FLIGHT // table.lines.size, 2))
        question = replace(question, options={**question.options, "n_jobs": jobs})
    with Progress() as progress:
        if reading.by is not None:
            records = group_records(reading.record, reading.groups)
            grouped = answer_groups(reading.by.name, records, how, question, progress, group_length)
            return replace(grouped, _file_warnings=tuple(table.warnings))
        events = prepare(reading.record(), how)
        if not question.estimate:
            progress.forecast(events, question)
        result = answer(events, question, progress)
    return replace(result, warnings=(*table.warnings, *result.warnings))


def _read(file: common.DataFile, options: dict[str, Any], how: Preparation, question: Question) -> Reading:
    column, time_column, by = options["column"], options["time_column"], options["by"]
    has_length = how.years is not None or how.per_year is not None or how.annual_maxima
    by_period = question.probabilities is None or question.value is not None
    needs_length = question.levels and by_period and not has_length
    declusters = how.decluster is not None and not how.annual_maxima
    dated = declusters or how.trend or question.pool or question.water_year_start is not None
    table = file.table([column, time_column, by, options.get("covariate")])
    if how.trend and time_column is None:
        years = year_column(table, [table.find(name) for name in (column, by) if name is not None])
        time_column = years and years.number
    reading = Reading(
        table,
        column,
        time_column,
        by,
        options["date_format"],
        needed=needs_length or dated,
        where=file.conditions,
        for_length=not dated,
        covariate=options.get("covariate"),
    )
    # The text of a large file is worth freeing.
    table.columns.clear()
    table.variables.clear()
    pa.default_memory_pool().release_unused()
    return reading


def estimate_question(options: dict[str, Any]) -> Question:
    """What the flags of `estimate` ask."""
    confidence = options["confidence_level"]
    return Question(
        estimate=True,
        **{name: options[name] for name in ("periods", "aep", "probabilities", "water_year_start")},
        **{name: options[name] for name in ("at", "since", "pool")},
        value=[value for values in options["value"] for value in values] or None,
        rng=common.choose_rng(options["seed"], options["r_seed"])[0],
        options={} if confidence is None else {"confidence_level": confidence},
    )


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
