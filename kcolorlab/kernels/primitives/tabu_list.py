"""Which moves are tabu, with a wheel of the times at which each is allowed again."""

from typing import NamedTuple

import numpy as np

from kcolorlab.jit.decorators import inline
from kcolorlab.kernels.primitives.arrays import Adjacency, Array, Scalars, aligned, ints, ix, signed
from kcolorlab.kernels.primitives.conflicts import Conflicts, recolor

_END = -1


class Wheel(Scalars):
    now: int = 0  # The moves made, modulo the length of `TabuList.due`.
    newest: int = 0  # The entry made last.


class TabuList(NamedTuple):
    """Each move makes an entry. The entries are numbered round a ring."""

    wheel: Wheel  # The time.
    blocked: Array  # By vertex and color: all ones if tabu, its own or padding; else zero.
    latest: Array  # By vertex and color: the entry that last made them tabu.
    due: Array  # By time: the first entry that expires then.
    after: Array  # By entry: the next that expires at the same time.
    vertices: Array  # By entry: the vertex that moved.
    colors: Array  # By entry: the color that the vertex left.


def new_tabu_list(state: Conflicts, longest_tenure: float, *, bursts: bool = False) -> TabuList:
    """Return a list with no tabu move, for tenures of up to `longest_tenure` moves.

    With `bursts`, it has room for 2n calls of `move_at_once` after every n calls of `move`.
    """
    n, k = len(state.colors), int(state.tally.k)
    blocked = aligned(state.rows.dtype, *state.rows.shape)
    blocked[:, k:] = blocked[np.arange(n), state.colors] = np.iinfo(blocked.dtype).max
    size = 2 << int(min(longest_tenure + 1, 2**22)).bit_length()
    room = 1 << (3 * size + 2 * n).bit_length() if bursts else size
    entries = (ints(size) + _END, ints(room), ints(room), ints(room))
    return TabuList(Wheel(), blocked, ints(n, k), *entries)


@inline
def move(
    graph: Adjacency, state: Conflicts, tabu: TabuList, vertex: int, color: int, tenure: int
) -> int:
    """Recolor a vertex, and forbid its return during the next `tenure` moves."""
    tabu.wheel.now = (tabu.wheel.now + 1) & (len(tabu.due) - 1)
    return move_at_once(graph, state, tabu, vertex, color, tenure)


@inline
def move_at_once(
    graph: Adjacency, state: Conflicts, tabu: TabuList, vertex: int, color: int, tenure: int
) -> int:
    """Make a `move` that takes no time, so that no other entry comes nearer to its end."""
    old, wrap = state.colors[ix(vertex)], len(tabu.due) - 1
    work = recolor(graph, state, signed(vertex), signed(color))
    tabu.blocked[ix(vertex), ix(color)] = -1
    now = tabu.wheel.now
    new = tabu.wheel.newest = (tabu.wheel.newest + 1) & (len(tabu.after) - 1)
    expiry = ix((now + min(tenure, wrap)) & wrap)
    tabu.vertices[ix(new)], tabu.colors[ix(new)] = vertex, old
    tabu.after[ix(new)], tabu.due[expiry] = tabu.due[expiry], new
    tabu.latest[ix(vertex), ix(old)] = new
    entry, tabu.due[ix(now)] = tabu.due[ix(now)], _END
    while entry != _END:
        v, c = ix(tabu.vertices[ix(entry)]), tabu.colors[ix(entry)]
        if (tabu.latest[v, ix(c)] == entry) & (state.colors[v] != c):
            tabu.blocked[v, ix(c)] = 0
        entry = tabu.after[ix(entry)]
    return work + 20
