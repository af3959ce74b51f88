import math

import numpy as np
import pytest
from scipy import stats

from tailcut.study.engine import measures

MEASURES = {
    "mean": lambda a, b: measures.mean(a),
    "rmse": lambda a, b: measures.rmse(a),
    "variance": lambda a, b: measures.variance(a),
    "proportion": lambda a, b: measures.proportion(a > 2),
    "rmse_difference": measures.rmse_difference,
}


@pytest.mark.parametrize("name", MEASURES)
def test_the_standard_error_is_the_spread_over_repeated_studies(name):
    generator = np.random.default_rng(1)
    first = generator.gamma(3, size=(600, 500)) - 1
    second = 0.8 * first + generator.normal(size=first.shape)
    values, errors = np.transpose([MEASURES[name](a, b) for a, b in zip(first, second, strict=True)])
    assert errors.mean() == pytest.approx(values.std(), rel=0.1)


def test_the_medians_standard_error_is_near_its_asymptotic_value():
    values = stats.norm.ppf((np.arange(2000) + 0.5) / 2000)
    assert measures.percentile(values, 50) == pytest.approx(
        (0, math.sqrt(math.pi / 2 / 2000)), rel=0.1, abs=1e-9
    )


def test_values():
    errors = [1.0, -1.0, 3.0, 5.0]
    assert measures.rmse(errors)[0] == 3
    assert measures.variance(errors)[0] == pytest.approx(20 / 3)
    assert measures.variance(errors, ddof=0)[0] == 5


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", MEASURES)
def test_no_replicates_give_no_figure(name):
    assert np.isnan(MEASURES[name](np.empty(0), np.empty(0))).all()


def test_the_measures_of_one_and_of_two_replicates():
    # The squares 0.0004 and 0.0196 have a mean of 0.01, with a standard error of 0.0096.
    assert measures.rmse([0.02, -0.14]) == pytest.approx((0.1, 0.048))
    # The squared deviations 1, 1 and 4 have a mean of 2, with a standard error of 1.
    assert measures.variance([0, 0, 3]) == pytest.approx((3, 1.5))
    assert np.isnan(measures.variance([3.0])).all()
    assert measures.percentile([0, 10], 20)[0] == 2
