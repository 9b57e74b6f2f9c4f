"""An exhaustive search for a largest clique, bounded by greedy colorings of bitsets.

The vertices are numbered in smallest-last order, in which a greedy coloring is tight.
"""

from typing import NamedTuple

import numpy as np

from kcolorlab.jit.decorators import inline, kernel
from kcolorlab.kernels.primitives.arrays import Array, copy, ints, ix, signed
from kcolorlab.kernels.primitives.bitsets import (
    copy_set,
    drop,
    drop_neighbors,
    list_members,
    new_sets,
    put,
)
from kcolorlab.kernels.primitives.simd import lowest_one
from kcolorlab.kernels.primitives.state import Scalars


class Path(Scalars):
    depth: int = 0  # The vertices in the clique that is being extended.
    roots: int = 0  # The vertices that have been tried as a clique's last.
    to_beat: int = 0  # Only a clique with more vertices counts.
    best_size: int = 0  # The vertices in `CliqueStack.best`.


class CliqueStack(NamedTuple):
    path: Path  # Where the search is.
    bits: Array  # The adjacency matrix.
    members: Array  # The clique that is being extended.
    best: Array  # The largest clique found.
    candidates: Array  # By depth: the bitset of vertices that extend the clique.
    branches: Array  # By depth: the candidates still to try. A larger clique has one of them.
    color_class: Array  # A bitset of the vertices that may still join the class being colored.
    listed: Array  # Room to list a bitset's vertices.


def new_state(joined: Array, largest: int) -> CliqueStack:
    """`joined` is the adjacency matrix, and no clique has more than `largest` vertices."""
    n, bits, packed = (
        len(joined),
        new_sets(len(joined), len(joined)),
        np.packbits(joined, 1, "little"),
    )
    bits.view(np.uint8)[:, : packed.shape[1]] = packed
    levels = new_sets(n, largest + 1), new_sets(n, largest + 1)
    return CliqueStack(Path(), bits, ints(n), ints(n), *levels, new_sets(n), ints(n))


@kernel
def search_tree(state: CliqueStack, work: int) -> bool:
    """Search for about `work` nanoseconds, and return whether the tree is exhausted."""
    path, bits = state.path, state.bits
    while work > 0:
        depth = path.depth
        if depth == 0:
            if path.roots == len(bits):
                return True
            vertex = path.roots
            path.roots += 1
            put(state.candidates[0], vertex)
        else:
            count = list_members(state.branches[depth], state.listed)
            if count == 0:
                path.depth -= 1
                continue
            vertex = signed(state.listed[count - 1])
            drop(state.branches[depth], vertex)
            drop(state.candidates[depth], vertex)
        state.members[depth] = vertex
        path.depth = depth + 1
        if path.depth > path.to_beat:
            path.to_beat = path.best_size = path.depth
            copy(state.best, state.members, path.depth)
        for w in range(bits.shape[1]):
            state.candidates[depth + 1, w] = state.candidates[depth, w] & bits[vertex, w]
        work -= _choose_branches(state, depth + 1)
    return False


@inline
def _choose_branches(state: CliqueStack, depth: int) -> int:
    """Leave out as many color classes as cannot make a larger clique. Return the work done."""
    branches, free, steps = state.branches[depth], state.color_class, 8
    copy_set(branches, state.candidates[depth])
    for _ in range(state.path.to_beat - depth):
        copy_set(free, branches)
        before = steps
        for w in range(len(free)):
            while free[ix(w)]:
                vertex = 64 * w + lowest_one(free[ix(w)])
                drop_neighbors(free, state.bits, vertex)
                drop(free, vertex)
                drop(branches, vertex)
                steps += 1
        if steps == before:
            break
    return steps * (16 + len(free) // 2)
