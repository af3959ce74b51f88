"""`analyse` and `analyse_groups`: all that the commands `select` and `levels` do, for Python."""

import copy
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, fields, replace
from functools import partial
from typing import Any

import numpy as np

from tailcut._checks import check_flag, check_number, check_numbers, check_sample, check_varies
from tailcut._types import IntArray
from tailcut._wording import caught_warnings, count, option
from tailcut.analysis import doubts
from tailcut.analysis.events import Events, Preparation, prepare
from tailcut.analysis.inputs import as_groups, as_record
from tailcut.analysis.results import Analysis, GroupedAnalysis
from tailcut.errors import BoundaryWarning, TailcutWarning
from tailcut.gpd import MIN_EXCESSES, warn_if_doubtful
from tailcut.io.reader import Record
from tailcut.selectors.choice import (
    MIN_VALUES,
    ThresholdChoice,
    given_choice,
    make_selector,
    select_threshold,
)
from tailcut.uncertainty.levels import ReturnLevels, return_levels

DEFAULT_PROBABILITIES = (1e-3, 1e-4)
MAX_GROUPS = 10_000

Progress = Callable[[int, int], None]
_INTERVAL_OPTIONS = ("confidence_level", "n_jobs", "n_resamples", "n_simulations")


@dataclass(frozen=True, eq=False)
class Question:
    """What is asked of the events."""

    levels: bool = True
    periods: Any = None
    probabilities: Any = None
    threshold: float | None = None
    method: Any = "eqd"
    uncertainty: str | None = None
    rng: Any = 1
    options: Mapping[str, Any] = field(default_factory=dict)
    """The other keywords of `return_levels`, or of `select_threshold`."""

    def __post_init__(self) -> None:
        if self.periods is not None and self.probabilities is not None:
            raise ValueError(f"give {option('periods')} or {option('probabilities')}, not both")
        if not check_flag(self.levels, "levels"):
            given = [
                name
                for name in ("periods", "probabilities", "uncertainty")
                if getattr(self, name) is not None
            ]
            if given := given + [name for name in _INTERVAL_OPTIONS if name in self.options]:
                raise ValueError(f"{given[0]} has no use with levels=False")
        if self.threshold is not None:
            check_number(self.threshold, "threshold")
            unused = [name for name in self.selector_options if name != "as_published"]
            if unused or self.method != "eqd":
                raise ValueError(
                    f"with {option('threshold')} nothing is chosen: leave out the method, its grid and "
                    "options"
                )
        if self.uncertainty != "averaged":
            make_selector(self.method, **self.selector_options)

    @property
    def selector_options(self) -> dict[str, Any]:
        """The grid and the method's options."""
        return {name: value for name, value in self.options.items() if name not in _INTERVAL_OPTIONS}

    @property
    def kind(self) -> str:
        """The kind of interval."""
        return self.uncertainty or ("threshold" if self.threshold is None else "parameter")


def answer(events: Events, question: Question, progress: Progress | None = None) -> Analysis:
    """The analysis of prepared events. Its warnings are kept, not raised."""
    name = repr(events.name) if events.peaks is None else "the sample of declustered events"
    x = check_sample(events.x, name, MIN_VALUES if question.threshold is None else 1)
    check_varies(events.sign * x, name)
    options = dict(question.options)
    if options.get("candidates") is not None:
        options["candidates"] = events.sign * check_numbers(options["candidates"], "candidates")
    if options.get("validation") is not None:
        options["validation"] = events.sign * check_number(options["validation"], "validation")
    threshold = None if question.threshold is None else _given_threshold(events, question.threshold)

    raised: list[str] = []
    levels: ReturnLevels | None = None
    with caught_warnings(raised), _sign_explained(events):
        warnings.simplefilter("ignore", BoundaryWarning)  # the doubt about the shape says it in plain words
        if question.levels:
            levels = return_levels(
                x,
                **_targets(events, question),
                years=events.years,
                method=question.method,
                threshold=threshold,
                uncertainty=question.kind,
                rng=question.rng,
                progress=progress,
                **options,
            )
            choice: ThresholdChoice = levels.choice
        elif threshold is None:
            choice = select_threshold(x, question.method, rng=question.rng, **options)
        else:
            choice = given_choice(x, threshold, options.get("as_published", False))
            warn_if_doubtful(choice.fit)
        found = doubts.about_data(events) + doubts.about_answer(events, choice, levels)
    sentences = [message[0].upper() + message[1:].rstrip(".") + "." for message in raised]
    notes = ["The rows were put in time order."] if events.reordered else []
    if events.sign < 0 and events.run_quantile < 0.5:
        notes.append(
            f"In the lower tail, {option('decluster_quantile')} counts from the largest value down. For runs "
            f"below the {100 * events.run_quantile:g}% quantile, give {1 - events.run_quantile:g}."
        )
    if question.levels and events.years is None and question.probabilities is None:
        ways = f"{option('years')} or {option('per_year')}"
        notes.append(
            f"The record's length is unknown, so levels are by probability. For periods, give {ways}."
        )
    by_period = events.years is not None and question.probabilities is None
    return Analysis(choice, levels, tuple(found + sentences), tuple(notes), events, question.rng, by_period)


@contextmanager
def _sign_explained(events: Events) -> Iterator[None]:
    """The methods see a lower tail negated, and their errors speak of it so."""
    try:
        yield
    except ValueError as error:
        if events.sign < 0 and any(word in str(error) for word in ("threshold", "positive")):
            error.args = (
                f"{error} (for the lower tail, this speaks of the values with their signs changed)",
            )
        raise


def _given_threshold(events: Events, threshold: float) -> float:
    """The threshold on the scale of `events.x`."""
    x, own = events.x, events.sign * threshold + 0.0
    beyond = int((x > own).sum())
    if beyond < MIN_EXCESSES:
        raise ValueError(
            f"the threshold {threshold:.10g} has {count(beyond, events.noun)} {events.side} it, and a fit "
            f"needs at least {MIN_EXCESSES}. The {'maximum' if events.sign > 0 else 'minimum'} is "
            f"{events.sign * x.max():.10g}"
        )
    if beyond == (x == x.max()).sum():
        raise ValueError(
            f"the tail is constant: all {beyond:,} {events.noun}s {events.side} the threshold equal "
            f"{events.sign * x.max():.10g}, so no shape can be fitted"
        )
    if events.run_level is not None and own < events.sign * events.run_level:
        raise ValueError(
            f"the threshold {threshold:.10g} is less extreme than {events.run_level:.10g}, the level that "
            f"forms the runs, so events between the two would be lost: lower {option('decluster_quantile')}"
        )
    return own


def _targets(events: Events, question: Question) -> dict[str, Any]:
    if question.probabilities is not None:
        return {"probabilities": question.probabilities}
    if events.years is not None:
        return {"periods": question.periods}
    if question.periods is not None:
        raise ValueError(
            f"return periods need the record's length: give {option('years')}, {option('per_year')} or time "
            f"stamps that differ. Without it, ask for {option('probabilities')}"
        )
    return {"probabilities": DEFAULT_PROBABILITIES}


def answer_groups(
    by: str,
    records: Mapping[Any, Callable[[], Record]],
    how: Preparation,
    question: Question,
    progress: Progress | None = None,
) -> GroupedAnalysis:
    """Each group's analysis or error. Each starts from the same random numbers, as if it were run alone."""
    if len(records) > MAX_GROUPS:
        raise ValueError(f"{by!r} makes {len(records):,} groups; the limit is {MAX_GROUPS:,}")
    outcomes: dict[Any, Analysis | str] = {}

    def step(groups_done: int, done: int, total: int) -> None:
        if progress is not None:
            progress(1000 * groups_done + 1000 * done // total, 1000 * len(records))

    for position, (label, record) in enumerate(records.items()):
        own = replace(question, rng=copy.deepcopy(question.rng))
        try:
            outcomes[label] = answer(prepare(record(), how), own, partial(step, position))
        except ValueError as error:
            outcomes[label] = str(error)
        step(position, 1, 1)
    if not any(isinstance(outcome, Analysis) for outcome in outcomes.values()):
        label, first = next(iter(outcomes.items()))
        raise ValueError(f"no group has an answer, of {len(records):,}. In {str(label)!r}, {first}")
    return GroupedAnalysis(by, outcomes)


def analyse(
    x: Any,
    *,
    times: Any = None,
    years: float | None = None,
    per_year: float | None = None,
    periods: Any = None,
    probabilities: Any = None,
    missing: Any = (),
    decluster: Any = None,
    decluster_quantile: float | None = None,
    lower_tail: bool = False,
    threshold: float | None = None,
    method: Any = "eqd",
    uncertainty: str | None = None,
    levels: bool = True,
    rng: Any = 1,
    progress: Progress | None = None,
    **options: Any,
) -> Analysis:
    """From raw values to a threshold and return levels, with a warning wherever the answer deserves doubt.

    Parameters
    ----------
    x : an array, list or Series. NaN, None and masked values are dropped and counted.
    times : a date for each value. By default, those in a Series' index.
    years, per_year : the record's length, or the number of values a year. By default the length comes from
        the times, less their gaps. With neither, levels are given by probability.
    periods, probabilities : return periods in years (10, 100 and 1,000 by default), or the chances that one
        value, or one declustered event, passes the level (0.001 and 0.0001).
    missing : a number, or a list of numbers, that stands for no value.
    decluster : the longest wait within one event, such as "48h" or a timedelta; without times, in rows.
    decluster_quantile : the preliminary level that forms runs, 0.9 by default.
    lower_tail : study small values. Quantiles, of the grid too, then count from the largest value down.
    threshold : a fixed threshold, in place of the method's choice.
    uncertainty : as in `return_levels`; by default "threshold", or "parameter" with a fixed threshold.
    levels : False to stop once the threshold is chosen.
    method, rng, progress, options : as in `return_levels`. Options include `quantiles`, `confidence_level`,
        `n_jobs`, `n_resamples` and `n_bootstraps`.
    """
    how = Preparation(years, per_year, decluster, decluster_quantile, lower_tail)
    question = Question(levels, periods, probabilities, threshold, method, uncertainty, rng, options)
    notes: list[str] = []
    result = answer(prepare(_without_codes(as_record(x, times, notes), missing), how), question, progress)
    for message in result.warnings:
        warnings.warn(message, TailcutWarning, stacklevel=2)
    return replace(result, notes=(*notes, *result.notes))


def analyse_groups(
    x: Any,
    by: Any = None,
    *,
    times: Any = None,
    missing: Any = (),
    progress: Progress | None = None,
    **options: Any,
) -> GroupedAnalysis:
    """`analyse` for each group. A group without an answer keeps its error, and does not stop the others.

    `by` holds a label for each value, or names a level of a Series' index; by default it is the first level,
    as from `read_data(..., by=)`. The other keywords are those of `analyse`.
    """
    notes: list[str] = []
    record = _without_codes(as_record(x, times, notes), missing)
    name, rows = as_groups(x, by, record.values.size)
    how, asked = (
        {f.name: options.pop(f.name) for f in fields(kind) if f.name in options and f.name != "options"}
        for kind in (Preparation, Question)
    )
    question = Question(**asked, options=options)
    result = answer_groups(name, group_records(record.take, rows), Preparation(**how), question, progress)
    for message in result.warnings:
        warnings.warn(message, TailcutWarning, stacklevel=2)
    return replace(result, notes=tuple(notes))


def group_records(
    take: Callable[[IntArray], Record], rows: Mapping[Any, IntArray]
) -> dict[Any, Callable[[], Record]]:
    """For each group, a function that gives its record or raises its error."""
    return {label: partial(take, positions) for label, positions in rows.items()}


def _without_codes(record: Record, missing: Any) -> Record:
    if np.size(missing) == 0:
        return record
    codes = check_numbers(missing, "missing")
    return replace(record, values=np.where(np.isin(record.values, codes), np.nan, record.values))
