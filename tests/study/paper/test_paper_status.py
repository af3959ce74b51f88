import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tailcut.study.paper.comparison import compare
from tailcut.study.paper.layout import Cell
from tailcut.study.paper.status import is_exact, status
from tailcut.study.paper.values import Value

NAN = math.nan
REACH = 3 * math.sqrt(2) * 0.01 + 0.0005


@pytest.mark.parametrize(
    ("ours", "mc_se", "printed", "corrected", "expected"),
    [
        (0.04849, 0.01, "0.048", None, "exact"),
        (0.04851, 0.01, "0.048", None, "consistent"),
        (0.0604, 0.0, "0.060", None, "exact"),
        (0.0640, 0.0, "0.060", None, "differs"),
        (0.048 + REACH - 1e-6, 0.01, "0.048", None, "undetermined"),
        (0.0604, 0.01, "0.048", None, "consistent"),
        (0.0606, 0.01, "0.048", None, "undetermined"),
        (0.0354, 0.01, "0.048", None, "undetermined"),
        (2027401, 1013700, "12.943", None, "undetermined"),
        (0.048 + REACH + 1e-6, 0.01, "0.048", None, "differs"),
        (0.048 - REACH - 1e-6, 0.01, "0.048", None, "differs"),
        (81.525, NAN, "81.53", None, "exact"),
        (84.5, 0.25, "84", None, "consistent"),
        (NAN, NAN, "NA", None, "exact"),
        (NAN, NAN, "0.048", None, "differs"),
        (0.62, 0.01, "NA", None, "differs"),
        (0.62, 0.01, "NA", "0.6209", "erratum"),
        (0.628, 0.01, "0.628", "0.6275", "exact"),
        (0.630, 0.01, "0.628", "0.6275", "consistent"),
        (0.6271, 0.01, "0.628", "0.6275", "erratum"),
        (0.1, 0.1, "0.628", "0.3", "differs"),
        (0.250, 0.001, "0.249", "0.2385", "consistent"),
        (0.300, 0.001, "0.249", "0.2385", "differs"),
        (math.inf, NAN, "0.048", None, "differs"),
        (67.5, NAN, "67.10", None, "differs"),
    ],
)
def test_the_first_status_that_holds(ours, mc_se, printed, corrected, expected):
    assert status(ours, mc_se, printed, "rmse", output=corrected) == expected


@pytest.mark.parametrize(
    ("measure", "ours", "expected"),
    [
        ("bias", 0.19, "consistent"),
        ("bias", 0.21, "undetermined"),
        ("variance", 0.19, "undetermined"),
        ("width_ratio_95", 0.19, "undetermined"),
        ("coverage_95", 0.21, "consistent"),
    ],
)
def test_what_is_near_depends_on_the_measure(measure, ours, expected):
    assert status(ours, 0.1, "0.100", measure, rmse=0.4) == expected


def judged(table, cell, value, mc_se=NAN, shortfalls=None):
    return compare({(table, cell): Value(value, mc_se)}, {}, shortfalls or {}, {})["status"].item()


def test_a_bias_is_measured_against_the_printed_rmse():
    cell = Cell("case1", "0(5)95", "northrop", "threshold", "bias")  # 0.276, with an RMSE of 0.536
    assert [judged("S.9", cell, 0.276 + gap, 0.1) for gap in (0.13, 0.14)] == ["consistent", "undetermined"]


def test_output_for_another_design_makes_no_erratum():
    cell = Cell("case4", "0(5)95 above mode", "wadsworth", "threshold", "rmse")
    assert judged("S.20", cell, 0.6209, 0.01) == "differs"


@given(st.floats(-1000, 1000), st.integers(0, 4))
def test_exact_means_the_printed_digits(value, digits):
    printed = f"{value:.{digits}f}"
    half_way = abs(abs(value - float(printed)) * 10**digits - 0.5) < 1e-6
    assert is_exact(value, printed) or half_way
    assert not is_exact(float(printed) + 10.0**-digits, printed)


def test_northrop_on_the_nidd_is_judged_by_its_score():
    cell = Cell("nidd", "0(1)93", "northrop", "threshold", "estimate")
    for ours, printed_score, expected in [
        (65.08, 0.14, "consistent"),
        (65.08, 0.16, "differs"),
        (99, 0, "differs"),
    ]:
        assert (
            judged("7", cell, ours, shortfalls={"0(1)93": {"65.08": 0.0, "68.45": printed_score}}) == expected
        )
    assert (
        judged("7", cell._replace(method="eqd"), 65.08, shortfalls={"0(1)93": {"65.08": 0, "67.10": 0}})
        == "differs"
    )
