"""`--trend`, `--covariate` and `--pool`, and the warning of a trend."""

import json
import re

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

import tailcut
from tailcut.cli import main

pytestmark = pytest.mark.filterwarnings("ignore::tailcut.TailcutWarning")

DAYS = pd.date_range("1991-01-01", "2010-12-31", name="date")
YEAR = (DAYS.year + (DAYS.day_of_year - 1) / (365 + DAYS.is_leap_year)).to_numpy()


def surge(slope=0.1, seed=1):
    noise = np.random.default_rng(seed).exponential(size=DAYS.size)
    return pd.Series((noise + slope * (YEAR - 1991)).round(4), DAYS, name="surge")


def maxima():
    years = np.arange(1951, 2021)
    peaks = np.random.default_rng(1).gumbel(100 + (years - 1951), 10).round(1)
    return pd.DataFrame({"year": years, "peak": peaks})


def run(options, text, command="estimate"):
    return CliRunner().invoke(main, [command, "-", *options.split()], text, catch_exceptions=False)


def answer(options, text, command="estimate"):
    result = run(options + " --json", text, command)
    assert result.exit_code == 0, result.stderr
    return json.loads(result.stdout, parse_constant=pytest.fail)


def test_a_trend_is_the_librarys_at_the_records_end():
    found = answer("--trend --periods 20 --value 9", surge().to_csv())
    assert (found["covariate"], found["since"], found["at"]) == ("time", 1991, pytest.approx(YEAR[-1]))
    tail, years = tailcut.fit_tail(surge(), covariate=YEAR), found["years"]
    (level,), (value,) = found["levels"], found["values"]
    assert level["upper"] == pytest.approx(tail.return_levels(20, years=years, at=YEAR[-1])["upper"][0])
    change = tail.level_change(20, years=years, start=1991, at=YEAR[-1]).iloc[0]
    assert [level["change"], level["change_lower"]] == pytest.approx([change["estimate"], change["lower"]])
    assert level["change_lower"] < 2 < level["change_upper"] and found["warnings"] == []
    for name, at in (("period", YEAR[-1]), ("period_before", 1991)):
        assert value[name] == pytest.approx(tail.return_period(9, years=years, at=at)["estimate"][0])


def test_at_takes_a_year_or_a_date_and_warns_outside_the_record():
    by_year, by_date = (
        tailcut.analyse(surge(), estimate=True, trend=True, at=at) for at in (2030, "2030-01-01")
    )
    assert by_year.table.equals(by_date.table) and "at=2030 lies outside the record" in by_year.warnings[0]


def test_a_falling_lower_tail_mirrors_a_rising_upper_one():
    high = tailcut.analyse(surge(), estimate=True, trend=True, decluster="2d")
    low = tailcut.analyse(-surge(), estimate=True, trend=True, decluster="2d", lower_tail=True)
    assert low.table["change_lower"].tolist() == (-high.table["change_upper"]).tolist()


def test_the_level_that_forms_the_runs_follows_the_trend():
    result = tailcut.analyse(surge(0.2), estimate=True, trend=True, decluster="2d", periods=1)
    assert np.mean(result.events.index.year <= 2000) == pytest.approx(0.5, abs=0.05)
    assert result.table["change_lower"][0] < 4 < result.table["change_upper"][0]


def test_a_covariate_keeps_to_its_rows_when_they_are_shuffled_or_lack_it():
    table = surge().to_frame().assign(warmth=(YEAR - 1991).round(4))
    table.iloc[5:8, 1] = np.nan
    found = answer(
        "--covariate warmth --at 15 --probabilities 1e-3", table.sample(frac=1, random_state=1).to_csv()
    )
    kept = table.dropna()
    expected = tailcut.fit_tail(kept["surge"], covariate=kept["warmth"]).return_levels(
        probabilities=1e-3, at=15
    )
    assert found["levels"][0]["estimate"] == pytest.approx(expected["estimate"][0])
    assert (found["n_missing"], found["since"]) == (3, 0) and "3 values with no 'warmth'" in found["notes"][0]


def test_a_column_of_years_serves_for_a_trend_and_the_report_shows_it(tmp_path):
    text, options = maxima().to_csv(index=False), "--annual-maxima --periods 50 --value 190"
    trend = run(f"{options} --trend --report {tmp_path / 'r.html'}", text).stdout
    assert re.search(r"(?s)Levels at 2020:.*have changed.* 1951 +2020 +\+\d.*before is at 1951", trend)
    by_column = answer(f"{options} --covariate year --at 2020", text)
    assert by_column["levels"] == answer(f"{options} --trend", text)["levels"]
    page = (tmp_path / "r.html").read_text("utf-8")
    assert '<img alt="Trend"' in page and "The 50-year level at 2020 is" in page


@pytest.mark.parametrize(("command", "options"), [("estimate", ""), ("levels", "--threshold 5")])
def test_a_trend_that_was_not_asked_for_gets_a_warning(command, options):
    for slope, expected in ((0.1, ["upward"]), (-0.1, ["downward"]), (0, [])):
        said = " ".join(answer(options, surge(slope).to_csv(), command)["warnings"])
        assert re.findall(r"a trend, (\w+) over time.*tailcut estimate with --trend", said) == expected


def test_pooled_stations_are_the_librarys_and_an_odd_one_is_named():
    rng = np.random.default_rng(1)
    samples = {
        name: scale * rng.exponential(size=600).round(4)
        for name, scale in zip("ABCD", (1, 2, 4, 8), strict=True)
    }
    samples["Odd"] = rng.uniform(size=600).round(4)
    text = "station,rain\nNew,1\n" + "".join(f"{name},{x}\n" for name in samples for x in samples[name])
    found = answer("--by station --pool --probabilities 1e-3", text)
    expected = tailcut.pool_tails(samples).fits["B"].return_levels(probabilities=1e-3)
    assert found["groups"][2]["levels"][0]["upper"] == pytest.approx(expected["upper"][0])
    assert found["pool"]["odd"] == ["Odd"] and "'rain' is too short" in found["groups"][0]["error"]
    printed = run("--by station --pool --probabilities 1e-3", text)
    assert "taken as independent" in " ".join(printed.stdout.split())
    assert "Odd: This station is unlike the rest" in printed.stderr


def test_dates_let_pooling_allow_for_shared_storms():
    storms = surge(0)[:1500]
    both = pd.concat({"A": storms, "B": 2 * storms + surge(0, 2)[:1500] / 10}, names=["station"])
    pool = tailcut.analyse_groups(both, estimate=True, pool=True, decluster="2d").to_dict()["pool"]
    assert pool["stations_per_storm"] > 1.5


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--column peak --at 2000", "--at needs --trend or --covariate"),
        ("--covariate year", "--covariate needs --at.*from 1951 to 2020"),
        ("--covariate year --at soon", "--at must be a finite number"),
        ("--trend --at soon", "a year or a date"),
        ("--trend --covariate year", "not both"),
        ("--column peak --covariate peak --at 1", "both the values and their covariate"),
        ("--column year --trend", "--trend needs dates"),
        ("--pool", "--pool needs --by"),
        ("--by year --pool --trend", "not both"),
        ("--by year --pool", "too short"),
        ("--column peak --output out.nc", "for a NetCDF grid"),
    ],
)
def test_a_mistake_gets_a_message(options, message):
    result = run(options, maxima().to_csv(index=False))
    assert result.exit_code in (1, 2) and result.stdout == "" and re.search(message, result.stderr), (
        result.stderr
    )
