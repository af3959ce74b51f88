"""The quantiles that a study estimates, named by their exceedance probability: 1/n, 1/10n, ..."""

import re


def probability(target: str, n: int) -> float:
    """The chance that one value exceeds the quantile `target`, for samples of size `n`."""
    match = re.fullmatch(r"1/([1-9]\d*)?n", target)
    if match is None:
        raise ValueError(f"cannot read the target {target!r}: write it like '1/n' or '1/10n'")
    return 1 / (int(match[1] or 1) * n)
