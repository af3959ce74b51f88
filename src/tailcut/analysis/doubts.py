"""Every warning about a user's data or answer: when it is given, and its words.

Any command that analyses a record warns of these.

- Rows were dropped because a value or its time stamp is missing.
- A code for a missing value seems to be among the values: -999, -9999 or the like; 99, 9999 or the like, well
  apart from the other values; or a code that the file's header names.
- There are more annual maxima than years between their dates, or `--years` is not their count.
- Time stamps repeat. All of them are kept.
- Gaps take over 10% of the span.
- A list of events may be a series with lost readings, since no stamp repeats and 30% of its intervals are the
  shortest.
- The usual step changes by over a factor of 2, without `--decluster`.
- The high values cluster: the share that closely follow another is over 0.15 above that for independent
  values, with p < 0.001.

`estimate` and `levels` add these.

- The extremes rise or fall along the record, with p < 0.03.
- A period is over 10 times the record's length.
- A lower tail's interval is negative, though no value is.

`estimate` alone adds these.

- The values are few, tied, heaped or capped, or the model fits them badly.
- `--at` or `--since` lies outside the covariate's range.
- A pooled station is more likely than not to be unlike the rest.

`select` and `levels` add these about the threshold.

- There are under 30 excesses, or under 5 candidates could be tried.
- The first or last candidate is chosen.
- Of 2,000 values or more, not declustered, a method that tends to choose low keeps over 20%.
- The excesses are tied, in steps of over a tenth of the scale.
- The shape is below -0.5, or 1 or more.
- There may be a limit: the most extreme value occurs 5 times or more, and over twice as often as its
  neighbours.
- The largest excess is over 10 times the next.
- The 3rd, 10th, 30th or 100th largest excess is unlikely under the fit, with p < 0.001.
- The choice moves: across the middle 80% of resamples, the number of excesses varies by over a factor of 3,
  or over half the sample.
- An estimate lies outside its interval, as happens at shape -1.
- Some resamples failed. The interval rests on the others.
"""

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from scipy import special

from tailcut import gpd
from tailcut._types import FloatArray
from tailcut._wording import count, estimate_call, option, sentence
from tailcut.analysis.covariate import Covariate
from tailcut.analysis.decluster import clustering
from tailcut.analysis.events import SIGNS_CHANGED, Events, seconds
from tailcut.io.codes import POSSIBLE_CODES as POSSIBLE_CODES
from tailcut.io.codes import SURE_CODES as SURE_CODES
from tailcut.io.codes import likely_codes
from tailcut.io.codes import missing_codes as missing_codes
from tailcut.tail.trend_test import trend_in_extremes

if TYPE_CHECKING:
    from tailcut.selectors.choice import ThresholdChoice
    from tailcut.tail import TailFit
    from tailcut.uncertainty.levels import ReturnLevels

LARGE_GAPS = 0.1  # of the record's span
CHANGED_STEP = 2  # the longest usual step over the shortest
CLUSTERED = 0.15  # the share of close followers, beyond what independence gives
CLUSTERED_P_VALUE = 1e-3
FEW_EXCESSES = 30
FEW_CANDIDATES = 5
# These four follow the bench: see docs/choosing.md.
HIGH_GRID_FROM = 1000  # values
LONG_RECORD = 2000
LOW_CHOICE = 0.2  # the share of the values above the threshold
CHOOSE_LOW = ("eqd", "varty", "tails", "wadsworth", "northrop_coleman", "forward_stop")
COARSE_ROUNDING = 0.1  # of the fitted scale
IRREGULAR_SHAPE = -0.5
OUTLIER = 10  # the largest excess over the next
POOR_FIT_RANKS = (3, 10, 30, 100)
POOR_FIT_P_VALUE = 1e-3
FAR_BEYOND = 10  # times the record's length
MOVING_CHOICE = 3  # the 90% over the 10% quantile of the resamples' numbers of excesses
MOVING_SHARE = 0.5  # or their difference, as a share of the sample
_YEAR = 365.25 * 86_400  # seconds


# Every kind of warning, by how far it could move the answer. Misread data can move it anywhere, a wrong
# length or model by a factor, and the last few bear on the interval or on nothing.
ORDER = (
    *("missing_code", "extreme_value", "repeated_times", "record_length"),
    *("value_not_in_tail", "covariate", "outside_interval", "clustered", "shape", "poor_fit", "trend"),
    *("low_choice", "below_zero", "odd_station"),
    *("rounding", "few_excesses", "method", "far_beyond", "moving_choice", "grid_edge", "dropped"),
)
Doubts = dict[str, Iterable[str]]


def ranked(found: Doubts) -> tuple[str, ...]:
    """The warnings, the gravest first."""
    return tuple(message for kind in sorted(found, key=ORDER.index) for message in found[kind])


def about_data(events: Events) -> list[str]:
    """What is known before any fit."""
    return list(ranked(_of_the_data(events)))


def about_answer(events: Events, choice: "ThresholdChoice", levels: "ReturnLevels | None") -> list[str]:
    """What a threshold's fit and its intervals show."""
    return list(ranked(about_threshold(events, choice, levels) | dict.fromkeys(_of_the_data(events), ())))


def _of_the_data(events: Events) -> Doubts:
    return {
        "dropped": _dropped(events),
        "missing_code": missing_codes(events.values),
        "repeated_times": _time_stamps(events),
        "record_length": _record_length(events),
    }


def about_threshold(events: Events, choice: "ThresholdChoice", levels: "ReturnLevels | None") -> Doubts:
    """The doubts of the data, and what a threshold's fit and its intervals show."""
    found = _of_the_data(events) | {
        "clustered": _clustered(events, choice.threshold),
        "few_excesses": _few_excesses(events, choice),
        "grid_edge": _grid_edge(events, choice),
        "low_choice": _low_choice(events, choice),
        "rounding": _rounding(choice),
        "shape": _shape(choice),
        "extreme_value": [*_limit(events, choice.fit.excesses)] or _outlier(events, choice.threshold),
        "poor_fit": _poor_fit(choice),
    }
    if levels is None:
        return found
    unknown = "the model holding where there are no data, which no interval allows for"
    return found | {
        "far_beyond": _far_beyond(events, levels.table, unknown),
        "trend": _trend(events),
        "moving_choice": _moving_choice(events, levels),
        "below_zero": _below_zero(events, levels.table),
        "outside_interval": _outside_interval(levels),
    }


def about_estimate(
    events: Events, tail: "TailFit", levels: pd.DataFrame, values: pd.DataFrame | None
) -> Doubts:
    """The doubts of the data, and of a fit with no threshold. `levels` are negated for a lower tail."""
    aside = SIGNS_CHANGED * (events.sign < 0)
    unknown = "the model's view of how tails go on more than on the data"
    return _of_the_data(events) | {
        "clustered": _clustered(events, -np.inf),
        "trend": _trend(events),
        "extreme_value": _outlier(events, float(tail.knots.values[0])),
        "poor_fit": [sentence(text + aside * ("largest" in text or "heap" in text)) for text in tail.doubts],
        "far_beyond": [*_far_beyond(events, levels, unknown), *_far_values(events, values)],
        "below_zero": _below_zero(events, levels),
        "value_not_in_tail": _common_values(events, values),
    }


def about_options(events: Events, ends: tuple[float, float] | None, odd_probability: float | None) -> Doubts:
    """What a covariate, compared at its two `ends`, or pooling calls for."""
    found: Doubts = {}
    if events.covariate is not None and ends is not None:
        found["covariate"] = _covariate(events, events.covariate, ends)
    if odd_probability is not None and odd_probability > 0.5:
        found["odd_station"] = [
            f"This station is unlike the rest, with probability {odd_probability:.0%}, so its levels rest "
            "mostly on its own values. Check its record."
        ]
    return found


def _trend(events: Events) -> Iterator[str]:
    test = trend_in_extremes(events.sign * events.values, events.times) if events.covariate is None else None
    if test is None or not test.found:
        return
    way = "upward" if test.rising == (events.sign > 0) else "downward"
    chance = "p < 0.001" if test.p_value < 0.001 else f"p = {test.p_value:.2g}"
    if events.times is None:
        where, advice = "down the rows", f"If the rows are in time order, use {estimate_call()} with "
        advice += option("covariate")
    else:
        where, advice = (
            "over time",
            f"For those at its end, use {estimate_call()} with {option('trend', True)}",
        )
    yield (
        f"The extremes show a trend, {way} {where} ({chance}), and these levels are an average over the "
        f"record. {advice}."
    )


def _covariate(events: Events, covariate: Covariate, ends: tuple[float, float]) -> Iterator[str]:
    yield from (f"In {covariate.name!r}: {message}" for message in missing_codes(covariate.values))
    low, high = covariate.values.min(), covariate.values.max()
    for name, value in zip(("since", "at"), ends, strict=True):
        if not low <= value <= high:
            yield (
                f"{option(name, value if value % 1 else int(value))} lies outside the record, where "
                f"{covariate.name!r} runs from {low:.6g} to {high:.6g}. The answer assumes that the trend "
                "goes on unchanged."
            )
    covered = events.coverage
    if covered is not None and not covered.steady and not events.annual_maxima:
        yield (
            "The values are a list of events, and the trend is in their size alone: their number a year is "
            "taken as constant. If they are peaks over a fixed level, that understates the trend, so analyse "
            "the whole series."
        )


def _common_values(events: Events, values: pd.DataFrame | None) -> Iterator[str]:
    for value in () if values is None else values["value"][values["period"].isna()]:
        yield (
            f"{option('value', value)} is not in the tail, so the fit gives it no period: "
            f"{(events.x > events.sign * value).mean():.0%} of the {events.noun}s pass it."
        )


def _dropped(events: Events) -> Iterator[str]:
    total = events.values.size + events.n_missing + events.n_undated
    if events.n_missing:
        yield f"Dropped {count(events.n_missing, 'missing value')}, of {total:,} rows."
    if events.n_undated:
        yield f"Dropped {count(events.n_undated, 'value')} with a missing time stamp, of {total:,} rows."


def _time_stamps(events: Events) -> Iterator[str]:
    if events.times is None or not (repeats := np.flatnonzero(events.times[1:] == events.times[:-1])).size:
        return
    first = np.datetime_as_string(events.times[repeats[0]], unit="auto").replace("T", " ")
    yield (
        f"{count(repeats.size, 'value repeats', 'values repeat')} an earlier time stamp, first at {first}. "
        "All were kept. If they are duplicates, remove them; if they come from several places, see "
        f"{option('by')}."
    )


def _record_length(events: Events) -> Iterator[str]:
    covered = events.coverage
    if events.annual_maxima:
        yield from _annual_maxima(events)
    if covered is None or covered.basis in ("count", "stated"):
        return
    if covered.step_ratio > CHANGED_STEP and events.peaks is None:
        yield (
            f"The time between values changes along the record, by a factor of {covered.step_ratio:.3g}, so "
            f"the densely sampled part counts for too much. {option('decluster')} counts each event once."
        )
    span = covered.years + covered.gap_years
    if not events.years_given and covered.gap_years > LARGE_GAPS * span:
        yield (
            f"Gaps take up {covered.gap_years / span:.0%} of the record, and were left out of its length. If "
            "nothing extreme could have happened in them (dry days left out, or a closed season), give the "
            f"whole span: {option('years', _rounded(span))}."
        )
    if not events.years_given and covered.series_years is not None:
        yield (
            "The dates were taken as a list of events, with nothing extreme between them. If they are a "
            f"series with readings lost, give {option('years', _rounded(covered.series_years))}."
        )


def _rounded(years: float) -> float:
    """To four digits, which serve for a record of days as for one of centuries."""
    return float(f"{years:.4g}")


def _annual_maxima(events: Events) -> Iterator[str]:
    if events.years_given and events.years != events.n:
        yield f"The record was given as {events.years:g} years long, but has {events.n:,} annual maxima."
    if events.times is not None and events.n > (span := seconds(events.times)[-1] / _YEAR) + 2:
        yield (
            f"The {events.n:,} values were taken as annual maxima, but their dates span only {span:.3g} "
            "years. If there are several to a year, the return periods are wrong."
        )


def _clustered(events: Events, threshold: float) -> Iterator[str]:
    if events.peaks is not None or events.annual_maxima:
        return
    x, times = events.x, None
    level = max(threshold, float(np.quantile(x, 0.9)))
    tests = [clustering(x, level)]
    if events.times is not None and events.coverage is not None and not events.coverage.steady:
        times = seconds(events.times)
        tests.append(clustering(x, level, times))
    for found in tests:
        if found and found.observed - found.expected > CLUSTERED and found.p_value < CLUSTERED_P_VALUE:
            yield (
                f"The extreme values are clustered: {found.observed:.0%} of them closely follow another, "
                f"against {found.expected:.0%} if they were independent. One event then counts several "
                "times, so the levels may be far out and the intervals are too narrow. Give "
                f"{option('decluster', 2 if events.times is None else '48h')}, or whatever "
                f"{'number of rows' if events.times is None else 'time'} separates two events."
            )
            return


def _few_excesses(events: Events, choice: "ThresholdChoice") -> Iterator[str]:
    if choice.fit.n_excesses < FEW_EXCESSES:
        yield (
            f"Few excesses: only {choice.fit.n_excesses} {events.noun}s lie {events.side} the threshold. "
            f"With under {FEW_EXCESSES}, the shape is poorly known and intervals tend to be too narrow."
        )


def _grid_edge(events: Events, choice: "ThresholdChoice") -> Iterator[str]:
    if choice.method in ("given", "quantile"):
        return
    table = choice.diagnostics
    scored = table["score"].notna()
    tried = np.unique(
        table["threshold"][scored] if choice.method in ("eqd", "varty", "tails") else choice.candidates
    )
    if tried.size < FEW_CANDIDATES:
        yield (
            f"The grid gave only {count(tried.size, 'usable candidate')}, so there was little to choose "
            "from. If most values are equal, as on dry days, put the grid among the others."
        )
    if tried.size < 2:
        return
    if choice.threshold >= tried[-1]:
        yield (
            "The choice is at the edge of the grid, on the most extreme candidate that could be tried. The "
            "tail may start further out: extend the grid, if enough values lie there."
        )
    elif choice.threshold <= tried[0]:
        if choice.threshold > choice.x.min() and choice.x.size >= HIGH_GRID_FROM and events.peaks is None:
            advice = "That is common, and with so many values a wider grid is on average no better."
        elif choice.threshold > choice.x.min():
            advice = "A less extreme threshold may fit as well and give narrower intervals: extend the grid."
        elif events.peaks is not None:
            advice = f"A smaller {option('decluster_quantile').rstrip('=')} would offer more events."
        else:
            advice = "That is to be expected if the data hold only peaks; if not, look at the QQ plot."
        yield f"The choice is at the edge of the grid, on its least extreme candidate. {advice}"


def _low_choice(events: Events, choice: "ThresholdChoice") -> Iterator[str]:
    fit = choice.fit
    long_record = fit.n >= LONG_RECORD and events.peaks is None
    if long_record and choice.method in CHOOSE_LOW and fit.n_excesses > LOW_CHOICE * fit.n + 1:
        yield (
            f"The threshold keeps {fit.rate:.0%} of the {fit.n:,} values. On long records {choice.method} "
            f"tends to keep too many. Compare with {estimate_call()}, which needs no threshold."
        )


def _rounding(choice: "ThresholdChoice") -> Iterator[str]:
    distinct = np.unique(choice.fit.excesses)
    if distinct.size < 2 or distinct.size > 0.8 * choice.fit.n_excesses:
        return
    step = float(np.median(np.diff(distinct[:11])))
    if step > COARSE_ROUNDING * choice.fit.scale:
        yield (
            f"Heavy rounding: the {choice.fit.n_excesses:,} excesses take only {distinct.size} different "
            f"values, in steps of about {step:.2g}, against a scale of {choice.fit.scale:.2g}. Ties bias "
            "the fit and the choice of threshold, and levels tend to come out too low. A threshold midway "
            "between two recorded values suffers least."
        )


def _shape(choice: "ThresholdChoice") -> Iterator[str]:
    shape = choice.fit.shape
    if shape < IRREGULAR_SHAPE:
        yield (
            f"The shape, {shape:.2f}, is below {IRREGULAR_SHAPE}: the fitted tail ends abruptly, close to "
            "the most extreme value. Maximum likelihood is unreliable there, and so are the intervals."
        )
    elif shape >= 1:
        yield (
            f"The shape, {shape:.2f}, is 1 or more: a tail so heavy that it has no mean. Check the most "
            "extreme values for errors and for mixed units."
        )


def _limit(events: Events, excesses: FloatArray) -> Iterator[str]:
    times, extreme = np.unique(excesses, return_counts=True)[1], events.sign * events.x.max() + 0.0
    heaped = times[-1] >= 5 and times[-1] > 2 * times[-4:-1].max(initial=0)
    if heaped and extreme not in likely_codes(events.values):  # a code has a warning of its own
        yield (
            f"The most extreme value, {extreme:g}, occurs {times[-1]:,} times. If it is a gauge's or a "
            "policy's limit, the true values lie beyond it, and this fit understates them."
        )


def _outlier(events: Events, start: float) -> Iterator[str]:
    x = events.x
    following, extreme = x[x < x.max()].max(), events.sign * x.max() + 0.0
    far = following > start and x.max() - start > OUTLIER * (following - start)
    if far and extreme not in likely_codes(events.values):
        yield (
            f"The most extreme value, {extreme:g}, may be an outlier: it lies "
            f"{(x.max() - start) / (following - start):,.0f} times as far into the tail as the next. It has "
            "a large effect on the answer, so check it."
        )


def _poor_fit(choice: "ThresholdChoice") -> Iterator[str]:
    """Under the fit, the chance of passing the r-th largest of n excesses has a Beta(r, n + 1 - r) law."""
    fit = choice.fit
    ranks = np.array([rank for rank in POOR_FIT_RANKS if 3 * rank <= fit.n_excesses])
    if not ranks.size or fit.shape < IRREGULAR_SHAPE:
        return
    chances = gpd.sf(np.sort(fit.excesses)[-ranks], fit.scale, fit.shape)
    as_extreme = special.betainc(ranks, fit.n_excesses + 1 - ranks, chances)
    worst = np.minimum(as_extreme, 1 - as_extreme).argmin()
    if 2 * min(as_extreme[worst], 1 - as_extreme[worst]) < POOR_FIT_P_VALUE:
        yield (
            f"The model fits the most extreme values poorly: where {ranks[worst]} lie, it expects "
            f"{fit.n_excesses * chances[worst]:.3g}. Look at the QQ plot, and try a grid that starts "
            "further out."
        )


def _far_beyond(events: Events, levels: pd.DataFrame, rests_on: str) -> Iterator[str]:
    lengths = 1 / (levels["probability"].to_numpy() * events.n)
    far = np.flatnonzero(lengths > FAR_BEYOND * (1 + 1e-9))
    if not far.size:
        return
    first = far[lengths[far].argmin()]
    row = levels.iloc[first]
    if events.years is None:
        what = (
            f"A probability of {row['probability']:g} is far beyond the record of {events.n:,} {events.noun}s"
        )
    else:
        period = f"A return period of {row['period']:,.6g} years"
        what = f"{period} is far beyond the record of {events.years:.3g} years"
    yield f"{what}. That level{', like any rarer one,' if far.size > 1 else ''} rests on {rests_on}."


def _far_values(events: Events, values: pd.DataFrame | None) -> Iterator[str]:
    for value in () if values is None else values["value"][values["probability"] * events.n * FAR_BEYOND < 1]:
        yield f"The value {value:g} is far beyond the record, so trust only the lower limit of its period."


def _moving_choice(events: Events, levels: "ReturnLevels") -> Iterator[str]:
    if levels.uncertainty != "threshold":
        return
    few, many = np.quantile(levels.replicates["rate"], [0.1, 0.9])
    if many > MOVING_CHOICE * few or many - few > MOVING_SHARE:
        low, high = np.quantile(events.sign * levels.replicates["threshold"], [0.1, 0.9])
        yield (
            f"The choice of threshold moves much between resamples: 80% of them lie from {low:.4g} to "
            f"{high:.4g}. Quote the interval that allows for the threshold, and do not read much into the "
            "threshold itself."
        )


def _outside_interval(levels: "ReturnLevels") -> Iterator[str]:
    table = levels.table
    if ((table["estimate"] < table["lower"]) | (table["estimate"] > table["upper"])).any():
        yield (
            "An estimate lies outside its own interval, so resampling has failed for this fit. "
            "Do not quote the interval."
        )


def _below_zero(events: Events, levels: pd.DataFrame) -> Iterator[str]:
    if events.sign < 0 and events.values.min() >= 0 and (levels["upper"] > 0).any():
        yield (
            "A level or its interval reaches below zero, though no value does. The model knows of no floor: "
            "if there is one, analyse the logarithms."
        )
