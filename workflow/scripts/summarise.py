from tailcut.study.logs import logged
from tailcut.study.summary import summarise

with logged(snakemake.log[0], snakemake.rule):
    summarise(snakemake.params.task, snakemake.output.rows, snakemake.output.summary)
