"""A tabu search for disjoint sets of the greatest total weight, from a pool of sets."""

from typing import NamedTuple

import numpy as np

from kcolorlab.jit.decorators import kernel, routine
from kcolorlab.kernels.primitives.arrays import Array, copy, ints, ix
from kcolorlab.kernels.primitives.ledger import Ledger, count_step, may_continue
from kcolorlab.kernels.primitives.rng import below
from kcolorlab.kernels.primitives.state import Scalars

NO_SET = -1
_BARRED = 2**24  # Taken off the gain of a set that is chosen, or was a few moves ago.
_RING = 16  # More than the longest bar.
_RANDOM_EVERY = 200  # Moves.


class PackTotals(Scalars):
    moves_left: int  # Before the search ends.
    weight: int = 0  # Of the chosen sets.
    best_weight: int = 0  # The most that `weight` has been.
    changes: int = 0  # The sets that have been chosen or ejected.


class PackState(NamedTuple):
    totals: PackTotals  # How far the search is.
    rng: Array  # The random state.
    starts: Array  # By set: where its vertices start in `vertices`.
    vertices: Array  # The vertices of all sets.
    holder_starts: Array  # By vertex: where its sets start in `holders`.
    holders: Array  # The sets that hold each vertex.
    weights: Array  # By set.
    gains: Array  # By set: its weight, less that of the chosen sets that it meets.
    counted_at: Array  # By set: the latest change that its gain reflects.
    returning: Array  # A ring of lists, by move: the first set whose bar is lifted then.
    next_returning: Array  # By set: the next in its list.
    owners: Array  # By vertex: the chosen set that holds it, or NO_SET.
    best_owners: Array  # `owners` at the greatest weight.


def new_state(n: int, sets: list[Array], weights: Array, moves: int, rng: Array) -> PackState:
    sizes, vertices = [len(members) for members in sets], np.concatenate(sets)
    holders = np.repeat(np.arange(len(sets)), sizes)[np.argsort(vertices, kind="stable")]
    return PackState(
        totals=PackTotals(moves_left=moves),
        rng=rng,
        starts=np.cumsum([0, *sizes], dtype=np.int32),
        vertices=vertices.astype(np.int32),
        holder_starts=np.cumsum([0, *np.bincount(vertices, minlength=n)], dtype=np.int32),
        holders=holders.astype(np.int32),
        weights=weights.astype(np.int32),
        gains=weights.astype(np.int32),
        counted_at=ints(len(sets)),
        returning=ints(_RING) + NO_SET,
        next_returning=ints(len(sets)),
        owners=ints(n) + NO_SET,
        best_owners=ints(n) + NO_SET,
    )


@kernel
def pack(ledger: Ledger, state: PackState) -> bool:
    """Choose the set that gains most and eject those that it meets, until no move is left."""
    totals, gains, returning = state.totals, state.gains, state.returning
    while totals.moves_left and may_continue(ledger):
        totals.moves_left -= 1
        now, work = totals.moves_left % _RING, 50 + len(gains) // 2
        while returning[now] != NO_SET:
            gains[returning[now]] += _BARRED
            returning[now] = state.next_returning[returning[now]]
        chosen = below(state.rng, len(gains))
        if totals.moves_left % _RANDOM_EVERY:
            highest = gains[0]
            for i in range(len(gains)):
                highest = max(highest, gains[ix(i)])
            while gains[ix(chosen)] != highest:
                chosen = chosen + 1 if chosen + 1 < len(gains) else 0
        if gains[chosen] > -_BARRED // 2:
            for vertex in state.vertices[state.starts[chosen] : state.starts[chosen + 1]]:
                owner = state.owners[vertex]
                if owner != NO_SET:
                    work += _change(state, owner, -1)
                    then = (now - 5 - below(state.rng, 10)) % _RING
                    state.next_returning[owner], returning[then] = returning[then], owner
            work += _change(state, chosen, 1)
            gains[chosen] -= _BARRED
        if totals.weight > totals.best_weight:
            totals.best_weight = totals.weight
            copy(state.best_owners, state.owners, len(state.owners))
        count_step(ledger, work)
    return totals.moves_left == 0


@routine
def _change(state: PackState, changed: int, sign: int) -> int:
    """Choose a set (`sign` is 1) or eject it (-1), and return the work done."""
    totals, weight, work = state.totals, sign * state.weights[changed], 0
    totals.weight += weight
    totals.changes += 1
    change = totals.changes
    for vertex in state.vertices[state.starts[changed] : state.starts[changed + 1]]:
        state.owners[vertex] = changed if sign > 0 else NO_SET
        holders = state.holders[state.holder_starts[vertex] : state.holder_starts[vertex + 1]]
        for holder in holders:
            state.gains[ix(holder)] -= weight * (state.counted_at[ix(holder)] != change)
            state.counted_at[ix(holder)] = change
        work += 10 + 3 * len(holders) // 2
    return work
