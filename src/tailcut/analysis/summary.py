"""An answer in words and tables, the same on a terminal and in the report."""

import math
import textwrap
from collections.abc import Callable
from typing import Any

import numpy as np

from tailcut._wording import count, printable
from tailcut.analysis.answers import Answer, Answers
from tailcut.analysis.answers import target_of as target_of
from tailcut.analysis.events import Events
from tailcut.streams import RStream

Rows = list[list[str]]

_WIDTH = 100
_INTERVALS = {
    "threshold": "allowing for the threshold",
    "rate": "allowing for the rate",
    "averaged": "averaged over thresholds",
    "parameter": "threshold taken as known",
}


def number_format(result: Answer, digits: int = 3) -> Callable[[float], str]:
    """Writes levels to the decimal place of the fitted scale's `digits`-th digit, whatever their origin."""
    place = math.floor(math.log10(result.choice.fit.scale)) - digits + 1

    def write(value: float) -> str:
        if not math.isfinite(value):
            return "none" if math.isnan(value) else str(value)
        if -8 <= place <= 6 and abs(value) < 1e13:
            return f"{round(value, -place) + 0.0:,.{max(-place, 0)}f}"
        return f"{value:.{min(max(math.floor(math.log10(abs(value) or 1)) - place, digits), 9)}e}"

    return write


def _threshold(result: Answer) -> str:
    text = number_format(result, 6)(result.threshold)
    if abs(result.threshold) < 1e3 * result.choice.fit.scale and 1e-4 <= abs(result.threshold) < 1e6:
        return f"{result.threshold:,.6g}"
    return text.rstrip("0").rstrip(".") if "." in text and "e" not in text else text


def facts(result: Answer) -> list[tuple[str, str]]:
    """The labelled lines above the table."""
    events, fit, found = result._events, result.choice.fit, result._fit()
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
        peaks = "peaks" if events.sign > 0 else "troughs"
        lines.append(("Events", f"{events.n:,} {peaks} of {runs}, over {events.window.text} apart"))
    if events.years is not None:
        rates = f"{_rate(found['events_per_year'])} {events.noun}s a year"
        lines.append(
            ("Event rate", f"{rates}, {_rate(found['excesses_per_year'])} {events.side} the threshold")
        )
    if result.return_levels is not None and events.years is not None:
        lines.append(("AEP", _aep_rule(events)))
    how = "as given" if result.choice.method == "given" else f"chosen by {result.choice.method}"
    of = "" if events.peaks is None else " of the events"
    ends = fit.threshold - fit.scale / fit.shape if fit.shape < 0 else None
    end = "" if ends is None else f"; this one ends at {number_format(result)(events.sign * ends)}"
    return [
        *lines,
        ("Threshold", f"{_threshold(result)}, the {100 * found['quantile']:.4g}% quantile{of}, {how}"),
        ("Excesses", f"{fit.n_excesses:,} of {count(fit.n, events.noun)}"),
        ("Scale", f"{fit.scale:,.4g}"),
        ("Shape", f"{fit.shape:.3f} (positive is a heavy tail, negative a bounded one{end})"),
        ("Seed", _seed(result)),
    ]


def _aep_rule(events: Events) -> str:
    if events.annual_maxima:
        return "1/T for a period of T years, taking the values as annual maxima"
    return f"1 - exp(-1/T) for a period of T years, taking the {events.noun}s as peaks over a threshold"


def percent(chance: float) -> str:
    """A probability in percent, to three digits."""
    return f"{100 * chance:.3g}%"


def _rate(value: float) -> str:
    return f"{value:,.0f}" if value >= 1000 else f"{value:.4g}"


def _seed(result: Answer) -> str:
    if result._seed is None:
        return "none: a generator was given"
    return f"{result._seed}" + (" (R's random numbers)" if isinstance(result._rng, RStream) else "")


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


def level_rows(result: Answer) -> tuple[list[tuple[str, str]], Rows]:
    """The table of levels: headings of two lines, and rows."""
    levels = result.return_levels
    assert levels is not None
    write, table = number_format(result), result._levels
    interval = f"{100 * levels.confidence_level:g}% interval"
    columns: dict[tuple[str, str], list[str]] = {}
    if not result._by_period:
        columns["Probability", f"per {result._events.noun}"] = [f"{p:g}" for p in table["probability"]]
    if result.years is not None:
        columns["Return period", "years"] = [
            f"{period:,.7g}" if result._by_period and not result._by_aep else _rate(period)
            for period in table["period"]
        ]
        columns["AEP", ""] = [*map(percent, table["aep"])]
    level = f"Level ({result._events.unit})" if result._events.unit else "Level"
    columns[level, "median" if levels.uncertainty == "averaged" else "estimate"] = [
        *map(write, table["estimate"])
    ]
    if "predictive" in table:
        columns[level, "predictive"] = [*map(write, table["predictive"])]
    for kind, suffix in reversed({"parameter": "_known_threshold", levels.uncertainty: ""}.items()):
        limits = zip(table[f"lower{suffix}"], table[f"upper{suffix}"], strict=True)
        columns[interval, _INTERVALS[kind]] = [f"{write(low)} to {write(high)}" for low, high in limits]
    return list(columns), [list(row) for row in zip(*columns.values(), strict=True)]


def group_rows(grouped: Answers[Any]) -> tuple[list[tuple[str, str]], Rows]:
    """A row for each group. That of a group without an answer has its label and its error only."""
    columns: dict[tuple[str, str], dict[Any, str]] = {}
    for label, result in grouped.results.items():
        fit, found, write = result.choice.fit, result._fit(), number_format(result)
        cells = {(f"{result._events.noun.title()}s", ""): f"{fit.n:,}"}
        if result.years is not None:
            cells |= {
                ("Years", ""): f"{result.years:.4g}",
                ("Rate", "a year"): _rate(found["events_per_year"]),
            }
        cells |= {("Threshold", ""): _threshold(result), ("Quantile", ""): f"{100 * found['quantile']:.3g}%"}
        cells |= {("Excesses", ""): f"{fit.n_excesses:,}", ("Scale", ""): f"{fit.scale:,.4g}"}
        cells["Shape", ""] = f"{fit.shape:.3f}"
        for level in [] if result.return_levels is None else result._levels.to_dict("records"):
            if result._by_aep:
                heading = f"AEP {percent(level['aep'])}", f"{_rate(level['period'])} years"
            elif result._by_period:
                heading = f"{level['period']:,.7g}-year level", f"AEP {percent(level['aep'])}"
            else:
                heading = f"Probability {level['probability']:g}", ""
            cells[heading] = (
                f"{write(level['estimate'])} ({write(level['lower'])} to {write(level['upper'])})"
            )
        for key, cell in cells.items():
            columns.setdefault(key, {})[label] = cell
    errors = grouped.errors
    rows = [
        [str(label), f"no answer: {errors[label]}"]
        if label in errors
        else [str(label), *(column.get(label, "") for column in columns.values())]
        for label in grouped._outcomes
    ]
    return [(grouped.by, ""), *columns], rows


def group_footnote(grouped: Answers[Any]) -> str:
    """What the table of groups leaves unsaid."""
    first = next(iter(grouped.results.values()))
    text = (
        "Lower tail. " * (first._events.sign < 0)
        + "A positive shape is a heavy tail, a negative a bounded one."
    )
    if first._events.unit:
        text += f" The unit is {printable(first._events.unit)}."
    if (levels := first.return_levels) is not None:
        level = f"{100 * levels.confidence_level:g}%"
        text += f" In brackets: the {level} interval, {_INTERVALS[levels.uncertainty]}."
        text += f" The AEP is {_aep_rule(first._events)}." * first._by_period
    return f"{text} Seed {_seed(first)}."


def as_text(result: Answer) -> str:
    """For a terminal."""
    lines = [
        textwrap.fill(printable(text), _WIDTH, initial_indent=f"{label:<12}", subsequent_indent=" " * 12)
        for label, text in facts(result)
    ]
    if result.return_levels is not None:
        lines += ["", *_aligned(*level_rows(result))]
    return "\n".join(lines)


def groups_as_text(grouped: Answers[Any]) -> str:
    """For a terminal."""
    return "\n".join(
        [*_aligned(*group_rows(grouped), labelled=True), "", *textwrap.wrap(group_footnote(grouped), _WIDTH)]
    )


def _aligned(headings: list[tuple[str, str]], rows: Rows, labelled: bool = False) -> list[str]:
    table = [[printable(cell) for cell in row] for row in [*zip(*headings, strict=True), *rows] if any(row)]
    whole = [row for row in table if len(row) == len(headings)]
    widths = [max(len(row[j]) for row in (whole if j else table)) for j in range(len(headings))]
    return [
        "   ".join(
            cell.ljust(width) if labelled and j == 0 else cell.rjust(width)
            for j, (cell, width) in enumerate(zip(row, widths, strict=False))
        ).rstrip()
        for row in table
    ]
