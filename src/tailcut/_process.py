"""For the processes that are ours: the command line, the workflow and its jobs."""

import atexit
import gc


def skip_last_collection() -> None:
    """At exit, Python would spend a fifth of a second seeking garbage among pandas' and Numba's objects."""
    atexit.register(gc.freeze)


def collect_rarely() -> None:
    """Skip the search during imports too. This suits the workflow, whose jobs are short and hold little."""
    gc.set_threshold(500_000)
    skip_last_collection()
