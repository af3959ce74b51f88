from pathlib import Path

from tailcut.study.chunks import read_rows
from tailcut.study.companions.top_k.outputs import write_outputs
from tailcut.study.logs import logged

with logged(snakemake.log[0], snakemake.rule):
    runs = snakemake.params.runs
    choices = read_rows(snakemake.input.choices, replicates=runs, by=["n", "estimator"])
    independent = read_rows(snakemake.input.independent, replicates=runs, by=["law"])
    folders = (Path(snakemake.output[kind][0]).parent for kind in ("results", "pictures"))
    write_outputs(choices, independent, snakemake.params.settings, snakemake.params.seed, *folders)
