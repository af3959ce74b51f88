from tailcut.study.beyond.intervals import bootstrap
from tailcut.study.chunks import write_rows
from tailcut.study.logs import logged

with logged(snakemake.log[0], snakemake.rule):
    write_rows(bootstrap(snakemake.params.task), snakemake.output[0])
