"""A paper's stated findings, each with a verdict from our numbers, and the captions of its figures."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import pandas as pd

from tailcut.study.chunks import PathName
from tailcut.study.writers import format_number, write_csv

HOLDS, PARTLY, FAILS, CANNOT = VERDICTS = ("holds", "partly", "does not hold", "cannot be redone")


class Finding(NamedTuple):
    """A row of findings.csv."""

    finding: str
    verdict: str
    evidence: str


def verdict(checks: Iterable[Any]) -> str:
    """Whether all, some or none of the checks are true. With no checks, the run cannot say."""
    passed = [bool(check) for check in checks]
    if not passed:
        return CANNOT
    return HOLDS if all(passed) else PARTLY if any(passed) else FAILS


def with_se(value: float, se: float, digits: int = 3) -> str:
    """A figure and its Monte Carlo standard error."""
    return f"{format_number(float(value), digits)} ± {format_number(float(se), digits)}"


def write_findings(findings: Iterable[Finding], path: PathName) -> None:
    """Write findings.csv."""
    write_csv(pd.DataFrame(list(findings), columns=Finding._fields), path)


def write_captions(captions: Mapping[str, str], path: PathName) -> None:
    """Write figures.csv, from each figure's file stem and its caption."""
    write_csv(pd.DataFrame(list(captions.items()), columns=["figure", "caption"]), path)
