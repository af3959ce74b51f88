from tailcut._process import collect_rarely

collect_rarely()

from tailcut.study.engine import jobs

with jobs.logged(snakemake.log[0], snakemake.rule):
    jobs.summarise(snakemake.params.task, snakemake.output.folder)
