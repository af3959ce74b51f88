"""The HTML report: one page that needs no other file, no network and no script."""

from importlib.resources import files
from typing import Any

import jinja2

from tailcut import __version__
from tailcut.analysis import summary
from tailcut.analysis.answers import Answer, Answers
from tailcut.analysis.figures import pictures

MOST_GROUPS_WITH_PLOTS = 30


def render(
    result: Answer | Answers[Any],
    title: str | None = None,
    command: str | None = None,
    source: str | None = None,
) -> str:
    """The page. Every name in it is escaped, so it stays text."""
    page: dict[str, Any] = {"version": __version__, "command": command, "notes": result.notes}
    if isinstance(result, Answer):
        first, sections = result, [_section(result, None, True)]
    else:
        results = result.results
        first = next(iter(results.values()))
        drawn = len(results) <= MOST_GROUPS_WITH_PLOTS
        sections = [_section(found, str(label), drawn) for label, found in results.items()]
        page |= {"groups": summary.group_rows(result), "footnote": summary.group_footnote(result)}
        page |= {"warnings": result._file_warnings, "plots_limit": None if drawn else MOST_GROUPS_WITH_PLOTS}
    subject = "Threshold" if first.return_levels is None else "Return levels"
    about = " in ".join(name for name in (first._events.name, source) if name and name != "value")
    page |= {"title": title or (f"{subject} for {about}" if about else subject), "sections": sections}
    page["uncertainty"] = None if first.return_levels is None else first.return_levels.uncertainty
    template = files("tailcut.analysis").joinpath("report.html.jinja").read_text(encoding="utf-8")
    environment = jinja2.Environment(autoescape=True, trim_blocks=True, lstrip_blocks=True)
    return environment.from_string(template).render(page)


def _section(result: Answer, label: str | None, drawn: bool) -> dict[str, Any]:
    return {
        "label": label,
        "headline": _headline(result),
        "facts": summary.facts(result),
        "levels": None if result.return_levels is None else summary.level_rows(result),
        "warnings": result.warnings,
        "pictures": list(pictures(result, 170 if label is None else 120)) if drawn else [],
    }


def _headline(result: Answer) -> str | None:
    """The 100-year level, if it was asked for, or else the first."""
    if result.return_levels is None:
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
    return (
        f"{what} is {write(row['estimate'])}{' ' + events.unit if events.unit else ''}, with a "
        f"{100 * result.return_levels.confidence_level:g}% interval from {write(row['lower'])} to "
        f"{write(row['upper'])}."
    )
