import math

import numpy as np
import pytest

from tailcut.study.engine import findings
from tailcut.study.engine.findings import Check, Claim, judge, outcome


def verdict_of(*checks):
    row = judge([Claim("1", "It is positive.", "Above 0.", lambda results: results)], checks)[0].iloc[0]
    return f"{row.verdict} {row.on}".strip()


def positive(value, **reading):
    return Check("figure", (value, 1.0), 100, low=0, reading=tuple(reading.items()))


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ([2.1, 9], "holds"),
        ([2.1, 1.9], "holds, some within noise"),
        ([9, -9], "partly holds"),
        ([-2.1], "does not hold"),
        ([-9, -9, 0], "does not hold"),
        ([-1.9], "not resolved"),
        ([-2.1, -2.1], "not resolved"),
        ([-9, 0], "not resolved"),
        ([9, 0, 0], "not resolved"),
        ([math.nan], "not resolved"),
        ([], "cannot be redone"),
    ],
)
def test_verdicts(values, expected):
    assert verdict_of(*map(positive, values)) == expected


def test_a_range_has_two_sides():
    found = [outcome(Check("", (value, 0.1), 100, low=-1, high=1)) for value in (-1.3, -0.9, 0.7, 1.1, 1.3)]
    assert found == ["against", "within noise", "for", "within noise", "against"]


def test_an_exact_figure_is_in_or_out():
    assert [outcome(Check("", (value, 0), low=70, high=70)) for value in (70, 75)] == ["for", "against"]


def test_few_runs_and_runs_that_all_agree_are_not_certain():
    assert outcome(Check("", (5, 0.1), 9, low=0)) == "within noise"
    # The exact limit at 2.275% is 0.828 after 20 successes of 20, and 0.963 after 100 of 100.
    assert outcome(Check("", (1, 0), 20, low=0.82)) == "for"
    assert outcome(Check("", (1, 0), 20, low=0.84)) == "within noise"
    assert outcome(Check("", (1, 0), 100, low=0.96)) == "for"


def test_noise_alone_seldom_counts_against_a_claim():
    rng = np.random.default_rng(0)
    accused = [any(outcome(positive(z), 30) == "against" for z in rng.normal(size=30)) for _ in range(1000)]
    assert 0.01 < np.mean(accused) < 0.04


def test_a_verdict_that_changes_with_the_reading_names_the_choice():
    def readings(values):
        pairs = [(link, curve) for link in "ab" for curve in "cd"]
        return [positive(v, link=link, curve=curve) for v, (link, curve) in zip(values, pairs, strict=True)]

    assert verdict_of(*readings([9, 9, -9, -9])) == "depends on link"
    assert verdict_of(*readings([9, -9, 9, -9])) == "depends on curve"
    assert verdict_of(*readings([-9, -9, -9, 0])) == "depends on curve and link"
    assert verdict_of(*readings([-9, -9, -9, -9])) == "does not hold"
    assert verdict_of(*readings([9, 9, 9, 9]), positive(0, link="a", curve="c")) == "holds, some within noise"


def test_the_section_cites_the_paper_and_keeps_observations_apart():
    claims = [
        Claim("Section 2", "k* is small.", "Under 9.", lambda k: [Check("k*", (k, 0.123), 50, high=9)]),
        Claim("Section 3", "Private data agree.", lacking="They are private."),
    ]
    table, checks = judge(claims, 12.3456)
    assert checks[["value", "high", "outcome"]].to_numpy().tolist() == [[12.3456, 9, "against"]]
    claimed, ours = findings.section(table, ["We noticed this."]).split("not counted")
    assert r"**Does not hold.** k\* is small. (Section 2)" in claimed
    assert "12.35 ± 0.12 (against)" in claimed
    assert "They are private." in claimed
    assert "We noticed this." in ours
