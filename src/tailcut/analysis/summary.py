"""An answer in words and tables, the same on a terminal and in the report."""

import re
import textwrap
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from tailcut._wording import count, listed, printable
from tailcut.analysis.answers import Answer, Answers, Finding
from tailcut.analysis.answers import target_of as target_of
from tailcut.analysis.estimate_tables import WHICH_TO_USE, further_group_tables, further_tables, when
from tailcut.analysis.estimates import Estimate
from tailcut.analysis.events import Events
from tailcut.analysis.tables import (
    INTERVALS,
    Heading,
    Table,
    aligned,
    interval_heading,
    percent,
    rate,
    target_columns,
    with_limits,
)
from tailcut.analysis.tables import Rows as Rows
from tailcut.analysis.tables import number_format as number_format
from tailcut.streams import RStream

Facts = list[tuple[str, str]]

_WIDTH = 100
_MOST_ALIKE = 3


def _threshold(result: Answer) -> str:
    text = number_format(result, 6)(result.threshold)
    if abs(result.threshold) < 1e3 * result.choice.fit.scale and 1e-4 <= abs(result.threshold) < 1e6:
        return f"{result.threshold:,.6g}"
    return text.rstrip("0").rstrip(".") if "." in text and "e" not in text else text


def facts(result: Finding) -> Facts:
    """The labelled lines: the fit, and then the data that it rests on."""
    fit = _threshold_facts(result) if isinstance(result, Answer) else _estimate_facts(result)
    return [*fit, *_data_facts(result), ("Seed", _seed(result))]


def _threshold_facts(result: Answer) -> Facts:
    events, fit = result._events, result.choice.fit
    how = "as given" if result.choice.method == "given" else f"chosen by {result.choice.method}"
    of = "" if events.peaks is None else " of the events"
    ends = fit.threshold - fit.scale / fit.shape if fit.shape < 0 else None
    end = "" if ends is None else f"; this one ends at {number_format(result)(events.sign * ends)}"
    return [
        (
            "Threshold",
            f"{_threshold(result)}, the {100 * result._fit()['quantile']:.4g}% quantile{of}, {how}",
        ),
        ("Excesses", f"{fit.n_excesses:,} of {count(fit.n, events.noun)}"),
        ("Scale", f"{fit.scale:,.4g}"),
        ("Shape", f"{fit.shape:.3f} (positive is a heavy tail, negative a bounded one{end})"),
    ]


def _estimate_facts(result: Finding) -> Facts:
    assert isinstance(result, Estimate)
    events, used = result._events, int(result.tail.knots.ranks[0])
    extreme = f"{'largest' if events.sign > 0 else 'smallest'} {used:,} {events.noun}s"
    fit = f"a tail whose shape may drift, with no threshold, on the {extreme}"
    if result._odd_probability is not None:
        fit += f"; pooled, with a chance of {result._odd_probability:.0%} that it is unlike the region"
    if events.covariate is None:
        return [("Fit", fit)]
    return [("Fit", fit), ("Trend", f"its location and scale move with {events.covariate.name}")]


def _data_facts(result: Finding) -> Facts:
    events, found = result._events, result._fit()
    unit = f" ({events.unit})" if events.unit and f"({events.unit})" not in events.name else ""
    dropped = events.n_missing + events.n_undated
    data = (
        f"{count(events.values.size, 'value')}{'' if events.name == 'value' else f' of {events.name}'}{unit}"
    )
    data += f"; {dropped:,} missing, dropped" * bool(dropped) + "; lower tail" * (events.sign < 0)
    lines = [("Data", data), ("Record", _record(events))]
    if events.window is not None:
        quantile = events.run_quantile if events.sign > 0 else 1 - events.run_quantile
        runs = f"runs {events.side} {events.run_level:,.6g} (the {100 * quantile:.4g}% quantile)"
        if events.covariate is not None:
            runs = f"runs {events.side} the {100 * quantile:.4g}% quantile, which moves too"
        peaks = "peaks" if events.sign > 0 else "troughs"
        lines.append(("Events", f"{events.n:,} {peaks} of {runs}, over {events.window.text} apart"))
    if events.years is not None:
        yearly = rate(found["events_per_year"])
        rates = f"{yearly} {events.noun}{'s' * (yearly != '1')} a year"
        if "excesses_per_year" in found:
            rates += f", {rate(found['excesses_per_year'])} {events.side} the threshold"
        lines.append(("Event rate", rates))
    if result._question.levels and events.years is not None:
        lines.append(("AEP", _aep_rule(events)))
    return lines


def _aep_rule(events: Events) -> str:
    if events.annual_maxima:
        return "1/T for a period of T years, taking the values as annual maxima"
    return f"1 - exp(-1/T) for a period of T years, taking the {events.noun}s as peaks over a threshold"


def _seed(result: Finding) -> str:
    if result._seed is None:
        return "none: a generator was given"
    return f"{result._seed}" + (" (R's random numbers)" if isinstance(result._question.rng, RStream) else "")


def _record(events: Events) -> str:
    covered = events.coverage
    if events.years is None:
        return "length unknown, so no event rate and no return periods"
    length = f"{events.years:,.4g} years"
    if events.years_given:
        return f"{length}, as given"
    if covered is None:
        return f"{length}, one for each annual maximum"
    first, last = (np.datetime_as_string(stamp, unit="D") for stamp in (covered.first, covered.last))
    if covered.basis == "count":
        return f"{length}, one for each annual maximum: {first} to {last}"
    length += {"seasons": ", counted in seasons", "stated": ", as the file states"}.get(covered.basis, "")
    length += ", shared by all the groups" * covered.shared
    gaps = (
        f"less {covered.gap_years:.3g} years in {count(covered.n_gaps, 'gap')}"
        if covered.n_gaps
        else "no gaps"
    )
    uneven = not covered.steady and covered.basis == "dates"
    kind = "; unevenly spaced, so taken as a list of events" * uneven
    return f"{length}: {first} to {last}, {gaps}{kind}{'; weekends are not gaps' * covered.weekdays}"


def level_rows(result: Finding) -> tuple[list[Heading], Rows]:
    """The table of levels: headings of two lines, and rows."""
    write, table, kind = number_format(result), result._levels, result._question.kind
    columns = target_columns(result)
    level = f"Level ({result._events.unit})" if result._events.unit else "Level"
    columns[level, "median" if kind == "averaged" else "estimate"] = [*map(write, table["estimate"])]
    for shown, suffix in reversed({"parameter": "_known_threshold", kind: ""}.items()):
        if f"lower{suffix}" in table:
            limits = zip(table[f"lower{suffix}"], table[f"upper{suffix}"], strict=True)
            cells = [f"{write(low)} to {write(high)}" for low, high in limits]
            columns[interval_heading(result), INTERVALS[shown]] = cells
    if "predictive" in table:
        columns[level, "predictive"] = [*map(write, table["predictive"])]
    return Table.of(columns)[:2]


def tables(result: Finding) -> Iterator[Table]:
    """The answer itself: the levels, and whatever else was asked for."""
    if isinstance(result, Estimate):
        title = f"Levels at {when(result)}" if result._ends else ""
        yield Table(*level_rows(result), title, WHICH_TO_USE)
        yield from further_tables(result)
    elif result._question.levels:
        yield Table(*level_rows(result))


def group_rows(grouped: Answers[Any]) -> tuple[list[Heading], Rows]:
    """A row for each group. That of a group without an answer has its label and its error only."""
    columns: dict[Heading, dict[Any, str]] = {}
    for label, result in grouped.results.items():
        for key, cell in _group_cells(result).items():
            columns.setdefault(key, {})[label] = cell
    errors = grouped.errors
    rows = [
        [str(label), f"no answer: {errors[label]}"]
        if label in errors
        else [str(label), *(column.get(label, "") for column in columns.values())]
        for label in grouped._outcomes
    ]
    return [(grouped.by, ""), *columns], rows


def _group_cells(result: Finding) -> dict[Heading, str]:
    found = result._fit()
    cells = {(f"{result._events.noun.title()}s", ""): f"{found['n']:,}"}
    if result.years is not None:
        cells |= {("Years", ""): f"{result.years:.4g}", ("Rate", "a year"): rate(found["events_per_year"])}
    if isinstance(result, Answer):
        cells |= {("Threshold", ""): _threshold(result), ("Quantile", ""): f"{100 * found['quantile']:.3g}%"}
        cells |= {("Excesses", ""): f"{found['n_excesses']:,}", ("Scale", ""): f"{found['scale']:,.4g}"}
        cells["Shape", ""] = f"{found['shape']:.3f}"
    if isinstance(result, Estimate) and result._ends:
        cells["At", ""] = when(result)
    if not result._question.levels:
        return cells
    levels = result._levels
    for level, cell in zip(
        levels.to_dict("records"), with_limits(levels, number_format(result)), strict=True
    ):
        if result._by_aep:
            cells[f"AEP {percent(level['aep'])}", f"{rate(level['period'])} years"] = cell
        elif result._by_period:
            cells[f"{level['period']:,.7g}-year level", f"AEP {percent(level['aep'])}"] = cell
        else:
            cells[f"Probability {level['probability']:g}", ""] = cell
    return cells


def group_footnote(grouped: Answers[Any]) -> str:
    """What the table of groups leaves unsaid."""
    first = next(iter(grouped.results.values()))
    events, question = first._events, first._question
    parts = ["Lower tail."] * (events.sign < 0) + list(grouped._region.notes if grouped._region else ())
    if not question.estimate:
        parts.append("A positive shape is a heavy tail, a negative a bounded one.")
    if events.unit:
        parts.append(f"The unit is {printable(events.unit)}.")
    if question.levels:
        interval = ", ".join(filter(None, [interval_heading(first), INTERVALS[question.kind]]))
        parts.append(f"In brackets: the {interval}.")
        parts += ["The CSV, the JSON and the report also give the predictive levels."] * question.estimate
        parts += [f"The AEP is {_aep_rule(events)}."] * first._by_period
    return " ".join([*parts, f"Seed {_seed(first)}."])


def group_tables(grouped: Answers[Any]) -> Iterator[Table]:
    """The groups' levels, and whatever else was asked for."""
    yield Table(*group_rows(grouped), note=group_footnote(grouped))
    estimates = {label: found for label, found in grouped.results.items() if isinstance(found, Estimate)}
    yield from further_group_tables(grouped.by, estimates)


def condensed_warnings(grouped: Answers[Any]) -> list[str]:
    """For a terminal: a warning that many groups have, but for its numbers, is spelt out for the first."""
    alike: dict[str, list[tuple[Any, str]]] = {}
    for label, result in grouped.results.items():
        for message in result.warnings:
            alike.setdefault(re.sub(r"-?\d[\d.,]*", "0", message), []).append((label, message))
    lines = list(grouped._file_warnings)
    for found in alike.values():
        if len(found) <= _MOST_ALIKE:
            lines += [f"{label}: {message}" for label, message in found]
        else:
            others = listed([str(label) for label, _ in found[1:]], 8)
            lines.append(f"{found[0][0]}: {found[0][1]} Likewise {others}: the CSV has each one's own.")
    return lines + [f"{label}: No answer: {error}." for label, error in grouped.errors.items()]


def as_text(result: Finding) -> str:
    """For a terminal: the answer first, and then what it rests on."""
    return text_of(tables(result), facts(result))


def text_of(shown: Iterable[Table], labelled: Facts) -> str:
    """Tables, and labelled lines below them."""
    lines = [
        textwrap.fill(printable(text), _WIDTH, initial_indent=f"{label:<12}", subsequent_indent=" " * 12)
        for label, text in labelled
    ]
    return "\n\n".join([*map(_table_text, shown), "\n".join(lines)])


def groups_as_text(grouped: Answers[Any]) -> str:
    """For a terminal."""
    return "\n\n".join(_table_text(table, labelled=True) for table in group_tables(grouped))


def _table_text(table: Table, labelled: bool = False) -> str:
    title = [f"{printable(table.title)}:"] if table.title else []
    note = ["", *textwrap.wrap(printable(table.note), _WIDTH)] if table.note else []
    return "\n".join([*title, *aligned(table.headings, table.rows, labelled), *note])
