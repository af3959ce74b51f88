"""A released import path. The code is in `tailcut.candidates`."""

from tailcut.candidates import *  # noqa: F403
