"""Whether groups are parts of one watch, as directions and seasons are, or records of their own."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from tailcut.analysis.record_length import Coverage, measure
from tailcut.io.record import Record

_STATION = re.compile(
    r"(?<![a-z])(stations?|stn|staid|sites?|gauges?|gages?|buoys?|rivers?|locations?)(?![a-z])|^id$",
    re.IGNORECASE,
)
_FEW = 12  # values, too few to show when a group's watch began
_LATE_START = 3  # times the longest wait within the group


def interleave(by: str, records: Sequence[Record]) -> bool:
    """Whether the groups share no time stamp, and each comes and goes throughout the record."""
    if len(records) < 2 or _STATION.search(by):
        return False
    stamps = [np.unique(r.times[~np.isnat(r.times)]) for r in records if r.times is not None]
    if not stamps:
        return False
    pooled = np.sort(np.concatenate(stamps))
    if (pooled[1:] == pooled[:-1]).any():
        return False
    judged = [own for own in stamps if own.size >= _FEW]
    for own in judged:
        recurs = (np.diff(np.searchsorted(pooled, own)) > 1).any()
        if not recurs and own.size < pooled.size - _FEW:
            return False
        if recurs and max(own[0] - pooled[0], pooled[-1] - own[-1]) > _LATE_START * np.diff(own).max():
            return False
    return bool(judged)


def whole_watch(records: Sequence[Record]) -> Coverage | None:
    """The time that the groups cover between them; None without dates."""
    if not records or records[0].times is None:
        return None
    times = np.concatenate([record.times for record in records if record.times is not None])
    present = ~np.isnan(np.concatenate([record.values for record in records]))
    order = np.argsort(times, kind="stable")[: int((~np.isnat(times)).sum())]
    found = measure(times[order], present[order], records[0].sampling) if present[order].any() else None
    return None if found is None else replace(found, shared=True)
