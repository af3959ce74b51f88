"""The HTML report: one page that needs no other file, no network and no script."""

from importlib.resources import files
from typing import Any

import jinja2

from tailcut import __version__
from tailcut.analysis import summary
from tailcut.analysis.answers import Answer, Answers, Finding
from tailcut.analysis.comparisons import eqd_answer
from tailcut.analysis.estimate_tables import comparison, when
from tailcut.analysis.estimates import Estimate
from tailcut.analysis.figures import pictures

MOST_GROUPS_WITH_PLOTS = 30


def render(
    result: Finding | Answers[Any],
    title: str | None = None,
    command: str | None = None,
    source: str | None = None,
) -> str:
    """The page. Every name in it is escaped, so it stays text."""
    page: dict[str, Any] = {"version": __version__, "command": command, "notes": result.notes}
    if isinstance(result, Finding):
        first, sections = result, [_section(result, None, True)]
    else:
        results = result.results
        first = next(iter(results.values()))
        drawn = len(results) <= MOST_GROUPS_WITH_PLOTS
        sections = [_section(found, str(label), drawn) for label, found in results.items()]
        page |= {"groups": list(summary.group_tables(result))}
        page |= {"warnings": result._file_warnings, "plots_limit": None if drawn else MOST_GROUPS_WITH_PLOTS}
    subject = "Return levels" if first._question.levels else "Threshold"
    about = " in ".join(name for name in (first._events.name, source) if name and name != "value")
    page |= {"moving": first._events.covariate is not None, "pooled": first._question.pool}
    page |= {"title": title or (f"{subject} for {about}" if about else subject), "sections": sections}
    page["uncertainty"] = first._question.kind if first._question.levels else None
    return fill(page)


def fill(page: dict[str, Any]) -> str:
    """The template, with this page's parts."""
    template = files("tailcut.analysis").joinpath("report.html.jinja").read_text(encoding="utf-8")
    environment = jinja2.Environment(autoescape=True, trim_blocks=True, lstrip_blocks=True)
    return environment.from_string(template).render(page)


def _section(result: Finding, label: str | None, drawn: bool) -> dict[str, Any]:
    tables, eqd = list(summary.tables(result)), None
    if isinstance(result, Estimate):
        eqd = eqd_answer(result._events, result._question, result._seed) if drawn else None
        beside = comparison(result, eqd)
        tables = [table for table in tables if table.title != beside.title] + [beside]
    dpi = 170 if label is None else 120
    return {
        "label": label,
        "headline": _headline(result),
        "facts": summary.facts(result),
        "tables": tables,
        "warnings": result.warnings,
        "pictures": list(pictures(result, dpi, eqd if isinstance(eqd, Answer) else None)) if drawn else [],
    }


def _headline(result: Finding) -> str | None:
    """The 100-year level, if it was asked for, or else the first."""
    if not result._question.levels:
        return None
    rows = result.table.to_dict("records")
    row = next((row for row in rows if result._by_period and row["period"] == 100), rows[0])
    write, events = summary.number_format(result), result._events
    noun = "level" if events.sign > 0 else "low"
    if result._by_aep:
        what = f"The {noun} with an annual exceedance probability of {summary.percent(row['aep'])}"
    elif result._by_period:
        what = f"The {row['period']:,.7g}-year {noun}"
    else:
        what = f"The level that one {events.noun} passes with probability {row['probability']:g}"
    if isinstance(result, Estimate) and result._ends:
        what += f" at {when(result)}"
    return (
        f"{what} is {write(row['estimate'])}{' ' + events.unit if events.unit else ''}, with a "
        f"{100 * result._confidence:g}% interval from {write(row['lower'])} to "
        f"{write(row['upper'])}."
    )
