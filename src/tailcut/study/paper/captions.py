"""The paper's figures by name, with a caption for each."""

FIGURE_CAPTIONS = {
    "1": "The fitted shape against the threshold, with pointwise 95% intervals: Case 4, and the River Nidd.",
    "2": "The River Nidd: QQ plot, and return levels with the intervals of Algorithms 1 (dark) and 2.",
    "S.1": "The fitted shape against the threshold, with pointwise 95% intervals: Cases 1-3.",
    "S.2": "Northrop and Coleman's p-values: Cases 1 and 2.",
    "S.3": "The true densities of Cases 1-4.",
    "S.4": "The true return levels of Cases 1-4. Cases 1 and 2 have the same law.",
    "S.5": "EQD's discrepancies over 100 resamples, with m = 500 and m = n_u: Case 1.",
    "S.6": "The effect of m on each resample's discrepancy, relative to the metric: Case 1.",
    "S.7": "EQD's discrepancies over 100 resamples, with m = 500 and m = n_u: Gaussian data.",
    "S.8": "The effect of m on each resample's discrepancy, relative to the metric: Gaussian data.",
}
