"""A released import path. The code is in `tailcut.gpd.priors`."""

from tailcut.gpd.priors import *  # noqa: F403
