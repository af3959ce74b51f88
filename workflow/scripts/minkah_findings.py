from tailcut.study.companions.minkah.outputs import write_report
from tailcut.study.logs import logged

with logged(snakemake.log[0], snakemake.rule):
    write_report(snakemake.params.settings, snakemake.params.stems, snakemake.input, snakemake.output)
