"""The two halves of a search for vertex weights: finding heavy sets, and making them lighter."""

from typing import NamedTuple

import numpy as np

from kcolorlab.jit.decorators import inline, kernel
from kcolorlab.kernels.primitives.arrays import Array, copy, ints, ix, signed
from kcolorlab.kernels.primitives.rng import below
from kcolorlab.kernels.primitives.state import Scalars

MAX_VERTICES = 4096
UNIT = 2**16  # No vertex may weigh more: a gain shares 32 bits with the vertex's number.
SWEEPS = 3  # Over the sets, in each step of `relax`.
_LOWEST = -(2**18)
_MEMBER = 2**30


class SetCounts(Scalars):
    members: int = 0  # Of the set that the search is at.
    sets: int = 0  # That the last call found.


class Pricing(NamedTuple):
    counts: SetCounts  # How much of `members` and `starts` is in use.
    rng: Array  # The random state.
    matrix: Array  # The adjacency matrix, a byte for each pair.
    gains: Array  # By vertex: its weight less that of its neighbors in the set.
    free_at: Array  # By vertex: the step from which it may join.
    members: Array  # Of the set that the search is at.
    starts: Array  # By set found: its first place in `found`.
    found: Array  # The members of the sets found, one set after another.


def new_state(matrix: Array, rng: Array) -> Pricing:
    n, rows = len(matrix), matrix.view(np.uint8)
    return Pricing(SetCounts(), rng, rows, ints(n), ints(n), ints(n), ints(257), ints(64 * n))


@kernel
def find_heavy_sets(state: Pricing, weights: Array, threshold: int, steps: int, calm: int) -> int:
    """Search for independent sets above the threshold, and return the work done.

    Each step of this tabu search adds the vertex that gains most, and evicts its neighbors.
    One step in `calm` adds a random vertex instead.
    """
    counts, n, gains, free_at = state.counts, len(weights), state.gains, state.free_at
    members, total, updates, counts.sets = state.members, 0, counts.members, 0
    for vertex in range(n):
        gains[vertex], free_at[vertex] = weights[vertex], 0
    for member in members[: counts.members]:
        _shift(state, signed(member), -signed(weights[member]))
        total, free_at[member] = total + weights[member], _MEMBER
    for step in range(steps):
        salt, best = np.int32(below(state.rng, signed(MAX_VERTICES))), np.int32(-(2**31))
        for vertex in range(n):
            gain = np.int32(max(gains[vertex], np.int32(_LOWEST)))
            key = np.int32(np.int32(gain * MAX_VERTICES) | np.int32(vertex ^ salt))
            best = max(best, key if free_at[vertex] <= np.int32(step) else np.int32(-(2**31)))
        chosen = (best ^ salt) & (MAX_VERTICES - 1)
        if best == -(2**31) or below(state.rng, calm) == 0:
            chosen = below(state.rng, n)
            if free_at[chosen] == _MEMBER:
                continue
        if total > threshold and gains[chosen] < weights[chosen]:
            end = state.starts[counts.sets]
            if counts.sets + 1 == len(state.starts) or end + counts.members > len(state.found):
                break
            copy(state.found[end:], members, counts.members)
            counts.sets += 1
            state.starts[counts.sets] = end + counts.members
        total += gains[chosen]
        for place in range(counts.members - 1, -1, -1):
            member = members[ix(place)]
            if state.matrix[ix(chosen), ix(member)]:
                counts.members -= 1
                members[ix(place)] = members[ix(counts.members)]
                free_at[ix(member)] = step + 3 + below(state.rng, signed(8))
                _shift(state, signed(member), signed(weights[ix(member)]))
                updates += 1
        members[ix(counts.members)], free_at[chosen] = chosen, _MEMBER
        counts.members += 1
        _shift(state, signed(chosen), -signed(weights[chosen]))
        updates += 2
    return updates * (20 + n // 12 + counts.members // 2)


@inline
def _shift(state: Pricing, vertex: int, change: int) -> None:
    row, gains = state.matrix[ix(vertex)], state.gains
    for other in range(len(gains)):
        gains[other] += np.int32(row[other] * np.int32(change))


@kernel
def relax(
    starts: Array, members: Array, uses: Array, levels: Array, weights: Array, steps: int
) -> None:
    """Take proximal steps towards the heaviest weights under which no set weighs more than one.

    A step projects the levels, whose positive parts are the next weights: each set in turn takes
    its excess off its members, or gives back what it no longer needs. `uses` has what it holds.
    """
    for _ in range(steps):
        for _ in range(SWEEPS):
            for row in range(len(uses)):
                first, last, weight = starts[row], starts[row + 1], 0.0
                for place in range(first, last):
                    weight += max(levels[ix(members[ix(place)])], 0.0)
                change = max((weight - 1) / (last - first), -uses[row])
                if change:
                    uses[row] += change
                    for place in range(first, last):
                        levels[ix(members[ix(place)])] -= change
        for vertex in range(len(weights)):
            weight = max(levels[vertex], 0.0)
            levels[vertex] += weight - weights[vertex]
            weights[vertex] = weight
