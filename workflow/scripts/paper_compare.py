from pathlib import Path

from tailcut.study.logs import logged
from tailcut.study.paper.comparison import write_comparison

with logged(snakemake.log[0], snakemake.rule):
    params = snakemake.params
    write_comparison(params.names, snakemake.input.summaries, params.run, Path("results"), keep_others=False)
