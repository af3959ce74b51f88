"""For each kind of refusal, every flag that it names is tried, and must lead to an answer."""

import io
import re
import shlex
import zipfile

import numpy as np
import pandas as pd
import pytest
from agency_samples import FINE, SAMPLES, SUSPECT
from click.testing import CliRunner

from tailcut.cli import main

X = np.round(np.random.default_rng(1).gamma(2, 30, 90) + 101, 1)
DAYS = pd.date_range("2001-01-01", periods=90)


def table(header, pattern, changes=None, times=DAYS, values=X):
    lines = [time.strftime(pattern).format(value) for time, value in zip(times, values, strict=True)]
    for position, line in (changes or {}).items():
        lines[position] = line
    return "\n".join([header, *lines] if header else lines) + "\n"


def agency(name, state=FINE):
    return SAMPLES[name].text(np.round(X * SAMPLES[name].scale), [state] * X.size)


DATED = ("day,flow", "%Y-%m-%d,{}")
FIRSTS = pd.date_range("2001-01-01", periods=90, freq="MS")

# The file, the user's flags, and the values that a user would give to flags that are named without one.
REFUSALS = {
    "several numeric columns": (table("day,a,b", "%Y-%m-%d,{0},{0}"), ""),
    "several variables of a format": (agency("knmi_daily"), ""),
    "several columns of dates": (table("start,end,flow", "%Y-%m-%d,%Y-%m-%d,{}"), ""),
    "an absent element": (re.sub(".*TMAX.*\n", "", agency("ghcn")).replace("PRCP", "SNOW"), "--column PRCP"),
    "a word for no value": (table(*DATED, {70: "2001-03-12,Ice"}), ""),
    "several such words": (table(*DATED, {70: "2001-03-12,Ice", 71: "2001-03-13,dry"}), ""),
    "a word in an early row": (table(*DATED, {3: "2001-01-04,Ice"}), ""),
    "one impossible date": (table(*DATED, {3: "2001-01-00,150"}), ""),
    "two impossible dates": (table(*DATED, {3: "2001-01-00,150", 9: "2001-00-00,160"}), ""),
    "an impossible date in parts": (table("year,month,day,flow", "%Y,%m,%d,{}", {3: "2001,1,0,150"}), ""),
    "dates in an unknown pattern": (table("date,flow", "%d/%m/%Y %H.%M,{}"), ""),
    "dates in either order": (table("day,flow", "%d/%m/%Y,{}", times=FIRSTS), ""),
    "numbers that are no dates": (table("date,flow", "%j,{}"), "", {"--date-format": "%j"}),
    "a doubtful comma": (table("day;flow", "%Y-%m-%d;{:.0f},125"), ""),
    "a doubtful separator": (table("", "{:.0f},25"), "--years 9 --column 1"),
    "no length": (table("flow", "{}"), "--periods 50"),
    "no length for an AEP": (table("flow", "{}"), "--aep 2%"),
    "runs without dates": (
        table("n,flow", "%Y%m%d,{}"),
        "--column flow --decluster 48h",
        {"--time-column": "n"},
    ),
    "runs without a unit": (table(*DATED), "--decluster 2"),
    "everything flagged": (agency("ecad", SUSPECT), ""),
}
USUAL = {"--years": "9", "--per-year": "365", "--probabilities": "0.001"}


def run(text, flags):
    runs = ["--decluster-quantile", "0.5"] * ("--decluster" in flags)
    quick = ["--grid", "0,10", "--bootstraps", "2", "--uncertainty", "parameter", "--simulations", "2"]
    return CliRunner().invoke(
        main, ["levels", "-", *quick, *runs, *flags], input=text, catch_exceptions=False
    )


def advice(message, given, values):
    """Each way out that a message names, as flags. Repeats of a flag that stand together are one way."""
    value = r"(?: (?:'[^']*'|(?!(?:or|if|for|to|with|without|and|needs)\b|--)[^\s,;:]*[^\s,;:.]))?"
    for found in re.finditer(rf"(--[a-z-]+){value}(?: \1{value})*", message):
        words = shlex.split(found[0])
        if len(words) == 1 and words[0] in values:
            words.append(values[words[0]])
        needs_value = len(words) == 1 and words[0] != "--keep-flagged"
        if not needs_value and shlex.join(words) not in shlex.join(given):
            yield words


@pytest.mark.parametrize("case", REFUSALS.values(), ids=REFUSALS)
def test_following_a_refusals_advice_works(case):
    text, given = case[0], shlex.split(case[1])
    refused = run(text, given)
    assert refused.exit_code == 1
    ways = list(advice(refused.stderr.partition("Error:")[2], given, USUAL | (case[2] if case[2:] else {})))
    assert ways, refused.stderr
    for way in ways:
        flags = given[2:] if way[0] == "--probabilities" else given
        followed = run(text, [*flags, *way])
        assert followed.exit_code == 0, (refused.stderr, way, followed.stderr)


def archive():
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as zipped:
        zipped.writestr("produkt.txt", agency("dwd"))
    return file.getvalue()


HOPELESS = {
    "many different flagged cells": table(*DATED, {i: f"{DAYS[i].date()},{i}.5T" for i in range(60, 70)}),
    "a row that is too long": table(*DATED, {70: "2001-03-12,150,5"}),
    "a damaged file of an agency": agency("ecad")[:-9],
    "a zip archive": archive(),
}


@pytest.mark.parametrize("text", HOPELESS.values(), ids=HOPELESS)
def test_no_flag_is_named_where_none_would_help(text):
    refused = run(text, [])
    assert refused.exit_code == 1 and "--" not in refused.stderr
