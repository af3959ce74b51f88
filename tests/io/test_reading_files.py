"""Files as people save them give the values of a clean file, or a message that names the way out."""

import datetime
import io
import re

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import tailcut
from tailcut.io import grid, sources

VALUES = [1234.5, 12.25, -3.5, 7.0, 0.125]
DAYS = ["2001-03-14", "2001-03-15", "2001-03-16", "2001-04-02", "2001-04-03"]
ROWS = "".join(f"{day},York,{value}\n" for day, value in zip(DAYS, VALUES, strict=True))
CLEAN = "date,station,flow\n" + ROWS
COLUMN = "".join(f"{value}\n" for value in VALUES)
GERMAN = CLEAN.replace(",", ";").replace(".", ",")

pytestmark = pytest.mark.filterwarnings("ignore::tailcut.TailcutWarning")


def read(content, *column, **options):
    data = content.encode() if isinstance(content, str) else content
    return tailcut.read_data(io.BytesIO(data), *column, **options)


def numbered(template):
    return "".join(template.format(i + 1, value) for i, value in enumerate(VALUES))


DATED = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-be"),
    "utf-32": CLEAN.encode("utf-32"),
    "cp1252": CLEAN.replace("York", "Münster").encode("cp1252"),
    "shift-jis": CLEAN.replace("York", "表東京").encode("cp932"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "doubled cr": CLEAN.replace("\n", "\r\r\n"),
    "end-of-file mark": CLEAN + "\x1a",
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", "|"),
    "spaces": CLEAN.replace(",", " "),
    "aligned": CLEAN.replace(",", "    ").replace("York", "New York"),
    "spaces and decimal comma": GERMAN.replace(";", " "),
    "padded": CLEAN.replace(",", " , "),
    "markdown": "| date | station | flow |\n|---|---|--:|\n"
    + "".join(f"|{r}|\n" for r in ROWS.replace(",", "|").split()),
    "decimal comma": GERMAN,
    "thousands points": GERMAN.replace("1234", "1.234"),
    "thousands spaces": GERMAN.replace("1234", "1\u202f234"),
    "thousands commas": CLEAN.replace("1234.5", '"1,234.5"'),
    "thousands apostrophes": CLEAN.replace("1234", "1'234"),
    "accounts": CLEAN.replace("1234.5", '"£1,234.50"').replace("-3.5", "(£3.50)"),
    "typographic minus": CLEAN.replace("-3.5", "\u22123.5"),
    "capitals": CLEAN.upper(),
    "declared separator": "sep=;\n" + GERMAN,
    "title": "River Nidd, at Hunsingore\n\n" + CLEAN,
    "padded title": "River Nidd,,\n,,\n" + CLEAN,
    "title over spaces": "Daily flows 2001\n" + CLEAN.replace(",", " "),
    "details": "Station,27001\nArea,484.3\nFrom,2001-03-14\n" + CLEAN,
    "padded details": "Station,,27001\nArea,,484.3\n\n" + CLEAN,
    "comments": "# it's \"raw\n% data\n" + CLEAN.replace("\n2001-04-02", "\n# moved, 3 m\n2001-04-02"),
    "commented header": "# made today\n#date,station,flow\n" + ROWS,
    "units": "date,station,flow\n,,m3/s\n" + ROWS,
    "full units": "date,station,flow\nyyyy-mm-dd,-,[m³/s]\n" + ROWS,
    "two header rows": "Details,,Values\n" + CLEAN,
    "blank rows": CLEAN.replace("\n2001-04", "\n\n,,\n  \n2001-04") + ",,\n\n",
    "trailing separators": CLEAN.replace("\n", ",\n"),
    "trailing separators in rows only": "date,station,flow\n" + ROWS.replace("\n", ",\n"),
    "total": CLEAN + "Total,,1250.375\n",
    "statistic named in each row": CLEAN.replace("\n", ",mean\n").replace("flow,mean", "flow,kind"),
    "remark": CLEAN + "\nSource: the agency\n",
    "joined files": CLEAN.replace("2001-04-02", "date,station,flow\n2001-04-02"),
    "line break in a name": CLEAN.replace("York", '"Old\nYork"', 1),
    "semicolons in text": CLEAN.replace("York", "a;b"),
    "zoo's row names": "station flow\n" + ROWS.replace(",", " "),
}


@pytest.mark.parametrize("form", DATED)
def test_a_dated_table_in_any_form(form):
    for column in (None, "Flow"):
        series = read(DATED[form], column)
        assert series.tolist() == VALUES
        assert list(series.index) == list(pd.to_datetime(DAYS))


UNDATED = {
    "no header": COLUMN,
    "two-word header": "Peak flow\n" + COLUMN,
    "header with a comma": "Flow, m3/s\n" + COLUMN,
    "title, header and units": "River Nidd, 1934 to 1969\nflow\nm3/s\n" + COLUMN,
    "numpy's header": "# flow\n" + "".join(f"{value:.18e}\n" for value in VALUES),
    "indented": "".join(f"{value:10.3f}\n" for value in VALUES),
    "quoted": numbered('"{1}"\n'),
    "decimal comma": "flow\n" + COLUMN.replace(".", ","),
    "decimal comma, no header": COLUMN.replace(".0\n", "\n").replace(".", ","),
    "bare thousands": "flow\n" + COLUMN.replace("1234", "1,234"),
    "spaced thousands": "flow\n" + COLUMN.replace("1234", "1 234"),
    "write.csv": '"","flow"\n' + numbered('"{}",{}\n'),
    "write.csv2": '"";"flow"\n' + numbered('"{}";{}\n').replace(".", ","),
    "write.table": '"flow"\n' + numbered('"{}" {}\n'),
    "write.table with commas": "flow\n" + numbered("{},{}\n"),
    "write.table without names": numbered('"{}" {}\n'),
    "pandas": pd.Series(VALUES, name="flow").to_csv(),
    "pandas without a name": pd.Series(VALUES).to_csv(),
    "pandas without name or index": pd.Series(VALUES).to_csv(index=False),
    "details like data": "Station,27001\nArea,484.3\n\nsite,flow\n" + numbered("s{},{}\n"),
    "dash for a unit": "site,flow\n,-\n" + numbered("s{},{}\n"),
}


@pytest.mark.parametrize("form", UNDATED)
def test_a_column_in_any_form(form):
    assert read(UNDATED[form]).tolist() == VALUES


@given(
    st.lists(st.integers(-(10**9), 10**9), min_size=3, max_size=40),
    st.sampled_from([(",", ".", ""), (";", ",", "."), ("\t", ",", " "), (";", ".", "'"), ("|", ".", ",")]),
    st.sampled_from(["utf-8", "utf-16", "cp1252"]),
    st.sampled_from(["\n", "\r\n", "\r"]),
)
def test_any_numbers_come_back_exactly(cents, marks, encoding, end):
    separator, decimal, thousands = marks
    spelling = str.maketrans({".": decimal, ",": thousands})
    lines = [f"rivière{separator}débit"] + [
        f"Nidd{separator}" + f"{c / 100:,.2f}".translate(spelling) for c in cents
    ]
    assert read(end.join(lines).encode(encoding), "DÉBIT").tolist() == [c / 100 for c in cents]


def test_a_name_gives_its_code_page_away():
    assert read("a,расход\n1,2.5\n2,3.5\n".encode("cp1251"), "Расход").tolist() == [2.5, 3.5]


@pytest.mark.parametrize("word", ["", "NA", "n/a", "NaN", "#N/A", "#DIV/0!", "-", "null"])
@pytest.mark.parametrize("row", [0, 2, 4])
def test_missing_values_keep_their_rows(word, row):
    cells = [word if i == row else str(value) for i, value in enumerate(VALUES)]
    expected = [np.nan if i == row else value for i, value in enumerate(VALUES)]
    table = "site,flow\n" + "".join(f"York,{cell}\n" for cell in cells)
    np.testing.assert_array_equal(read(table), expected)
    if word != "-" or row:
        np.testing.assert_array_equal(read("flow\n" + "\n".join(cell or '""' for cell in cells)), expected)


def test_a_column_that_starts_with_a_long_gap():
    series = read("flow\n" + "NA\n" * 2000 + COLUMN)
    assert (series.name, series.isna().sum(), series.dropna().tolist()) == ("flow", 2000, VALUES)


def test_codes_of_the_user():
    series = read("flow\n1.5\n-999.00\nM\n2.5\n3.5\n", missing=[-999, "m"])
    np.testing.assert_array_equal(series, [1.5, np.nan, np.nan, 2.5, 3.5])


@pytest.mark.parametrize(
    ("content", "message", "options", "expected"),
    [
        ("a,b\n1.5,2.5\n3.5,4.5\n", "'a', 'b'.*column=", {"column": "b"}, [2.5, 4.5]),
        ("1.5 2.5\n3.5 4.5\n", "column=2", {"column": 1}, [1.5, 3.5]),
        ("a,a\n1.5,2.5\n3.5,4.5\n", "2 columns", {"column": 2}, [2.5, 4.5]),
        ('x\n"1,234"\n987\n', "1,234.*decimal=','.*decimal='.'", {"decimal": "."}, [1234, 987]),
        ("x\n1,234\n2,345\n5,678\n", "1,234.*ambiguous", {"decimal": ","}, [1.234, 2.345, 5.678]),
        ("s;x\na;1.234\nb;987\n", "1.234.*ambiguous", {"decimal": ","}, [1234, 987]),
        ("97,24\n189,12\n", "one number or two.*separator='none'", {"separator": "none"}, [97.24, 189.12]),
        ("x\n1\ninf\n2\n", "line 3.*finite.*missing='inf'", {"missing": "inf"}, [1, np.nan, 2]),
        ("Nidd\n1934\nflow\n1.5\n2.5\n", "header_line=3", {"header_line": 3}, [1.5, 2.5]),
    ],
)
def test_what_is_ambiguous_names_the_option_that_settles_it(content, message, options, expected):
    with pytest.raises(ValueError, match=message):
        read(content)
    np.testing.assert_array_equal(read(content, **options), expected)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        ("date,flow\n", "no numbers"),
        ("x\n<0.1\n2.5\n3.5\n", "'<0.1' in line 2"),
        ("12.5*\n2.5\n3.5\n", r"'12.5\*' in line 1"),
        ("x\nabout 12\n2.5\n3.5\n", "'about 12' in line 2"),
        ("x\n2.5\n3.5\nabout 12\n", "'about 12' in line 4"),
        ("x\n1.5\n\nbroken\n2.5\n3.5\n", "'broken' in line 4"),
        ("s,x\nA,broken\nA,2.5\nA,3.5\n", "'broken' in line 2"),
        ("x\n1.5\n10²\n2.5\n", "line 3"),
        (CLEAN.replace("1234.5", "dry"), "'dry' in line 2"),
        (CLEAN.replace("12.25", "12,25"), "line 3 has 4 cells where 3"),
        ("date,flow\n2001-01-01,12,5\n2001-01-02,13,5\n", "line 2 has 3 cells where 2"),
        ("site,flow\nA,12,5\nB,13,5\nC,14,5\n", "line 2 has 3 cells where 2|2 columns are numeric"),
        ("a b c\n1 2 3\n4 6\n7 8 9\n5 5 5\n", "line 3 has 2 cells"),
        (CLEAN.replace("York", '"York', 1), "line 2 opens a quotation mark"),
        (GERMAN.replace("12,25", "12.25"), "decimal point.*decimal comma"),
        ("x\n$5\n€6\n$7\n", "currencies"),
        (b"\x1f\x8b\x08\x00", "compressed"),
        (bytes(range(256)) * 4, "not a text"),
        (b"PK\x03\x04 and no more", "damaged"),
        (b"\xd0\xcf\x11\xe0 and no more", "damaged"),
        (b"PAR1\x00 and no more", "damaged"),
    ],
)
def test_no_row_is_misread_in_silence(content, message):
    with pytest.raises(ValueError, match=message):
        read(content)


def test_what_is_left_out_is_said():
    with pytest.warns(
        tailcut.TailcutWarning,
    ) as raised:
        series = read(
            "Nidd\ndate,station,flow\n,,m3/s\n" + ROWS.replace("\n", "\n#2001,York,9\n\n", 1) + "Sum,,3"
        )
    notes = " ".join(series.attrs["notes"])
    assert series.attrs["unit"] == "m3/s"
    assert all(part in notes for part in ("1 line above", "units", "1 blank line"))
    assert re.match("Line 11.*total.*1 comment", " ".join(str(warning.message) for warning in raised))


@given(st.text('0123456789,.;"\t\n -/:aeNT#', max_size=60))
def test_any_text_is_read_or_refused_with_a_value_error(text):
    try:
        series = read(text)
    except ValueError as error:
        assert type(error) is ValueError
    else:
        assert 0 < len(series) <= text.count("\n") + 1


def workbook(**sheets):
    book, data = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(data)
    return data.getvalue()


def test_a_workbook_with_a_title_an_offset_and_a_number_stored_as_text():
    rows = [[None, datetime.date.fromisoformat(day), value] for day, value in zip(DAYS, VALUES, strict=True)]
    rows[1][2] = "12,25"
    series = read(workbook(Notes=[["About"]], Data=[["Nidd"], [], [None, "Date", "Flow"], *rows]))
    assert series.tolist() == VALUES
    assert list(series.index) == list(pd.to_datetime(DAYS))


def test_two_sheets_of_numbers_need_a_choice():
    data = workbook(A=[[i + 0.5] for i in range(20)], B=[[1.234]] * 20)
    with pytest.raises(ValueError, match=r"'A', 'B'.*sheet="):
        read(data)
    assert read(data, sheet="b").tolist() == read(data, sheet=2).tolist() == [1.234] * 20


def test_an_old_workbook(request):
    series = tailcut.read_data(request.path.with_name("flows.xls"))
    assert series.tolist() == VALUES
    assert list(series.index) == list(pd.to_datetime(DAYS))


@pytest.mark.parametrize("dtype", ["float64", "float32", "Float64", "str"])
def test_parquet(dtype):
    values = pd.Series([0.1, 1234.5, None, 1e-7], index=pd.date_range("2001", periods=4, tz="Asia/Tokyo"))
    series = read(values.astype(dtype).to_frame("flow").assign(tags=[[1]] * 4).to_parquet())
    np.testing.assert_array_equal(series, values)
    assert series.index[0] == pd.Timestamp("2000-12-31 15:00")


def test_limits_refuse_before_reading(tmp_path, monkeypatch):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(grid.MAX_FILE_BYTES + 1)
    with pytest.raises(ValueError, match="larger than 500 MB"):
        tailcut.read_data(tmp_path / "huge.csv")
    with pytest.raises(ValueError, match="more than 10,000,000 rows"):
        read(b"1\n" * (grid.MAX_ROWS + 1))
    with pytest.raises(ValueError, match="more than 2,000 columns"):
        read("1.5;" * 2001)
    monkeypatch.setattr(sources, "MAX_FILE_BYTES", 10)
    with pytest.raises(ValueError, match="larger than"):
        read(CLEAN)
