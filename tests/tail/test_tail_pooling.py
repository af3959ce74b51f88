import numpy as np
import pytest
from scipy import stats

import tailcut

RNG = np.random.default_rng(1)
SAMPLES = {i: stats.genpareto.rvs(0.1, scale=1 + i, size=1000, random_state=RNG) for i in range(8)}
DATES = np.datetime64("2000-01-01") + 4 * np.arange(1000)


def interval(fit):
    return fit.return_levels(probabilities=1e-4)[["lower", "upper"]].to_numpy()[0]


def test_alike_stations_keep_their_scales_and_gain_narrower_intervals():
    region = tailcut.pool_tails(SAMPLES)
    assert region.odd == () and region.spread < 0.06 and "taken as independent" in region.notes[1]
    for i in (0, 7):
        lower, upper = interval(region.fits[i])
        assert lower < stats.genpareto.isf(1e-4, 0.1, scale=1 + i) < upper
        assert upper - lower < 0.7 * np.ptp(interval(tailcut.fit_tail(SAMPLES[i])))


def test_an_odd_station_is_named_and_keeps_its_own_answer():
    heavy = stats.genpareto.rvs(0.7, size=1000, random_state=2)
    region = tailcut.pool_tails(SAMPLES | {"peak": heavy})
    assert region.odd == ("peak",) and "peak" in region.notes[-1]
    np.testing.assert_allclose(interval(region.fits["peak"]), interval(tailcut.fit_tail(heavy)), rtol=0.1)


def test_dates_tell_copies_of_one_station_from_independent_stations():
    dates = dict.fromkeys(SAMPLES, DATES)
    copies = tailcut.pool_tails({i: SAMPLES[0] * (1 + i) for i in SAMPLES}, dates=dates)
    assert copies.stations_per_storm > 7.5
    assert np.ptp(interval(copies.fits[0])) > 0.8 * np.ptp(interval(tailcut.fit_tail(SAMPLES[0])))
    assert tailcut.pool_tails(SAMPLES, dates=dates).stations_per_storm < 1.3


def test_a_station_follows_its_own_unit_and_moves_no_other():
    three = {i: SAMPLES[i] for i in range(3)}
    before, after = tailcut.pool_tails(three), tailcut.pool_tails(three | {0: 25.4 * three[0] + 7})
    np.testing.assert_allclose(interval(after.fits[0]), 25.4 * interval(before.fits[0]) + 7, rtol=1e-6)
    np.testing.assert_allclose(interval(after.fits[1]), interval(before.fits[1]), rtol=1e-6)


def test_a_station_that_cannot_be_fitted_stops_no_other():
    region = tailcut.pool_tails({"a": SAMPLES[0], "b": SAMPLES[1][:20], "short": [1, 2, 3]})
    assert list(region.fits) == ["a", "b"] and "too short" in region.failures["short"]
    with pytest.raises(ValueError, match="needs two stations"):
        tailcut.pool_tails({"a": SAMPLES[0], "short": [1, 2, 3]})
    with pytest.raises(ValueError, match="dates must give station 1"):
        tailcut.pool_tails(SAMPLES, dates={0: DATES})


def test_stations_that_differ_only_in_their_bulk_share_their_tails_shape():
    """Each is exponential far out, but stretched or squeezed near zero."""
    rng, bends = np.random.default_rng(3), np.linspace(-0.6, 1.5, 12)
    depths = rng.exponential(size=(bends.size, 3000))
    samples = dict(enumerate(depths - bends[:, None] * np.expm1(-depths)))
    assert tailcut.pool_tails(samples).spread < 0.03
