"""`tailcut shape-test`: Northrop and Coleman's tests on a file."""

from typing import TYPE_CHECKING, Any

import click

from tailcut.cli import common
from tailcut.cli.plot_file import plot_option, save_plot

if TYPE_CHECKING:
    from tailcut.multiple_threshold import ShapeTest

_RULES = ("sustained", "first")


@click.command("shape-test")
@common.file_options
@common.column_option
@click.option("--grid", type=common.PercentGrid(), help="Thresholds as percent quantiles. [default: 0:95:5]")
@click.option("--candidates", type=common.NumberList(), help="Thresholds as values, such as 65,70,75.")
@click.option("--test", type=click.Choice(["score", "likelihood-ratio"]), default="score", show_default=True)
@click.option(
    "--rule",
    type=click.Choice(_RULES),
    default="sustained",
    show_default=True,
    help="The lowest threshold at and above which nothing is rejected, or the first that is not rejected.",
)
@click.option("--alpha", metavar="A", default=0.05, show_default=True, help="The size of each test.")
@click.option(
    "--simulations",
    metavar="N",
    type=click.IntRange(0, 100_000),
    default=0,
    help="Take p-values from N simulated samples. [default: from chi-squared]",
)
@common.seed_options
@plot_option
@common.json_option
@common.csv_option
def command(
    file: common.DataFile,
    column: str | None,
    grid: Any,
    candidates: list[float] | None,
    test: str,
    rule: str,
    alpha: float,
    simulations: int,
    seed: int | None,
    r_seed: int | None,
    plot_path: str | None,
    as_json: bool,
    csv_path: str | None,
) -> None:
    """Test whether the shape is constant above each threshold (Northrop and Coleman 2014).

    A small p-value says that the threshold is too low. The values must be independent.

    The JSON holds `threshold`, `scale`, `shape`, `n`, `n_excesses`, the options, `choices` (each rule's
    threshold), `warnings` and `candidates` (the table).
    """
    from tailcut.multiple_threshold import shape_test

    if grid is not None and candidates is not None:
        raise click.UsageError("give --grid or --candidates, not both")
    common.check_outputs(file, as_json, csv_path, plot_path)
    rng, shown_seed = common.choose_rng(seed, r_seed)
    x, warnings = file.values(column)
    options: dict[str, Any] = {"test": test.replace("-", "_"), "rule": rule, "alpha": alpha}
    with common.caught_warnings(warnings):
        result = shape_test(x, quantiles=grid, candidates=candidates, n_null=simulations, rng=rng, **options)
    if plot_path is not None:
        save_plot(result.plot, plot_path)
    chosen = result.table[result.table["threshold"] == result.threshold].iloc[0]
    answer = {
        **chosen[["threshold", "scale", "shape", "n_excesses"]],
        "n": x.size,
        **options,
        "choices": result.choices,
        "n_null": simulations,
        "seed": shown_seed,
        "warnings": warnings,
        "candidates": result.table,
    }
    common.emit(_text(result, answer), answer, result.table, as_json, csv_path)


def _text(result: "ShapeTest", answer: dict[str, Any]) -> str:
    table = result.table.drop(columns=["level", "p_value"]).astype({"df": float})
    table["status"] = table["status"].replace("tested", "")
    formats: dict[Any, Any] = dict.fromkeys(
        ("shape", "statistic", "p_chi_squared", "p_simulated"), "{:.4f}".format
    )
    formats |= {"threshold": "{:.7g}".format, "scale": "{:.5g}".format, "df": "{:.0f}".format}
    name, source = result.test.replace("_", "-").capitalize(), "chi-squared"
    if answer["n_null"]:
        source = f"{answer['n_null']:,} simulations (seed {answer['seed']})"
    return "\n".join(
        [
            f"Threshold {result.threshold:.7g}: {answer['n_excesses']:,} excesses of {answer['n']:,} values, "
            f"scale {answer['scale']:.5g}, shape {answer['shape']:.4f}",
            f"{name} tests of size {result.alpha:g}, with p-values from {source}",
            *(f"  --rule {rule:<9}  {result.choices[rule]:.7g}" for rule in _RULES),
            "",
            *map(str.rstrip, table.to_string(index=False, na_rep="", formatters=formats).splitlines()),
        ]
    )
