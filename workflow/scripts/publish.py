from pathlib import Path

from tailcut.study.engine.views import publish

message = publish(snakemake.params.task)
Path(snakemake.log[0]).write_text(message, encoding="utf-8")
print(message, end="")
