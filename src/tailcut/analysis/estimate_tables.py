"""The tables that follow an estimate's levels: the periods of values, and other methods' answers."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from tailcut._wording import count
from tailcut.analysis.annual_maxima import ENOUGH
from tailcut.analysis.answers import Answer
from tailcut.analysis.comparisons import GEV_FITS
from tailcut.analysis.estimates import Estimate
from tailcut.analysis.tables import (
    INTERVALS,
    Columns,
    Table,
    interval_heading,
    number_format,
    percent,
    period,
    stacked,
    target_columns,
    with_limits,
)

WHICH_TO_USE = (
    "Design to the predictive level, which counts our uncertainty, if failures must be no more frequent than "
    "stated; quote the estimate and its interval if a code asks for the level itself, or adds its own margin."
)


def further_tables(result: Estimate) -> Iterator[Table]:
    """Those of the summary."""
    if result._ends:
        yield _changes(result)
    if len(result.values):
        yield _values(result)
    if result._events.annual_maxima:
        yield comparison(result)


def further_group_tables(by: str, results: Mapping[Any, Estimate]) -> Iterator[Table]:
    """Each of those, with the rows of all the groups."""
    by_title: dict[str, dict[Any, Table]] = {}
    for label, result in results.items():
        for table in further_tables(result):
            by_title.setdefault(table.title, {})[label] = table
    return (stacked(by, tables) for tables in by_title.values())


def when(result: Estimate, before: bool = False) -> str:
    """The covariate's value that the levels are for, or that their change is measured from."""
    assert result._events.covariate is not None and result._ends is not None
    return result._events.covariate.text(result._ends[0 if before else 1])


def _changes(result: Estimate) -> Table:
    table, write, columns = result._levels, number_format(result), target_columns(result)

    def signed(change: float) -> str:
        return f"{'+' if change > 0 else ''}{write(change)}"

    columns["From", ""] = [when(result, before=True)] * len(table)
    columns["To", ""] = [when(result)] * len(table)
    columns["Change", result._events.unit] = [*map(signed, table["change"])]
    columns[interval_heading(result), ""] = _spans(table, "change", signed)
    return Table.of(columns, "How the levels have changed")


def _spans(table: pd.DataFrame, name: str, write: Callable[[float], str]) -> list[str]:
    limits = table[[f"{name}_lower", f"{name}_upper"]].to_numpy()
    return ["" if np.isnan(low) else f"{write(low)} to {write(high)}" for low, high in limits]


def _values(result: Estimate) -> Table:
    table, events = result.values, result._events
    unit = f"{events.noun}s" if events.years is None else "years"
    columns: Columns = {
        ("Value", events.unit): [f"{value:,.10g}" for value in table["value"]],
        ("Return period", unit): [*map(period, table["period"])],
        (interval_heading(result), ""): _spans(table, "period", period),
        ("Predictive", "period"): [*map(period, table["period_predictive"])],
    }
    if events.years is not None:
        columns["AEP", ""] = ["" if np.isnan(aep) else percent(aep) for aep in table["aep"]]
    if not result._ends:
        return Table.of(columns, "How rare each value is")
    columns["Period", "before"] = [*map(period, table["period_before"])]
    columns[interval_heading(result), "before"] = _spans(table, "period_before", period)
    note = f"The periods are at {when(result)}; before is at {when(result, before=True)}."
    return Table.of(columns, "How rare each value is", note)


def comparison(result: Estimate, eqd: Answer | str | None = None) -> Table:
    """Our levels beside the GEV's, and beside EQD's if they are given."""
    write, notes = number_format(result), []
    columns = target_columns(result)
    columns["This estimate", interval_heading(result)] = with_limits(result._levels, write)
    if isinstance(eqd, Answer):
        columns["EQD", INTERVALS[eqd._question.kind]] = with_limits(eqd._levels, write)
        notes.append(
            f"EQD, the rule of the command tailcut levels, chose the threshold {eqd.threshold:,.6g}, with "
            f"{count(eqd.choice.fit.n_excesses, 'excess', 'excesses')} and a shape of "
            f"{eqd.choice.fit.shape:.2f}."
        )
    elif eqd is not None:
        notes.append(f"EQD has no answer: {eqd}.")

    if result._ends:
        notes.insert(0, f"This estimate is at {when(result)}, and the others allow for no trend.")
    gev = result._gev
    if isinstance(gev, str):
        notes.append(f"No GEV was fitted to annual maxima: {gev}.")
    else:
        levels = gev.levels(result._levels["aep"].to_numpy())
        columns |= {("GEV", words): [*map(write, levels[name])] for name, words in GEV_FITS.items()}
        notes += _about_gev(result)
    return Table.of(columns, "Beside other methods", " ".join(notes))


def _about_gev(result: Estimate) -> Iterator[str]:
    gev = result._gev
    assert not isinstance(gev, str)
    maxima, kind = gev.maxima, "maxima" if gev.sign > 0 else "minima"
    years = "" if maxima.first_month is None else f", of years from {maxima.years_run}"
    yield (
        f"The generalised extreme value (GEV) distribution was fitted to {maxima.values.size:,} annual "
        f"{kind}{years}, and is read at the same AEP."
    )
    if maxima.n_left_out:
        left_out = count(maxima.n_left_out, "year")
        yield f"Left out {left_out} with no value, or with under {ENOUGH:.0%} of a full year's data."
    fits = {GEV_FITS[name]: fit for name, fit in gev.fits.items()}
    if shapes := [f"{fit.shape:.2f} by {how}" for how, fit in fits.items() if not isinstance(fit, str)]:
        yield f"Its shape is {' and '.join(shapes)}."
    yield from (f"There is no fit by {how}: {fit}." for how, fit in fits.items() if isinstance(fit, str))
