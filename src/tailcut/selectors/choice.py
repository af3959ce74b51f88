"""`select_threshold`: check the arguments, lay out the candidates, run a method, and fit above its answer."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from tailcut._checks import check_choice, check_flag
from tailcut._types import FloatArray
from tailcut.candidates import MAX_CANDIDATES as MAX_CANDIDATES
from tailcut.candidates import MIN_VALUES as MIN_VALUES
from tailcut.candidates import check_selectable, lay_out, make_grid
from tailcut.gpd import MIN_EXCESSES, GPDFit, fit_above, warn_if_doubtful
from tailcut.selectors import custom, registry
from tailcut.selectors.base import Problem, Selection
from tailcut.streams import RandomSource, Stream, as_stream

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

Method = registry.MethodName | Callable[..., float]


@dataclass(frozen=True, eq=False)
class ThresholdChoice:
    """A chosen threshold, the fit above it, and how each candidate fared.

    Attributes
    ----------
    threshold : float
        The choice.
    level : float
        The threshold's probability on the grid, or else the share of the sample at or below it.
    fit : GPDFit
        The fit above the threshold.
    method : str
        The name of the method that chose.
    x, candidates : numpy.ndarray
        The sample, and the rising candidates.
    details : mapping
        What else the method found, such as a p-value.

    Examples
    --------
    >>> import tailcut
    >>> choice = tailcut.select_threshold(tailcut.datasets.nidd())
    >>> list(choice.diagnostics.columns)
    ['threshold', 'level', 'n_excesses', 'scale', 'shape', 'score']
    """

    threshold: float
    level: float
    fit: GPDFit
    method: str
    x: FloatArray = field(repr=False)
    candidates: FloatArray = field(repr=False)
    details: Mapping[str, Any] = field(default_factory=dict, repr=False)
    _columns: Mapping[str, Any] = field(default_factory=dict, repr=False)
    _as_published: bool = field(default=False, repr=False)

    @cached_property
    def diagnostics(self) -> "pd.DataFrame":
        """Each candidate's threshold, level, n_excesses, scale, shape and score, and the method's columns.

        EQD and its relatives choose without finishing every score, so theirs are computed on first reading.
        """
        import pandas as pd

        rows = [self._row(threshold) for threshold in self.candidates]
        table = pd.DataFrame(rows, columns=["threshold", "level", "n_excesses", "scale", "shape"])
        later = {name: column() for name, column in self._columns.items() if callable(column)}
        return table.assign(**{"score": np.nan, **self._columns, **later})

    def _row(self, threshold: float) -> tuple[float, float, int, float, float]:
        count = int(np.count_nonzero(self.x > threshold))
        if threshold == self.threshold:
            scale, shape = self.fit.scale, self.fit.shape
        elif count >= MIN_EXCESSES:
            fit = fit_above(self.x, threshold, self._as_published)
            scale, shape = fit.scale, fit.shape
        else:
            scale = shape = np.nan
        return threshold, 1 - count / self.x.size, count, scale, shape

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """The method's score against the candidates, with the choice marked.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw. By default, a new figure.

        Returns
        -------
        matplotlib.axes.Axes
        """
        from tailcut.plots import selection_plot

        return selection_plot(self, ax=ax)


@dataclass(frozen=True, eq=False)
class Selector:
    """A method with its grid and options, to be run on any number of checked samples."""

    name: str
    select: Callable[[Problem], Selection]
    levels: FloatArray | None
    candidates: FloatArray | None
    as_published: bool
    prune: bool = True

    def problem(self, x: FloatArray, stream: Stream) -> Problem:
        """The sample with its candidates."""
        return lay_out(x, (self.levels, self.candidates), stream, self.as_published)

    def choose(self, x: FloatArray, stream: Stream) -> ThresholdChoice:
        """Run the method, and fit above its answer."""
        problem = lay_out(x, (self.levels, self.candidates), stream, self.as_published, self.prune)
        selection = self.select(problem)
        fit = fit_above(problem.x, selection.threshold, self.as_published, selection.fit_start)
        columns, level = dict(selection.columns), 1 - fit.rate
        if selection.scores is not None:
            columns["score"] = selection.scores
        elif selection.later_scores is not None:
            columns["score"] = selection.later_scores
        candidates = selection.candidates
        if candidates is None:
            candidates, columns["level"] = problem.candidates, problem.levels
        if "level" in columns and selection.threshold in (values := candidates.tolist()):
            level = float(columns["level"][values.index(selection.threshold)])
        return ThresholdChoice(
            fit.threshold, level, fit, self.name, x, candidates, selection.details, columns, self.as_published
        )


def given_choice(x: FloatArray, threshold: float, as_published: bool = False) -> ThresholdChoice:
    """A threshold that the user fixed, in the form of a choice."""
    fit = fit_above(x, threshold, as_published)
    return ThresholdChoice(threshold, 1 - fit.rate, fit, "given", x, np.array([threshold]))


def make_selector(
    method: Method | str = "eqd",
    *,
    quantiles: ArrayLike | None = None,
    candidates: ArrayLike | None = None,
    as_published: bool = False,
    **options: Any,
) -> Selector:
    """Check a method and its options once, for use on many samples.

    Parameters
    ----------
    method, quantiles, candidates, as_published
        As in `select_threshold`.
    **options
        The method's options. Any named method also takes `prune=False`, which finishes every score at once,
        as a timing of the published method needs. The choice and the stream's place are the same.

    Returns
    -------
    Selector
    """
    prune = True
    if callable(method):
        custom.check_signature(method, options)
        name, select = custom.name_of(method), partial(custom.select, method, **options)
    else:
        name = check_choice(method, "method", registry.METHODS)
        prune = check_flag(options.pop("prune", True), "prune")
        known = registry.option_names(name)
        for option in options:
            if not known:
                raise ValueError(f"unknown option {option!r}: the method {name!r} takes none")
            check_choice(option, f"{name} option", known)
        select = partial(registry.load(name), **options)
    return Selector(
        name, select, *make_grid(quantiles, candidates), check_flag(as_published, "as_published"), prune
    )


def select_threshold(
    x: ArrayLike,
    method: Method = "eqd",
    *,
    quantiles: ArrayLike | None = None,
    candidates: ArrayLike | None = None,
    rng: RandomSource = None,
    as_published: bool = False,
    **options: Any,
) -> ThresholdChoice:
    """Choose a threshold above which the values follow a generalised Pareto distribution (GPD).

    Parameters
    ----------
    x : array_like
        Twelve or more independent, finite values. They are not changed.
    method : str or callable, default "eqd"
        One of "eqd" (the expected quantile discrepancy), "varty", "tails", "wadsworth", "northrop",
        "northrop_coleman", "danielsson2001", "danielsson2019", "forward_stop", "quantile" and "top_k". Or a
        function `f(x, candidates, rng, **options)`, which gets a NumPy generator, and returns a threshold or
        raises `SelectionError`.
    quantiles : array_like, optional
        The candidate thresholds as probabilities. By default 0, 0.05, ..., 0.95.
    candidates : array_like, optional
        The candidate thresholds as values, in place of `quantiles`.
    rng : int, numpy.random.Generator or RStream, optional
        The source of random numbers. None means seed 1.
    as_published : bool, default False
        Whether to keep the quirks of the paper's own code.
    **options
        The method's own, such as EQD's `n_bootstraps`. The function `select` in the method's module of
        `tailcut.selectors` describes them.

    Returns
    -------
    ThresholdChoice

    Raises
    ------
    SelectionError
        If the method has no answer on this sample.

    Warns
    -----
    TailcutWarning
        If the fit above the threshold is no maximum, or rests on rounding errors.

    Examples
    --------
    >>> import tailcut
    >>> choice = tailcut.select_threshold(tailcut.datasets.nidd(), rng=1)
    >>> round(choice.threshold, 1), choice.fit.n_excesses
    (67.5, 146)
    """
    selector = make_selector(
        method, quantiles=quantiles, candidates=candidates, as_published=as_published, **options
    )
    choice = selector.choose(check_selectable(x), as_stream(rng))
    warn_if_doubtful(choice.fit)
    return choice
