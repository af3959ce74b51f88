"""Pooled stations against EQD station by station, out of sample.

    python benchmarks/tail_folds.py FILE...

Each file has the columns date, value and station. Each method is fitted on every fourth year, in all four
folds, and scored on the other years at the level that a station passes about once in its whole record.
"""

import sys
import warnings

import numpy as np
import pandas as pd

import tailcut

FOLDS = 4
RESAMPLES = 2000


def levels(training, chances):
    """Each method's estimate and predictive level, for each station."""
    samples = {name: rows["value"].to_numpy() for name, rows in training.groupby("station")}
    dates = {name: rows["date"].to_numpy() for name, rows in training.groupby("station")}
    dated, undated = tailcut.pool_tails(samples, dates=dates), tailcut.pool_tails(samples)
    for name, x in samples.items():
        fits = {
            "pooled": dated.fits[name],
            "pooled, no dates": undated.fits[name],
            "alone": tailcut.fit_tail(x),
        }
        for method, fit in fits.items():
            row = fit.return_levels(probabilities=chances[name]).iloc[0]
            yield name, method, row["estimate"], row["predictive"]
        level = float(tailcut.select_threshold(x).fit.return_level(chances[name]))
        yield name, "EQD", level, level


def yearly_scores(record):
    """By year and method: the quantile loss, how often each level is passed, and how often it should be."""
    record = record.dropna().assign(year=record["date"].dt.year)
    chances, parts = 1 / record["station"].value_counts(), []
    for fold in range(FOLDS):
        fitted = record["year"] % FOLDS == fold
        held = dict(list(record[~fitted].groupby("station")))
        for name, method, estimate, predictive in levels(record[fitted], chances):
            x, p = held[name]["value"], chances[name]
            scores = {
                "loss": (x - estimate) * ((x > estimate) - p),
                "estimate": x > estimate,
                "predictive": x > predictive,
                "expected": p,
            }
            parts.append(pd.DataFrame(scores).groupby(held[name]["year"]).sum().assign(method=method))
    return pd.concat(parts).groupby(["year", "method"]).sum().unstack()


def report(yearly):
    """Each ratio, with a 95% interval from a bootstrap over years."""
    picks = np.random.default_rng(1).integers(len(yearly), size=(RESAMPLES, len(yearly)))

    def ratio(top, bottom):
        top, bottom = yearly[top].to_numpy(dtype=float), yearly[bottom].to_numpy(dtype=float)
        low, high = np.quantile(top[picks].sum(axis=1) / bottom[picks].sum(axis=1), [0.025, 0.975])
        return f"{top.sum() / bottom.sum():.3f} ({low:.2f} to {high:.2f})"

    rows = {
        method: {
            "loss over EQD's": ratio(("loss", method), ("loss", "EQD")),
            "estimate passed": ratio(("estimate", method), ("expected", method)),
            "predictive passed": ratio(("predictive", method), ("expected", method)),
        }
        for method in yearly["loss"]
    }
    return pd.DataFrame(rows).T.to_string()


if __name__ == "__main__":
    warnings.simplefilter("ignore", tailcut.TailcutWarning)
    for path in sys.argv[1:]:
        print(path, report(yearly_scores(pd.read_csv(path, parse_dates=["date"]))), sep="\n")
