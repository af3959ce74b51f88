"""Every method by name. A method's module is imported when it is first used."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cache, partial
from importlib import import_module
from typing import TYPE_CHECKING, Any, Literal

if TYPE_CHECKING:
    from tailcut.selectors.base import Selection

MethodName = Literal[
    "eqd",
    "varty",
    "tails",
    "wadsworth",
    "northrop",
    "northrop_coleman",
    "danielsson2001",
    "danielsson2019",
    "forward_stop",
    "quantile",
    "top_k",
]


@dataclass(frozen=True)
class Method:
    """Where a method's `select` function is, what its score means, and the options that its name fixes."""

    module: str
    score_label: str
    fixed: Mapping[str, Any] = field(default_factory=dict)


METHODS = {
    "eqd": Method(
        "tailcut.selectors.eqd", "Expected quantile discrepancy", {"margins": "original", "upper_tail": False}
    ),
    "varty": Method(
        "tailcut.selectors.eqd",
        "Quantile discrepancy, exponential scale",
        {"margins": "exponential", "upper_tail": False},
    ),
    "tails": Method(
        "tailcut.selectors.eqd",
        "Upper-tail quantile discrepancy",
        {"margins": "original", "upper_tail": True},
    ),
    "wadsworth": Method("tailcut.selectors.wadsworth", "Likelihood-ratio statistic"),
    "northrop": Method("tailcut.selectors.northrop", "Log predictive score"),
    "northrop_coleman": Method("tailcut.selectors.northrop_coleman", "p-value"),
    "danielsson2001": Method("tailcut.selectors.danielsson2001", "Bootstrap mean squared error"),
    "danielsson2019": Method("tailcut.selectors.danielsson2019", "Largest quantile distance"),
    "forward_stop": Method("tailcut.selectors.forward_stop", "Anderson-Darling p-value"),
    "quantile": Method("tailcut.selectors.quantile", "Score"),
    "top_k": Method("tailcut.selectors.top_k", "Shape estimate"),
}


@cache
def load(name: str) -> Callable[..., "Selection"]:
    """The method's function, with the options that its name fixes filled in."""
    return partial(import_module(METHODS[name].module).select, **METHODS[name].fixed)


@cache
def option_names(name: str) -> tuple[str, ...]:
    """The keywords that the method takes."""
    parameters = inspect.signature(load(name)).parameters.values()
    return tuple(p.name for p in parameters if p.kind is p.KEYWORD_ONLY and p.name not in METHODS[name].fixed)
