import io

import numpy as np
import pandas as pd
from hypothesis import given
from hypothesis import strategies as st

from tailcut.study.engine.writers import format_number, latex_tabular, table_forms, to_csv, to_markdown, write

FRAME = pd.DataFrame({"name": ["a|b", "5% & m_u"], "count": [1, 20], "value": [-0.12345, np.nan]})


def test_markdown_aligns_numbers_and_escapes_pipes():
    assert to_markdown(FRAME, digits=2, bold=[(0, 2)]).splitlines() == [
        "| name | count | value |",
        "| --- | ---: | ---: |",
        r"| a\|b | 1 | **-0.12** |",
        "| 5% & m_u | 20 | NA |",
    ]


def test_latex_escapes_text_and_spans_groups():
    grouped = FRAME.set_axis(pd.MultiIndex.from_tuples([("", "name"), ("G", "n"), ("G", "v")]), axis=1)
    text = latex_tabular(grouped)
    assert r"\multicolumn{2}{c}{G}" in text
    assert r"5\% \& m\_u & 20 & NA \\" in text
    assert "$-$0.123" in text
    assert to_csv(grouped).startswith("name,G: n,G: v\n")


def test_a_small_negative_number_is_not_minus_zero():
    assert format_number(-1e-9) == "0.000"


@given(st.lists(st.floats(-1e100, 1e100, allow_subnormal=False), min_size=1))
def test_csv_keeps_eight_digits(values):
    read = pd.read_csv(io.StringIO(to_csv(pd.DataFrame({"v": values}))), dtype=float)
    np.testing.assert_allclose(read["v"], values, rtol=1e-7)


def test_the_suffix_names_the_format(tmp_path):
    for name, content in table_forms("t", FRAME, caption="Title").items():
        write(content, tmp_path / name)
    assert (tmp_path / "t.csv").read_text().startswith("name,count,value\n")
    assert (tmp_path / "t.md").read_text().startswith("Title\n\n| name")
    assert r"\caption{Title}" in (tmp_path / "t.tex").read_text()
