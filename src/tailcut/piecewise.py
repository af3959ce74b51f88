"""A released import path. The code is in `tailcut.gpd.piecewise`."""

from tailcut.gpd.piecewise import *  # noqa: F403
