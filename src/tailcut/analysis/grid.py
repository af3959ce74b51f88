"""`estimate_grid`: the levels of every cell of an xarray DataArray."""

import copy
from collections.abc import Hashable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from tailcut import __version__
from tailcut._checks import check_numbers
from tailcut._wording import listed, option
from tailcut.analysis.cells import OF_A_CELL, WARNINGS, Cells, Status
from tailcut.analysis.decluster import as_window
from tailcut.analysis.estimates import CHANGES, PERIODS, PERIODS_BEFORE
from tailcut.analysis.events import Events, Preparation, clock, prepare
from tailcut.analysis.inputs import without_codes
from tailcut.analysis.question import Question, aep_of
from tailcut.io.netcdf import as_stamps, need
from tailcut.io.record import Record, Sampling
from tailcut.streams import RandomSource, as_stream
from tailcut.tail.fit import DEFAULT_PERIODS

if TYPE_CHECKING:
    import xarray as xr

_LEVELS = ["estimate", "lower", "upper", "predictive"]
_NAMES = {
    "estimate": "return level",
    "predictive": "predictive return level",
    "change": "change in the return level",
    "period": "return period of the value",
    "period_predictive": "predictive return period of the value",
    "period_before": "earlier return period of the value",
    "n": "number of values or events analysed",
    "years": "length of the record, less its gaps",
    "since": "covariate from which the change is measured",
    "at": "covariate at which the levels hold",
    "status": "whether the cell has an answer",
    "warnings": "reasons to doubt the cell's answer",
}
# These describe the stored values, and would be wrong of a level.
_NOT_CARRIED = {"actual_range", "valid_range", "valid_min", "valid_max", "ancillary_variables"}
_PACKING = {"_FillValue", "missing_value", "scale_factor", "add_offset"}


def estimate_grid(
    data: "xr.DataArray",
    periods: Any = None,
    *,
    dim: Hashable = "time",
    aep: Any = None,
    probabilities: Any = None,
    value: Any = None,
    years: float | None = None,
    per_year: float | None = None,
    annual_maxima: bool = False,
    missing: Any = (),
    decluster: Any = None,
    decluster_quantile: float | None = None,
    lower_tail: bool = False,
    trend: bool = False,
    covariate: Any = None,
    at: Any = None,
    since: Any = None,
    confidence_level: float = 0.95,
    rng: RandomSource = 1,
) -> "xr.Dataset":
    """Estimate return levels in every cell of a grid, with no threshold to choose.

    Each cell's answer is that of `analyse(series, estimate=True)`, and so of `fit_tail`, on that cell alone.
    It needs the optional extra: `pip install 'tailcut[grid]'`.

    Parameters
    ----------
    data : xarray.DataArray
        The values, with NaN where they are missing. If Dask holds them the result is lazy too. Memory is
        least if no chunk splits the time, as with `chunks={"time": -1, "lat": 5}`.
    periods : float or sequence of float, optional
        Return periods in years; by default 10, 100 and 1,000.
    dim : str, default "time"
        The dimension along which each series runs. Its dates, in any calendar, give each cell's record
        length, less that cell's gaps.
    covariate : xarray.DataArray or array, optional
        A number for each time, or for each time and cell, that moves the tail's location and scale.
    rng : int, numpy.random.Generator or RStream, default 1
        Every cell starts from the same random numbers, so the chunks make no difference.
    aep, probabilities, value, years, per_year, annual_maxima, missing
        As in `analyse`.
    decluster, decluster_quantile, lower_tail, trend, at, since, confidence_level
        As in `analyse`.

    Returns
    -------
    xarray.Dataset
        `estimate`, `lower`, `upper` and `predictive` by `period`, or by `probability` if those were given or
        the record's length is unknown. They keep the data's coordinates, units and attributes. A trend adds
        `change`, `change_lower` and `change_upper`; `value` adds `value_period` and its limits.

        Each cell also has `n`, `years`, a `status` and `warnings`. The status is 0 with an answer; otherwise
        the levels are NaN. No warning is raised: each has a bit in `warnings`. The attribute `flag_meanings`
        names the statuses and the bits.

    Raises
    ------
    ValueError
        If the options cannot suit any cell. One cell's values never raise an error.

    Examples
    --------
    >>> import numpy as np, xarray as xr, tailcut
    >>> days = xr.date_range("1991-01-01", "2020-12-31")
    >>> rain = np.random.default_rng(1).exponential(size=(days.size, 2)) * [10, np.nan]
    >>> data = xr.DataArray(rain, {"time": days, "site": ["land", "sea"]}, attrs={"units": "mm"})
    >>> levels = tailcut.estimate_grid(data, periods=[50])
    >>> levels["estimate"].sel(period=50).round(-2).values.tolist(), levels["status"].values.tolist()
    ([100.0, nan], [0, 1])
    """
    how = Preparation(years, per_year, decluster, decluster_quantile, lower_tail, annual_maxima, trend)
    question = Question(
        estimate=True,
        periods=periods,
        aep=aep,
        probabilities=probabilities,
        value=value,
        at=at,
        since=since,
        rng=rng,
        options={"confidence_level": confidence_level},
    )
    return answer_grid(data, dim, covariate, missing, how, question)


def blank_record(data: Any, dim: Hashable, covariate: Any) -> Record:
    """A record with the array's times, calendar and names, and stand-ins for its numbers."""
    stamps, calendar = as_stamps(data[dim].values)
    numbers = np.arange(float(data.sizes[dim]))
    name, unit = str(data.name or "value"), str(data.attrs.get("units", ""))
    record = Record(numbers, stamps, name, unit, Sampling(calendar=calendar))
    if covariate is None:
        return record
    shared = covariate.ndim == 1 and covariate.chunks is None
    along = covariate.values.astype(np.float64) if shared else numbers
    return replace(record, covariate=along, covariate_name=str(covariate.name or "covariate"))


def answer_grid(
    data: Any, dim: Hashable, covariate: Any, missing: Any, how: Preparation, question: Question
) -> "xr.Dataset":
    """`estimate_grid`, for options that are already gathered."""
    need("xarray")
    import xarray as xr

    question = replace(question, rng=copy.deepcopy(question.rng))  # the caller's may move on before Dask runs
    arrays = _checked(data, dim, covariate)
    blank = blank_record(data, dim, arrays[1] if covariate is not None else None)
    whole = _trial(blank, missing, how, question)
    target, coords = _targets(whole, question)
    moving = whole.covariate is not None
    level_columns = _LEVELS + CHANGES * moving
    value_columns = (PERIODS + PERIODS_BEFORE * moving) * (question.value is not None)
    if value_columns:
        coords["value"] = ("value", check_numbers(question.value, "value"), _carried(data, ("units",)))
    if clash := {*coords, *level_columns, *OF_A_CELL} & {*data.dims, *data.coords} - {dim}:
        raise ValueError(f"the result needs the name {listed(sorted(clash))}: rename that coordinate")
    sizes = {name: len(coords[name][1]) if name in coords else 0 for name in (target, "value")}
    complete = None if covariate is not None and whole.n_missing else whole.coverage
    cells = Cells(
        *(blank, complete, missing, how, question),
        *(level_columns, sizes[target], value_columns, sizes["value"]),
    )
    packed = xr.apply_ufunc(
        cells,
        *(_whole_series(array, dim) for array in arrays),
        input_core_dims=[[dim]] * len(arrays),
        output_core_dims=[["_number"]],
        dask="parallelized",
        output_dtypes=[np.float64],
        dask_gufunc_kwargs={"output_sizes": {"_number": cells.width}},
        keep_attrs=False,
    ).transpose("_number", ...)

    variables, start = {}, len(OF_A_CELL)
    for along, columns in ((target, level_columns), ("value", value_columns)):
        for name in columns:
            part = packed.isel(_number=slice(start, start := start + sizes[along])).rename(_number=along)
            variables["value_" * (along == "value") + name] = _described(part, name, data, whole, question)
    for place, name in enumerate(OF_A_CELL if moving else OF_A_CELL[:-2]):
        variables[name] = _described(packed.isel(_number=place), name, data, whole, question)
    kept = {name: coord.variable for name, coord in data.coords.items() if dim not in coord.dims}
    about = {"source": f"tailcut {__version__}", "confidence_level": question.confidence_level}
    about["tail"] = "lower" if how.lower_tail else "upper"
    return xr.Dataset(variables, coords | kept, about)


def _checked(data: Any, dim: Hashable, covariate: Any) -> list[Any]:
    """The data, and any covariate as a DataArray."""
    import xarray as xr

    if not isinstance(data, xr.DataArray):
        advice = ": choose a variable, as in data['pr']" * isinstance(data, xr.Dataset)
        raise ValueError(f"data must be an xarray DataArray, not a {type(data).__name__}{advice}")
    if dim not in data.dims:
        raise ValueError(f"data has no dimension {dim!r}: give dim=, one of {listed([*map(str, data.dims)])}")
    if data.dtype.kind not in "fiu" or not data.size:
        raise ValueError(f"data must hold numbers, but has {data.size:,} values of type {data.dtype}")
    if packing := sorted(_PACKING & set(data.attrs)):
        raise ValueError(f"data is not decoded, as its attribute {packing[0]} shows: use xarray.decode_cf")
    if covariate is None:
        return [data]
    if not isinstance(covariate, xr.DataArray):
        if np.shape(covariate) != (data.sizes[dim],):
            raise ValueError(
                f"covariate must be a DataArray, or {data.sizes[dim]:,} numbers, one for each time"
            )
        covariate = xr.DataArray(np.asarray(covariate, np.float64), dims=[dim])
    if dim not in covariate.dims or not set(covariate.dims) <= set(data.dims):
        raise ValueError(f"the covariate must run along {dim!r}, and have no dimension that the data lack")
    return [data, covariate]


def _trial(blank: Record, missing: Any, how: Preparation, question: Question) -> Events:
    """A series with no value missing, on which a mistake in the options shows once, and at once."""
    as_stream(copy.deepcopy(question.rng))
    without_codes(blank, missing)
    events = prepare(blank, replace(how, decluster=None, decluster_quantile=None))
    if how.decluster is not None and not how.annual_maxima:
        clock(as_window(how.decluster), events.times, np.arange(events.n))
    if blank.covariate is not None and question.at is None:
        raise ValueError(f"{option('covariate')} needs {option('at')}, the value at which levels are wanted")
    question.check_against(events)
    return events


def _targets(whole: Events, question: Question) -> tuple[str, dict[str, Any]]:
    """The name of the levels' dimension, and its coordinates."""
    asked = question.targets(whole)
    if "probabilities" in asked:
        chances = check_numbers(asked["probabilities"], "probabilities")
        about = {"long_name": "probability that one value or event passes the level", "units": "1"}
        return "probability", {"probability": ("probability", chances, about)}
    periods = check_numbers(DEFAULT_PERIODS if asked["periods"] is None else asked["periods"], "periods")
    aep = aep_of(periods, whole.annual_maxima) if question.aep is None else check_numbers(question.aep, "aep")
    return "period", {
        "period": ("period", periods, {"long_name": "return period", "units": "year"}),
        "aep": ("period", aep, {"long_name": "annual exceedance probability", "units": "1"}),
    }


def _whole_series(array: Any, dim: Hashable) -> Any:
    if array.chunks is None or len(array.chunksizes[dim]) == 1:
        return array
    return array.chunk({name: -1 if name == dim else "auto" for name in array.dims})


def _carried(data: Any, names: Any) -> dict[str, Any]:
    return {name: data.attrs[name] for name in names if name in data.attrs and name not in _NOT_CARRIED}


def _described(numbers: Any, name: str, data: Any, whole: Events, question: Question) -> Any:
    """One variable of the result, with its type and its CF attributes."""
    stem, _, end = name.rpartition("_")
    interval = f"{100 * question.confidence_level:g}% interval"
    words = _NAMES.get(name) or f"{end} limit of the {interval} of the {_NAMES[stem or 'estimate']}"
    attrs: dict[str, Any] = {"long_name": words} | _carried(data, ["grid_mapping"])
    if name in _LEVELS + CHANGES:
        attrs |= _carried(data, data.attrs if name in _LEVELS else ["units"])
        subject = data.attrs.get("long_name", data.name)
        attrs["long_name"] = words if subject is None else f"{subject}: {words}"
    elif name == "years" or name.startswith("period"):
        attrs["units"] = "1" if whole.years is None else "year"
    elif name == "status":
        numbers = numbers.astype(np.int8)
        attrs["flag_values"] = np.array(list(Status), np.int8)
        attrs["flag_meanings"] = " ".join(status.name.lower() for status in Status)
    elif name == "warnings":
        numbers = numbers.astype(np.int16)
        attrs["flag_masks"] = (1 << np.arange(len(WARNINGS))).astype(np.int16)
        attrs["flag_meanings"] = " ".join(WARNINGS)
    elif name == "n":
        numbers = numbers.astype(np.int32)
    variable = numbers.variable.copy(deep=False)
    variable.attrs = attrs
    variable.encoding = {key: data.encoding[key] for key in ["grid_mapping"] if key in data.encoding}
    return variable
