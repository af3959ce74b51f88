from tailcut.study.chunks import replicates_of, write_rows
from tailcut.study.companions.northrop.simulate import simulate_study
from tailcut.study.logs import logged

with logged(snakemake.log[0], snakemake.rule):
    replicates = replicates_of(snakemake.wildcards.chunk)
    rows = simulate_study(
        snakemake.wildcards.study, replicates, snakemake.params.design, snakemake.params.seed
    )
    write_rows(rows, snakemake.output[0])
