"""The prior against a term-by-term transcription of docs/drifting-shape.md."""

from itertools import product
from math import exp

import numpy as np
import pytest

from tailcut.tail.prior import KINDS, moments, piece_depths

DEPTHS = np.array([0.4, 0.9, 1.5, 2.6, 3.1, 7.0])
STARTS = [(0, 0.77), (0.7, 0.065), (1.3, 0.12), (2.2, 0.015), (3.2, 0.03)]


def mean(kind, t):
    return kind.constant[0] + kind.trend[0] / (t + 0.1) + kind.walk[0] * max(t - 2, 0)


def covariance(kind, start, t, u):
    def terms(t):
        sds = [kind.constant[1], kind.trend[1], kind.decay, kind.early, kind.early]
        return np.multiply(sds, [1, 1 / (t + 0.1), exp(-t / 2), exp(-t), exp(-2 * t)])

    rough = kind.roughness**2 * min((t + 0.5) ** -2, (u + 0.5) ** -2)
    walk = kind.walk[1] ** 2 * min(max(t - 2, 0), max(u - 2, 0))
    bulk = 50 * (0.3 + (start - max(t, u)) / (max(t, u) + 0.2)) if max(t, u) < start else 0
    return terms(t) @ terms(u) + rough + walk + bulk + 0.00001 * (t == u)


@pytest.mark.parametrize(("n", "n_starts"), [(10, 1), (30, 1), (31, 2), (100, 3), (400, 5)])
def test_the_prior_is_the_pages(n, n_starts):
    components = list(product(KINDS.values(), STARTS[:n_starts]))
    weights, means, covariances = moments(DEPTHS, n)
    np.testing.assert_allclose(weights, [kind.weight * weight for kind, (_, weight) in components])
    np.testing.assert_allclose(means, [[mean(kind, t) for t in DEPTHS] for kind, _ in components], atol=1e-14)
    for found, (kind, (start, _)) in zip(covariances, components, strict=True):
        np.testing.assert_allclose(found, [[covariance(kind, start, t, u) for t in DEPTHS] for u in DEPTHS])


def test_each_shape_stands_at_the_middle_of_its_piece():
    assert piece_depths(np.array([1.0, 4.0])).tolist() == [2.5, 4.25, 4.75, 5.5, 6.5, 7.5, 8.75, 10.75, 14]
