"""Iterated greedy: reorder the color classes, color greedily, and repeat."""

from typing import Any, NamedTuple

import numpy as np

from kcolorlab.jit.decorators import inline, kernel, routine
from kcolorlab.kernels.constructive.class_fit import SPARE, Lineup, Partition, fit_by_class
from kcolorlab.kernels.constructive.class_reach import promise, reach_by_bits, reach_by_lists
from kcolorlab.kernels.constructive.greedy import FIRST, Workspace, first_fit, greedy_pass
from kcolorlab.kernels.constructive.kempe import reduce_pairs
from kcolorlab.kernels.primitives.adjacency import Adjacency, degree_of
from kcolorlab.kernels.primitives.arrays import UNCOLORED, Array, copy, fill, ints, ix, signed
from kcolorlab.kernels.primitives.ledger import Ledger, keep, log_progress, may_continue
from kcolorlab.kernels.primitives.rng import draw, shuffle
from kcolorlab.kernels.primitives.simd import load, store
from kcolorlab.kernels.primitives.sorting import sort_by
from kcolorlab.kernels.primitives.state import Ints, Longs, Scalars, allocate

KEYS = (
    "in-order",
    "reverse",
    "random",
    "largest",
    "smallest",
    "increasing-degree",
    "decreasing-degree",
    "tilted",
    "open",
    "promising",
)
IN_ORDER, REVERSE, RANDOM, LARGEST, SMALLEST, INCREASING, DECREASING = range(7)
TILTED, OPEN, PROMISING = range(7, len(KEYS))
BY_CALLER = -1  # In place of the keys of a reordering that is a Python function.


class Mix(NamedTuple):
    """The settings, which may change between calls. Weights are running totals."""

    keys: Array  # A row for each reordering: its keys, the least significant first.
    weights: Array
    choice_weights: Array
    kempe_every: int
    uses: Array  # By reordering: the passes that it made,
    gains: Array  # and those that made progress.


class Pass(Scalars):
    k: int  # The colors of the current coloring.
    best_score: int  # The lowest so far of n·k plus the sum of the 1-based colors.
    done: int = 0  # The passes made.
    reordering: int = 0  # The row of the mix that was drawn last.
    asked: bool = False  # Whether the caller was asked to fill `class_order` for that row.
    reducing: bool = False  # Whether a Kempe reduction is under way.


class PassState(NamedTuple):
    current: Pass
    rng: Array
    classes: Partition
    class_order: Ints
    lineup: Lineup
    keys: Longs  # By class, while sorting.
    spare: Ints
    tally: Array


def new_state(colors: Array, rng: Array) -> PassState:
    n, k = len(colors), int(colors.max()) + 1
    current = Pass(k=k, best_score=int(colors.sum()) + n + n * k)
    classes = Partition(colors.astype(np.int32), ints(n + SPARE), ints(n + 2))
    classes.starts[1 : k + 1] = np.cumsum(np.bincount(colors))
    classes.members[:n] = np.argsort(colors, kind="stable")
    lineup = allocate(Lineup, n, order=ints(n + SPARE), bounds=ints(n + 1))
    return allocate(
        PassState, n, current=current, rng=rng, classes=classes, lineup=lineup, tally=ints(n + 2)
    )


@kernel
def iterate(
    ledger: Ledger, graph: Adjacency, state: PassState, mix: Mix, kempe: Any, space: Any
) -> tuple[int, int]:
    """Run passes. With None for the `Kempe` and the `Workspace`, only first fit is compiled.

    Return a row of the mix and a number of classes. That number is 0 on a pause. Otherwise the
    row is a reordering of the caller's, who must fill `class_order` and call again.
    """
    current, colors = state.current, state.classes.colors
    only_first = mix.choice_weights[FIRST] == mix.choice_weights[-1]
    while current.asked or may_continue(ledger):
        if not current.reducing:
            if not _reorder(ledger, graph, state, mix):
                return current.reordering, current.k
            choice = FIRST if only_first else draw(state.rng, mix.choice_weights)
            if space is not None and choice != FIRST:
                ledger.meter.work -= _other_fit(graph, state, choice, space)
            else:
                ledger.meter.work -= _first_fit(graph, state)
        if kempe is not None and mix.kempe_every and (current.done + 1) % mix.kempe_every == 0:
            current.reducing = not reduce_pairs(ledger, graph, kempe, colors, current.k)
            if current.reducing:
                break
            _group(state, kempe.turn.classes)
        _finish_iteration(ledger, state, mix)
    return 0, 0


@routine
def _finish_iteration(ledger: Ledger, state: PassState, mix: Mix) -> None:
    current, n = state.current, len(state.spare)
    ledger.meter.iteration += 1
    current.done += 1
    mix.uses[current.reordering] += 1
    # The sum of the 1-based colors counts each vertex once for every class up to its own.
    score = n * current.k
    for color in range(current.k):
        score += n - state.classes.starts[ix(color)]
    if current.k < ledger.meter.best_k or score < current.best_score:
        current.best_score = score
        mix.gains[current.reordering] += 1
        keep(ledger, state.classes.colors, current.k)
        log_progress(ledger, current.reordering, score)


@routine
def _reorder(ledger: Ledger, graph: Adjacency, state: PassState, mix: Mix) -> bool:
    """Draw a reordering and line the vertices up, or return False if that needs the caller."""
    current, k = state.current, state.current.k
    if not current.asked:
        current.reordering = draw(state.rng, mix.weights)
        keys = mix.keys[current.reordering]
        if keys[0] == BY_CALLER:
            current.asked = True
            return False
        for i in range(k):
            state.class_order[ix(i)] = k - 1 - i if keys[0] == REVERSE else i
        if keys[0] == RANDOM:
            shuffle(state.rng, state.class_order, k)
        for key in keys[1:]:
            if key != IN_ORDER:
                ledger.meter.work -= _fill_keys(graph, state, key)
                sort_by(state.class_order, k, state.keys, state.spare, state.tally)
    current.asked = False
    members, starts, position = state.classes.members, state.classes.starts, 0
    for place in range(k):
        color = state.class_order[ix(place)]
        start = signed(starts[ix(color)])
        size = starts[ix(color + 1)] - start
        # Whole vectors are copied: the next class overwrites what is too much.
        for i in range(0, size, SPARE):
            store(state.lineup.order, position + i, load(members, start + i))
        position += size
        state.lineup.bounds[ix(place + 1)] = position
    return True


@inline
def _fill_keys(graph: Adjacency, state: PassState, key: int) -> int:
    """Give each class its key, the lowest to go first. Return the work beyond that of a pass."""
    k, starts = state.current.k, state.classes.starts
    sign = 1 if key == SMALLEST or key == INCREASING else -1  # noqa: SIM109
    if key >= OPEN:
        return _fill_by_reach(graph, state, key)
    if key <= SMALLEST:
        for color in range(k):
            state.keys[ix(color)] = sign * (starts[ix(color + 1)] - starts[ix(color)])
    elif key == TILTED:
        for color in range(k):
            state.keys[ix(color)] = -k * (starts[ix(color + 1)] - starts[ix(color)]) - 6 * color
    else:
        fill(state.keys, 0, k)
        for vertex, color in enumerate(state.classes.colors):
            state.keys[ix(color)] += sign * degree_of(graph, vertex)
    return 0


@routine
def _fill_by_reach(graph: Adjacency, state: PassState, key: int) -> int:
    n, k, starts = len(state.spare), state.current.k, state.classes.starts
    once, twice = state.lineup.free, state.lineup.uncolored  # They are idle between passes.
    for color in range(k):
        if len(graph.bits):
            edges, touched, doubly = reach_by_bits(graph, state.classes, color, once, twice)
        else:
            edges, touched, doubly = reach_by_lists(graph, state.classes, color, state.spare)
        size = signed(starts[ix(color + 1)] - starts[ix(color)])
        value = touched if key == OPEN else -promise(n, k, color, size, edges, touched, doubly)
        state.keys[ix(color)] = value
    return n * (4 + len(once) // 4) if len(graph.bits) else 4 * n + graph.starts[-1]


@inline
def _first_fit(graph: Adjacency, state: PassState) -> int:
    n, colors = len(state.spare), state.classes.colors
    if len(graph.bits):
        state.current.k = fit_by_class(graph.bits, state.lineup, state.current.k, state.classes)
        return n * (6 + len(state.lineup.free) // 4)
    fill(colors, UNCOLORED, n)
    _group(state, first_fit(graph, state.lineup.order[:n], colors, state.tally))
    return 20 * n + graph.starts[-1]


@routine
def _other_fit(graph: Adjacency, state: PassState, choice: int, space: Workspace) -> int:
    n = len(state.spare)
    k = greedy_pass(graph, state.lineup.order[:n], choice, state.spare, space, state.rng)
    if k <= state.current.k:  # Only stirring can use more; such a pass is dropped.
        copy(state.classes.colors, state.spare, n)
        _group(state, k)
    return n * (20 + k) + 2 * graph.starts[-1]


@routine
def _group(state: PassState, k: int) -> None:
    """List the members of each class from the colors."""
    colors, members, starts = state.classes
    fill(starts, 0, k + 2)
    for color in colors:
        starts[ix(color + 2)] += 1
    for color in range(k):
        starts[color + 2] += starts[color + 1]
    for vertex, color in enumerate(colors):
        members[ix(starts[ix(color + 1)])] = vertex
        starts[ix(color + 1)] += 1
    state.current.k = k
