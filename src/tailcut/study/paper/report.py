"""`REPORT.md`: the verdict first, then each table with ours beside theirs, the errata and the differences."""

from collections.abc import Iterator
from typing import Any

import jinja2
import pandas as pd

from tailcut.study.engine import findings
from tailcut.study.engine.declaration import Files, figure_files
from tailcut.study.engine.writers import format_number, to_markdown
from tailcut.study.paper import audit, claims, nidd, published, render
from tailcut.study.paper.differences import differences_figure
from tailcut.study.paper.figures import FIGURE_CAPTIONS
from tailcut.study.paper.layout import Table
from tailcut.study.paper.running_text import running_text
from tailcut.study.paper.status import SCORE_TOLERANCE, STATUSES
from tailcut.study.paper.summary import rows_in
from tailcut.study.paper.tables import CORRECTED_TABLES, METHOD_NAMES, PAPER_TABLES, data_label

PAGE, _CLAIMS, _PROSE = "results/REPORT.md", "results/claims.csv", "results/running_text.csv"
_PICTURE = "figures/differences"
FILES = [PAGE, _CLAIMS, _PROSE, *figure_files(_PICTURE)]


def make(files: Files) -> dict[str, Any]:
    """The report, its picture, and the tables of the claims and of the running text."""
    results = audit.read_results(files, {})
    rows = audit.against_paper(results)
    runs = claims.by_run(rows_in(files, "selections"), rows_in(files, "intervals"))
    verdicts, checks = findings.judge(claims.CLAIMS, runs)
    section_7 = [pd.read_csv(files[nidd.NUMBERS])] if nidd.NUMBERS in files else []
    prose = running_text(section_7, runs)
    by_method = audit.counts(rows.assign(method=rows["method"].map(_family)), "method")
    corrected = [files.get(render.table_path(name, "md")) for name in CORRECTED_TABLES]
    source = (published.DATA / "report.md.jinja").read_text(encoding="utf-8")
    page = jinja2.Template(source, trim_blocks=True, undefined=jinja2.StrictUndefined).render(
        total=len(published.printed_cells()),
        compared=len(rows),
        distinct=audit.count_distinct(rows),
        count={status: int((rows["status"] == status).sum()) for status in STATUSES},
        remarks=results.remarks(),
        full_size=all(size.has_papers_size for size in results.sizes.values()),
        score_tolerance=SCORE_TOLERANCE,
        by_method=to_markdown(by_method.rename(columns=str.capitalize)),
        rule=findings.RULE,
        claims=findings.section(verdicts, claims.OBSERVATIONS),
        key=render.KEY,
        tables=list(_tables(rows)),
        running_text=_prose(prose),
        errata_count=len(published.errata()),
        errata=_errata(rows),
        undetermined=_causes(rows[rows["status"] == "undetermined"]),
        differing=_causes(rows[rows["status"] == "differs"]),
        near_misses=_causes(rows[~rows["status"].isin(["undetermined", "differs"]) & rows["listed"]]),
        corrected=[path.read_text(encoding="utf-8") for path in corrected if path],
        figures={name: caption for name, caption in FIGURE_CAPTIONS.items() if section_7 or name != "2"},
    )
    return {PAGE: page, _CLAIMS: claims.table(checks), _PROSE: prose, _PICTURE: differences_figure(rows)}


def _family(method: str) -> str:
    return "EQD, its variants and Varty" if method.startswith(("eqd", "varty")) else METHOD_NAMES[method]


def _tables(rows: pd.DataFrame) -> Iterator[tuple[Table, str, list[str]]]:
    """Each table, its body, and the cells of its footnote."""
    for name, group in rows.groupby("table", sort=False):
        texts = render.beside_print(group)
        failures = [
            f"{data_label(*c.run[:2])}: {text}" for c, text in texts.items() if c.measure == "failure_percent"
        ]
        yield PAPER_TABLES[name], render.markdown(PAPER_TABLES[name].with_rows_in(texts), texts), failures


def _prose(prose: pd.DataFrame) -> str:
    body = []
    for row in prose.itertuples():
        digits = len(row.published.partition(".")[2])
        ours = format_number(row.reproduced, digits), _standard_error(row.mc_se, digits)
        body.append((row.section, row.quantity, row.published, *ours, row.status))
    header = ["Section", "Quantity", "Published", "Ours", "Standard error", "Status"]
    return to_markdown(pd.DataFrame(body, columns=header))


def _standard_error(se: float, digits: int = 3) -> str:
    return "" if pd.isna(se) else format_number(se, digits)


def _listing(rows: pd.DataFrame) -> pd.DataFrame:
    cells = [cell for _, cell in published.keys(rows)]
    return pd.DataFrame(
        {
            "Table": list(rows["table"]),
            "Cell": [f"{data_label(c.scenario, c.grid)}, {c.method}, {c.target}, {c.measure}" for c in cells],
            "Published": list(rows["published"]),
            "Ours": list(map(render.cell_text, cells, rows["reproduced"])),
            "Standard error": list(map(_standard_error, rows["mc_se"])),
        }
    )


def _errata(rows: pd.DataFrame) -> str:
    errata = published.errata()
    listed = rows[[key in errata for key in published.keys(rows)]]
    frame = _listing(listed).assign(Status=list(listed["status"]))
    frame.insert(3, "Authors' output", [errata[key] for key in published.keys(listed)])
    return to_markdown(frame)


def _causes(rows: pd.DataFrame) -> str:
    causes = rows["note"].mask(rows["note"] == rows["note"].shift(), "As above.")
    return to_markdown(_listing(rows).assign(Cause=list(causes))) if len(rows) else ""
