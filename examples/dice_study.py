"""A whole study. Saved as `src/tailcut/study/dice/study.py`, it runs with `snakemake --cores 1 dice`."""

import pandas as pd

from tailcut.study.engine import measures
from tailcut.study.engine.declaration import Cells, Output, Study
from tailcut.study.engine.seeds import fresh_generator

TABLE = "results/dice/means.csv"


def declare(context):
    """What to simulate, and what to make of it."""
    config = {"seed": context.config["seed"], "runs": context.runs(1000)}
    cells = [{"sides": 6}, {"sides": 20}]
    throws = Cells("dice", throw, cells, {"seed": config["seed"]}, config["runs"], chunk_size=500)
    means = Output("dice_means", tabulate, [TABLE], {"rows": [throws]})
    yield Study("dice", config, [means], {"dice": [means]})


def throw(replicate, sides, seed):
    """One replicate of one cell. Its seed depends on nothing else."""
    return [{"score": fresh_generator(seed, "dice", sides, replicate).integers(1, sides + 1)}]


def tabulate(rows):
    """Each file's content, under its path."""
    body = [(sides, *measures.mean(group["score"])) for sides, group in rows.groupby("sides")]
    return {TABLE: pd.DataFrame(body, columns=["sides", "mean", "mc_se"])}
