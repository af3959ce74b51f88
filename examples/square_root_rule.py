"""A selector for the bench: keep about `factor` times the square root of n excesses."""

import numpy as np

import tailcut


def select(x, candidates, rng, factor=3.0):
    """Return a threshold: one of the rising `candidates`, or any other number.

    `rng` is a NumPy generator, for a method that draws. Options come from the config.
    """
    n_excesses = (x[:, None] > candidates).sum(axis=0)
    best = np.argmin(np.abs(n_excesses - factor * np.sqrt(x.size)))
    if n_excesses[best] < 10:
        raise tailcut.SelectionError(f"the nearest candidate has only {n_excesses[best]} excesses")
    return candidates[best]
