from pathlib import Path

from tailcut.study.logs import logged
from tailcut.study.paper.figures import write_figures

with logged(snakemake.log[0], snakemake.rule):
    write_figures(snakemake.params.settings, Path("figures"))
