"""Files and records on which a plausible reading gives a wrong number."""

import io
import warnings

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

import tailcut
from tailcut.analysis.record_length import coverage
from tailcut.cli import main

X = np.round(np.random.default_rng(5).pareto(3, 60) * 900 + 5, 2)
DAYS = pd.date_range("2001-01-01", periods=60)
DATED = [f"{day.date()},{value}" for day, value in zip(DAYS, X, strict=True)]
CLAIMS = [f"claim {i},{value}" for i, value in enumerate(X)]
DECADE = pd.date_range("2001-01-01", "2010-12-31")


def read(lines, **options):
    """The series, and its warnings as one text."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", tailcut.TailcutWarning)
        series = tailcut.read_data(io.StringIO("\n".join(lines) + "\n"), **options)
    return series, " ".join(str(warning.message) for warning in caught)


def stamped(cells, header="date", **options):
    lines = [f"{cell};{value}" for cell, value in zip(cells, X, strict=True)]
    return read([f"{header};flow", *lines], **options)[0].index


def covered(times, present=None):
    stamps = np.sort(np.asarray(times, "datetime64[us]"))
    return coverage(stamps, np.ones(stamps.size, bool) if present is None else present)


TOTALS = {
    "without a label": [*CLAIMS, f",{X.sum():.2f}"],
    "without a date": [*DATED, f",{X.sum():.0f}"],
    "on top": [f"Total,{X.sum():.2f}", *CLAIMS],
    "in words": [*CLAIMS, f"All claims,{X.sum():.2f}"],
    "statistics": [*CLAIMS, "Mean,330.2", "Std dev,12.3"],
    "subtotals": [
        *(*CLAIMS[:30], f"Fire Total,{X[:30].sum():.2f}", CLAIMS[30], f"Hail Total,{X[30]}"),
        *(*CLAIMS[31:], f"Flood Total,{X[31:].sum():.2f}", f"Total of all,{X.sum():.2f}"),
    ],
}


@pytest.mark.parametrize("lines", TOTALS.values(), ids=TOTALS)
def test_totals_are_not_values(lines):
    series, warned = read(["what,loss", *lines])
    np.testing.assert_array_equal(series, X)
    assert "total" in warned


def test_a_total_loss_is_a_value():
    series, warned = read(
        ["kind,loss", *(f"{'Partial' if i % 3 else 'Total'} loss,{v}" for i, v in enumerate(X))]
    )
    np.testing.assert_array_equal(series, X)
    assert not warned


def test_a_total_makes_no_group_and_reaches_no_other_command():
    lines = ["line,loss", *(f"{'ab'[i // 30]},{v}" for i, v in enumerate(X)), f"All,{X.sum():.2f}"]
    assert read(lines, by="line")[0].groupby(level=0).size().to_dict() == {"a": 30, "b": 30}
    with_total, without = (
        CliRunner().invoke(main, ["top-k", "-", "--csv"], input="\n".join(rows))
        for rows in (lines, lines[:-1])
    )
    assert (with_total.exit_code, with_total.stdout) == (0, without.stdout)


@pytest.mark.parametrize("n_odd", [1, 20, 400])
def test_first_rows_with_labels_unlike_the_rest_are_data(n_odd):
    values = np.tile(X, 20)
    lines = [f"{'North' * (i < n_odd)}{i // 2},{value}" for i, value in enumerate(values)]
    np.testing.assert_array_equal(read(["gauge,flow", *lines], column="flow")[0], values)


def test_a_first_row_with_an_odd_date_is_no_header():
    lines = ["day,flow", "unknown,9999.5", *DATED]
    with pytest.raises(ValueError, match="'unknown' in line 2"):
        read(lines)
    result = CliRunner().invoke(main, ["select", "-", "--threshold", "9"], input="\n".join(lines))
    assert "61 values of flow" in result.stdout
    assert "Warning: The dates are not needed" in result.stderr
    assert "holds a number" in read(lines[1:])[1]


@pytest.mark.parametrize("cell", ["{}%", "EUR {}", "{} mm", "dry"])
def test_an_identifier_is_not_taken_for_values_that_cannot_be_read(cell):
    lines = [f"{7 * i + 100};{cell.format(v) if i % 3 else v}" for i, v in enumerate(X)]
    with pytest.raises(ValueError, match="column='loss'"):
        read(["policy;loss", *lines])


def test_a_second_row_of_header_with_numbers_gets_a_warning():
    lines = ["id,flow", "gauge,27001", *(f"{i},{value}" for i, value in enumerate(X))]
    assert "header_line=2" in read(lines, column="flow")[1]
    np.testing.assert_array_equal(read(lines, column=2, header_line=2)[0], X)


def test_a_label_that_ends_in_a_digit_is_not_joined_to_its_value():
    lines = [f"Gauge {1 + i % 3},{100.5 + i}" for i in range(60)]
    for header in ("site,flow", "site name,flow"):
        np.testing.assert_array_equal(read([header, *lines])[0], 100.5 + np.arange(60))
    with pytest.raises(ValueError, match=r"ambiguous.*separator=','"):
        read(lines)


def test_a_pattern_with_two_months_is_refused():
    with pytest.raises(ValueError, match="%M the minute"):
        read(["day,flow", *DATED], date_format="%Y-%m-%d %H:%m")


def test_row_names_are_never_the_values():
    with pytest.raises(ValueError, match="no column holds numbers"):
        read(['"","x"', *(f"{i + 1},NA" for i in range(60))])


@pytest.mark.parametrize(
    "lines",
    [
        ["day,loss,flag", *(f"{day.date()},{v:,.2f}" for day, v in zip(DAYS, X, strict=True))],
        ["day,loss,flag", *(f"{day.date()},{v:,.2f}," for day, v in zip(DAYS, X, strict=True))],
        ["name,id,loss,flag", *(f"{'Smith, J' if i == 7 else 'Jones'},{i},{v}," for i, v in enumerate(X))],
    ],
)
def test_cells_that_slip_into_an_empty_column_are_refused(lines):
    with pytest.raises(ValueError, match="in quotes"):
        read(lines, column="loss")


def test_a_stray_last_comma_and_an_absent_last_value_are_no_slips():
    np.testing.assert_array_equal(read(["day,flow", DATED[0] + ",", *DATED[1:]])[0], X)
    lines = [f"{i + 1},{100 + i}" if i != 7 else "8" for i in range(60)]
    assert read(["id,flow", *lines], column="flow")[0].count() == 59


def test_doubtful_marks_in_a_file_with_commas_get_a_warning():
    assert (
        "decimal comma"
        in read(["year,q", *(f"{1900 + i},{v}".replace(".", ",") for i, v in enumerate(X))], column="q")[1]
    )
    assert "marks thousands" in read(["claim,loss", "a,2.551", "b,782", "c,1.481"])[1]


def test_a_missing_value_code_with_a_thousands_mark():
    assert read(["claim;loss", "a;1,200.50", "b;-9,999.00", "c;3.25"], missing="-9,999")[0].count() == 2


def test_a_ruled_line_is_no_missing_value():
    assert (
        read(["| day | q |", "|---|---|", *(f"| {row.replace(',', ' | ')} |" for row in DATED)])[0].size == 60
    )


@pytest.mark.parametrize(
    ("step", "pattern"),
    [
        *(("MS", "%Y.%m"), ("MS", "%b-%y"), ("7h", "%Y%m%d %H%M"), ("7h", "%d/%m/%Y %Hh%M")),
        *(("7h", "%Y-%m-%d;%H"), ("90min", "%Y-%m-%d;%H%M"), ("7h", "%Y-%m-%d 00:00:00;%H:%M")),
    ],
)
def test_more_spellings_of_time(step, pattern):
    times = pd.date_range("1997-01-01", periods=60, freq=step)
    assert (
        stamped(times.strftime(pattern), "date;hour" if ";" in pattern else "date").tolist() == times.tolist()
    )


def test_water_years_are_not_months():
    years = 2000 + np.arange(60) // 6
    assert stamped([f"{year}/{(year + 1) % 100:02}" for year in years]).year.tolist() == years.tolist()
    assert set(stamped([f"{year}-{(year + 1) % 100:02}" for year in years]).month) == {1}


def test_dates_that_a_spreadsheet_has_half_converted_are_refused():
    with pytest.raises(ValueError, match="swapped day and month"):
        stamped([day.strftime("%Y-%d-%m" if day.day <= 12 else "%d/%m/%Y") for day in DAYS])


@pytest.mark.parametrize("months", [(8, 9, 10), (11, 12, 1, 2)])
def test_the_quiet_season_of_storms_is_no_gap(months):
    days = pd.date_range("2001-07-01", "2011-06-30")
    storms = pd.DatetimeIndex(np.random.default_rng(1).choice(days[days.month.isin(months)], 300))
    found = covered(storms)
    assert (found.years, found.n_gaps) == (pytest.approx(10), 0)
    found = covered(storms[(storms < "2004-07-01") | (storms > "2006-07-01")])
    assert (found.years, found.gap_years) == (pytest.approx(8), pytest.approx(2))


def test_the_calm_between_bursts_of_events_is_no_gap():
    rng = np.random.default_rng(7)
    for _ in range(10):
        days = rng.uniform(0, 3652, (200, 1)) + rng.uniform(0, 2, (200, 6))
        assert covered(DECADE[0] + pd.to_timedelta(days.ravel(), "D")).n_gaps == 0


def test_nights_between_readings_are_no_gaps():
    times = np.concatenate([DECADE + pd.Timedelta(hours=hour) for hour in (7, 13, 19)])
    assert covered(times).years == pytest.approx(10, abs=0.01)
    hours = pd.date_range("2001-01-01", "2002-12-31 23:00", freq="6h")
    kept = hours[np.random.default_rng(2).random(hours.size) > 0.15]
    assert covered(kept).years == pytest.approx(kept.size / 4 / 365.25, rel=0.01)


def test_events_without_a_value_leave_the_rate_of_events_as_it_was():
    times, present = np.random.default_rng(3).choice(DECADE, 201), np.arange(201) % 4 != 1
    assert present.sum() / covered(times, present).years == pytest.approx(201 / covered(times).years)


def test_a_series_with_half_its_rows_absent_has_two_lengths():
    days = DECADE[np.random.default_rng(4).random(DECADE.size) > 0.5]
    found = covered(days)
    assert (found.years, found.series_years) == pytest.approx((10, days.size / 365.25), abs=0.02)
    assert covered(np.random.default_rng(4).choice(DECADE, 2000)).series_years is None
    x = np.random.default_rng(4).exponential(size=days.size)
    with pytest.warns(tailcut.TailcutWarning, match="readings lost, give years="):
        tailcut.analyse(x, times=days, threshold=2, levels=False)


@pytest.mark.filterwarnings("ignore::tailcut.TailcutWarning")
def test_a_low_quantile_for_runs_in_the_lower_tail_is_explained():
    x = np.random.default_rng(6).normal(size=5000)
    result = tailcut.analyse(
        x, lower_tail=True, decluster=1, decluster_quantile=0.1, threshold=-1, levels=False
    )
    assert "give 0.9" in result.notes[0]
