"""Every kind of interval by name. A kind's module is imported when it is first used."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from typing import TYPE_CHECKING, Literal

from tailcut.selectors.registry import MethodName

if TYPE_CHECKING:
    from tailcut.uncertainty.base import Interval, Request

Uncertainty = Literal["parameter", "rate", "threshold", "averaged"]


@dataclass(frozen=True)
class Kind:
    """Where a kind's `interval` function is, and what it needs."""

    module: str
    chooses: bool = False
    """Whether it weighs the candidates itself, so that the threshold cannot be given."""
    resamples: bool = False
    """Whether it repeats its simulations on `n_resamples` resamples of the data."""
    method: MethodName | None = None
    """The one selector that it works with, if it cannot take any."""


KINDS = {
    "parameter": Kind("tailcut.uncertainty.parameter"),
    "rate": Kind("tailcut.uncertainty.rate"),
    "threshold": Kind("tailcut.uncertainty.threshold", chooses=True, resamples=True),
    "averaged": Kind("tailcut.uncertainty.averaged", chooses=True, method="northrop"),
}


def load(name: str) -> Callable[["Request"], "Interval"]:
    """The kind's function."""
    return import_module(KINDS[name].module).interval
