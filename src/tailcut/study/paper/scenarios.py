"""A scenario of the main study by its name: one of the paper's, or a user's own."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from tailcut._types import FloatArray
from tailcut.streams import Stream
from tailcut.study.engine.cases import SCENARIOS
from tailcut.study.engine.laws import Law
from tailcut.study.engine.plugins import law_of

Laws = Mapping[str, Mapping[str, Any]]
"""The entries of a user's own scenarios, by name."""


@dataclass(frozen=True)
class OwnScenario:
    """Samples of one size from a law, which has true quantiles and no true threshold."""

    name: str
    n: int
    law: Law

    true_threshold = None
    mode = None
    grid = "50(5)95"
    simulated = True

    def sample(self, stream: Stream) -> FloatArray:
        return self.law.sample(self.n, stream)

    def true_quantile(self, probability: float) -> float:
        """The level that one value exceeds with this probability."""
        return self.law.upper_quantile(probability)


def scenario_of(name: str, laws: Laws) -> Any:
    """The scenario of this name."""
    if name not in laws:
        return SCENARIOS[name]
    if "n" not in laws[name]:
        raise ValueError(f"give the scenario {name!r} its sample size, `n`")
    return OwnScenario(name, laws[name]["n"], law_of(laws[name]))
