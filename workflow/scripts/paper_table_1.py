from tailcut.study.logs import logged
from tailcut.study.paper.specifications import CAPTION, NOTE, table_1
from tailcut.study.writers import write_table

with logged(snakemake.log[0], snakemake.rule):
    write_table(table_1(), *snakemake.output.tables, caption=CAPTION, notes=[NOTE])
