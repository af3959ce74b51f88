from pathlib import Path

from tailcut.study.chunks import read_rows
from tailcut.study.companions.northrop.outputs import write_outputs
from tailcut.study.companions.northrop.simulate import CELLS
from tailcut.study.logs import logged

with logged(snakemake.log[0], snakemake.rule):
    settings = snakemake.params.settings
    priors, strategies = (
        read_rows(snakemake.input[study], replicates=settings[study]["runs"], by=cell)
        for study, cell in CELLS.items()
    )
    wave_files = dict(zip(snakemake.params.sites, snakemake.input.waves, strict=True))
    folders = (Path(snakemake.output[kind][0]).parent for kind in ("results", "pictures"))
    write_outputs(priors, strategies, wave_files, settings, snakemake.params.seed, *folders)
