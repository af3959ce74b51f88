"""NetCDF files and xarray's arrays: a variable, its time axis in any CF calendar, and its values."""

import math
import os
from collections.abc import Hashable
from importlib import import_module
from typing import Any

import numpy as np
import pyarrow as pa

from tailcut._types import FloatArray
from tailcut._wording import listed, option
from tailcut.io.dates import TimeArray
from tailcut.io.model_calendars import Calendar, as_real_stamps, even_from_parts

NETCDF = (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF")

_BLOCK_BYTES = 32_000_000
_FEWEST_BLOCKS = 16  # so that all cores have work, and the progress bar moves
_FEWEST_CELLS = 25


def need(*packages: str) -> None:
    """Refuse to go on without these packages of the optional extra."""
    for package in packages:
        try:
            import_module(package)
        except ImportError:
            raise ModuleNotFoundError(
                f"grids and NetCDF files need {package}: install it with pip install 'tailcut[grid]'",
                name=package,
            ) from None


def is_netcdf(path: str) -> bool:
    """Whether the path is that of a file on disk which starts as NetCDF does."""
    if not os.path.isfile(path):  # a pipe can be read only once
        return False
    with open(path, "rb") as file:
        return file.read(4) in NETCDF


def open_dataset(path: str) -> Any:
    """The file as an xarray Dataset, with nothing read but its coordinates."""
    need("xarray", "dask", "netCDF4", "cftime")
    import xarray as xr

    # cftime serves for every calendar and century. A unit of "days" on a variable is no timedelta.
    times = xr.coders.CFDatetimeCoder(use_cftime=True)
    options = {"decode_times": times, "decode_timedelta": False, "decode_coords": "all", "cache": False}
    try:
        return xr.open_dataset(os.path.abspath(path), engine="netcdf4", **options)
    except ValueError as error:
        if "decode time units" not in str(error):
            raise
        return xr.open_dataset(os.path.abspath(path), engine="netcdf4", **options | {"decode_times": False})


def time_dimension(dataset: Any, name: str | None) -> Hashable:
    """The dimension that is named, or else the only one that holds dates or is called time."""
    dims = [str(dim) for dim in dataset.dims]
    found = [name] if name is not None else [dim for dim in dims if _holds_dates(dataset[dim].values)]
    found = found or [dim for dim in dims if dim.lower() == "time"]
    if len(found) != 1 or found[0] not in dims:
        raise ValueError(f"name the time dimension with {option('time_column')}: it is one of {listed(dims)}")
    return found[0]


def variable(dataset: Any, name: str | None, dim: Hashable, taken: str | None = None) -> Any:
    """The variable that is named, or else the only numeric one along `dim` that is not `taken`."""
    along = [str(k) for k, v in dataset.variables.items() if dim in v.dims and v.dtype.kind in "fiu"]
    if name is not None:
        matches = [name] if name in along else [own for own in along if own.lower() == name.lower()]
        if len(matches) != 1:
            raise ValueError(
                f"there is no variable {name!r} along {dim!r}: there are {listed(along) or 'none'}"
            )
        return dataset[matches[0]]
    free = [own for own in along if own in dataset.data_vars and own != taken and "bnds" not in own]
    if not free:
        raise ValueError(f"no variable has numbers along {dim!r}")
    if len(free) > 1:
        raise ValueError(
            f"the file holds {len(free)} variables ({listed(free)}): choose one, as in "
            f"{option('column', free[0])}"
        )
    return dataset[free[0]]


def in_blocks(array: Any, dim: Hashable) -> Any:
    """The array as Dask chunks that each hold whole series, and are small whatever the grid's size."""
    n_cells, fitting = (
        array.size // array.sizes[dim],
        _BLOCK_BYTES // (array.sizes[dim] * array.dtype.itemsize),
    )
    room = max(min(fitting, max(math.ceil(n_cells / _FEWEST_BLOCKS), _FEWEST_CELLS)), 1)
    chunks = {dim: -1}
    for name in reversed([name for name in array.dims if name != dim]):
        chunks[name] = min(array.sizes[name], room)
        room //= chunks[name]
    return array.chunk(chunks)


def as_stamps(coordinate: np.ndarray) -> tuple[TimeArray | None, Calendar]:
    """A time coordinate's stamps and their calendar. Plain numbers have no stamps."""
    if not _holds_dates(coordinate):
        return None, "standard"
    if coordinate.dtype.kind == "M":
        return coordinate.astype("datetime64[us]"), "standard"
    name, first = coordinate[0].calendar, coordinate[0]
    year, month, day, seconds = np.array(
        [(t.year, t.month, t.day, 3600 * t.hour + 60 * t.minute + t.second) for t in coordinate]
    ).T
    if name == "360_day":
        return as_real_stamps(even_from_parts(year, month, day, seconds)), "360_day"
    months = (12 * (year - 1970) + month - 1).astype("datetime64[M]")
    stamps = months.astype("datetime64[us]") + (86_400 * (day - 1) + seconds).astype("timedelta64[s]")
    if name in ("noleap", "365_day"):
        return stamps, "no_leap"
    # The others have days that a stamp cannot hold, so time is counted on from the first. Years of 366 days
    # are squeezed into ordinary ones, which is too little to part two values that a run would join.
    elapsed = (coordinate - first).astype("timedelta64[us]")
    return stamps[0] + (elapsed * (365.25 / 366) if name in ("all_leap", "366_day") else elapsed), "standard"


def as_floats(values: np.ndarray) -> FloatArray:
    """Single precision is read as the decimals that it prints as, just as `fit_tail` reads it."""
    if values.dtype.kind == "f" and values.dtype.itemsize == 4:
        return pa.array(values.astype(np.float32)).cast(pa.string()).cast(pa.float64()).to_numpy()
    return values.astype(np.float64)


def _holds_dates(values: np.ndarray) -> bool:
    return values.dtype.kind == "M" or (values.size > 0 and hasattr(values.flat[0], "calendar"))
