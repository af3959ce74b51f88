"""Annual maxima and their AEP, seasons, slower variables, model calendars, and groups that share a watch."""

import io

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import tailcut

pytestmark = pytest.mark.filterwarnings("ignore::tailcut.TailcutWarning")

DAYS = pd.date_range("1990-01-01", "2009-12-31")
QUICK = {"threshold": 1, "levels": False}


def noise(size, seed=1):
    return np.random.default_rng(seed).exponential(size=size)


def fitted(times, present=True, **options):
    x = np.where(present, noise(len(times)), np.nan)
    return tailcut.analyse(x, times=times, **QUICK, **options)


def test_a_level_by_aep_is_passed_in_that_share_of_years():
    """Poisson peaks with exponential sizes have Gumbel annual maxima, whose quantiles are known."""
    rng = np.random.default_rng(2)
    peaks = rng.exponential(size=40_000)
    maxima = stats.gumbel_r.rvs(np.log(4), size=20_000, random_state=rng)
    truth = stats.gumbel_r.isf([0.2, 0.01], np.log(4))
    by_peaks = tailcut.analyse(peaks, years=10_000, threshold=0.5, aep=[0.2, 0.01], n_simulations=2)
    by_maxima = tailcut.analyse(maxima, annual_maxima=True, threshold=2.7, aep=[0.2, 0.01], n_simulations=2)
    for result in (by_peaks, by_maxima):
        assert result.table["estimate"][0] == pytest.approx(truth[0], abs=0.04)  # the other rule is 0.11 off
        assert result.table["estimate"][1] == pytest.approx(truth[1], abs=0.15)
        assert result.table["aep"].tolist() == pytest.approx([0.2, 0.01])
    assert by_peaks.table["period"].tolist() == pytest.approx([4.4814, 99.499], abs=1e-3)
    assert by_maxima.table["period"].tolist() == pytest.approx([5, 100])


@pytest.mark.parametrize(
    ("options", "kind", "aep", "words"),
    [
        ({"years": 100}, "peaks", 0.0951626, "as peaks over a threshold"),
        ({"annual_maxima": True}, "annual_maxima", 0.1, "as annual maxima"),
    ],
)
def test_each_period_shows_its_aep_and_the_kind_of_record(options, kind, aep, words):
    result = tailcut.analyse(noise(100), threshold=1, periods=10, n_simulations=2, **options)
    assert (result.to_dict()["record_kind"], result.to_dict()["aep"]) == (kind, [pytest.approx(aep)])
    assert words in str(result) and f"{100 * aep:.3g}%" in str(result)


def test_a_lower_tail_keeps_its_aep_positive():
    result = tailcut.analyse(-noise(200), years=50, threshold=-1, lower_tail=True, aep=0.02, n_simulations=2)
    assert result.table["aep"][0] == pytest.approx(0.02) and result.table["estimate"][0] < -3


def test_annual_maxima_count_their_years_and_are_never_declustered():
    times = pd.to_datetime([f"{1900 + 2 * i}-12-31" for i in range(60)])
    result = fitted(times, np.arange(60) != 7, annual_maxima=True, decluster="1000d")
    assert (result.years, len(result.events)) == (59, 59)
    assert "never declustered" in result.notes[0]
    assert not any("Gaps" in warning or "clustered" in warning for warning in result.warnings)


def test_daily_values_called_annual_maxima_get_a_warning():
    assert any("span only 20 years" in w for w in fitted(DAYS, annual_maxima=True).warnings)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"aep": 0.01, "periods": 10, "years": 9}, "not both"),
        ({"aep": 1, "years": 9}, "each of aep"),
        ({"aep": 0.01}, "need the record's length"),
        ({"aep": 0.01, "levels": False}, "no use"),
    ],
)
def test_refusals_of_an_aep(options, message):
    with pytest.raises(ValueError, match=message):
        tailcut.analyse(noise(100), threshold=1, **options)


@pytest.mark.parametrize("months", [(6, 7, 8), (12, 1, 2), (10, 11, 12, 1, 2, 3), tuple(range(3, 12))])
@pytest.mark.parametrize("step", ["D", "12h", "MS"])
def test_one_season_a_year_counts_in_seasons(months, step):
    times = pd.date_range("1990-01-01", "2009-12-31 23:00", freq=step)
    inside = times.month.isin(months)
    for result in (fitted(times[inside]), fitted(times, inside)):
        assert result.years == pytest.approx(20, abs=0.03)
        assert "counted in seasons" in str(result) and "no gaps" in str(result)


def test_lost_seasons_and_parts_of_them_do_not_count():
    summers = DAYS[DAYS.month.isin([6, 7, 8]) & (DAYS.year != 1995)]
    result = fitted(summers, ~((summers.year == 2000) & (summers.month == 7)))
    assert result.years == pytest.approx(19 - 31 / 92)
    assert result.to_dict()["gap_years"] == pytest.approx(1 + 31 / 92)
    assert "in 2 gaps" in str(result)


def test_one_long_gap_and_stray_campaigns_make_no_season():
    short = DAYS[:600][DAYS[:600].month != 9]
    short = short[short.month != 10]
    weeks = DAYS[np.concatenate([365 * year + 30 * year + np.arange(35) for year in range(6)])]
    for times in (short, weeks):
        assert fitted(times).years == pytest.approx(times.size / 365.25)


@given(st.sampled_from([(2, [0]), (3, [1]), (6, [5]), (6, [1, 2]), (24, [6])]), st.integers(0, 5))
def test_a_variable_on_some_rows_of_a_table_has_its_own_step(rhythm, cycles_lost):
    cycle, rows = rhythm
    position = np.arange(300 * cycle)
    lost = (position // cycle >= 100) & (position // cycle < 100 + 2 * cycles_lost)
    present = np.isin(position % cycle, rows) & ~lost
    result = fitted(pd.date_range("2001-01-01", periods=position.size, freq="h"), present)
    assert result.years * 365.25 * 24 == pytest.approx((~lost).sum(), abs=cycle * (len(rows) - 1) + 1e-6)
    assert ("no gaps" in str(result)) == (cycles_lost == 0)


@pytest.mark.parametrize("share", [0.1, 0.5, 0.7])
def test_values_lost_at_random_are_still_gaps(share):
    present = np.random.default_rng(3).random(DAYS.size) > share
    assert fitted(DAYS, present).years == pytest.approx(present.sum() / 365.25)


def model_days(years, pattern="{}-{:02}-{:02}"):
    return [pattern.format(y, m, d) for y in years for m in range(1, 13) for d in range(1, 31)]


@pytest.mark.parametrize(
    ("header", "pattern"),
    [
        ("time", "{}-{:02}-{:02}"),
        ("time", "{}-{:02}-{:02} 12:00:00"),
        ("date", "{}{:02}{:02}"),
        ("date", "{2}/{1}/{0}"),
        ("year,month,day", "{},{},{}"),
    ],
)
def test_years_of_360_days(header, pattern):
    days = model_days(range(2039, 2042), pattern)
    rows = [f"{day},{value:.3f}" for day, value in zip(days, noise(1080), strict=True)]
    series = tailcut.read_data(io.StringIO("\n".join([f"{header},pr", *rows])))
    assert series.index.is_unique and series.index.is_monotonic_increasing
    assert [str(series.index[i].date()) for i in (0, 60, -1)] == ["2039-01-01", "2039-03-01", "2041-12-30"]
    result = tailcut.analyse(series, **QUICK)
    assert (result.years, result.to_dict()["gap_years"]) == (pytest.approx(3), 0)


def test_runs_follow_the_models_days():
    x = noise(3600)
    by_dates = tailcut.analyse(
        x, times=model_days(range(2040, 2050)), decluster="2d", threshold=3, levels=False
    )
    by_rows = tailcut.analyse(x, decluster=2, threshold=3, levels=False)
    assert by_dates.events.tolist() == by_rows.events.tolist()


def test_one_impossible_date_is_no_calendar():
    days = [day for day in model_days([2041]) if day != "2041-02-29"]
    with pytest.raises(ValueError, match="2041-02-30"):
        tailcut.analyse(noise(359), times=days, **QUICK)


def test_years_without_leap_days():
    leap = (DAYS.month == 2) & (DAYS.day == 29)
    result = fitted(DAYS[~leap])
    assert (result.years, result.to_dict()["gap_years"]) == (pytest.approx(20), 0)
    assert "365 days" in result.notes[0]
    assert fitted(DAYS[DAYS != "1996-02-29"]).years == pytest.approx(20 - 1 / 365.25)


def grouped(times, labels, name="sector", **options):
    result = tailcut.analyse_groups(
        noise(len(times)), pd.Index(labels, name=name), times=times, **QUICK, **options
    )
    return {label: found.years for label, found in result.results.items()}, " ".join(result.notes)


SECTORS = np.repeat(np.random.default_rng(4).choice(["N", "W", "S"], DAYS.size // 5, p=[0.7, 0.2, 0.1]), 5)


@pytest.mark.parametrize("labels", [SECTORS, DAYS.month % 12 // 3], ids=["sectors", "seasons"])
def test_groups_that_take_turns_were_watched_throughout(labels):
    years, notes = grouped(DAYS, labels)
    assert list(years.values()) == pytest.approx([20] * len(years))
    assert "group_length='own'" in notes


def test_the_length_of_groups_can_be_set():
    years, notes = grouped(DAYS, SECTORS, group_length="own")
    assert (sum(years.values()), notes) == (pytest.approx(20, rel=0.01), "")
    assert grouped(DAYS, DAYS.year // 10, group_length="whole")[0] == pytest.approx({199: 20, 200: 20})


def test_stations_and_decades_keep_their_own_lengths():
    assert grouped(DAYS, DAYS.year // 10)[0] == pytest.approx({199: 10, 200: 10}, abs=0.01)
    for shift in ("0h", "9h"):
        times = DAYS.append(DAYS[:1461] + pd.Timedelta(shift))
        assert grouped(times, ["a"] * DAYS.size + ["b"] * 1461)[0] == pytest.approx({"a": 20, "b": 4})
    assert max(grouped(DAYS, SECTORS, "station")[0].values()) < 15
