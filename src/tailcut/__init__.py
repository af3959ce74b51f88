"""Automatic threshold selection for generalised Pareto tails, and intervals that allow for the choice."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from tailcut.analysis.grid import estimate_grid
    from tailcut.analysis.results import Analysis, GroupedAnalysis, TailAnalysis
    from tailcut.analysis.run import analyse, analyse_groups
    from tailcut.errors import BoundaryWarning, SelectionError, TailcutWarning
    from tailcut.gpd import GPDFit, fit_gpd
    from tailcut.io.reader import read_data
    from tailcut.selectors.choice import ThresholdChoice, select_threshold
    from tailcut.streams import RStream
    from tailcut.tail import PooledTails, TailFit, fit_tail, pool_tails
    from tailcut.uncertainty.levels import ReturnLevels, return_levels

__version__ = "0.1.0"

__all__ = [
    "Analysis",
    "BoundaryWarning",
    "GPDFit",
    "GroupedAnalysis",
    "PooledTails",
    "RStream",
    "ReturnLevels",
    "SelectionError",
    "TailAnalysis",
    "TailFit",
    "TailcutWarning",
    "ThresholdChoice",
    "analyse",
    "analyse_groups",
    "estimate_grid",
    "fit_gpd",
    "fit_tail",
    "pool_tails",
    "read_data",
    "return_levels",
    "select_threshold",
]

# Everything loads on first use, so that `import tailcut` and `tailcut --help` are instant.
_HOMES = {
    "Analysis": "analysis.results",
    "BoundaryWarning": "errors",
    "GPDFit": "gpd",
    "GroupedAnalysis": "analysis.results",
    "PooledTails": "tail",
    "RStream": "streams",
    "ReturnLevels": "uncertainty.levels",
    "SelectionError": "errors",
    "TailAnalysis": "analysis.results",
    "TailFit": "tail",
    "TailcutWarning": "errors",
    "ThresholdChoice": "selectors.choice",
    "analyse": "analysis.run",
    "analyse_groups": "analysis.run",
    "estimate_grid": "analysis.grid",
    "fit_gpd": "gpd",
    "fit_tail": "tail",
    "pool_tails": "tail",
    "read_data": "io.reader",
    "return_levels": "uncertainty.levels",
    "select_threshold": "selectors.choice",
}
_MODULES = (
    "bayes",
    "covariates",
    "datasets",
    "diagnostics",
    "gpd",
    "multiple_threshold",
    "plots",
    "tail",
    "top_k",
)


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        globals()[name] = getattr(import_module(f"tailcut.{_HOMES[name]}"), name)
        return globals()[name]
    if name in _MODULES:
        return import_module(f"tailcut.{name}")
    raise AttributeError(f"module 'tailcut' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted([*__all__, *_MODULES, "__version__"])
