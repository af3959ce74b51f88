from tailcut.study.intervals import bootstrap
from tailcut.study.logs import logged

with logged(snakemake.log[0], snakemake.rule):
    bootstrap(snakemake.params.task, snakemake.input.selections, snakemake.output.rows)
