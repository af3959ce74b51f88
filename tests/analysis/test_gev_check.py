"""The GEV's two fits against other packages, and the annual maxima that they are given."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import tailcut
from tailcut import gev

pytestmark = pytest.mark.filterwarnings("ignore::tailcut.TailcutWarning")


def sample(shape, size=60, seed=1):
    return stats.genextreme.rvs(-shape, 100, 20, size=size, random_state=seed)


def daily(first="1980-01-01", last="2009-12-31"):
    days = pd.date_range(first, last)
    return pd.Series(np.random.default_rng(2).gamma(2, 5, days.size), days)


def check(series, **options):
    return tailcut.analyse(series, estimate=True, periods=[10, 100], **options).to_dict()["gev"]


@pytest.mark.parametrize("shape", [-0.4, 0, 0.2, 0.7])
def test_l_moments_agree_with_lmoments3(shape):
    theirs = pytest.importorskip("lmoments3.distr").gev.lmom_fit(sample(shape))
    fit = gev.fit_l_moments(sample(shape))
    assert (fit.location, fit.scale) == pytest.approx((theirs["loc"], theirs["scale"]), rel=1e-5)
    assert fit.shape == pytest.approx(-theirs["c"], abs=1e-5)


@pytest.mark.parametrize("shape", [-0.4, 0, 0.2, 0.7])
def test_the_likelihood_fit_and_its_levels_agree_with_scipy(shape):
    x = sample(shape)
    fit, theirs = gev.fit_likelihood(x), stats.genextreme.fit(x, -shape, loc=100, scale=20)
    assert (-fit.shape, fit.location, fit.scale) == pytest.approx(theirs, abs=1e-3)
    law = stats.genextreme(-fit.shape, fit.location, fit.scale)
    assert fit.log_likelihood(x) == pytest.approx(law.logpdf(x).sum())
    assert fit.level([0.5, 1e-3]) == pytest.approx(law.isf([0.5, 1e-3]))


@given(st.floats(-1e4, 1e4), st.floats(1e-3, 1e6))
def test_l_moments_follow_a_change_of_unit(shift, unit):
    plain, moved = gev.fit_l_moments(sample(0.1)), gev.fit_l_moments(shift + unit * sample(0.1))
    assert (moved.level(0.01) - shift) / unit == pytest.approx(plain.level(0.01), rel=1e-6)


def test_a_likelihood_without_a_maximum_is_reported_and_not_replaced():
    found = check(1 - np.linspace(0.02, 1, 30) ** 3, annual_maxima=True)
    assert "no maximum" in found["likelihood"]["error"] and found["levels"][0]["likelihood"] is None
    assert found["levels"][0]["l_moments"] > 0.9


@pytest.mark.parametrize(("month", "sign", "left_out"), [(1, 1, 2), (10, -1, 4)])
def test_years_with_too_little_data_are_left_out_and_counted(month, sign, left_out):
    series = daily().drop(pd.date_range("1985-02-01", "1985-06-30"))
    series["1990-01-01":"1990-09-30"] = np.nan
    series["1995-03-01":"1995-03-31"] = np.nan
    years = (sign * series).groupby(series.index.year - (series.index.month < month))
    maxima = years.max()[years.count() >= 292]
    found = check(series, water_year_start=month, lower_tail=sign < 0, decluster="2d")
    assert (found["n_years"], found["n_years_left_out"]) == (maxima.size, left_out)
    same_aep = 1 - np.exp(-1 / np.array([10, 100]))
    expected = sign * gev.fit_l_moments(maxima).level(same_aep)
    assert [row["l_moments"] for row in found["levels"]] == pytest.approx(expected)


def test_a_season_is_a_full_year_and_a_sparse_list_of_peaks_has_no_maxima():
    series = daily()
    assert check(series[series.index.month.isin([6, 7, 8])])["n_years"] == 30
    assert check(series.nlargest(300).sort_index())["n_years"] >= 28
    assert "have no event in this list" in check(series.nlargest(30).sort_index())["error"]
    assert "needs 10 years" in check(series[:"1985"])["error"]


def test_annual_maxima_have_the_check_in_their_summary():
    result = tailcut.analyse(sample(0.1), estimate=True, annual_maxima=True, aep=0.01)
    level = gev.fit_likelihood(sample(0.1)).level(0.01)
    assert result.to_dict()["gev"]["levels"][0]["likelihood"] == pytest.approx(level)
    assert f"{level:.0f}" in str(result) and "60 annual maxima" in str(result)
    assert "GEV" not in str(tailcut.analyse(daily(), estimate=True))


@pytest.mark.parametrize("odd", [9.0, -9.0])
def test_maxima_that_are_all_equal_but_one_are_refused(odd):
    with pytest.raises(ValueError, match="but one are equal"):
        gev.fit_l_moments([1.0] * 12 + [odd])


def test_a_likelihood_that_still_rises_at_the_heaviest_shape_is_refused():
    with pytest.raises(ValueError, match="no maximum"):
        gev.fit_likelihood(stats.genextreme.ppf((np.arange(30) + 0.5) / 30, -3.6))
