from tailcut.study.companions.minkah.outputs import write_figures
from tailcut.study.logs import logged

with logged(snakemake.log[0], snakemake.rule):
    write_figures(snakemake.input[0], snakemake.params.stems, snakemake.params.curves, snakemake.output)
