from tailcut.study.logs import logged
from tailcut.study.manifest import write_manifest
from tailcut.study.summary import read_summary, write_summary

with logged(snakemake.log[0], snakemake.rule):
    write_summary(read_summary(*snakemake.input.summaries), snakemake.output.summary)
    write_manifest(snakemake.output.manifest, snakemake.params.settings, snakemake.params.code)
