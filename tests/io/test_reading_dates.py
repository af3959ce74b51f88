"""Dates in any usual spelling, against Python's own calendar."""

import datetime
import io

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import tailcut

STAMPS = [
    datetime.datetime(1999, 12, 31, 23, 30),
    datetime.datetime(2000, 2, 29, 0, 15),
    datetime.datetime(2000, 3, 4, 12, 5),
]


def stamps_of(cells, header="date", separator=";", **options):
    text = f"{header}{separator}flow\n" + "".join(f"{cell}{separator}{i}.5\n" for i, cell in enumerate(cells))
    return tailcut.read_data(io.StringIO(text), **options).index.to_numpy().tolist()


@pytest.mark.parametrize(
    "pattern",
    [
        *(
            "%Y-%m-%d",
            "%Y/%m/%d",
            "%Y.%m.%d",
            "%Y%m%d",
            "%d/%m/%Y",
            "%m/%d/%Y",
            "%d.%m.%Y",
            "%d-%m-%Y",
            "%d/%m/%y",
        ),
        *("%d %b %Y", "%d-%b-%y", "%d%b%Y", "%B %d, %Y", "%A, %d %B %Y", "%Y-%b-%d", "%Y年%m月%d日"),
        *("%Y-%m", "%b %Y", "%m/%Y", "%Y-%m-%d %H:%M", "%Y-%m-%dT%H:%M:%S", "%Y-%m-%dT%H:%M:%S.000Z"),
        *("%Y%m%dT%H%M%S", "%Y%m%d%H%M", "%Y%m%d%H", "%m/%d/%Y %I:%M %p", "%d.%m.%Y, %H:%M", "%Y%m%d %H:%M"),
        *("%a %b %d %H:%M:%S %Y", "%a, %d %b %Y %H:%M:%S GMT", "%d%b%Y:%H:%M:%S", "%H:%M %d/%m/%Y"),
    ],
)
def test_spellings(pattern):
    cells = [stamp.strftime(pattern) for stamp in STAMPS]
    assert stamps_of(cells) == [datetime.datetime.strptime(cell, pattern) for cell in cells]


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("14. März 2001", "2001-03-14"),
        ("1er août 2001", "2001-08-01"),
        ("March 3rd, 2001", "2001-03-03"),
        ("2001-03-14 24:00", "2001-03-15"),
        ("2001-03-14T01:00:00+02:00", "2001-03-13T23:00"),
        ("2001-03-14 01:00:00-0530", "2001-03-14T06:30"),
        ("0622-07-16", "0622-07-16"),
        ("25/12/1500", "1500-12-25"),
        ("2500-01-01 06:00", "2500-01-01T06:00"),
        ("36964.25", "2001-03-14T06:00"),
        ("984549600", "2001-03-14T06:00"),
        ("2001.5", "2001-07-02T12:00"),
    ],
)
def test_single_cases(cell, expected):
    assert stamps_of([cell] * 3) == [datetime.datetime.fromisoformat(expected)] * 3


@given(st.lists(st.datetimes(datetime.datetime(1000, 1, 1)), min_size=1, max_size=20), st.booleans())
def test_any_century_in_any_order(stamps, day_first):
    stamps = [stamp.replace(microsecond=0) for stamp in stamps]
    cells = [stamp.strftime(f"{'%d/%m' if day_first else '%m/%d'}/%Y %H:%M:%S") for stamp in stamps]
    assert stamps_of(cells, date_format="dmy" if day_first else "mdy") == stamps


@pytest.mark.parametrize(
    ("header", "pattern", "separator"),
    [
        ("Date,Time", "%Y-%m-%d,%H:%M", ","),
        ("date", "%Y-%m-%d %H:%M", " "),
        ("date time", "%d/%m/%Y %H:%M", " "),
        ("YEAR,MONTH,DAY,HOUR,MINUTE", "%Y,%m,%d,%H,%M", ","),
    ],
)
def test_a_stamp_in_several_columns(header, pattern, separator):
    assert stamps_of([stamp.strftime(pattern) for stamp in STAMPS], header, separator) == STAMPS


def test_two_digit_years_stay_in_one_stretch():
    years = [stamp.year for stamp in stamps_of([f"25/12/{year % 100:02}" for year in range(1934, 2012)])]
    assert years == list(range(1934, 2012))


def test_ambiguous_dates_name_both_readings():
    cells = ["03/04/2001", "04/04/2001", "05/04/2001"]
    with pytest.raises(ValueError, match=r"03/04/2001.*'dmy'.*2001-04-03.*'mdy'.*2001-03-04"):
        stamps_of(cells)
    assert stamps_of(cells, date_format="mdy")[0] == datetime.datetime(2001, 3, 4)
    assert stamps_of(cells, date_format="%d/%m/%Y")[0] == datetime.datetime(2001, 4, 3)


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        (["13/04/2001", "04/14/2001", "05/04/2001"], "not all written one way.*line 3.*line 2"),
        (["2001-02-28", "2001-02-29", "2001-03-01"], "'2001-02-29' in line 3 .* not a date"),
        (["2001-02-27 10:00", "2001-02-28 25:00", "2001-03-01 10:00"], "line 3 .* not a date"),
        (["2001-02-27", "soon", "2001-03-01"], "'soon' in line 3"),
        (["1", "2", "3"], "cannot tell what dates"),
    ],
)
def test_bad_dates_are_refused(cells, message):
    with pytest.raises(ValueError, match=message):
        stamps_of(cells, time_column="date")


def test_two_columns_of_dates_need_a_choice():
    text = "start,end,flow\n2001-01-01,2001-01-03,1.5\n2001-02-01,2001-02-03,2.5\n"
    with pytest.raises(ValueError, match="time_column='start'"):
        tailcut.read_data(io.StringIO(text))
    assert tailcut.read_data(io.StringIO(text), time_column="END").index[0] == np.datetime64("2001-01-03")
