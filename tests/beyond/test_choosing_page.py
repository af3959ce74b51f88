"""The page on choosing a method: the command line's warnings agree with it."""

import numpy as np
import pytest

import tailcut
from tailcut.streams import as_stream
from tailcut.study.beyond import applications
from tailcut.study.beyond.distributions import DISTRIBUTIONS

pytestmark = pytest.mark.filterwarnings("ignore::tailcut.TailcutWarning")

HIGH_GRID = np.arange(80, 99) / 100


def warned(x, **options):
    return " ".join(tailcut.analyse(x, levels=False, **options).warnings)


@pytest.mark.parametrize("series", ["rain", "danish"])
def test_a_low_choice_on_a_long_record_is_warned_of_until_the_advice_is_taken(series):
    x, _ = applications.load(series)
    assert "tends to keep too many" in warned(x)
    assert "too many" not in warned(x, method="quantile") + warned(x, quantiles=HIGH_GRID)


def test_a_low_choice_on_a_short_record_is_not():
    assert "too many" not in warned(tailcut.datasets.nidd())


@pytest.mark.parametrize(("n", "advice"), [(1000, "on average no better"), (300, "extend the grid")])
def test_the_advice_at_the_foot_of_the_grid_depends_on_the_size(n, advice):
    x = DISTRIBUTIONS["case1"].sample(n, as_stream(1))
    assert advice in warned(x, quantiles=[0.5, 0.92, 0.93, 0.94, 0.95])


def test_the_benchs_rounded_data_are_warned_of():
    assert "levels tend to come out too low" in warned(DISTRIBUTIONS["rounded"].sample(1000, as_stream(1)))
