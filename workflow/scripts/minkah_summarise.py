from tailcut.study.companions.minkah.summary import summarise_files
from tailcut.study.logs import logged
from tailcut.study.writers import write_csv

with logged(snakemake.log[0], snakemake.rule):
    params = snakemake.params
    write_csv(summarise_files(params.cells, params.runs, params.points), snakemake.output[0])
