"""Branch and bound over the sets that can be classes, with new weights from HiGHS at each node.

A node is cut off only by a sum of whole numbers, so HiGHS's tolerances cannot lose a coloring.
"""

import numpy as np
from scipy import sparse

from kcolorlab.kernels.primitives.arrays import Array
from kcolorlab.proofs.bounds.exact_cover import Candidates
from kcolorlab.proofs.bounds.heavy_sets import unpacked
from kcolorlab.proofs.bounds.simplex import FINE_UNIT, CoveringProgram
from kcolorlab.proofs.work import Computation

MAX_SETS = 20_000


def solve_integer_program(candidates: Candidates) -> Computation[Array | None]:
    """Return at most k of the sets that cover the vertices, or None: then there are none."""
    members = unpacked(candidates.sets, len(candidates.weighing.weights))
    sets, sizes = sparse.csr_array(members, dtype=np.int64), members.sum(axis=1)
    program = CoveringProgram(sets, cutoff=candidates.k + 1e-4)
    nodes: list[tuple[list[int], Array]] = [([], np.ones(len(members), bool))]
    while nodes:
        taken, allowed = nodes.pop()
        uncovered, left = ~members[taken].any(axis=0), candidates.k - len(taken)
        if not uncovered.any():
            return candidates.sets[taken]
        yield 200_000 + 5 * sets.nnz
        if not left or not (allowed @ sets)[uncovered].all():
            continue
        program.restrict(taken, allowed)
        yield from program.solve()
        weights = (program.weights * FINE_UNIT).astype(np.int64) * uncovered
        totals = sets @ weights
        heaviest = int(totals[allowed].max())
        room = left * heaviest - int(weights.sum())
        allowed = allowed & (heaviest - totals <= room)
        if allowed.any():
            amounts = program.amounts
            doubts = np.minimum(amounts, 1 - amounts) * sizes + 1e-6 * amounts
            chosen = int(np.flatnonzero(allowed)[doubts[allowed].argmax()])
            allowed[chosen] = False
            nodes += [(taken, allowed), ([*taken, chosen], allowed)]
    return None
