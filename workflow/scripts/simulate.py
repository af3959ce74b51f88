from tailcut.study.logs import logged
from tailcut.study.samples import simulate

with logged(snakemake.log[0], snakemake.rule):
    simulate(snakemake.params.task, snakemake.output.samples)
