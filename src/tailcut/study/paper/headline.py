"""What `make` ends with: Tables 2, 3 and 7 beside the print, and the verdict."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from tailcut.study.engine.declaration import MESSAGE, Files
from tailcut.study.paper import audit, comparison, render
from tailcut.study.paper.status import STATUSES
from tailcut.study.paper.tables import PAPER_TABLES


def make(files: Files, names: Sequence[str], run: Mapping[str, Any], quoted: Mapping[str, Any]) -> Any:
    """These tables' rows of the comparison, and what to tell the person who asked for them."""
    if not names:
        return {MESSAGE: "The config asks for none of the runs of Tables 2, 3 and 7.\n"}
    made = comparison.make(files, names, run, quoted)
    rows, sizes = (made[path] for path in comparison.FILES)
    count = rows["status"].value_counts()
    tally = ", ".join(f"{count[status]} {status}" for status in STATUSES if status in count)
    lines = [
        *(_table(name, group) for name, group in rows.groupby("table", sort=False)),
        f"\nA cell reads: ours (printed), or one number where they are the same.\n{render.KEY}",
        f"Of {len(rows)} cells, failure rates included: {tally}.",
        *audit.size_remarks(comparison.sizes_of(sizes)),
        "The tables are in results/tables, and `tailcut compare --all` explains each mark.",
        "docs/terms.md names the methods, and docs/reproduction.md defines the statuses.\n",
    ]
    return made | {MESSAGE: "\n".join(lines)}


def _table(name: str, rows: pd.DataFrame) -> str:
    texts = render.beside_print(rows, brief=True)
    table = PAPER_TABLES[name].with_rows_in(texts)
    bodies = (frame.to_string(index=False) for frame, _ in render.panels(table, texts))
    lines = (line.rstrip() for body in bodies for line in body.splitlines() if line.strip())
    title = table.title.partition(", with their levels")[0]
    return "\n".join([f"\nTable {name}. {title}.", *lines])
