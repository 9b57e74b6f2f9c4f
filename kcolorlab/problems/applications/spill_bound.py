"""The linear program of spills, with a bound that is computed in whole numbers."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import scipy.optimize
import scipy.sparse

from kcolorlab.kit import Array
from kcolorlab.problems.stages import seconds_left, waiting_for
from kcolorlab.search import Job

_BITS = 40  # Of a price, below the unit of cost.
_TOLERANCE, _STEEPEST, _MOST_REFINEMENTS = 1e-7, 10**5, 200


class Spans(NamedTuple):
    """Live ranges in order of their starts. Those of one variable do not overlap."""

    owners: Array
    starts: Array
    ends: Array


def relaxations(
    spans: Spans, k: int, costs: Array, pinned: Array, job: Job
) -> Iterator[tuple[Array, int]]:
    """Yield which variables to keep, with at most k at any time, and a cost that must be spilled.

    Each row is the change of the load at one moment. With one range a variable, the matrix is
    then that of a network, and the simplex method keeps variables whole.

    The solver only proposes a price for each row: any prices give a bound. What its floats
    missed is then magnified, and solved for again.
    """
    times, places = np.unique(np.concatenate([spans.starts, spans.ends]), return_inverse=True)
    n, count = len(costs), len(times)
    entries = np.repeat([1, -1], len(spans.owners)), (places, np.tile(spans.owners, 2))
    idle = scipy.sparse.eye_array(count) - scipy.sparse.eye_array(count, k=-1)
    matrix = scipy.sparse.hstack([scipy.sparse.coo_array(entries, (count, n)), idle], "coo", int)
    low, high = np.r_[pinned, np.zeros(count, int)], np.r_[np.ones(n, int), np.full(count, k)]
    reduced = np.r_[-costs << _BITS, np.zeros(count, object)]
    constant, scale = costs.sum() << _BITS, max(costs.max(), 1) << _BITS
    for _ in range(_MOST_REFINEMENTS):
        steepest = np.array(_STEEPEST * scale, object)
        outcome = waiting_for(
            job,
            scipy.optimize.linprog,
            (np.clip(reduced, -steepest, steepest) / scale).astype(float),
            A_eq=matrix,
            b_eq=k * (np.arange(count) == 0),
            bounds=np.column_stack([low, high]),
            method="highs-ds",
            options={"time_limit": max(seconds_left(job), 0.5)},
        )
        if not (outcome and outcome.success):
            return
        steps = (int(price * 2**_BITS) * scale >> _BITS for price in outcome.eqlin.marginals)
        prices = np.fromiter(steps, object, count)
        np.subtract.at(reduced, matrix.col, matrix.data * prices[matrix.row])
        constant += k * prices[0]
        best = np.where(reduced < 0, high, low)
        yield outcome.x[:n] > 1 - _TOLERANCE, -(-(constant + reduced @ best) >> _BITS)
        scale = abs(reduced[abs(outcome.x - best) > _TOLERANCE]).max(initial=0)
        if scale * k * len(reduced) < 2**_BITS or not seconds_left(job):
            return
