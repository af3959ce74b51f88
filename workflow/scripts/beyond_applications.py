from tailcut.study.beyond.applications import apply
from tailcut.study.chunks import write_rows
from tailcut.study.logs import logged

with logged(snakemake.log[0], snakemake.rule):
    write_rows(apply(snakemake.params.task), snakemake.output[0])
