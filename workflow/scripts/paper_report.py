from pathlib import Path

from tailcut.study.logs import logged
from tailcut.study.paper.report import write_report

with logged(snakemake.log[0], snakemake.rule):
    picture = [snakemake.output.png, snakemake.output.pdf]
    write_report(snakemake.input.rows, snakemake.input.section_7, Path("results"), picture)
