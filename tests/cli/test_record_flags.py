"""The flags for agencies' files and for the kind of record, and the advice that goes with them."""

import json

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

from tailcut.cli import main

DAYS = pd.date_range("2001-01-01", periods=400)
RAIN = np.random.default_rng(1).gamma(1, 60, DAYS.size).astype(int)
SUSPECT = np.isin(np.arange(DAYS.size), [30, 31, 200])
ECAD = "STAID, SOUID,    DATE,   RR, Q_RR\n" + "".join(
    f"9,99,{day:%Y%m%d},{5000 + rain if bad else rain},{int(bad)}\n"
    for day, rain, bad in zip(DAYS, RAIN, SUSPECT, strict=True)
)


def run(text, line):
    command, *flags = line.split()
    return CliRunner().invoke(main, [command, "-", *flags], input=text, catch_exceptions=False)


def answer(text, line):
    result = run(text, line + " --threshold 50 --json")
    assert result.exit_code == 0, result.output
    return json.loads(result.stdout)


def test_suspect_values_are_dropped_counted_and_taken_off_the_length():
    found = answer(ECAD, "select")
    assert (found["n"], found["n_missing"], found["unit"]) == (397, 3, "0.1 mm")
    assert found["years"] == pytest.approx(397 / 365.25)
    assert "ECA&D" in found["notes"][0] and "3 values flagged as suspect" in found["notes"][1]


def test_a_flag_keeps_them_and_where_drops_them_from_a_plain_table():
    kept = answer(ECAD, "select --keep-flagged")
    plain = answer(ECAD, "select --format table --column RR")
    tested = answer(ECAD, "select --format table --column RR --where Q_RR=0")
    assert (kept["n"], kept["shape"]) == (400, plain["shape"])
    assert [tested[key] for key in ("n", "years", "shape")] == [
        answer(ECAD, "select")[key] for key in ("n", "years", "shape")
    ]


def test_the_other_commands_read_formats_and_where_too():
    for flags in ("", "--format table --column RR --where Q_RR<1"):
        assert json.loads(run(ECAD, f"shape-test --grid 0,50,70 --json {flags}").stdout)["n"] == 397


def test_an_aep_is_a_period_by_another_name():
    by_aep = answer(ECAD, "levels --aep 10%,1% --simulations 5")
    periods = ",".join(str(-1 / np.log(1 - p)) for p in (0.1, 0.01))
    by_period = answer(ECAD, f"levels --periods {periods} --simulations 5")
    assert by_aep["aep"] == pytest.approx([0.1, 0.01])
    assert [row["estimate"] for row in by_aep["levels"]] == pytest.approx(
        [row["estimate"] for row in by_period["levels"]]
    )


def test_annual_maxima_need_no_dates_and_show_their_unit():
    text = "peak\n(m3/s)\n" + "\n".join(map(str, RAIN))
    result = run(text, "levels --annual-maxima --aep 0.01 --threshold 50 --simulations 5")
    assert "400 years, one for each annual maximum" in result.stdout
    assert "Level (m3/s)" in result.stdout and result.stdout.splitlines()[2].split()[:2] == ["100", "1%"]


def test_groups_by_aep_name_their_columns_so():
    text = "date,hs,sector\n" + "".join(
        f"{d.date()},{r},{'NW'[r % 2]}\n" for d, r in zip(DAYS, RAIN, strict=True)
    )
    result = run(text, "levels --by sector --aep 1% --threshold 50 --simulations 5 --csv")
    assert "estimate_0.01" in result.stdout and "--group-length own" in result.stderr


@pytest.mark.parametrize(
    "flags", ["--aep 1", "--aep 2,0.5%", "--aep 0%", "--aep 100%", "--aep often", "--group-length own"]
)
def test_mistakes_in_the_command(flags):
    assert run(ECAD, f"levels {flags}").exit_code == 2


@pytest.mark.parametrize("flags", ["--threshold 2", "--decluster 3h"])
def test_a_code_among_wave_heights_names_missing_and_is_no_gauge_limit(flags):
    hours = pd.date_range("2001-01-01", periods=400, freq="h")
    heights = np.where((np.arange(400) // 50) == 3, 99, RAIN / 60)
    text = "time,hs\n" + "".join(
        f"{hour},{height:.2f}\n" for hour, height in zip(hours, heights, strict=True)
    )
    said = run(text, f"select {flags}").output
    assert "--missing 99" in said and "gauge" not in said
    assert "350 values" in run(text, f"select {flags} --missing 99").stdout
