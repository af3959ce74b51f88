"""`REPORT.md`: the verdict first, then each table with ours beside theirs, the errata and the differences."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import jinja2
import pandas as pd

from tailcut.plots.style import save_figure
from tailcut.study.chunks import read_rows
from tailcut.study.paper import audit, claims, published, render
from tailcut.study.paper.captions import FIGURE_CAPTIONS
from tailcut.study.paper.differences import differences_figure
from tailcut.study.paper.layout import Table
from tailcut.study.paper.running_text import running_text
from tailcut.study.paper.status import SCORE_TOLERANCE, STATUSES
from tailcut.study.paper.tables import CORRECTED_TABLES, METHOD_NAMES, PAPER_TABLES, data_label
from tailcut.study.writers import format_number, to_markdown, write_csv, write_text

_MARKS = {"exact": "", "consistent": " ~", "erratum": " †", "differs": " ✗"}


def write_report(
    row_files: Sequence[str], section_7: Sequence[str], folder: Path, picture: Sequence[str]
) -> None:
    """Write the report, its picture, `claims.csv` and `running_text.csv`, from the folder's comparison."""
    results = audit.read_results(folder)
    rows = audit.against_paper(results)
    runs = claims.by_run(*(read_rows(path) for path in row_files))
    contrasts = claims.examine(runs)
    prose = running_text([pd.read_csv(path) for path in section_7], runs)
    write_csv(contrasts, folder / "claims.csv")
    write_csv(prose, folder / "running_text.csv")
    save_figure(differences_figure(rows), *picture)

    by_method = audit.counts(rows.assign(method=rows["method"].map(_family)), "method")
    corrected = [render.table_path(folder, name, "md") for name in CORRECTED_TABLES]
    source = (published.DATA / "report.md.jinja").read_text(encoding="utf-8")
    page = jinja2.Template(source, trim_blocks=True, undefined=jinja2.StrictUndefined).render(
        total=len(published.printed_cells()),
        compared=len(rows),
        count={status: int((rows["status"] == status).sum()) for status in STATUSES},
        remarks=results.remarks(),
        full_size=all(size.has_papers_size for size in results.sizes.values()),
        score_tolerance=SCORE_TOLERANCE,
        standard_errors=claims.STANDARD_ERRORS,
        fewest_replicates=claims.FEWEST_REPLICATES,
        by_method=to_markdown(by_method.rename(columns=str.capitalize)),
        claims=_claims(contrasts),
        tables=list(_tables(rows)),
        running_text=_prose(prose),
        errata_count=len(published.errata()),
        errata=_errata(rows),
        differing=_causes(rows[rows["status"] == "differs"]),
        near_misses=_causes(rows[(rows["status"] != "differs") & rows["listed"]]),
        corrected=[path.read_text(encoding="utf-8") for path in corrected if path.is_file()],
        figures={name: caption for name, caption in FIGURE_CAPTIONS.items() if section_7 or name != "2"},
    )
    write_text(page, folder / "REPORT.md")


def _family(method: str) -> str:
    return "EQD, its variants and Varty" if method.startswith(("eqd", "varty")) else METHOD_NAMES[method]


def _claims(contrasts: pd.DataFrame) -> str:
    margins = {claim.text: claim.margin for claim in claims.CLAIMS}
    body = []
    for text, group in contrasts.groupby("claim", sort=False):
        beyond = group["difference"] if margins[text] is None else group["difference"].abs() - margins[text]
        worst = group.loc[(beyond / group["se"]).fillna(0).idxmax()]
        tally = " / ".join(str((group["outcome"] == o).sum()) for o in ("for", "within noise", "against"))
        size = f"{format_number(worst['difference'])} ± {format_number(worst['se'])}"
        weakest = f"{size} ({worst['data']}, {worst['target']}, {worst['quantity']})"
        body.append((text, f"**{claims.verdict(list(group['outcome']))}**", tally, weakest))
    header = [
        "Claim",
        "Verdict",
        "For / within noise / against",
        "Weakest evidence: difference ± standard error",
    ]
    return to_markdown(pd.DataFrame(body, columns=header))


def _tables(rows: pd.DataFrame) -> Iterator[tuple[Table, str, list[str]]]:
    """Each table, its body, and the cells of its footnote."""
    for name, group in rows.groupby("table", sort=False):
        texts = {
            cell: f"{render.cell_text(cell, row.reproduced)} ({row.published}){_MARKS[row.status]}"
            for (_, cell), row in zip(published.keys(group), group.itertuples(), strict=True)
        }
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
