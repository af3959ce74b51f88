import sys
from pathlib import Path

from tailcut.study.beyond.outputs import make_tables, write_tables
from tailcut.study.beyond.plugin_warnings import plugin_warnings
from tailcut.study.logs import logged

with logged(snakemake.log[0], snakemake.rule):
    stamp = Path(snakemake.input.stamp)
    for old in set(stamp.parent.glob("*.stamp")) - {stamp}:
        old.unlink()
    tables = make_tables(dict(snakemake.input.items()), snakemake.params.settings)
    write_tables(tables, dict(snakemake.output.items()))

for line in plugin_warnings(tables, snakemake.params.settings):
    print(line, file=sys.stderr)
