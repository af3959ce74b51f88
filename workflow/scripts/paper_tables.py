from pathlib import Path

from tailcut.study.logs import logged
from tailcut.study.paper.tabulate import write_tables

with logged(snakemake.log[0], snakemake.rule):
    given, params = snakemake.input, snakemake.params
    write_tables(params.names, given.summaries, given.timed, params.run, Path("results"))
