"""The threshold of a record's events, with the fit beyond it and its levels."""

from collections.abc import Callable

from tailcut._checks import check_number, check_numbers
from tailcut._wording import count, option
from tailcut.analysis.events import Events
from tailcut.analysis.question import Question
from tailcut.gpd import MIN_EXCESSES, warn_if_doubtful
from tailcut.selectors.choice import MIN_VALUES, ThresholdChoice, given_choice, select_threshold
from tailcut.uncertainty.levels import ReturnLevels, return_levels

Progress = Callable[[int, int], None]


def fit_threshold(
    events: Events, question: Question, progress: Progress | None
) -> tuple[ThresholdChoice, ReturnLevels | None]:
    """The threshold with its fit, and the levels if any are asked for."""
    x = events.checked(MIN_VALUES if question.threshold is None else 1)
    options = dict(question.options)
    if options.get("candidates") is not None:
        options["candidates"] = events.sign * check_numbers(options["candidates"], "candidates")
    if options.get("validation") is not None:
        options["validation"] = events.sign * check_number(options["validation"], "validation")
    threshold = None if question.threshold is None else _given_threshold(events, question.threshold)

    with events.sign_explained():
        if question.levels:
            levels = return_levels(
                x,
                **question.targets(events),
                years=events.years,
                method=question.method,
                threshold=threshold,
                uncertainty=question.kind,
                rng=question.rng,
                progress=progress,
                **options,
            )
            return levels.choice, levels
        if threshold is None:
            return select_threshold(x, question.method, rng=question.rng, **options), None
        choice = given_choice(x, threshold, options.get("as_published", False))
        warn_if_doubtful(choice.fit)
        return choice, None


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
