"""The record's length, its gaps, and declustering."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import tailcut
from tailcut.analysis.decluster import run_peaks
from tailcut.analysis.record_length import coverage

pytestmark = pytest.mark.filterwarnings("ignore::tailcut.TailcutWarning")

DAYS = pd.date_range("1990-01-01", "2009-12-31")  # 7,305 days: 20 years


def covered(times, present=None):
    stamps = np.asarray(times, "datetime64[us]")
    return coverage(stamps, np.ones(stamps.size, bool) if present is None else np.asarray(present))


@pytest.mark.parametrize("step", ["D", "6h", "MS", "YS", "W", "B"])
def test_a_whole_record_has_no_gaps(step):
    found = covered(pd.date_range("1990-01-01", "2009-12-31 23:00", freq=step))
    assert found.years == pytest.approx(20, abs=0.02)
    assert (found.n_gaps, found.gap_years) == (0, 0)


def test_absent_rows_and_missing_values_are_the_same_gaps():
    present = ~(DAYS.year.isin([1995, 1996]) | (DAYS == "2003-05-05"))
    for found in (covered(DAYS[present]), covered(DAYS, present)):
        assert found.years == pytest.approx(present.sum() / 365.25)
        assert (found.n_gaps, found.gap_years) == (2, pytest.approx(732 / 365.25))


def test_scattered_absent_days():
    present = np.random.default_rng(1).random(DAYS.size) > 0.2
    assert covered(DAYS[present]).years == pytest.approx(present.sum() / 365.25, rel=0.01)


def test_a_change_of_step_is_no_gap():
    times = DAYS[:3652].append(pd.date_range("2000-01-01", "2009-12-31 23:00", freq="6h"))
    found = covered(times)
    assert (found.years, found.n_gaps, found.step_ratio) == (pytest.approx(20, abs=0.001), 0, 4)


def test_repeated_stamps_add_no_time():
    assert covered(DAYS.repeat(2)).years == covered(DAYS.append(DAYS[:50]).sort_values()).years == 20


@pytest.mark.parametrize("per_year", [4, 200, 1000])
def test_events_at_random_times_cover_their_whole_span(per_year):
    times = np.sort(np.random.default_rng(2).choice(DAYS, 20 * per_year))
    found = covered(times)
    assert (found.steady, found.n_gaps) == (False, 0)
    assert found.years == pytest.approx(20, abs=3 / per_year + 0.01)


def test_a_long_hole_among_uneven_stamps_is_a_gap():
    times = DAYS[np.cumsum(np.random.default_rng(3).integers(1, 6, 2400))]
    kept = times[times.year != 2000]
    assert covered(times).years - covered(kept).years == pytest.approx(1, abs=0.03)


@given(st.lists(st.tuples(st.integers(0, 4), st.integers(0, 9)), min_size=1, max_size=60), st.integers(1, 5))
def test_runs_against_a_plain_loop(rows, window):
    when, x = np.cumsum([row[0] for row in rows], dtype=float), np.array([row[1] for row in rows], float)
    runs = []
    for i in range(x.size):
        if x[i] > 5:
            if not runs or when[i] - when[runs[-1][-1]] > window:
                runs.append([])
            runs[-1].append(i)
    assert run_peaks(x, when, 5, window).tolist() == [max(run, key=lambda i: x[i]) for run in runs]


@pytest.fixture(scope="module")
def storms():
    """A calm daily record with 300 storms of three days, and their peaks."""
    rng = np.random.default_rng(4)
    flow, peaks = np.zeros(DAYS.size), 5 + rng.exponential(10, 300)
    for day, share in enumerate([0.6, 1, 0.8]):
        flow[24 * np.arange(300) + 3 + day] = share * peaks
    return pd.Series(flow, DAYS, name="flow"), peaks


@pytest.mark.parametrize("window", ["48h", "2 days", pd.Timedelta(hours=48), np.timedelta64(2, "D")])
def test_declustering_finds_the_storms(storms, window):
    flow, peaks = storms
    result = tailcut.analyse(flow, decluster=window, decluster_quantile=0.8, threshold=6, levels=False)
    np.testing.assert_array_equal(result.events, peaks)
    assert result.to_dict()["events_per_year"] == 15


def test_grid_selector_and_bootstrap_work_on_the_events(storms):
    flow, peaks = storms
    small = {"n_resamples": 4, "n_simulations": 20, "n_bootstraps": 10, "rng": 3}
    result = tailcut.analyse(
        flow.sample(frac=1, random_state=1), decluster="48h", decluster_quantile=0.8, **small
    )
    pd.testing.assert_frame_equal(result.table, tailcut.return_levels(peaks, years=20, **small).table)
    assert "time order" in result.notes[0]


def test_the_default_level_of_runs_is_the_90_percent_quantile(storms):
    found = tailcut.analyse(storms[0], decluster="48h", threshold=15, levels=False).to_dict()
    assert found["decluster_level"] == storms[0].quantile(0.9)


def test_runs_by_row_count_the_missing_rows():
    x = np.tile([0, 9, np.nan, np.nan, 8, 7, 0, 0, 0, 0], 20) * np.repeat(np.linspace(1, 2, 20), 10)
    found = [
        tailcut.analyse(x, decluster=rows, decluster_quantile=0.5, threshold=1, levels=False)
        for rows in (2, 3)
    ]
    assert [len(result.events) for result in found] == [40, 20]


def test_clustering_is_noticed_with_and_without_dates(storms):
    def warned(x, **options):
        return any(
            "clustered" in w for w in tailcut.analyse(x, threshold=8, levels=False, **options).warnings
        )

    flow = storms[0]
    assert warned(flow) and warned(flow.to_numpy()) and warned(flow[flow > 0])
    assert not warned(flow, decluster="48h")
    assert not warned(flow.sort_values().to_numpy())
    for seed in range(20):
        rng = np.random.default_rng(seed)
        assert not warned(rng.permutation(flow.to_numpy()), times=DAYS)
        assert not warned(storms[1], times=rng.choice(DAYS, 300))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"decluster": 48}, "needs a unit"),
        ({"decluster": "2m"}, "90min, 48h"),
        ({"decluster": "6h"}, "would join nothing"),
        ({"decluster": "1000w"}, "leaves 1 event"),
        ({"decluster": "2d", "threshold": 1}, "forms the runs"),
        ({"decluster_quantile": 0.8}, "needs decluster"),
        ({"years": 3, "per_year": 365}, "not both"),
    ],
)
def test_refusals(storms, options, message):
    with pytest.raises(ValueError, match=message):
        tailcut.analyse(storms[0], **options)


def test_a_window_in_hours_needs_dates(storms):
    with pytest.raises(ValueError, match="needs dates"):
        tailcut.analyse(storms[1], decluster="48h")


@pytest.mark.parametrize("first", ["1400-01-01", "2700-01-01"])
def test_times_of_any_kind_and_century(first):
    days, x = np.datetime64(first) + np.arange(1461), np.random.default_rng(5).exponential(size=1461)
    for times in (days, days.tolist(), days.astype(str), pd.Series(days.astype("datetime64[s]"))):
        assert tailcut.analyse(x, times=times, threshold=1, levels=False).years == 4
