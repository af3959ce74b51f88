from pathlib import Path

from tailcut.study.logs import logged
from tailcut.study.paper.headline import headline

with logged(snakemake.log[0], snakemake.rule):
    text = headline(snakemake.params.names, snakemake.input.summaries, snakemake.params.run, Path("results"))
    print(text)
print(text)
