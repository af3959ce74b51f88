"""Diagnostic plots. Each draws on `ax`, or else on a new pyplot figure, and returns the axes."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from tailcut.plots.bayes import maximum_plot, posterior_plot, prediction_plot, weight_plot
    from tailcut.plots.covariates import (
        regression_plot,
        regression_residual_plot,
        shape_path_plot,
        threshold_curve_plot,
    )
    from tailcut.plots.fit import qq_plot, return_level_plot
    from tailcut.plots.multiple_threshold import p_value_plot
    from tailcut.plots.tail import local_shape_plot, tail_level_plot
    from tailcut.plots.thresholds import mean_excess_plot, selection_plot, stability_plot
    from tailcut.plots.top_k import segmentation_plot, top_k_plot

__all__ = [
    "local_shape_plot",
    "maximum_plot",
    "mean_excess_plot",
    "p_value_plot",
    "posterior_plot",
    "prediction_plot",
    "qq_plot",
    "regression_plot",
    "regression_residual_plot",
    "return_level_plot",
    "segmentation_plot",
    "selection_plot",
    "shape_path_plot",
    "stability_plot",
    "tail_level_plot",
    "threshold_curve_plot",
    "top_k_plot",
    "weight_plot",
]

# Each loads on first use, so that one plot does not import every method.
_HOMES = {
    "maximum_plot": "bayes",
    "posterior_plot": "bayes",
    "prediction_plot": "bayes",
    "weight_plot": "bayes",
    "regression_plot": "covariates",
    "regression_residual_plot": "covariates",
    "shape_path_plot": "covariates",
    "threshold_curve_plot": "covariates",
    "local_shape_plot": "tail",
    "tail_level_plot": "tail",
    "mean_excess_plot": "thresholds",
    "p_value_plot": "multiple_threshold",
    "qq_plot": "fit",
    "segmentation_plot": "top_k",
    "top_k_plot": "top_k",
    "return_level_plot": "fit",
    "selection_plot": "thresholds",
    "stability_plot": "thresholds",
}


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        return getattr(import_module(f"tailcut.plots.{_HOMES[name]}"), name)
    raise AttributeError(f"module 'tailcut.plots' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted(__all__)
