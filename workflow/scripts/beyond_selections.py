from tailcut.study.beyond.selections import select
from tailcut.study.chunks import write_rows
from tailcut.study.logs import logged

with logged(snakemake.log[0], snakemake.rule):
    write_rows(select(snakemake.params.task), snakemake.output[0])
