"""`analyse` and `analyse_groups`: all that the commands `estimate`, `levels` and `select` do.

Values pass once through five stages. `io` or `inputs` reads a `Record`; `events.prepare` makes its `Events`;
`answer` fits them, and gives the levels that a `Question` asks for; the `Analysis` then reports itself.
"""

import copy
import warnings
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import fields, replace
from functools import partial
from typing import Any, Literal, TypeVar, overload

from tailcut._types import IntArray
from tailcut._wording import caught_warnings, option, sentence
from tailcut.analysis import doubts, groups
from tailcut.analysis.estimates import fit_events
from tailcut.analysis.events import Events, Preparation, codes_explained, prepare
from tailcut.analysis.inputs import as_groups, as_record, without_codes
from tailcut.analysis.pooling import pool_events
from tailcut.analysis.question import DEFAULT_PROBABILITIES as DEFAULT_PROBABILITIES
from tailcut.analysis.question import Question as Question
from tailcut.analysis.record_length import Coverage
from tailcut.analysis.results import Analysis, GroupedAnalysis, TailAnalysis
from tailcut.analysis.threshold_fit import Progress, fit_threshold
from tailcut.errors import BoundaryWarning, TailcutWarning
from tailcut.io.record import Record
from tailcut.tail import TailFit
from tailcut.uncertainty.registry import Uncertainty

MAX_GROUPS = 10_000

GroupLength = Literal["own", "whole"]
T = TypeVar("T")


def answer(events: Events, question: Question, progress: Progress | None = None) -> Analysis | TailAnalysis:
    """The analysis of one record's prepared events. Its warnings are kept, not raised."""
    result = _answer(events, question, progress)
    if isinstance(result, TailAnalysis) and result.values["period"].isna().any():
        # Among groups this is a warning, since the value may lie in the tails of the others.
        raise ValueError(next(iter(result._doubts["value_not_in_tail"])).removesuffix("."))
    return result


def _answer(events: Events, question: Question, progress: Progress | None) -> Analysis | TailAnalysis:
    question.check_against(events)
    raised: list[str] = []
    with caught_warnings(raised), codes_explained(events.values):
        if question.estimate:
            return _estimate(events, question, fit_events(events, question))
        warnings.simplefilter("ignore", BoundaryWarning)  # the doubt about the shape says it in plain words
        choice, levels = fit_threshold(events, question, progress)
    found = doubts.about_threshold(events, choice, levels) | {"method": [*map(sentence, raised)]}
    return Analysis(choice, levels, doubts.ranked(found), _notes(events, question), events, question)


def _estimate(events: Events, question: Question, tail: TailFit, odd: float | None = None) -> TailAnalysis:
    result = TailAnalysis(tail, (), _notes(events, question), events, question, odd)
    return replace(result, warnings=doubts.ranked(result._doubts))


def _notes(events: Events, question: Question) -> tuple[str, ...]:
    if not question.levels or events.years is not None or question.probabilities is not None:
        return events.notes
    ways = f"{option('years')} or {option('per_year')}"
    return (
        *events.notes,
        f"The record's length is unknown, so levels are by probability. For periods, give {ways}.",
    )


def answer_groups(
    by: str,
    records: Mapping[Any, Callable[[], Record]],
    how: Preparation,
    question: Question,
    progress: Progress | None = None,
    group_length: GroupLength | None = None,
) -> GroupedAnalysis:
    """Each group's analysis or error. Unless they are pooled, each is as if it were run alone."""
    if len(records) > MAX_GROUPS:
        raise ValueError(f"{by!r} makes {len(records):,} groups; the limit is {MAX_GROUPS:,}")
    watch, notes = _shared_watch(by, records, how, group_length)
    stations = _each(records, lambda label: prepare(records[label](), how, watch))
    places = {label: place for place, label in enumerate(records)}
    ready = {label: events for label, events in stations.items() if not isinstance(events, str)}
    region = pool_events(ready, question) if question.pool and ready else None

    def step(groups_done: int, done: int, total: int) -> None:
        if progress is not None:
            progress(1000 * groups_done + 1000 * done // total, 1000 * len(records))

    def one(label: Any) -> Analysis | TailAnalysis | str:
        try:
            if label not in ready:
                return str(stations[label])
            if region is None:
                own = replace(question, rng=copy.deepcopy(question.rng))
                return _answer(ready[label], own, partial(step, places[label]))
            question.check_against(ready[label])
            if label in region.failures:
                return region.failures[label]
            return _estimate(ready[label], question, region.fits[label], region.odd_probability[label])
        finally:
            step(places[label], 1, 1)

    outcomes = _each(records, one)
    if all(isinstance(outcome, str) for outcome in outcomes.values()):
        label, first = next(iter(outcomes.items()))
        raise ValueError(f"no group has an answer, of {len(records):,}. In {str(label)!r}, {first}")
    return GroupedAnalysis(by, outcomes, notes, _region=region)


def _each(labels: Iterable[Any], work: Callable[[Any], T]) -> dict[Any, T | str]:
    """For each label, what the work gives, or else the text of its error."""
    outcomes: dict[Any, T | str] = {}
    for label in labels:
        try:
            outcomes[label] = work(label)
        except ValueError as error:
            outcomes[label] = str(error)
    return outcomes


def _shared_watch(
    by: str, records: Mapping[Any, Callable[[], Record]], how: Preparation, length: GroupLength | None
) -> tuple[Coverage | None, tuple[str, ...]]:
    """The whole record's coverage if each group is to have it, and a note if that was not asked for."""
    if length not in (None, "own", "whole"):
        raise ValueError(f"{option('group_length')} must be 'own' or 'whole', not {length!r}")
    given = how.years is not None or how.per_year is not None
    if given and length is not None:
        raise ValueError(f"{option('group_length')} has no use when the record's length is given")
    if given or length == "own":
        return None, ()
    readable = []
    for record in records.values():
        with suppress(ValueError):  # the group reports its own error
            readable.append(record())
    if how.annual_maxima or any(record.sampling.kind == "annual_maxima" for record in readable):
        if length == "whole":
            raise ValueError(f"annual maxima are as long as their count: give {option('years')} for another")
        return None, ()
    if length is None and not groups.interleave(by, readable):
        return None, ()
    watch = groups.whole_watch(readable)
    if watch is None and length == "whole":
        raise ValueError(
            f"{option('group_length', 'whole')} needs dates. Give {option('years')} in its place"
        )
    if watch is None or length == "whole":
        return watch, ()
    return watch, (
        f"The groups of {by!r} take turns in time and share no time stamp, so each was given the whole "
        f"record's length, {watch.years:.4g} years. For separate records, give "
        f"{option('group_length', 'own')}.",
    )


@overload
def analyse(x: Any, *, estimate: Literal[True], **options: Any) -> TailAnalysis: ...
@overload
def analyse(x: Any, *, estimate: Literal[False] = False, **options: Any) -> Analysis: ...
def analyse(
    x: Any,
    *,
    estimate: bool = False,
    times: Any = None,
    years: float | None = None,
    per_year: float | None = None,
    periods: Any = None,
    aep: Any = None,
    probabilities: Any = None,
    value: Any = None,
    annual_maxima: bool = False,
    water_year_start: int | None = None,
    missing: Any = (),
    decluster: Any = None,
    decluster_quantile: float | None = None,
    lower_tail: bool = False,
    trend: bool = False,
    covariate: Any = None,
    at: Any = None,
    since: Any = None,
    threshold: float | None = None,
    method: Any = "eqd",
    uncertainty: Uncertainty | None = None,
    levels: bool = True,
    rng: Any = 1,
    progress: Progress | None = None,
    **options: Any,
) -> Any:
    """From raw values to return levels, with a warning wherever the answer deserves doubt.

    Parameters
    ----------
    x : array, list or Series
        The values. NaN, None and masked values are dropped and counted.
    estimate : bool
        True for the answer of `tailcut estimate`, which needs no threshold and is the one to prefer. False,
        the default, for that of `tailcut levels`, which chooses a threshold.
    times : sequence of dates, optional
        A date for each value. By default, those in a Series' index.
    years, per_year : float, optional
        The record's length, or the number of values a year. By default the length comes from the times,
        less their gaps. With neither, levels are given by probability.
    periods, aep, probabilities : float or sequence of float, optional
        One of: return periods in years (10, 100 and 1,000 by default); annual exceedance probabilities, such
        as 0.01; the chances that one value, or one declustered event, passes the level (0.001 and 0.0001).
    value : float or sequence of float, optional
        With `estimate`: values whose return periods are wanted.
    annual_maxima : bool
        Each value is a year's largest. The record's length is then their count, and they are never
        declustered. A Series from `read_data` says so itself if its format does.
    water_year_start : int, optional
        With `estimate`: the month, from 1 to 12, in which each year starts when annual maxima are taken for
        the GEV check. By default January.
    missing : float or list of float
        Numbers that stand for no value.
    decluster : str, timedelta or int, optional
        The longest wait within one event, such as "48h"; without times, in rows.
    decluster_quantile : float, optional
        The preliminary level that forms runs, 0.9 by default.
    lower_tail : bool
        Study small values. Quantiles, of the grid too, then count from the largest value down.
    trend : bool
        With `estimate`: let the tail's location and scale change with time. It needs dates.
    covariate : array, list or Series, optional
        In place of `trend`: a number for each value, such as global temperature, that they change with.
    at, since : float or date, optional
        The covariate's value at which the levels are given, and that from which their change is measured.
        For a trend they are years or dates, and 2020 is the start of that year. `since` is by default the
        record's start. `at` is required with `covariate`, and for a trend is by default the record's end.
    threshold : float, optional
        A fixed threshold, in place of the method's choice.
    uncertainty : {"threshold", "parameter", "rate", "averaged"}, optional
        As in `return_levels`; by default "threshold", or "parameter" with a fixed threshold.
    levels : bool
        False to stop once the threshold is chosen.
    method, rng, progress, **options
        As in `return_levels`. Options include `quantiles`, `confidence_level`, `n_jobs`, `n_resamples` and
        `n_bootstraps`. Of these and the three keywords above, `estimate` takes only `rng` and
        `confidence_level`.

    Returns
    -------
    Analysis or TailAnalysis
        The second with `estimate`. Print it for a summary. Each of its warnings is also raised, as a
        `TailcutWarning`.

    Examples
    --------
    >>> import numpy as np, tailcut
    >>> maxima = np.random.default_rng(1).gumbel(100, 20, size=120)
    >>> result = tailcut.analyse(maxima, annual_maxima=True, threshold=100, aep=0.01)
    >>> result.years, result.table["period"].tolist()
    (120.0, [100.0])
    >>> result = tailcut.analyse(maxima, estimate=True, annual_maxima=True, periods=100, value=200)
    >>> result.table["estimate"].round(-2).tolist(), result.values["value"].tolist()
    ([200.0], [200.0])
    """
    how = Preparation(years, per_year, decluster, decluster_quantile, lower_tail, annual_maxima, trend)
    question = Question(
        *(levels, periods, probabilities, threshold, method, uncertainty, rng, options, aep),
        estimate=estimate,
        value=value,
        water_year_start=water_year_start,
        at=at,
        since=since,
    )
    notes: list[str] = []
    record = without_codes(as_record(x, times, notes, covariate), missing)
    result = answer(prepare(record, how), question, progress)
    return _delivered(result, notes)


def analyse_groups(
    x: Any,
    by: Any = None,
    *,
    times: Any = None,
    missing: Any = (),
    group_length: GroupLength | None = None,
    pool: bool = False,
    covariate: Any = None,
    progress: Progress | None = None,
    **options: Any,
) -> GroupedAnalysis:
    """`analyse` for each group. A group without an answer keeps its error, and does not stop the others.

    Parameters
    ----------
    x : array, list or Series
        The values of all the groups.
    by : sequence or str, optional
        A label for each value, or the name of a level of a Series' index. By default it is the first level,
        as from `read_data(..., by=)`.
    group_length : {"own", "whole"}, optional
        Whether each group has the length of its own dates, as stations do, or of the whole record, as
        directions and seasons do. By default the whole, if the groups take turns and share no time stamp.
    pool : bool
        With `estimate=True`: the groups are stations of one region, and share what they know of the tail's
        shape, each keeping its own scale. Dates let the intervals allow for storms that hit several.
    times, missing, covariate, progress, **options
        As in `analyse`.

    Returns
    -------
    GroupedAnalysis
        Its `table` has a row for each group.

    Examples
    --------
    >>> import numpy as np, tailcut
    >>> x = np.random.default_rng(1).exponential(size=400)
    >>> result = tailcut.analyse_groups(x, ["north", "south"] * 200, threshold=1, levels=False)
    >>> result.table["n"].tolist()
    [200, 200]
    """
    notes: list[str] = []
    record = without_codes(as_record(x, times, notes, covariate), missing)
    name, rows = as_groups(x, by, record.values.size)
    how, asked = (
        {f.name: options.pop(f.name) for f in fields(kind) if f.name in options and f.name != "options"}
        for kind in (Preparation, Question)
    )
    question = Question(**asked, pool=pool, options=options)
    records = group_records(record.take, rows)
    result = answer_groups(name, records, Preparation(**how), question, progress, group_length)
    return _delivered(result, notes)


def _delivered(result: Any, notes: list[str]) -> Any:
    """The result with the notes on its input, once its warnings are raised for the user's line."""
    for message in result.warnings:
        warnings.warn(message, TailcutWarning, stacklevel=3)
    return replace(result, notes=tuple(map(str, (*notes, *result.notes))))


def group_records(
    take: Callable[[IntArray], Record], rows: Mapping[Any, IntArray]
) -> dict[Any, Callable[[], Record]]:
    """For each group, a function that gives its record or raises its error."""
    return {label: partial(take, positions) for label, positions in rows.items()}
