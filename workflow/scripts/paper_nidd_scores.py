from tailcut.study.chunks import read_rows
from tailcut.study.logs import logged
from tailcut.study.paper.nidd_scores import northrop_scores
from tailcut.study.seeds import Seeding
from tailcut.study.writers import write_csv

with logged(snakemake.log[0], snakemake.rule):
    rows, params = read_rows(snakemake.input.rows), snakemake.params
    write_csv(northrop_scores(rows, params.settings, Seeding.of(params.seeding)), snakemake.output.scores)
