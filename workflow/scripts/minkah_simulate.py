from tailcut.study.chunks import replicates_of, write_rows
from tailcut.study.companions.minkah.simulate import simulate
from tailcut.study.logs import logged

with logged(snakemake.log[0], snakemake.rule):
    job, params = snakemake.wildcards, snakemake.params
    rows = simulate(job.law, int(job.n), replicates_of(job.chunk), seed=params.seed, **params.settings)
    write_rows(rows, snakemake.output[0])
