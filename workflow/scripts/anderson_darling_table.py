from tailcut.study.beyond.null_table import write_null_table
from tailcut.study.logs import logged

with logged(snakemake.log[0], snakemake.rule):
    write_null_table(snakemake.output[0])
