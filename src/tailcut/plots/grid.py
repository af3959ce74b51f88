"""A map of one number for each cell of a grid."""

from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes

from tailcut.plots.style import BLUE, get_axes

_NO_ANSWER = "#dddddd"
_EAST = ("longitude", "lon", "grid_longitude", "rlon", "projection_x_coordinate", "x")
_NORTH = ("latitude", "lat", "grid_latitude", "rlat", "projection_y_coordinate", "y")


def grid_map(field: Any, *, label: str = "", colours: str = "viridis", ax: Axes | None = None) -> Axes:
    """Colour each cell by its value, and grey where it has none.

    The colours span the middle 96% of the values, so that a few cells do not flatten the rest.

    Parameters
    ----------
    field : xarray.DataArray
        With two dimensions, or with one for a list of places. Of any others, the first entry is drawn.
    label : str, optional
        What the values are.
    colours : str, default "viridis"
        The name of a Matplotlib colour map. "RdBu_r" is centred on zero.
    ax : matplotlib.axes.Axes, optional

    Returns
    -------
    matplotlib.axes.Axes
    """
    ax = get_axes(ax)
    east, north = _coordinate(field, _EAST), _coordinate(field, _NORTH)
    if east is None or north is None:
        north, east = (field[dim] for dim in field.dims[-2:]) if field.ndim > 1 else (None, None)
    drawn = field.dims if east is None or north is None else {*east.dims, *north.dims}
    others = {dim: 0 for dim in field.dims if dim not in drawn}
    field = field.isel(others)
    ax.set_title(", ".join(f"{dim} = {field[dim].values}" for dim in others), parse_math=False)
    if east is None or north is None:
        ax.plot(field.values, "o", color=BLUE)
        ax.set_xlabel(f"Position along {field.dims[0]}", parse_math=False)
        ax.set_ylabel(label, parse_math=False)
        return ax

    finite = field.values[np.isfinite(field.values)]
    low, high = np.quantile(finite, [0.02, 0.98]) if finite.size else (0, 1)
    if colours == "RdBu_r":
        low, high = -max(-low, high), max(-low, high)
    style: dict[str, Any] = {
        "cmap": colormaps[colours].with_extremes(bad=_NO_ANSWER),
        "vmin": low,
        "vmax": high,
    }
    x, y = (
        _numbers(coordinate).broadcast_like(field).transpose(*field.dims).values
        for coordinate in (east, north)
    )
    if east.dims == (east.name,) and str(east.name).lower() in _EAST[:2]:
        x = np.unwrap(x, period=360, axis=field.dims.index(east.name))  # as from 359 to 1 degrees
    if field.ndim == 2 and min(field.shape) > 1 and _in_order(x, y):
        shown: Any = ax.pcolormesh(x, y, field.values, shading="nearest", rasterized=True, **style)
    else:
        size = float(np.clip(20_000 / field.size, 1, 60))
        shown = ax.scatter(x, y, size, field.values.ravel(), marker="s", lw=0, plotnonfinite=True, **style)
    ax.grid(False)
    ax.set_xlabel(_label(east), parse_math=False)
    ax.set_ylabel(_label(north), parse_math=False)
    ax.figure.colorbar(shown, ax=ax, extend="both").set_label(label, parse_math=False)
    return ax


def _coordinate(field: Any, names: tuple[str, ...]) -> Any:
    """The coordinate with one of these names; first a dimension's own, since those make a regular mesh."""
    found = [
        coordinate
        for name, coordinate in field.coords.items()
        if coordinate.ndim and {str(name).lower(), coordinate.attrs.get("standard_name")} & set(names)
    ]
    return min(found, key=lambda coordinate: coordinate.name not in field.dims, default=None)


def _numbers(coordinate: Any) -> Any:
    plain = coordinate.reset_coords(drop=True) if coordinate.name in coordinate.dims else coordinate
    return plain if plain.dtype.kind in "fiu" else plain.copy(data=np.arange(plain.size).reshape(plain.shape))


def _in_order(x: np.ndarray, y: np.ndarray) -> bool:
    """Whether the cells' centres make a mesh: each coordinate rises or falls all along one axis."""
    return all(
        any((steps > 0).all() or (steps < 0).all() for steps in (np.diff(c, axis=0), np.diff(c, axis=1)))
        for c in (x.astype(np.float64), y.astype(np.float64))
    )


def _label(coordinate: Any) -> str:
    units = coordinate.attrs.get("units")
    return f"{coordinate.name} ({units})" if units else str(coordinate.name)
