from tailcut.study.chunks import read_rows
from tailcut.study.logs import logged
from tailcut.study.paper.nidd import analyse
from tailcut.study.writers import write_csv

with logged(snakemake.log[0], snakemake.rule):
    numbers = analyse(read_rows(snakemake.input.rows), snakemake.params.settings, snakemake.output.figure)
    write_csv(numbers, snakemake.output.numbers)
