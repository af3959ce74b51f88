"""The form of a GPD regression: the terms and links of its scale and shape."""

from dataclasses import dataclass
from typing import Any, Literal, get_args

import numpy as np

from tailcut._checks import check_choice
from tailcut._types import FloatArray, IntArray
from tailcut.covariates.terms import COLLINEAR, Data, Terms, check_names, make_terms
from tailcut.kernels.gpd_regression import CONVERGED, fit_regressions

Link = Literal["identity", "log"]
LINKS = get_args(Link)
# The kernel's statuses in its order, then those that are decided outside it.
STATUSES = ("ok", "shape_zero", "shape_minus_one", "not_converged", "too_few", "collinear", "no_threshold")
COLLINEAR_EXCESSES, NO_THRESHOLD = STATUSES.index("collinear"), STATUSES.index("no_threshold")


@dataclass(frozen=True, eq=False)
class Model:
    """Coefficients here belong to the rotated terms: the scale's, then the shape's."""

    scale_terms: Terms
    shape_terms: Terms
    scale_link: str
    shape_link: str

    @property
    def split(self) -> int:
        """How many of the coefficients are the scale's."""
        return len(self.scale_terms.labels)

    @property
    def size(self) -> int:
        return self.split + len(self.shape_terms.labels)

    @property
    def minimum(self) -> int:
        """The fewest excesses that are fitted."""
        return 2 * self.size

    def design(self, points: FloatArray) -> FloatArray:
        return np.vstack([self.scale_terms.design(points), self.shape_terms.design(points)])

    def fit(
        self, residuals: FloatArray, design: FloatArray
    ) -> tuple[IntArray, FloatArray, FloatArray, FloatArray]:
        """Status, coefficients, covariance and log likelihood for each row of residuals.

        The covariance is the inverse of the observed information, and NaN without a maximum.
        """
        statuses, coefficients, informations, likelihoods = fit_regressions(
            residuals, design, self.split, self.scale_link == "log", self.shape_link == "log", self.minimum
        )
        statuses[np.isnan(residuals[:, 0])] = NO_THRESHOLD
        covariances = np.full_like(informations, np.nan)
        regular = np.flatnonzero(statuses == CONVERGED)
        singular = np.linalg.slogdet(informations[regular])[0] <= 0
        statuses[regular[singular]] = COLLINEAR_EXCESSES
        covariances[regular[~singular]] = np.linalg.inv(informations[regular[~singular]])
        return statuses, coefficients, covariances, likelihoods

    def is_identified(self, design: FloatArray) -> bool:
        """Whether these columns of the design tell every term from the others."""
        parts = design[: self.split], design[self.split :]
        return all(np.linalg.matrix_rank(part, rtol=COLLINEAR) == len(part) for part in parts)

    def predict(
        self, parameter: str, design: FloatArray, coefficients: FloatArray, covariance: FloatArray, z: float
    ) -> tuple[FloatArray, FloatArray, FloatArray, FloatArray]:
        """The "scale" or "shape" at the design's points, its standard error, and its lower and upper limits.

        The limits lie z standard errors either side on the link's scale. Fits may be stacked along a first
        axis.
        """
        part = slice(self.split) if parameter == "scale" else slice(self.split, None)
        value = coefficients[..., part] @ design[part]
        error = np.sqrt(
            np.einsum("im,...ij,jm->...m", design[part], covariance[..., part, part], design[part])
        )
        if (self.scale_link if parameter == "scale" else self.shape_link) == "identity":
            return value, error, value - z * error, value + z * error
        with np.errstate(over="ignore"):
            return np.exp(value), np.exp(value) * error, np.exp(value - z * error), np.exp(value + z * error)


def make_model(
    data: Data, scale_covariates: Any, shape_covariates: Any, scale_link: str, shape_link: str
) -> Model:
    """Check the options that set the model's form."""
    return Model(
        make_terms(data, 1, check_names(scale_covariates, "scale_covariates", data)),
        make_terms(data, 1, check_names(shape_covariates, "shape_covariates", data)),
        check_choice(scale_link, "scale_link", LINKS),
        check_choice(shape_link, "shape_link", LINKS),
    )
