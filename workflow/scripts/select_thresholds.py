from tailcut.study.logs import logged
from tailcut.study.selection import select

with logged(snakemake.log[0], snakemake.rule):
    select(snakemake.params.task, snakemake.input.earlier, snakemake.output.rows)
