"""Tables in no known format: their headers, their dates, their codes, and rows chosen by another column."""

import io

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import tailcut

pytestmark = pytest.mark.filterwarnings("ignore::tailcut.TailcutWarning")

X = np.round(np.random.default_rng(1).gamma(2, 1, 100), 2)
DAYS = pd.date_range("2001-01-01", periods=100)


def read(lines, **options):
    return tailcut.read_data(io.StringIO("\n".join(lines) + "\n"), **options)


def rows(pattern, times=DAYS, values=X):
    return [time.strftime(pattern).format(value) for time, value in zip(times, values, strict=True)]


HEADERS = {
    "a comment below a legend": (
        ["Source: invented", "", "DAY = date (year, month, day)", "", "# ID,YYYYMMDD,rain", ""],
        "7,%Y%m%d,{}",
    ),
    "below a legend": (["rain = in mm, daily", "1 = wet, 0 = dry", "", "ID,YYYYMMDD,rain"], "7,%Y%m%d,{}"),
    "ending as each row does": (["ID;OBS_DATE;rain;end"], "7;%Y%m%d;{};end"),
    "below bare numbers": (["44.0", "120.0", "5000", "Year Mnth Day rain"], "%Y %m %d {}"),
    "two comments": (["#YY MM DD rain wind", "#yr mo dy mm m/s"], "%Y %m %d {} 3.5"),
    "in German": (["Jahr;Monat;Tag;rain"], "%Y;%m;%d;{}"),
}


@pytest.mark.parametrize(("header", "pattern"), HEADERS.values(), ids=HEADERS)
def test_headers_and_dates_are_found(header, pattern):
    series = read([*header, *rows(pattern)], column="rain")
    assert (series.name, series.tolist(), series.index.tolist()) == ("rain", X.tolist(), DAYS.tolist())


def test_a_header_in_a_comment_can_be_named_by_its_line():
    assert read(["# day,rain", "# checked", "# twice", *rows("%Y-%m-%d,{}")], header_line=1).name == "rain"


def test_a_last_detail_is_no_header():
    assert read(["station,id,9", "data,last,2001-04-10", *rows("%Y-%m-%d,{}")]).name == "value"


@pytest.mark.parametrize(
    ("header", "pattern", "step"),
    [
        ("YYYY MM DD hh mm hs", "%Y %m %d %H %M {}", "10min"),
        ("YYYYMMDD HHMM hs", "%Y%m%d %H%M {}", "10min"),
        ("yyyymmddhh hs", "%Y%m%d%H {}", "h"),
        ("date hour hs", "%Y%m%d %H {}", "h"),
    ],
)
def test_times_of_day_in_parts(header, pattern, step):
    times = pd.date_range("2001-01-01", periods=100, freq=step)
    assert read([header, *rows(pattern, times)]).index.tolist() == times.tolist()


def test_rain_in_mm_is_no_minute():
    times = pd.date_range("2001-01-01", periods=100, freq="h")
    series = read(["year,month,day,hour,mm", *rows("%Y,%m,%d,%H,{}", times, X.astype(int))])
    assert (series.name, series.index.tolist()) == ("mm", times.tolist())


@pytest.mark.parametrize("line", ["# Missing values are given as -5", "No data: -5.0", "# -5 = missing"])
def test_a_code_that_the_header_names_gets_a_warning(line):
    lines = [line, "", "day,rain", *rows("%Y-%m-%d,{}", values=np.where(X > 5, -5, X))]
    with pytest.warns(tailcut.TailcutWarning, match="header gives.*missing=-5"):
        assert read(lines).min() == -5


@pytest.mark.parametrize("code", [-32767, -99.9999, 99, 999.99, -9.99])
def test_an_obvious_code_gets_a_warning(code):
    warned = tailcut.analyse(np.append(X, code), threshold=2, levels=False).warnings
    assert any(f"missing={code}." in warning for warning in warned)


def test_a_99_among_its_like_is_a_value():
    warned = tailcut.analyse(np.append(X * 10, 99), threshold=20, levels=False).warnings
    assert not any("missing" in warning for warning in warned)


@given(
    st.lists(st.sampled_from(["0", "1.0", "2", "M", ""]), min_size=100, max_size=100),
    st.sampled_from(
        [
            ("flag=0,1", ["0", "1.0"]),
            ("FLAG != m", ["0", "1.0", "2", ""]),
            ("3<2", ["0", "1.0"]),
            ("flag=,0", ["", "0"]),
        ]
    ),
)
def test_where_keeps_the_rows_that_pass(flags, test):
    flags[0] = flags[-1] = "0"
    lines = [f"{row},{flag}" for row, flag in zip(rows("%Y-%m-%d,{}"), flags, strict=True)]
    series = read(["day,rain,flag", *lines], where=test[0])
    np.testing.assert_array_equal(series, np.where(np.isin(flags, test[1]), X, np.nan))


def length(series):
    return tailcut.analyse(series, threshold=0.5, levels=False).years * 365.25


def test_where_takes_flagged_days_off_a_series_and_ignores_what_they_hold():
    bad = np.random.default_rng(3).random(100) < 0.45
    lines = rows("%Y-%m-%d,{}", values=["<5,1" if b else f"{x},0" for x, b in zip(X, bad, strict=True)])
    assert length(read(["day,rain,bad", *lines], where="bad=0")) == pytest.approx((~bad).sum())


def test_where_picks_a_station_whole_and_leaves_a_list_of_events_its_span():
    both = ["day,rain,at", *rows("%Y-%m-%d,{},a"), *rows("%Y-%m-%d,{},b", DAYS + pd.Timedelta("50D"))]
    series = read(both, where="at=b")
    assert (series.size, length(series)) == (100, pytest.approx(100))
    times = DAYS[0] + pd.to_timedelta(np.sort(np.random.default_rng(2).uniform(0, 3650, 100)), "D")
    events = [f"{row},{'ab'[i % 2]}" for i, row in enumerate(rows("%Y-%m-%d,{}", times))]
    assert length(read(["day,rain,kind", *events], where="kind=a")) == pytest.approx(3650, rel=0.05)


@pytest.mark.parametrize(
    ("where", "message"), [("flag", "takes a column"), ("flag<x", "takes a column"), ("flag=z", "holds 'a'")]
)
def test_conditions_that_cannot_be_met(where, message):
    with pytest.raises(ValueError, match=message):
        read(["day,rain,flag", *rows("%Y-%m-%d,{},a")], where=where)
