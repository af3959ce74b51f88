from tailcut.study.companions.minkah.outputs import write_applications
from tailcut.study.logs import logged

with logged(snakemake.log[0], snakemake.rule):
    write_applications(snakemake.params.settings, snakemake.output)
