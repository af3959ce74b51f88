from tailcut.study.beyond.figure import write_figure
from tailcut.study.beyond.report import read_tables, write_report
from tailcut.study.logs import logged

with logged(snakemake.log[0], snakemake.rule):
    tables = read_tables(dict(snakemake.input.items()))
    write_report(tables, snakemake.params.settings, snakemake.output.report)
    write_figure(tables, snakemake.params.settings, snakemake.output.figure)
