from pathlib import Path

from tailcut.study.chunks import read_rows
from tailcut.study.companions.northrop_coleman.outputs import write_outputs
from tailcut.study.companions.northrop_coleman.tables import CELL
from tailcut.study.logs import logged

with logged(snakemake.log[0], snakemake.rule):
    settings = snakemake.params.settings
    power, null = (
        read_rows(snakemake.input[study], replicates=settings[study]["runs"], by=CELL)
        for study in ("power", "null_distribution")
    )
    folders = (Path(snakemake.output[kind][0]).parent for kind in ("results", "pictures"))
    write_outputs(power, null, settings, snakemake.params.seed, *folders)
