"""Which moves are tabu: a plain list for any search, and a wheel that vectors can read."""

from typing import NamedTuple

import numpy as np

from kcolorlab.jit.decorators import inline
from kcolorlab.kernels.primitives.arrays import Array, aligned, ints, ix, signed
from kcolorlab.kernels.primitives.conflicts import ConflictTable, recolor
from kcolorlab.kernels.primitives.ledger import Ledger
from kcolorlab.kernels.primitives.state import Scalars

_END = -1


class TabuList(NamedTuple):
    """The moves that are forbidden for now. Use `forbid` and `is_tabu`."""

    until: Array  # By color and vertex: the first iteration at which the move is allowed.


@inline
def forbid(tabu: TabuList, ledger: Ledger, vertex: int, color: int, tenure: int) -> None:
    """Forbid giving the vertex this color in the `tenure` iterations after the present one."""
    tabu.until[ix(color), ix(vertex)] = ledger.meter.iteration + tenure + 1


@inline
def forbid_all(tabu: TabuList, ledger: Ledger, vertices: Array, color: int, tenure: int) -> None:
    """Do as `forbid` does for each of the vertices."""
    row, until = tabu.until[ix(color)], ledger.meter.iteration + tenure + 1
    for vertex in vertices:
        row[ix(vertex)] = until


@inline
def is_tabu(tabu: TabuList, ledger: Ledger, vertex: int, color: int) -> bool:
    """Whether giving the vertex this color is forbidden in the present iteration."""
    return tabu.until[ix(color), ix(vertex)] > ledger.meter.iteration


class Hand(Scalars):
    now: int = 0  # The moves made, modulo the length of `TabuWheel.due`.
    newest: int = 0  # The entry made last.


class TabuWheel(NamedTuple):
    """Each move makes an entry. The entries are numbered round a ring."""

    hand: Hand  # The time.
    blocked: Array  # By vertex and color: all ones if tabu, its own or padding; else zero.
    latest: Array  # By vertex and color: the entry that last made them tabu.
    due: Array  # By time: the first entry that expires then.
    after: Array  # By entry: the next that expires at the same time.
    vertices: Array  # By entry: the vertex that moved.
    colors: Array  # By entry: the color that the vertex left.


def new_tabu_wheel(state: ConflictTable, longest: float, *, bursts: bool = False) -> TabuWheel:
    """Return a list with no tabu move, for tenures of up to `longest` moves.

    With `bursts`, it has room for 2n moves that take no time after every n that do.
    """
    n, k = len(state.colors), int(state.totals.k)
    blocked = aligned(state.rows.dtype, *state.rows.shape)
    blocked[:, k:] = blocked[np.arange(n), state.colors] = np.iinfo(blocked.dtype).max
    size = 2 << int(min(longest + 1, 2**22)).bit_length()
    room = 1 << (3 * size + 2 * n).bit_length() if bursts else size
    entries = (ints(size) + _END, ints(room), ints(room), ints(room))
    return TabuWheel(Hand(), blocked, ints(n, k), *entries)


@inline
def move(
    state: ConflictTable, tabu: TabuWheel, vertex: int, color: int, tenure: int, takes: int = 1
) -> int:
    """Recolor a vertex, and forbid its return for `tenure` units of time. It `takes` 1 or 0."""
    old, wrap = state.colors[ix(vertex)], len(tabu.due) - 1
    work = recolor(state, signed(vertex), signed(color))
    tabu.blocked[ix(vertex), ix(color)] = -1
    now = tabu.hand.now = (tabu.hand.now + takes) & wrap
    new = tabu.hand.newest = (tabu.hand.newest + 1) & (len(tabu.after) - 1)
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
