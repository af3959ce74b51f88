"""`tailcut top-k`: the shape from the k largest values of a file, with k chosen by change points."""

from typing import Literal

import click

from tailcut.cli import common
from tailcut.cli.plot_file import plot_option, save_plot


@click.command("top-k")
@common.file_options
@common.column_option
@click.option(
    "--estimator",
    type=click.Choice(["moment", "pickands", "hill"]),
    default="moment",
    show_default=True,
    help="Pickands's takes any values; the others need the largest to be positive.",
)
@click.option(
    "--max-k", metavar="K", type=int, help="The last k looked at. [default: a quarter of the values]"
)
@click.option(
    "--permutations",
    metavar="N",
    type=click.IntRange(20, 100_000),
    default=1000,
    show_default=True,
    help="For each test of a change.",
)
@click.option("--alpha", metavar="A", default=0.05, show_default=True, help="The level of those tests.")
@common.seed_options
@plot_option
@common.json_option
@common.csv_option
def command(
    file: common.DataFile,
    column: str | None,
    estimator: Literal["hill", "moment", "pickands"],
    max_k: int | None,
    permutations: int,
    alpha: float,
    seed: int | None,
    r_seed: int | None,
    plot_path: str | None,
    as_json: bool,
    csv_path: str | None,
) -> None:
    """Estimate the shape from the k largest values, with k at the start of the longest stable segment.

    The rule is exploratory, and its estimate is noisy: look at the plot. --csv gives the estimate at every k.

    The JSON holds `k`, `shape`, `threshold`, `estimator`, `stable_until`, `change_points`, `n`, `seed`,
    `warnings` and `estimates` (the table).
    """
    from tailcut.top_k import select_k

    common.check_outputs(file, as_json, csv_path, plot_path)
    rng, shown_seed = common.choose_rng(seed, r_seed)
    x, warnings = file.values(column)
    with common.caught_warnings(warnings):
        choice = select_k(x, estimator, max_k=max_k, n_permutations=permutations, alpha=alpha, rng=rng)
    if plot_path is not None:
        save_plot(choice.plot, plot_path)
    fields = ("k", "shape", "threshold", "estimator", "stable_until", "change_points")
    answer = {name: getattr(choice, name) for name in fields}
    answer |= {"n": x.size, "seed": shown_seed, "warnings": warnings, "estimates": choice.table}
    stable = choice.table["shape"][choice.table["k"].between(choice.k, choice.stable_until)]
    lines = [
        f"k* = {choice.k:,} ({estimator} estimator, {x.size:,} values, seed {shown_seed})",
        f"Shape            {choice.shape:.4f}",
        f"Threshold        {choice.threshold:.7g}",
        f"Longest segment  k = {choice.k:,} to {choice.stable_until:,}, "
        f"with estimates from {stable.min():.4f} to {stable.max():.4f}",
        f"Change points    {', '.join(map(str, choice.change_points)) or 'none'}",
    ]
    common.emit("\n".join(lines), answer, choice.table, as_json, csv_path)
