"""The library's own errors and warnings."""

__all__ = ["BoundaryWarning", "SelectionError", "TailcutWarning"]


class SelectionError(ValueError):
    """A method has no answer on this sample. The message says why."""


class TailcutWarning(UserWarning):
    """The answer deserves doubt, or the input had to be repaired."""


class BoundaryWarning(TailcutWarning):
    """The likelihood has no maximum with shape above -1, so the fit is the one at shape -1."""
