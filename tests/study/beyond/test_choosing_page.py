"""The page on choosing a method: its tables are the bench's, and the warnings agree with it."""

import numpy as np
import pandas as pd
import pytest
from study_tools import ROOT

import tailcut
from tailcut.streams import as_stream
from tailcut.study.beyond import records
from tailcut.study.engine.laws import LAWS

pytestmark = pytest.mark.filterwarnings("ignore::tailcut.TailcutWarning")

HIGH_GRID = np.arange(80, 99) / 100


def committed(name, **labels):
    rows = pd.read_csv(ROOT / "results" / "beyond" / f"{name}.csv")
    return rows[(rows[list(labels)].astype(str) == pd.Series(labels)).all(axis=1)]


def line(start):
    page = (ROOT / "docs" / "choosing.md").read_text(encoding="utf-8")
    (found,) = [text for text in page.splitlines() if text.startswith(f"| {start} |")]
    return found


@pytest.mark.parametrize(
    ("label", "method"),
    [
        ("`tailcut estimate`", "fit_tail"),
        ("`tails`", "tails"),
        ("The fixed 90% quantile", "quantile_90"),
        ("EQD, from the median up", "eqd"),
    ],
)
def test_the_errors_are_the_benchs(label, method):
    ratios = committed("error_card", laws="all laws", method=method).set_index("n")["ratio"]
    assert " | ".join(f"{ratios[n]:.2f}" for n in ("200", "1000", "5000", "all")) in line(label)


@pytest.mark.parametrize(("label", "method"), [("`estimate`", "fit_tail"), ("`levels`", "eqd")])
def test_the_intervals_on_every_law_are_the_benchs(label, method):
    row = committed("interval_card", laws="all laws", n="all", method=method).iloc[0]
    assert f"| {row.mean_coverage_percent:.0f}% |" in line(label)
    assert f"| {row.width_over_default:.2f} | {row.score_over_default:.2f} |" in line(label)


@pytest.mark.parametrize(
    ("label", "method", "uncertainty", "grid"),
    [
        ("EQD, threshold taken as known", "eqd", "parameter", "50(5)95"),
        ("EQD, on the default grid", "eqd", "threshold", "0(5)95"),
        ("EQD", "eqd", "threshold", "50(5)95"),
        ("`--method quantile`", "quantile_90", "threshold", "50(5)95"),
        ("`--uncertainty averaged`", "averaged", "averaged", "50(5)95"),
        ("`--method tails`", "tails", "threshold", "50(5)95"),
    ],
)
def test_the_coverages_are_the_benchs(label, method, uncertainty, grid):
    rows = committed("coverage", method=method, uncertainty=uncertainty, grid=grid, n="1000")
    rows = rows[rows["distribution"].isin(["case4", "gaussian", "lognormal", "late_tail"])]
    percents = rows["coverage_percent"]
    cells = [f"{percent:.0f}" for percent in percents[rows["target"] == "1/10n"]]
    assert " | ".join([label, *cells, f"{percents.min():.0f} to {percents.max():.0f}"]) in line(label)


def warned(x, **options):
    return " ".join(tailcut.analyse(x, levels=False, **options).warnings)


@pytest.mark.parametrize("series", ["rain", "danish"])
def test_a_low_choice_on_a_long_record_is_warned_of_until_the_advice_is_taken(series):
    x, _ = records.series(series)
    assert "tends to keep too many" in warned(x)
    assert "too many" not in warned(x, method="quantile") + warned(x, quantiles=HIGH_GRID)


def test_a_low_choice_on_a_short_record_is_not():
    assert "too many" not in warned(tailcut.datasets.nidd())


@pytest.mark.parametrize(("n", "advice"), [(1000, "on average no better"), (300, "extend the grid")])
def test_the_advice_at_the_foot_of_the_grid_depends_on_the_size(n, advice):
    x = LAWS["case1"].sample(n, as_stream(1))
    assert advice in warned(x, quantiles=[0.5, 0.92, 0.93, 0.94, 0.95])


def test_the_benchs_rounded_data_are_warned_of():
    assert "levels tend to come out too low" in warned(LAWS["rounded"].sample(1000, as_stream(1)))
