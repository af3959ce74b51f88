"""A released import path. The code is in `tailcut.gpd.anderson_darling`."""

from tailcut.gpd.anderson_darling import *  # noqa: F403
