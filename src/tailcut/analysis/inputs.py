"""Arrays, lists and pandas Series as records."""

from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from tailcut._checks import check_sample
from tailcut._types import FloatArray, IntArray
from tailcut.io.dates import TimeArray, read_times
from tailcut.io.grid import trimmed
from tailcut.io.reader import Record
from tailcut.io.workbooks import as_text


def as_record(x: Any, times: Any, notes: list[str]) -> Record:
    """`x` with its `times`, or else with the dates in its index."""
    if isinstance(x, pd.DataFrame) and x.shape[1] == 1:
        x = x.iloc[:, 0]
    values, name, unit = _with_nans(x), "value", ""
    if isinstance(x, pd.Series):
        name, unit = name if x.name is None else str(x.name), str(x.attrs.get("unit", ""))
        notes += x.attrs.get("notes", [])
        index = x.index.get_level_values(-1)
        if times is None and index.inferred_type in ("datetime64", "datetime", "date", "period"):
            times = index
    stamps = None if times is None else _as_stamps(times, notes)
    if stamps is not None and stamps.size != values.size:
        raise ValueError(f"there are {stamps.size:,} times for {values.size:,} values")
    return Record(values, stamps, name, unit)


def _with_nans(x: Any) -> FloatArray:
    """The checks of any sample, except that NaN, None and masked values may stand for missing ones."""
    if isinstance(x, str):
        raise ValueError(f"x must be numbers, not the text {x!r}: read a file with tailcut.read_data")
    try:
        given = np.asarray(x)
    except ValueError:
        return check_sample(x)
    absent = np.asarray(pd.isna(given) | (np.ma.getmaskarray(x) if np.ma.isMA(x) else False))
    if given.dtype.kind not in "fiuO" or given.ndim == 0:
        return check_sample(x)
    values = check_sample(np.where(absent, 0, given))
    values[absent.ravel()] = np.nan
    return values


def _as_stamps(times: Any, notes: list[str]) -> TimeArray:
    if np.ndim(times) != 1:
        raise ValueError(f"times must be a sequence of dates, one for each value, not {times!r:.60}")
    if isinstance(times, np.ndarray) and times.dtype.kind == "M":
        return times.astype("datetime64[us]")
    index = pd.Index(times)
    if isinstance(index, pd.PeriodIndex):
        index = index.to_timestamp()
    if isinstance(index, pd.DatetimeIndex):
        return (index if index.tz is None else index.tz_convert(None)).to_numpy().astype("datetime64[us]")
    cells = trimmed(
        pa.array(["" if pd.isna(time) else as_text(time) for time in index.tolist()], pa.string())
    )
    read = read_times(cells, lambda position: f"position {position}", None)
    if read.unreadable.any():
        first = int(read.unreadable.argmax())
        raise ValueError(f"times must be dates, but holds {index[first]!r} at position {first}")
    notes += read.notes
    return read.stamps


def as_groups(x: Any, by: Any, size: int) -> tuple[str, dict[Any, IntArray]]:
    """The name of the grouping, and each label's positions. `by` is labels, or a level of the index."""
    if by is None or isinstance(by, str):
        index = getattr(x, "index", None)
        if not isinstance(index, pd.MultiIndex) or (by is not None and by not in index.names):
            raise ValueError("by must hold a label for each value, or name a level of a Series' MultiIndex")
        by = index.get_level_values(0 if by is None else by)
    if np.ndim(by) != 1 or len(by) != size:
        raise ValueError(f"by must hold one label for each of the {size:,} values")
    codes, labels = pd.factorize(pd.Index(by))
    rows = pd.Series(codes).groupby(codes, sort=False).indices
    name = getattr(by, "name", None) or "group"
    return str(name), {labels[code] if code >= 0 else "(blank)": rows[code] for code in pd.unique(codes)}
