import pandas as pd

from tailcut.study.chunks import replicates_of, write_rows
from tailcut.study.companions.top_k.simulate import choices, false_alarms
from tailcut.study.logs import logged

with logged(snakemake.log[0], snakemake.rule):
    replicates = replicates_of(snakemake.wildcards.chunk)
    sizes, options = snakemake.params.sizes, snakemake.params.options
    write_rows(pd.concat(choices(n, replicates, **options) for n in sizes), snakemake.output.choices)
    write_rows(false_alarms((sizes[0] + 1) // 4, replicates, **options), snakemake.output.independent)
