import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from twins import plain_algorithm_1, plain_algorithm_2

import tailcut
from tailcut import RStream, gpd
from tailcut.selectors.choice import make_selector
from tailcut.uncertainty.bootstrap import parameter_bootstrap, threshold_bootstrap

X = gpd.sample(400, 2, 0.15, 11)
TARGETS = np.array([1e-2, 1e-4])
QUICK = {"n_resamples": 12, "n_simulations": 10, "n_bootstraps": 5}


@pytest.mark.parametrize("draw_count", [False, True])
def test_algorithms_1_and_1b_are_the_plain_ones(draw_count):
    draws = parameter_bootstrap(
        tailcut.fit_gpd(X, 1), TARGETS, RStream(3), n_simulations=30, draw_count=draw_count
    )
    expected = plain_algorithm_1(X, 1, TARGETS, RStream(3), 30, draw_count)
    assert_allclose(draws.levels, expected, rtol=1e-6)
    assert_allclose(draws.limits(0.8), np.percentile(expected, [10, 90], axis=0), rtol=1e-6)


def test_the_published_1b_keeps_the_original_rate():
    fit = tailcut.fit_gpd(X, 1)
    published, corrected = (
        parameter_bootstrap(fit, TARGETS, RStream(3), draw_count=True, as_published=flag)
        for flag in (True, False)
    )
    assert set(published.rate) == {fit.rate}
    assert corrected.rate.std() == pytest.approx(np.sqrt(fit.rate * (1 - fit.rate) / X.size), rel=0.15)
    assert_allclose(published.shape, corrected.shape, atol=2e-3)


def test_algorithm_2_is_the_plain_one():
    levels = [0.1, 0.3, 0.5]
    selector = make_selector(quantiles=levels, n_bootstraps=4)
    draws = threshold_bootstrap(X, selector, TARGETS, RStream(3), n_resamples=6, n_simulations=5)
    assert_allclose(draws.levels, plain_algorithm_2(X, levels, TARGETS, RStream(3), 6, 5, 4), rtol=1e-6)
    assert len(set(draws.rate.round(1))) > 1


@pytest.mark.parametrize("source", [lambda: 5, lambda: RStream(5)])
def test_the_number_of_jobs_does_not_change_the_result(source):
    one, two = (tailcut.return_levels(X, years=40, rng=source(), n_jobs=jobs, **QUICK) for jobs in (1, 2))
    pd.testing.assert_frame_equal(one.table, two.table, check_exact=True)
    pd.testing.assert_frame_equal(one.replicates, two.replicates, check_exact=True)


def test_periods_are_probabilities_at_the_records_rate():
    result = tailcut.return_levels(X, [10, 1000], years=40, threshold=1)
    fit = result.choice.fit
    assert_allclose(result.table["probability"], TARGETS)
    assert_allclose(
        result.table["estimate"], stats.genpareto.isf(TARGETS / np.mean(X > 1), fit.shape, 1, fit.scale)
    )
    same = tailcut.return_levels(X, probabilities=TARGETS, threshold=1).table
    assert same["period"].isna().all()
    assert_allclose(
        same[["lower", "upper"]], result.table[["lower_known_threshold", "upper_known_threshold"]]
    )


@pytest.mark.parametrize("uncertainty", ["parameter", "rate", "threshold"])
def test_levels_follow_the_unit_and_the_origin(uncertainty):
    plain, moved = (
        tailcut.return_levels(x, years=40, uncertainty=uncertainty, **QUICK).table.iloc[:, 2:]
        for x in (X, (X - 50) * 1e9)
    )
    assert_allclose(moved / 1e9 + 50, plain, rtol=1e-5)


def test_failed_resamples_are_counted_and_reported():
    answers = []

    def fussy(x, candidates, rng):
        answers.append(len(answers) % 3 != 1)
        if not answers[-1]:
            raise tailcut.SelectionError(f"call {len(answers)} is refused")
        return candidates[2]

    with pytest.warns(tailcut.TailcutWarning, match="4 of 12 resamples failed"):
        result = tailcut.return_levels(X, years=40, method=fussy, n_resamples=12, n_simulations=10)
    assert result.failures == {"method 'fussy' has no answer: call 2 is refused": 4}
    assert sorted(set(result.replicates["resample"])) == [2, 3, 5, 6, 8, 9, 11, 12]


def test_below_a_resamples_threshold_its_own_quantile_stands_in():
    selector = make_selector("quantile", level=0.8)
    draws = threshold_bootstrap(X, selector, [0.5], RStream(1), n_resamples=1, n_simulations=3)
    assert_allclose(draws.levels, np.median(X[RStream(1).indices(400, 400)]))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"periods": [10]}, "need years"),
        ({"periods": [10], "probabilities": [0.1]}, "not both"),
        ({"periods": [-1], "years": 4}, "must be positive"),
        ({"probabilities": [1.5]}, "strictly between 0 and 1"),
        ({"periods": [0.2], "years": 40, "threshold": 5}, "shorter than the .* years between exceedances"),
        ({"years": 40, "threshold": 1, "uncertainty": "threshold"}, "must be 'parameter' or 'rate'"),
        ({"years": 40, "threshold": 1, "n_bootstraps": 3}, "n_bootstraps cannot be used"),
        ({"years": 40, "uncertainty": "all"}, "unknown uncertainty"),
        ({"years": 40, "confidence_level": 95}, "confidence_level must lie"),
        ({"years": 40, "n_jobs": 0}, "n_jobs must be"),
        ({"years": 40, "n_resamples": 10**5, "n_simulations": 10**5}, "the limit is"),
    ],
)
def test_bad_arguments_are_refused(arguments, message):
    with pytest.raises(ValueError, match=message):
        tailcut.return_levels(X, **arguments)
