from tailcut.study.companions.report import write_report
from tailcut.study.logs import logged

with logged(snakemake.log[0], snakemake.rule):
    write_report(dict(snakemake.input.items()), snakemake.output[0], snakemake.params.reduced_to)
