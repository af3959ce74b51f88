"""The command `estimate`, and `analyse(estimate=True)`, as their users run them."""

import html
import io
import json
import re

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

import tailcut
from tailcut.cli import estimate, levels, main
from tailcut.datasets import NIDD_FILE, nidd

pytestmark = pytest.mark.filterwarnings("ignore::tailcut.TailcutWarning")


def run(options, text=None, command="estimate"):
    file = str(NIDD_FILE) if text is None else "-"
    return CliRunner().invoke(main, [command, file, *options.split()], text, catch_exceptions=False)


def answer(options, text=None, command="estimate"):
    result = run(options + " --json", text, command)
    assert result.exit_code == 0, result.stderr
    return json.loads(result.stdout, parse_constant=pytest.fail)


def daily(years=12, seed=1):
    days = pd.date_range("1990-01-01", f"{1989 + years}-12-31", name="date")
    return pd.Series(np.random.default_rng(seed).gamma(2, 5, days.size).round(3), days, name="rain")


def test_the_levels_and_periods_are_the_librarys():
    found = answer("--years 35 --seed 7 --confidence-level 90 --value 300,250 --value 200")
    tail = tailcut.fit_tail(nidd(), rng=7)
    assert found["levels"] == tail.return_levels(years=35, confidence_level=0.9).to_dict("records")
    periods = tail.return_period([300, 250, 200], years=35, confidence_level=0.9)
    given = pd.DataFrame(found["values"])
    for ours, theirs in {"period": "estimate", "period_lower": "lower", "value": "value"}.items():
        assert given[ours].tolist() == periods[theirs].tolist()
    assert given["aep"].tolist() == pytest.approx(1 - np.exp(-1 / periods["estimate"]))


def test_it_has_the_keys_and_the_flags_of_levels():
    options = "--decluster 2d --aep 2% --missing -999"
    text = daily().to_csv() + "2002-01-01,-999\n"
    ours, theirs = answer(options, text), answer(options + " --threshold 25", text, "levels")
    of_a_threshold = "threshold quantile scale shape n_excesses excesses_per_year candidates failures"
    assert set(theirs) - set(ours) == set(of_a_threshold.split())
    same = "n years n_values n_missing aep decluster_level events_per_year record_kind notes"
    assert [ours[key] for key in same.split()] == [theirs[key] for key in same.split()]
    lacking = {p.name for p in levels.command.params} - {p.name for p in estimate.command.params}
    choosing = "threshold method grid candidates bootstraps method_options as_published"
    assert lacking == {*choosing.split(), "uncertainty", "resamples", "simulations"}


def test_python_gives_the_commands_answer(tmp_path):
    result = tailcut.analyse(daily(), estimate=True, decluster="2d", periods=50, value=60)
    options = "--decluster 2d --periods 50 --value 60"
    assert result.to_dict() == answer(options, daily().to_csv())
    assert f"{result}\n" == run(options, daily().to_csv()).stdout
    result.to_csv(tmp_path / "out.csv")
    rows = pd.read_csv(tmp_path / "out.csv")
    assert rows["period"].tolist() == pytest.approx([50, result.values["period"][0]])
    assert rows["value"][1] == 60 and np.isnan(rows["estimate"][1])


def test_a_lower_tail_is_the_mirror_image():
    high = tailcut.analyse(nidd(), estimate=True, years=35, value=300)
    low = tailcut.analyse(-nidd(), estimate=True, years=35, value=-300, lower_tail=True)
    assert low.table[["estimate", "lower", "upper", "predictive"]].to_numpy() == pytest.approx(
        -high.table[["estimate", "upper", "lower", "predictive"]].to_numpy()
    )
    pd.testing.assert_frame_equal(low.values.assign(value=300.0), high.values)
    with pytest.raises(ValueError, match=r"value=-66.0 is not in the tail.*9\d% of the values pass"):
        tailcut.analyse(-nidd(), estimate=True, value=-66, lower_tail=True)


def test_groups_are_as_if_alone_and_a_bad_one_stops_nothing():
    text = "site,flow\n" + "".join(f"{site},{x}\n" for site in "AB" for x in nidd()) + "C,1\nC,2\n"
    options = "--years 35 --periods 100 --value 300"
    groups, alone = answer(f"--by site {options}", text)["groups"], answer(options)
    assert groups[1]["levels"] == alone["levels"] and "needs at least 20" in groups[2]["error"]
    row = pd.read_csv(io.StringIO(run(f"--by site {options} --csv", text).stdout)).iloc[1]
    assert row["predictive_100"] == pytest.approx(alone["levels"][0]["predictive"])
    assert row["period_300"] == pytest.approx(alone["values"][0]["period"])
    assert re.search(r"(?s)100-year level.*How rare.*\nB +300", run(f"--by site {options}", text).stdout)


def test_a_warning_that_many_groups_share_is_printed_once():
    text = "site,flow\n" + "".join(f"{s},{x}\n" for k, s in enumerate("ABCD") for x in nidd()[k : k + 60 + k])
    result = run("--by site --per-year 4 --periods 1000 --csv", text)
    assert re.findall("(.): A return period .* Likewise (.*):", result.stderr) == [("A", "'B', 'C', 'D'")]
    assert result.stdout.count("far beyond") == 4


def test_a_value_that_may_never_be_passed_is_strict_json():
    bounded = "\n".join(map(str, np.random.default_rng(1).uniform(size=500)))
    assert answer("--years 50 --value 2", bounded)["values"][0]["period"] is None
    assert "never" in run("--years 50 --value 2", bounded).stdout


def test_no_threshold_is_chosen_unless_the_report_shows_it(monkeypatch):
    monkeypatch.setattr("tailcut.analysis.threshold_fit.return_levels", None)
    assert answer("--years 35")["method"] == "drift"


def test_the_report_sets_the_answer_of_levels_beside_ours(tmp_path):
    text = "\n".join(map(str, nidd()[::3]))
    ours = answer(f"--years 35 --periods 100 --report {tmp_path / 'r.html'}", text)["levels"][0]
    theirs = answer("--years 35 --periods 100 --jobs 1", text, "levels")["levels"][0]
    page = html.unescape((tmp_path / "r.html").read_text("utf-8"))
    for row in (ours, theirs):
        assert f"{row['estimate']:,.0f} ({row['lower']:,.0f} to {row['upper']:,.0f})" in page
    assert re.findall('<img alt="([^"]*)"', page) == ["Return levels", "Local shape", "Data"]
    assert "the values have no dates" in page and "not been peer reviewed" in page


def test_the_answer_comes_first_then_the_reading_then_the_gravest_warning():
    values = np.repeat(daily(3).to_numpy(), 3)[:1000]
    values[[5, 50]] = -999, np.nan
    text = "Title\n\n" + pd.Series(values, daily(3).index[:1000], name="rain").to_csv(sep=";", decimal=",")
    for command, options in (("estimate", ""), ("levels", "--threshold 15")):
        lines = run(f"--periods 100 {options}", text, command).output.splitlines()
        asides = [line for line in lines if re.match("(Read|Note|Warning):", line)]
        assert lines[0].startswith("Return period") and lines[-len(asides) :] == asides
        assert re.fullmatch(
            "Read: header in line 3, decimal comma.\n.*-999.*\n.*clustered.*\n.*far beyond.*\n.*Dropped 1 .*",
            "\n".join(asides),
        )


@pytest.mark.parametrize(
    ("options", "text", "message"),
    [
        ("--threshold 70", None, "No such option"),
        ("--periods 100", None, "give --years"),
        ("--years 35 --periods 0.1", None, "below the first knot"),
        ("--value 60", None, "--value 60.0 is not in the tail"),
        ("--value high", None, "list of numbers"),
        ("--water-year-start 13", None, "range"),
        ("", "flow\n" + "5\n" * 30, "'flow' is constant"),
        ("", "flow\n1\n2\n3\n", "'flow' is too short"),
    ],
)
def test_a_mistake_gets_a_message(options, text, message):
    result = run(options, text)
    assert result.exit_code in (1, 2) and result.stdout == "" and message in result.stderr


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"estimate": True, "threshold": 70}, "threshold has no use"),
        ({"estimate": True, "n_resamples": 5}, "n_resamples has no use"),
        ({"value": 300}, "value needs estimate=True"),
    ],
)
def test_a_keyword_of_the_other_method_is_refused(options, message):
    with pytest.raises(ValueError, match=message):
        tailcut.analyse(nidd(), **options)
