"""Arrays, lists and pandas Series as records."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from tailcut._checks import check_numbers, check_sample
from tailcut._types import FloatArray, IntArray
from tailcut.io.dates import Times, read_times
from tailcut.io.grid import trimmed
from tailcut.io.record import Record, Sampling
from tailcut.io.workbooks import as_text


def as_record(x: Any, times: Any, notes: list[str], covariate: Any = None) -> Record:
    """`x` with its `times`, or else with the dates in its index, and with any `covariate`."""
    record = _dated(x, times, notes)
    if covariate is None:
        return record
    if isinstance(covariate, str):
        raise ValueError(f"covariate must be a number for each value, not the text {covariate!r}")
    along = _with_nans(covariate, "covariate")
    if along.size != record.values.size:
        raise ValueError(f"covariate has {along.size:,} values, but x has {record.values.size:,}")
    if isinstance(x, pd.Series) and isinstance(covariate, pd.Series):
        numbered = isinstance(x.index, pd.RangeIndex) or isinstance(covariate.index, pd.RangeIndex)
        if not numbered and not x.index.equals(covariate.index):
            raise ValueError("x and covariate have different indexes: align them, as with reindex")
    name = getattr(covariate, "name", None)
    return replace(record, covariate=along, covariate_name="covariate" if name is None else str(name))


def without_codes(record: Record, missing: Any) -> Record:
    """The record with NaN in place of the codes in `missing`."""
    if np.size(missing) == 0:
        return record
    codes = check_numbers(missing, "missing")

    def blanked(values: FloatArray) -> FloatArray:
        return np.where(np.isin(values, codes), np.nan, values)

    along = None if record.covariate is None else blanked(record.covariate)
    return replace(record, values=blanked(record.values), covariate=along)


def _dated(x: Any, times: Any, notes: list[str]) -> Record:
    if isinstance(x, pd.DataFrame) and x.shape[1] == 1:
        x = x.iloc[:, 0]
    values, name, unit = _with_nans(x), "value", ""
    sampling = Sampling()
    if isinstance(x, pd.Series):
        name, unit = name if x.name is None else str(x.name), str(x.attrs.get("unit", ""))
        notes += x.attrs.get("notes", [])
        sampling = _sampling(x, notes)
        index = x.index.get_level_values(-1)
        if times is None and index.inferred_type in ("datetime64", "datetime", "date", "period"):
            times = index
    if times is None:
        return Record(values, None, name, unit, sampling)
    read = _as_times(times)
    if read.stamps.size != values.size:
        raise ValueError(f"there are {read.stamps.size:,} times for {values.size:,} values")
    notes += read.notes
    if read.calendar != "standard":
        sampling = replace(sampling, calendar=read.calendar)
    return Record(values, read.stamps, name, unit, sampling)


def _sampling(x: pd.Series, notes: list[str]) -> Sampling:
    """What `read_data` left in the attrs, as far as it still holds."""
    stated = dict(x.attrs.get("sampling", {}))
    was = stated.pop("count", None)
    sampling = Sampling(**stated)
    if sampling.period is None or was == x.count():
        return sampling
    notes.append("Values were added or removed since the file was read, so its stated period was not used.")
    return replace(sampling, period=None, gaps=())


def _with_nans(x: Any, name: str = "x") -> FloatArray:
    """The checks of any sample, except that NaN, None and masked values may stand for missing ones."""
    if isinstance(x, str):
        raise ValueError(f"x must be numbers, not the text {x!r}: read a file with tailcut.read_data")
    try:
        given = np.asarray(x)
    except ValueError:
        return check_sample(x, name)
    absent = np.asarray(pd.isna(given) | (np.ma.getmaskarray(x) if np.ma.isMA(x) else False))
    if given.dtype.kind not in "fiuO" or given.ndim == 0:
        return check_sample(x, name)
    values = check_sample(np.where(absent, 0, given), name)
    values[absent.ravel()] = np.nan
    return values


def _as_times(times: Any) -> Times:
    if np.ndim(times) != 1:
        raise ValueError(f"times must be a sequence of dates, one for each value, not {times!r:.60}")
    if isinstance(times, np.ndarray) and times.dtype.kind == "M":
        return Times(times.astype("datetime64[us]"), np.zeros(times.size, bool))
    index = pd.Index(times)
    if isinstance(index, pd.PeriodIndex):
        index = index.to_timestamp()
    if isinstance(index, pd.DatetimeIndex):
        return _as_times((index if index.tz is None else index.tz_convert(None)).to_numpy())
    cells = trimmed(
        pa.array(["" if pd.isna(time) else as_text(time) for time in index.tolist()], pa.string())
    )
    read = read_times(cells, lambda position: f"position {position}", None)
    if read.unreadable.any():
        first = int(read.unreadable.argmax())
        raise ValueError(f"times must be dates, but holds {index[first]!r} at position {first}")
    return read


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
