"""Meeting a demand, or telling why not."""

import contextlib
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from kcolorlab import Graph
from kcolorlab.core import counted, fits_in_memory, from_lists, require_memory, whole
from kcolorlab.kit import UNCOLORED, Array
from kcolorlab.problems.assignment import MET
from kcolorlab.problems.effort import Effort
from kcolorlab.problems.errors import ImpossibleError, UnsolvedError
from kcolorlab.problems.variants.causes import check_seats, narrowed, pack_exactly, refutation
from kcolorlab.problems.variants.demand import (
    Demand,
    Words,
    even_out,
    lower_conflicts,
    lower_uncolored,
    table_bytes,
    useful_colors,
)

Decider = Callable[[Demand, Effort], Array | None]
_LARGE_TABLE = 200_000


def meet(
    demand: Demand, effort: Effort, start: Array | None = None, decide: Decider | None = None
) -> Array:
    """Return colors that meet the demand, or raise one of the two errors.

    `decide` replaces the portfolio as the exact method that follows a short local search.
    """
    check_seats(demand)
    if (demand.seats >= demand.sizes.sum()).all():
        return demand.verified(_fit_lists(demand, effort, start, decide or _decide))
    with effort.share(0.5):
        colors = _fit_lists(demand, effort, start, decide or _decide)
    return demand.verified(_fit_seats(demand, effort, colors))


def color_plainly(
    graph: Graph, k: int | None, effort: Effort, words: Words
) -> tuple[Array, tuple[str, int, int]]:
    """Return a coloring with at most k colors, or else the fewest found, and its score."""
    if k is None:
        result = effort.solve(graph)
        return result.coloring.colors, ("colors", result.k, result.lower_bound)
    return meet(Demand.free(graph, useful_colors(graph, whole("k", k, 1)), words), effort), MET


def fewest_colors(
    demand_for: Callable[[int], Demand],
    effort: Effort,
    start: Array,
    bound: int,
    in_hand: tuple[int, Array] | None = None,
) -> tuple[int, Array, int]:
    """Meet a demand with as few colors as can be found, given a plain coloring and a bound.

    Return their number, the colors and the bound, which may have risen. There must be an answer
    even when no time is left: the one `in_hand`, or else a greedy start with enough colors.
    """
    refuted: set[int] = set()

    def attempt(k: int, part: float) -> tuple[int, Array] | None:
        with effort.share(part), contextlib.suppress(UnsolvedError):
            try:
                return k, meet(demand_for(k), effort, np.where(start < k, start, UNCOLORED))
            except ImpossibleError:
                refuted.add(k)
        return None

    def can_try(k: int) -> bool:
        return effort.can_begin(2 * len(start) * k) and fits_in_memory(table_bytes(len(start), k))

    first = k = max(int(start.max(initial=0)) + 1, bound)
    step, failed, best = 1, first - 1, None
    while best is None:
        if in_hand and (k >= in_hand[0] or not can_try(k)):
            best = in_hand
        elif (best := attempt(k, 0.3)) is None:
            failed, k, step = k, k + step, step + (k - first)
            if (effort.interrupted or not effort.seconds_left) and len(start) * k > _LARGE_TABLE:
                k += 3 * step + k // 16  # Time is up, and each further try would take long.
    while best[0] - failed > 1 and can_try(middle := (failed + best[0]) // 2):
        if better := attempt(middle, 0.5):
            best = better
        else:
            failed = middle
    # A limit in time or rounds leaves more for the last color than a first try had.
    while (k := best[0] - 1) >= first and k not in refuted and effort.is_limited and can_try(k):
        if not (better := attempt(k, 1)):
            break
        best = better
    while bound in refuted:
        bound += 1
    return *best, bound


def _fit_lists(demand: Demand, effort: Effort, start: Array | None, decide: Decider) -> Array:
    narrow = replace(demand, allowed=narrowed(demand))
    with effort.share(0.2):
        colors = lower_uncolored(narrow, effort, start, brief=True)
    if (colors == UNCOLORED).any() and not effort.is_spent:
        with effort.share(0.7):
            found = decide(narrow, effort)
        colors = lower_uncolored(narrow, effort, colors) if found is None else found
    if left := int((colors == UNCOLORED).sum()):
        words = demand.words
        raise _unsolved(demand, effort, f"left out {counted(left, words.vertex, words.vertices)}")
    return colors


def _decide(demand: Demand, effort: Effort) -> Array | None:
    """Ask whether the graph has k colors, with a clique of anchors to stand for the lists."""
    graph, n, k = from_lists(*demand.graph.csr), demand.graph.n, demand.k
    if anchored := not demand.allowed.all():
        require_memory(40 * k * k, f"a proof about {k:,} colors")
        barred = np.argwhere(~demand.allowed) + np.array([0, n])
        clique = np.column_stack(np.triu_indices(k, 1)) + n
        graph = Graph.from_edges(np.concatenate([demand.graph.edges, barred, clique]), n + k)
    result = effort.solve(graph, k=k)
    if result.lower_bound > k:
        raise refutation(demand, result.evidence)
    if result.k > k:
        return None
    colors = result.coloring.colors
    return np.argsort(colors[n:])[colors[:n]] if anchored else colors


def _fit_seats(demand: Demand, effort: Effort, colors: Array) -> Array:
    if demand.is_met(colors):
        return colors
    with effort.share(0.2):
        colors = lower_conflicts(demand, effort, colors, seats_first=False, brief=True)
    if not demand.is_met(colors) and (packed := pack_exactly(demand, effort)) is not None:
        return packed
    if not demand.is_met(colors):
        with effort.share(0.1):
            colors = even_out(demand, effort, colors, brief=True)
        with effort.share(0.5):
            colors = lower_conflicts(demand, effort, colors, seats_first=False)
    if not demand.is_met(colors) and demand.is_met(afresh := lower_conflicts(demand, effort)):
        return afresh
    if over := int(np.maximum(demand.loads(colors) - demand.seats, 0).sum()):
        raise _unsolved(demand, effort, f"overfilled its {demand.words.color}s by {over:,}")
    return colors


def _unsolved(demand: Demand, effort: Effort, shortfall: str) -> UnsolvedError:
    when = "before the interruption" if effort.reason == "interrupted" else "in time"
    return UnsolvedError(
        f"no {demand.words.answer} with {counted(demand.k, demand.words.color)} was found {when}, "
        f"though one may exist: the best try {shortfall}; more seconds may settle it"
    )
