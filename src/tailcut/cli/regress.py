"""`tailcut regress`: a threshold and a tail that depend on covariates."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import click

from tailcut._wording import printable
from tailcut.cli import common
from tailcut.cli.plot_file import plot_option

if TYPE_CHECKING:
    import pandas as pd

    from tailcut.covariates import GPDRegression
    from tailcut.covariates.thresholds import Curve

_LINK = click.Choice(["identity", "log"])
_PROBABILITY = click.FloatRange(0, 1, min_open=True, max_open=True)
_MOST_PANELS = 12

# What a command prints: its text, its JSON object and its CSV table.
Answer = tuple[str, dict[str, Any], "pd.DataFrame"]


@click.command("regress")
@common.file_options
@common.column_option
@click.option(
    "--covariate",
    "covariates",
    metavar="C",
    multiple=True,
    required=True,
    help="A covariate's column, by name or by number from 1. Repeatable.",
)
@click.option(
    "--method",
    type=click.Choice(["constant", "quantile", "expectile"]),
    help="The kind of threshold. [default: quantile]",
)
@click.option(
    "--n-excesses",
    "-k",
    metavar="K",
    type=click.IntRange(min=1),
    help="How many values to leave above it. [default: a tenth]",
)
@click.option(
    "--level", metavar="P", type=_PROBABILITY, help="The quantile's or expectile's level, in place of K."
)
@click.option("--threshold", metavar="U", type=float, help="A constant threshold, in place of a method.")
@click.option("--degree", metavar="D", default=1, show_default=True, help="The threshold curve's degree.")
@click.option("--log-response", is_flag=True, help="Fit the curve to the logarithm of the values.")
@click.option(
    "--scale-covariate",
    "scale_covariates",
    metavar="C",
    multiple=True,
    help="A covariate of the scale, or none. Repeatable. [default: all]",
)
@click.option(
    "--shape-covariate",
    "shape_covariates",
    metavar="C",
    multiple=True,
    help="A covariate of the shape, or none. Repeatable. [default: all]",
)
@click.option("--scale-link", type=_LINK, default="log", show_default=True)
@click.option("--shape-link", type=_LINK, default="identity", show_default=True)
@click.option(
    "--at",
    type=common.NumberList(),
    multiple=True,
    help="Where to estimate: values of one covariate, or a value for each of several. Repeatable. "
    "[default: one covariate's 10%, 50% and 90% points, or the medians of several]",
)
@click.option(
    "--probabilities",
    type=common.NumberList(),
    help="Chances that one value exceeds the level. [default: 0.01,0.001]",
)
@click.option("--confidence-level", metavar="P", type=_PROBABILITY, default=0.95, show_default=True)
@click.option(
    "--along-k",
    is_flag=True,
    help="Give the shape for k at 5%, 10%, ..., 95% of the values, under each threshold.",
)
@plot_option
@common.json_option
@common.csv_option
def command(
    file: common.DataFile,
    column: str | None,
    covariates: tuple[str, ...],
    at: tuple[list[float], ...],
    along_k: bool,
    plot_path: str | None,
    as_json: bool,
    csv_path: str | None,
    **options: Any,
) -> None:
    """Fit a threshold and a generalised Pareto tail that depend on covariates.

    Rows with a missing value are dropped and counted. The plot shows the fit against each covariate and the
    residuals' Q-Q plot, and the CSV has the quantiles. With --along-k, both show the shape along k.

    The JSON holds `response`, `covariates`, `n`, `scale_link`, `shape_link`, `confidence_level` and
    `warnings`; then `threshold`, `n_excesses`, `log_likelihood`, `at_boundary`, `coefficients`, `parameters`
    and `quantiles`, or else `path`.

    \b
    Examples:
      tailcut regress soil.csv --column Ca --covariate pH -k 100 --at 7,7.2
      tailcut regress soil.csv --column Ca --covariate pH --along-k --plot shape.png
    """
    _refuse_conflicts(options, along_k)
    common.check_outputs(file, as_json, csv_path, plot_path)
    frame, warnings = file.columns([column, *covariates])
    y, x = frame.iloc[:, 0], frame.iloc[:, 1:]
    spellings = dict(zip(covariates, x.columns, strict=True))
    for name in ("scale_covariates", "shape_covariates"):
        chosen = [spellings.get(given, given) for given in options[name]]
        options[name] = [] if chosen == ["none"] and "none" not in x else chosen or None
    with common.caught_warnings(warnings):
        text, result, table = (_along_k if along_k else _one_fit)(y, x, _points(at, x), plot_path, **options)
    labels = {"response": y.name, "covariates": list(x.columns), "n": len(y)}
    labels |= {name: options[name] for name in ("scale_link", "shape_link", "confidence_level")}
    common.emit(text, labels | result | {"warnings": warnings}, table, as_json, csv_path)


def _refuse_conflicts(options: dict[str, Any], along_k: bool) -> None:
    given = {"--" + name.replace("_", "-") for name, value in options.items() if value is not None}
    given |= {"--along-k"} if along_k else set()
    for rivals in (
        ["--along-k", "--threshold", "--n-excesses", "--level"],
        ["--along-k", "--probabilities"],
        ["--threshold", "--method"],
    ):
        if len(both := [flag for flag in rivals if flag in given]) > 1:
            raise click.UsageError(f"give {both[0]} or {both[1]}, not both")


def _points(at: tuple[list[float], ...], x: "pd.DataFrame") -> Any:
    if x.shape[1] == 1:
        return [value for values in at for value in values] or x.iloc[:, 0].quantile([0.1, 0.5, 0.9]).unique()
    if any(len(point) != x.shape[1] for point in at):
        raise click.UsageError(f"each --at needs {x.shape[1]} numbers: one for each --covariate, in order")
    return list(at) or x.median()


def _one_fit(
    y: "pd.Series",
    x: "pd.DataFrame",
    at: Any,
    plot_path: str | None,
    *,
    method: "Curve | None",
    threshold: float | None,
    probabilities: list[float] | None,
    confidence_level: float,
    **options: Any,
) -> Answer:
    from tailcut.covariates import fit_regression

    fit = fit_regression(y, x, (method or "quantile") if threshold is None else threshold, **options)
    probabilities = probabilities or [0.01, 0.001]
    parameters = fit.parameters(at, confidence_level=confidence_level)
    quantiles = fit.quantiles(at, probabilities, confidence_level=confidence_level)
    if plot_path is not None:
        _draw_fit(fit, list(x.columns)[: _MOST_PANELS - 1], probabilities, confidence_level, plot_path)
    curve = fit.threshold
    terms = (f"{value:+.10g} {term}" for term, value in curve.coefficients.iloc[1:].items())
    equation = " ".join([f"{curve.coefficients.iloc[0]:.10g}", *(f"{term[0]} {term[1:]}" for term in terms)])
    text = f"""\
{printable(str(y.name))}: {fit.n_excesses:,} of {fit.n:,} values exceed the {curve.method} threshold \
(level {curve.level:.6g})
{"log u" if curve.log_response else "u"} = {printable(equation)}

Coefficients (scale: {fit.scale_link} link; shape: {fit.shape_link} link; \
log likelihood {fit.log_likelihood:.3f})
{_layout(fit.coefficients)}

The tail at each point (rate: the chance of exceeding the threshold there)
{_layout(parameters.drop(columns=["scale_lower", "scale_upper", "shape_lower", "shape_upper"]), x.shape[1])}

Levels exceeded with each probability, with {100 * confidence_level:g}% intervals
{_layout(quantiles, x.shape[1])}"""
    result = {
        "threshold": {
            "method": curve.method,
            "level": curve.level,
            "log_response": curve.log_response,
            "coefficients": curve.coefficients.to_dict(),
        },
        "n_excesses": fit.n_excesses,
        "log_likelihood": fit.log_likelihood,
        "at_boundary": fit.at_boundary,
        "coefficients": fit.coefficients,
        "parameters": parameters,
        "quantiles": quantiles,
    }
    return text, result, quantiles


def _along_k(
    y: "pd.Series", x: "pd.DataFrame", at: Any, plot_path: str | None, *, method: str | None, **options: Any
) -> Answer:
    from tailcut.covariates import shape_path

    for name in ("threshold", "level", "probabilities"):
        del options[name]
    if method is not None:
        options["methods"] = [method]
    path = shape_path(y, x, at, **options)
    if plot_path is not None:
        if len(path.points) > _MOST_PANELS:
            raise click.UsageError(f"--plot can show {_MOST_PANELS} points, not {len(path.points)}")
        with _panels(len(path.points), plot_path) as axes:
            for point, ax in enumerate(axes):
                path.plot(ax, point=point)
    return _layout(path.table.drop(columns="point"), x.shape[1]), {"path": path.table}, path.table


def _draw_fit(
    fit: "GPDRegression", names: list[str], probabilities: list[float], confidence_level: float, path: str
) -> None:
    from tailcut.plots.covariates import regression_residual_plot

    with _panels(len(names) + 1, path) as axes:
        for name, ax in zip(names, axes, strict=False):
            fit.plot(ax, covariate=name, probabilities=probabilities, confidence_level=confidence_level)
        regression_residual_plot(fit, ax=axes[-1])


@contextmanager
def _panels(count: int, path: str) -> Iterator[list[Any]]:
    """This many axes, in a figure that is saved at the end of the block."""
    from tailcut.plots.style import new_figure, save_figure

    columns = min(count, 3)
    rows = -(-count // columns)
    with new_figure(rows, columns, width=4.4 * columns, height=3.6 * rows) as (figure, axes):
        for spare in axes.flat[count:]:
            spare.remove()
        yield list(axes.flat[:count])
        save_figure(figure, path)


def _layout(table: "pd.DataFrame", n_covariates: int = 0) -> str:
    """The table as text. Its first columns are covariates, which keep their digits."""
    shown = table.map(lambda cell: printable(cell) if isinstance(cell, str) else cell).rename(
        columns=printable
    )
    exact = dict.fromkeys(shown.columns[:n_covariates], "{:.10g}".format)
    return shown.to_string(index=False, float_format="{:.5g}".format, formatters=exact, na_rep="NA")
