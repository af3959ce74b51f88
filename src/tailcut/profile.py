"""A released import path. The code is in `tailcut.gpd.profile`."""

from tailcut.gpd.profile import *  # noqa: F403
