"""The priors of Northrop, Attalides and Jonathan (2017). Each is a density of the shape, over the scale."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from tailcut._checks import check_choice, check_number
from tailcut._types import FloatArray
from tailcut.kernels.posterior import CAUCHY, FLAT, JEFFREYS, MDI, PriorCode

PriorName = Literal["mdi", "flat", "jeffreys", "cauchy"]

MIN_EXCESSES = 5
"""With fewer, the tails of the flat prior's leave-one-out posteriors are too long to integrate."""

_KINDS = {"flat": FLAT, "jeffreys": JEFFREYS, "mdi": MDI, "cauchy": CAUCHY}
# The paper's value, then the range over which the quadrature is tested.
_PARAMETERS = {"mdi": (0.6, 0.0, 10.0), "cauchy": (0.154, 0.01, 100.0)}


@dataclass(frozen=True)
class Prior:
    """One of the paper's equations (11), (13), (14) and (19). Make it with `make_prior`."""

    name: str
    parameter: float = 0.0

    def __str__(self) -> str:
        title = "MDI" if self.name == "mdi" else self.name.capitalize()
        return f"{title}({self.parameter:g})" if self.name in _PARAMETERS else title

    @property
    def code(self) -> PriorCode:
        """The form that the kernels take."""
        return _KINDS[self.name], self.parameter

    @property
    def lowest_shape(self) -> float:
        """Where the prior's support begins."""
        return {"flat": -math.inf, "jeffreys": -0.5}.get(self.name, -1.0)

    def density(self, shape: ArrayLike) -> FloatArray:
        """The prior density of the shape. The flat prior has none, and gives 1."""
        shape = np.asarray(shape, dtype=np.float64)
        inside, a = np.maximum(shape, self.lowest_shape), self.parameter
        if self.name == "jeffreys":
            with np.errstate(divide="ignore"):
                density = 1 / (np.pi * (1 + inside) * np.sqrt(1 + 2 * inside))
        elif self.name == "mdi":
            density = a * np.exp(-a * (inside + 1))
        elif self.name == "cauchy":
            density = 1 / (a * (np.pi / 2 + math.atan(1 / a)) * (1 + (inside / a) ** 2))
        else:
            density = np.ones_like(shape)
        return np.where(shape >= self.lowest_shape, density, 0.0)


def make_prior(name: str, parameter: float | None = None) -> Prior:
    """The prior that the options `prior` and `prior_parameter` ask for."""
    name = check_choice(name, "prior", _KINDS)
    if name not in _PARAMETERS:
        if parameter is not None:
            raise ValueError(f"the {name} prior takes no prior_parameter, but was given {parameter!r}")
        return Prior(name)
    default, lowest, highest = _PARAMETERS[name]
    value = default if parameter is None else check_number(parameter, "prior_parameter", positive=True)
    if not lowest <= value <= highest:
        raise ValueError(
            f"the {name} prior's prior_parameter must lie between {lowest:g} and {highest:g}, not {value:g}"
        )
    return Prior(name, value)
