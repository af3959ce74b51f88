import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tailcut.study.paper.layout import Cell
from tailcut.study.paper.status import is_exact, status

NAN = math.nan
CELL = Cell("case1", "0(5)95", "eqd", "threshold", "rmse")
REACH = 3 * math.sqrt(2) * 0.01 + 0.0005


@pytest.mark.parametrize(
    ("ours", "mc_se", "printed", "corrected", "expected"),
    [
        (0.04849, 0.01, "0.048", None, "exact"),
        (0.04851, 0.01, "0.048", None, "consistent"),
        (0.0604, 0.0, "0.060", None, "exact"),
        (0.0640, 0.0, "0.060", None, "differs"),
        (0.048 + REACH - 1e-6, 0.01, "0.048", None, "consistent"),
        (0.048 + REACH + 1e-6, 0.01, "0.048", None, "differs"),
        (0.048 - REACH - 1e-6, 0.01, "0.048", None, "differs"),
        (81.525, NAN, "81.53", None, "exact"),
        (84.5, 0.25, "84", None, "consistent"),
        (NAN, NAN, "NA", None, "exact"),
        (NAN, NAN, "0.048", None, "differs"),
        (0.62, 0.01, "NA", None, "differs"),
        (0.62, 0.01, "NA", "0.6209", "erratum"),
        (0.628, 0.01, "0.628", "0.6275", "exact"),
        (0.630, 0.01, "0.628", "0.6275", "erratum"),
        (0.250, 0.001, "0.249", "0.2385", "consistent"),
        (0.300, 0.001, "0.249", "0.2385", "differs"),
        (math.inf, NAN, "0.048", None, "differs"),
        (67.5, NAN, "67.10", None, "differs"),
    ],
)
def test_the_first_status_that_holds(ours, mc_se, printed, corrected, expected):
    assert status(CELL, ours, mc_se, printed, corrected, {}) == expected


@given(st.floats(-1000, 1000), st.integers(0, 4))
def test_exact_means_the_printed_digits(value, digits):
    printed = f"{value:.{digits}f}"
    half_way = abs(abs(value - float(printed)) * 10**digits - 0.5) < 1e-6
    assert is_exact(value, printed) or half_way
    assert not is_exact(float(printed) + 10.0**-digits, printed)


def test_northrop_on_the_nidd_is_judged_by_its_score():
    cell = Cell("nidd", "0(1)93", "northrop", "threshold", "estimate")
    shortfalls = {"0(1)93": {"65.08": 0.0, "68.45": 0.14, "70.00": 0.16}}
    assert status(cell, 65.08, NAN, "68.45", None, shortfalls) == "consistent"
    assert status(cell, 65.08, NAN, "70.00", None, shortfalls) == "differs"
    assert status(cell, 99.00, NAN, "68.45", None, shortfalls) == "differs"
    assert status(cell._replace(method="eqd"), 65.08, NAN, "68.45", None, shortfalls) == "differs"
