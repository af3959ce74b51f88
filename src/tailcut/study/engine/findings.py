"""A paper's claims as data, and the one rule that turns our figures into verdicts on them."""

import itertools
import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import pandas as pd
from scipy.special import ndtr, ndtri

FOR, NOISE, AGAINST = "for", "within noise", "against"
HOLDS, MOSTLY, PARTLY, DEPENDS = "holds", "holds, some within noise", "partly holds", "depends on"
UNRESOLVED, FAILS, CANNOT = "not resolved", "does not hold", "cannot be redone"
VERDICTS = (HOLDS, MOSTLY, PARTLY, DEPENDS, UNRESOLVED, FAILS, CANNOT)
FEWEST_RUNS = 10
RULE = f"""\
Each claim is put as checks: figures of ours, with the range in which the claim puts them. A check is \
*for* the claim if it is inside by two Monte Carlo standard errors, and *against* if it is outside by as \
much, widened by Bonferroni's rule for the number of checks. Otherwise, or with under {FEWEST_RUNS} runs, it \
is *within noise*. A claim **{HOLDS}** if every check is for it, and **{PARTLY}** if some are for and some \
against. It **{MOSTLY}** if half or more are for and none against, and **{FAILS}** if over half are against \
and none for. Any other is **{UNRESOLVED}**. Where a paper leaves a choice open we run several readings, and \
a verdict that changes with them **{DEPENDS}** that choice. After ± comes a standard error."""

Reading = tuple[tuple[str, str], ...]
"""Pairs of a choice that the paper leaves open, and the option taken."""

_TAIL = float(ndtr(-2))
_MOST_QUOTED = 6


class Check(NamedTuple):
    """A figure of ours, which the claim puts between `low` and `high`.

    `measure` is the value and its Monte Carlo standard error, from `runs` replicates. A figure without such
    error has a standard error of 0, and no `runs`.
    """

    label: str
    measure: tuple[float, float]
    runs: int | None = None
    low: float = -math.inf
    high: float = math.inf
    reading: Reading = ()


class Claim(NamedTuple):
    """What a paper says and where, and how we test it.

    `checks` takes the study's results. Where it gives none, the claim cannot be redone, for the reason that
    `lacking` gives. Remarks of our own are no claims: `section` lists them apart.
    """

    section: str
    text: str
    criterion: str = ""
    checks: Callable[[Any], Iterable[Check]] = lambda results: ()
    lacking: str = "This run has none of the cells that it speaks of."


def outcome(check: Check, among: int = 1) -> str:
    """Whether a check, one `among` so many, is for the claim, against it, or within noise."""
    value, se = check.measure
    if math.isnan(value + se) or (check.runs is not None and check.runs < FEWEST_RUNS):
        return NOISE
    if check.runs and se < 1e-12:
        # All the runs agree on a share, so the exact binomial limit stands in for two standard errors.
        se = (1 - _TAIL ** (1 / check.runs)) / 2
    inside = min(value - check.low, check.high - value)
    if inside >= 2 * se:
        return FOR
    return AGAINST if inside < ndtri(_TAIL / among) * se else NOISE


def verdict(outcomes: Sequence[str]) -> str:
    """What the checks of one reading say together."""
    count = Counter(outcomes)
    if count[FOR] and count[AGAINST]:
        return PARTLY
    if 2 * count[AGAINST] > len(outcomes):
        return FAILS
    if count[FOR] and 2 * count[FOR] >= len(outcomes):
        return MOSTLY if count[NOISE] else HOLDS
    return UNRESOLVED


def judge(claims: Iterable[Claim], results: Any) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Two tables: a row for each claim, with its verdict, and a row for each check, with its outcome."""
    findings, checked = [], []
    for claim in claims:
        readings = defaultdict(list)
        for check in claim.checks(results):
            readings[check.reading].append(check)
        verdicts, evidence = {}, []
        for reading, checks in readings.items():
            outcomes, name = [outcome(check, len(checks)) for check in checks], _name(reading)
            verdicts[reading] = verdict(outcomes)
            checked += [
                (claim.text, name, check.label, *check.measure, check.runs, check.low, check.high, found)
                for check, found in zip(checks, outcomes, strict=True)
            ]
            quoted = _evidence(checks, outcomes, _MOST_QUOTED // len(readings))
            evidence.append(f"{name}: {verdicts[reading]}; {quoted}." if name else f"{quoted}.")
        shown = "\n".join(evidence) or claim.lacking
        findings.append((claim.section, claim.text, claim.criterion, *_over_readings(verdicts), shown))
    columns = ["finding", "reading", "check", "value", "mc_se", "runs", "low", "high", "outcome"]
    return (
        pd.DataFrame(findings, columns=["section", "finding", "criterion", "verdict", "on", "evidence"]),
        pd.DataFrame(checked, columns=columns).astype({"runs": "Int64"}),
    )


def section(findings: pd.DataFrame, observations: Sequence[str] = ()) -> str:
    """The first table of `judge` as a Markdown list, and then our own observations."""
    items = [
        f"- **{f'{row.verdict} {row.on}'.strip().capitalize()}.** {_plain(row.finding)} ({row.section})"
        + (f"\n  - Criterion: {_plain(row.criterion)}" if row.criterion else "")
        + "".join(f"\n  - {_plain(line)}" for line in row.evidence.splitlines())
        for row in findings.astype("string").fillna("").itertuples()
    ]
    if observations:
        items += ["\nOur own observations, which are not the paper's claims and are not counted:\n"]
    return "\n".join([*items, *(f"- {_plain(text)}" for text in observations)])


def with_error(measure: tuple[float, float]) -> str:
    """A figure, to the second digit of its standard error if it has one."""
    value, se = measure
    if not 1e-12 < se < math.inf:
        return f"{value:.3g}"
    digits = max(0, 1 - math.floor(math.log10(se)))
    return f"{value:,.{digits}f} ± {se:,.{digits}f}"


def _over_readings(verdicts: Mapping[Reading, str]) -> tuple[str, str]:
    """The verdict of all the readings, and the choices that change it."""
    kinds = {reading: HOLDS if found == MOSTLY else found for reading, found in verdicts.items()}
    if len(set(kinds.values())) < 2:
        return max(verdicts.values(), key=VERDICTS.index, default=CANNOT), ""
    differences = [
        {choice for choice, _ in set(first) ^ set(second)}
        for first, second in itertools.combinations(kinds, 2)
        if kinds[first] != kinds[second]
    ]
    fewest = min(map(len, differences))
    return DEPENDS, " and ".join(sorted(set().union(*(each for each in differences if len(each) == fewest))))


def _evidence(checks: Sequence[Check], outcomes: Sequence[str], most: int) -> str:
    if len(checks) > most:
        counts = (f"{outcomes.count(name)} {name}" for name in (FOR, NOISE, AGAINST) if name in outcomes)
        values = pd.Series([check.measure[0] for check in checks])
        return f"{', '.join(counts)} (from {values.min():.2g} to {values.max():.2g})"
    return "; ".join(
        f"{check.label}: {with_error(check.measure)}" + ("" if found == FOR else f" ({found})")
        for check, found in zip(checks, outcomes, strict=True)
    )


def _name(reading: Reading) -> str:
    return ", ".join(option for _, option in reading)


def _plain(text: str) -> str:
    """An asterisk, as in k*, would start emphasis."""
    return text.replace("*", r"\*")
