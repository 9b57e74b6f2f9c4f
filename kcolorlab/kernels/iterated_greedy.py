"""Iterated greedy: reorder the color classes, color greedily, and repeat."""

from typing import NamedTuple

import numpy as np

from kcolorlab.kernels.arrays import (
    NEVER,
    UNCOLORED,
    Adjacency,
    Array,
    Record,
    copy,
    degree_of,
    fill,
    ints,
    ix,
    longs,
    record,
)
from kcolorlab.kernels.bitsets import (
    WORDS_PER_VECTOR,
    copy_set,
    drop,
    drop_neighbors,
    has,
    new_sets,
    put,
    put_all,
    without_lowest,
)
from kcolorlab.kernels.greedy import FIRST, Workspace, first_fit, greedy_pass, new_workspace
from kcolorlab.kernels.jit import inline, kernel, routine
from kcolorlab.kernels.kempe import Kempe, begin_reduction, new_kempe, reduce_pairs
from kcolorlab.kernels.ledger import ABSENT, Ledger, keep, log_progress, may_continue
from kcolorlab.kernels.rng import draw, shuffle
from kcolorlab.kernels.simd import equal_lanes, load, lowest_one, splat
from kcolorlab.kernels.sorting import counting_sort, merge_sort

KEYS = (
    "in-order",
    "reverse",
    "random",
    "largest",
    "smallest",
    "increasing-degree",
    "decreasing-degree",
)
IN_ORDER, REVERSE, RANDOM, LARGEST, SMALLEST, INCREASING, DECREASING = range(len(KEYS))


class Mix(NamedTuple):
    """The settings, which may change between calls. Weights are running totals."""

    keys: Array  # A row for each reordering: its keys, the least significant first.
    weights: Array
    choice_weights: Array
    kempe_every: int


class Partition(NamedTuple):
    colors: Array
    members: Array  # Class c is members[starts[c] : starts[c + 1]].
    starts: Array


class State(NamedTuple):
    at: Record
    rng: Array
    classes: Partition
    class_order: Array
    order: Array  # The vertices, class by class.
    position: Array  # The inverse of `order`.
    class_end: Array  # By position: where that vertex's class ends in `order`.
    keys: Array
    spare: Array
    tally: Array
    uncolored: Array
    free: Array
    free_positions: Array
    space: Workspace
    kempe: Kempe


def new_state(colors: Array, rng: Array) -> State:
    n, k = len(colors), int(colors.max()) + 1
    starts = ints(n + 2)
    starts[1 : k + 1] = np.cumsum(np.bincount(colors))
    members = np.argsort(colors, kind="stable").astype(np.int32)
    return State(
        at=record(k=k, best_score=NEVER, reordering=0, reducing=False),
        rng=rng,
        classes=Partition(colors.astype(np.int32), members, starts),
        class_order=ints(n),
        order=ints(n),
        position=ints(n),
        class_end=ints(n),
        keys=longs(n),
        spare=ints(n),
        tally=ints(n + 1),
        uncolored=new_sets(n),
        free=new_sets(n),
        free_positions=new_sets(n),
        space=new_workspace(n),
        kempe=new_kempe(n),
    )


@kernel
def iterate(ledger: Ledger, graph: Adjacency, state: State, mix: Mix) -> bool:
    """Run first-fit passes. The plain algorithm has a kernel of its own, to compile quickly."""
    while may_continue(ledger):
        _reorder(graph, state, mix)
        ledger.meter.work -= _first_fit(graph, state)
        _finish_iteration(ledger, state)
    return False


@kernel
def iterate_with_extras(ledger: Ledger, graph: Adjacency, state: State, mix: Mix) -> bool:
    """Run passes with a mix of greedy types, and with Kempe reductions."""
    at, colors = state.at, state.classes.colors
    while may_continue(ledger):
        if not at.reducing:
            _reorder(graph, state, mix)
            # No number is drawn for a foregone choice, so that the two kernels run alike.
            only_first = mix.choice_weights[FIRST] == mix.choice_weights[-1]
            choice = FIRST if only_first else draw(state.rng, mix.choice_weights)
            if choice == FIRST:
                ledger.meter.work -= _first_fit(graph, state)
            else:
                ledger.meter.work -= _other_fit(graph, state, choice)
            if mix.kempe_every and (ledger.meter.iteration + 1) % mix.kempe_every == 0:
                begin_reduction(state.kempe, colors, at.k)
                at.reducing = True
        if at.reducing:
            if not reduce_pairs(ledger, graph, state.kempe, colors):
                return False
            at.reducing = False
            _group(state, state.kempe.at.k)
        _finish_iteration(ledger, state)
    return False


@routine
def _finish_iteration(ledger: Ledger, state: State) -> None:
    at, n = state.at, len(state.order)
    ledger.meter.iteration += 1
    # The sum of the 1-based colors counts each vertex once for every class up to its own.
    score = n * at.k
    for color in range(at.k):
        score += n - state.classes.starts[ix(color)]
    if at.k < ledger.meter.best_k or score < at.best_score:
        at.best_score = score
        keep(ledger, state.classes.colors, at.k)
        log_progress(ledger, at.reordering, score, ABSENT, ABSENT)


@routine
def _reorder(graph: Adjacency, state: State, mix: Mix) -> None:
    """Draw a reordering, and lay the vertices out class by class in that order."""
    k, classes = state.at.k, state.classes
    state.at.reordering = draw(state.rng, mix.weights)
    keys = mix.keys[state.at.reordering]
    for i in range(k):
        state.class_order[ix(i)] = k - 1 - i if keys[0] == REVERSE else i
    if keys[0] == RANDOM:
        shuffle(state.rng, state.class_order, k)
    for key in keys[1:]:
        if key != IN_ORDER:
            _sort_classes(graph, state, key)
    position = 0
    for color in state.class_order[:k]:
        start, end = classes.starts[ix(color)], classes.starts[ix(color + 1)]
        class_end = position + end - start
        for i in range(start, end):
            vertex = classes.members[ix(i)]
            state.order[ix(position)] = vertex
            state.position[ix(vertex)] = position
            state.class_end[ix(position)] = class_end
            position += 1


@inline
def _sort_classes(graph: Adjacency, state: State, key: int) -> None:
    k, starts = state.at.k, state.classes.starts
    sign = 1 if key == SMALLEST or key == INCREASING else -1  # noqa: SIM109
    if key <= SMALLEST:
        for color in range(k):
            state.keys[ix(color)] = sign * (starts[ix(color + 1)] - starts[ix(color)])
        counting_sort(state.class_order, k, state.keys, state.spare, state.tally)
    else:
        fill(state.keys, 0, k)
        for vertex, color in enumerate(state.classes.colors):
            state.keys[ix(color)] += sign * degree_of(graph, vertex)
        merge_sort(state.class_order, k, state.keys, state.spare)


@inline
def _first_fit(graph: Adjacency, state: State) -> int:
    n, colors = len(state.order), state.classes.colors
    if len(graph.bits):
        _first_fit_by_class(graph.bits, state)
        return n * (6 + len(state.free) // 4)
    fill(colors, UNCOLORED, n)
    _group(state, first_fit(graph, state.order, colors, state.space.clashes))
    return 20 * n + len(graph.neighbors)


@routine
def _first_fit_by_class(bits: Array, state: State) -> None:
    """Build the first-fit coloring one class at a time.

    The first uncolored vertex and what is left of its old class are independent, so all of
    them join the new class untested. The few vertices free of those join in order.
    """
    classes, order, uncolored, free = state.classes, state.order, state.uncolored, state.free
    n = len(order)
    put_all(uncolored, n)
    color = colored = position = 0
    while colored < n:
        while not has(uncolored, order[ix(position)]):
            position += 1
        first = colored
        end = state.class_end[ix(position)]
        for i in range(position, end):
            vertex = order[ix(i)]
            classes.members[ix(colored)] = vertex
            colored += has(uncolored, vertex)
            drop(uncolored, vertex)
            if colored == n:
                break
        position = end
        copy_set(free, uncolored)
        for i in range(first, colored):
            vertex = classes.members[ix(i)]
            classes.colors[ix(vertex)] = color
            drop_neighbors(free, bits, vertex)
        colored = _add_free_vertices(bits, state, color, colored)
        color += 1
        classes.starts[ix(color)] = colored
    state.at.k = color


@inline
def _add_free_vertices(bits: Array, state: State, color: int, colored: int) -> int:
    """Add each free vertex that is still free when its turn comes. A bitset sorts them."""
    free, positions = state.free, state.free_positions
    for chunk in range(0, len(free), 64):
        occupied = _occupied_words(free, chunk)
        while occupied:
            w = chunk + lowest_one(occupied)
            occupied = without_lowest(occupied)
            word = free[ix(w)]
            while word:
                put(positions, state.position[ix(64 * w + lowest_one(word))])
                word = without_lowest(word)
    for chunk in range(0, len(free), 64):
        occupied = _occupied_words(positions, chunk)
        while occupied:
            w = chunk + lowest_one(occupied)
            occupied = without_lowest(occupied)
            word, positions[ix(w)] = positions[ix(w)], 0
            while word:
                vertex = state.order[ix(64 * w + lowest_one(word))]
                word = without_lowest(word)
                if has(free, vertex):
                    state.classes.members[ix(colored)] = vertex
                    state.classes.colors[ix(vertex)] = color
                    colored += 1
                    drop(state.uncolored, vertex)
                    drop_neighbors(free, bits, vertex)
    return colored


@inline
def _occupied_words(members: Array, chunk: int) -> np.uint64:
    """Mark which of 64 words are not zero. Testing each in turn would be mispredicted."""
    empty = np.uint64(0)
    count = min(64, len(members) - chunk)
    for w in range(0, count, WORDS_PER_VECTOR):
        empty |= equal_lanes(load(members, chunk + w), splat(members, 0)) << np.uint64(w)
    return ~empty & (~np.uint64(0) >> np.uint64(64 - count))


@routine
def _other_fit(graph: Adjacency, state: State, choice: int) -> int:
    n = len(state.order)
    k = greedy_pass(graph, state.order, choice, state.spare, state.space, state.rng)
    if k <= state.at.k:  # Only stirring can use more; such a pass is dropped.
        copy(state.classes.colors, state.spare, n)
        _group(state, k)
    return n * (20 + k) + 2 * len(graph.neighbors)


@routine
def _group(state: State, k: int) -> None:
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
    state.at.k = k
