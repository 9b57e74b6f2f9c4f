"""Whether chance could explain a difference from a paper, given how few runs are behind it."""

import functools
import math
from typing import Any

import pandas
import scipy

from kcolorlab.core import shipped

LEVEL = 0.05  # A difference with at least this p-value is within chance.


@functools.cache
def p_values() -> dict[str, float]:
    """Return the two-sided p-value of each shipped sample, by the name of its cell or claim."""
    samples = pandas.read_csv(shipped("data") / "reproduced" / "samples.csv", index_col="name")
    return {sample.Index: p_value(sample) for sample in samples.itertuples()}


def p_value(sample: Any) -> float:
    """Return how often two samples of these sizes, from one algorithm, would differ as much."""
    sides = (sample.published, sample.published_runs), (sample.ours, sample.our_runs)
    if sample.test == "rate":
        successes = [(round(percent * runs / 100), runs) for percent, runs in sides]
        return scipy.stats.fisher_exact([[won, runs - won] for won, runs in successes]).pvalue
    if sample.test == "length":
        # Run lengths are skewed. If they are gamma, the ratio of two means has an F distribution.
        freedoms = [2 * runs / sample.deviation**2 for _, runs in sides]
        tail = scipy.stats.f.cdf(sample.published / sample.ours, *freedoms)
    else:
        error = sample.deviation * math.sqrt(sum(1 / runs for _, runs in sides))
        scale = math.log if sample.test == "size" else float  # Trees vary by orders of magnitude.
        tail = scipy.stats.norm.cdf((scale(sample.published) - scale(sample.ours)) / error)
    return 2 * min(tail, 1 - tail)
