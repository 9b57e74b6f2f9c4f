"""Squares as exact covers, for a SAT solver.

A row, column or box must hold every number. The graph's edges imply that, but only by counting,
which a solver is bad at; told so, it settles far larger squares.
"""

import itertools
from collections.abc import Iterator

import numpy as np

from kcolorlab.kit import Array, Ledger
from kcolorlab.problems.errors import ImpossibleError
from kcolorlab.problems.stages import (
    rounds,
)
from kcolorlab.problems.variants.demand import Demand
from kcolorlab.proofs import SatSolver
from kcolorlab.search import Job, Steps

_MOST_CLAUSES = 3_000_000
_WORK_A_ROUND = 17_000_000


def cover_units(units: Array, demand: Demand, job: Job) -> Steps:
    """Return colors with which each unit, a row of k vertices, has all k. None means open."""
    allowed = demand.allowed
    variables = np.cumsum(allowed).reshape(allowed.shape) * allowed
    groups = np.concatenate([variables, variables[units].swapaxes(1, 2).reshape(-1, demand.k)])
    if (np.count_nonzero(groups, axis=1) ** 2).sum() > 2 * _MOST_CLAUSES:
        return None
    for unit, color in np.argwhere(~allowed[units].any(axis=1))[:1].tolist():
        raise ImpossibleError(
            f"none of the cells {demand.naming(units[unit])} can take {demand.palette[color]}"
        )
    solver = SatSolver(_exactly_one(groups), "glucose4")

    def work(ledger: Ledger, _: Array) -> bool:
        ledger.meter.improved_at += 1  # A proof gives no sign of its progress.
        solver.run(_WORK_A_ROUND)
        return solver.satisfiable is not None

    if not (yield from rounds(job, work, size=demand.size)):
        return None
    if not solver.satisfiable:
        raise ImpossibleError("an exhaustive search shows that the givens have no solution")
    return solver.model()[variables].argmax(axis=1)


def _exactly_one(groups: Array) -> Iterator[list[int]]:
    for group in groups:
        choices = group[group > 0].tolist()
        yield choices
        yield from ([-one, -other] for one, other in itertools.combinations(choices, 2))
