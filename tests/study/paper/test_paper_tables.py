import math

import pytest

from tailcut.study.engine.writers import write
from tailcut.study.paper import published, render
from tailcut.study.paper.layout import Cell
from tailcut.study.paper.tables import HEADLINE, PAPER_TABLES, TABLES
from tailcut.study.paper.tabulate import table_1
from tailcut.study.paper.values import Size, Value, table_values

FULL = Size(500, "", "r", 0)
PRINTED = published.printed_cells()


def as_printed(name):
    table = TABLES[name]
    return {
        table.source(c): Value(published.number(text), 0, 500)
        for (n, c), text in PRINTED.items()
        if n == name
    }


def form(name, suffix, more=None):
    return render.forms(TABLES[name], as_printed(name) | (more or {}), FULL)[render.table_path(name, suffix)]


def test_the_tables_have_a_place_for_every_published_cell():
    places = [(name, cell) for name, table in PAPER_TABLES.items() for cell in table.cells()]
    assert len(places) == len(set(places))
    assert len(PRINTED) == 809 and set(PRINTED) <= set(places)
    assert sum(name in HEADLINE for name, _ in PRINTED) == 73
    assert set(published.errata()) | set(published.explained()) <= set(PRINTED)


@pytest.mark.parametrize("name", ["published.csv", "errata.csv"])
def test_the_shipped_values_are_the_reference_ones(shared, name):
    assert (published.DATA / name).read_bytes() == (shared / "reference" / name).read_bytes()


@pytest.mark.parametrize("name", PAPER_TABLES)
def test_the_published_numbers_come_out_with_the_printed_digits(name, tmp_path):
    write(form(name, "csv"), tmp_path / "table.csv")
    texts = render.read_table(TABLES[name], tmp_path / "table.csv")
    assert texts == {cell: text for (table, cell), text in PRINTED.items() if table == name}


def test_table_3_is_laid_out_as_in_the_paper():
    markdown = form("3", "md")
    assert "| 2 | **2.447** | 2.717 | 7.097 | **3.119** | 3.484 | 22.916 |" in markdown
    assert "| 0 | **0.190** | 0.195 | 0.230 | **0.677** | 0.800 | 0.791 |" in markdown
    assert "Full size: 500 replicates" in markdown
    latex = form("3", "tex")
    assert latex.count(r"\begin{tabular}") == 2
    assert r"\multicolumn{3}{c}{Case 3} & \multicolumn{3}{c}{Case 4}" in latex


def test_failures_are_a_footnote_and_levels_follow_their_thresholds():
    level = {Cell("nidd", "0(1)93", "eqd", "level_percent", "median"): Value(3.0)}
    assert "2.4% (Case 1), 26.4% (Case 2)" in form("2", "md")
    assert "| 0 (1) 93 | 67.10 (3%) | NA |" in form("7", "md", level)


def test_a_tables_entry_chooses_the_variances_divisor():
    cells = [Cell(case, "0(5)95", "eqd", "1/n", "variance") for case in ("case1", "case4")]
    values = {c: Value(2) for c in cells} | {c._replace(measure="variance_n"): Value(1) for c in cells}
    assert [table_values(TABLES["S.3"], values)[c].value for c in cells] == [1, 2]
    assert [table_values(TABLES["S.11"], values)[c].value for c in cells] == [2, 2]


def test_a_smaller_or_fresh_run_says_so():
    assert "Smaller than the paper's size: 20 replicates" in str(Size(20, "", "r", 0))
    assert not Size(500, "10 x 200", "r", 0).has_papers_size
    assert "other than the paper's" in str(Size(500, "", "fresh", 0))
    assert "other than the paper's" in str(Size(500, "", "r", 7))


def test_table_1_is_the_papers():
    assert table_1()["results/tables/table_1.csv"].iloc[2].tolist() == [
        "Case 3",
        "U(0.5, 1.0)",
        400,
        "GPD(0.5, -0.05)",
        2000,
    ]
    assert table_1()["results/tables/table_1.csv"].iloc[3].tolist() == [
        "Case 4",
        "GPD_p(0.5, 0.1)",
        721,
        "GPD(0.6, 0.1)",
        279,
    ]


def test_a_failure_is_na():
    assert render.cell_text(Cell("nidd", "0(1)93", "wadsworth", "level_percent", "median"), math.nan) == "NA"
