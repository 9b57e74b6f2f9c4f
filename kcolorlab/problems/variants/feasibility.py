"""Meeting a demand, or telling why not."""

import contextlib
import math
from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import scipy.optimize
import scipy.sparse

from kcolorlab import Evidence, Graph, Result
from kcolorlab.core import counted, from_lists, require_memory, whole
from kcolorlab.kit import UNCOLORED, Array
from kcolorlab.problems.errors import (
    MOST_NAMED,
    WORDS,
    ImpossibleError,
    UnsolvedError,
    Words,
    listing,
    unsolved,
)
from kcolorlab.problems.variant import (
    Allowance,
    Variant,
    portfolio,
    propose,
    seconds_left,
    waiting_for,
)
from kcolorlab.problems.variants.demand import (
    Demand,
    can_search,
    even_out,
    lower_conflicts,
    lower_uncolored,
    useful_colors,
)
from kcolorlab.search import Job, Steps, vouch

Decider = Callable[[Demand, Job], Steps]

# An integer program cannot be interrupted, so it gets only small problems and little time.
_MOST_ROWS, _MOST_NODES, _MOST_SECONDS = 5000, 500, 2.0


class Demanding(Variant):
    """With a palette, the cost is the vertices left out. Without one, it is the colors."""

    def __init__(self, graph: Graph, palette: Sequence[Any] | None, words: Words = WORDS) -> None:
        self.graph, self.palette, self._words = graph, palette, words
        self._may_leave_out = palette is not None
        self.measure = "colors" if palette is None else "unmet demands"

    def cost(self, colors: Array) -> float:
        if self.palette is None:
            return len(np.unique(colors))
        return int(np.count_nonzero(colors == UNCOLORED))

    def in_words(self, cost: float) -> str:
        if self.palette is None:
            return counted(cost, "color")
        return f"{counted(cost, self._words.vertex, self._words.vertices)} left out"

    def _search(self, job: Job) -> Steps:
        if self.palette is None:
            return (yield from self._fewest(job))
        try:
            return (yield from self._meet(job, self.palette))
        except ImpossibleError as error:
            vouch(job, 1, Evidence("problem", str(error)))
        return None

    def _meet(self, job: Job, palette: Sequence[Hashable]) -> Steps:
        return (yield from meet(Demand.free(self.graph, palette, self._words), job))

    def _fewest(self, job: Job) -> Steps:
        raise NotImplementedError

    def _met(self, allowance: Allowance) -> Result:
        """Solve the problem, and raise one of the two errors if a vertex is left out."""
        result, words = allowance.solve(self), self._words
        if self.palette is None or not result.cost:
            return result
        if result.lower_bound:
            raise ImpossibleError(str(result.evidence))
        shortfall = f"left out {counted(result.cost, words.vertex, words.vertices)}"
        raise unsolved(words, len(self.palette), result.reason == "interrupted", shortfall)


def color_plainly(graph: Graph, k: int | None, allowance: Allowance, words: Words) -> Result:
    """Color a graph with at most k colors, or else with the fewest that are found."""
    if k is None:
        return allowance.solve(graph)
    return Demanding(graph, useful_colors(graph, whole("k", k, 1)), words)._met(allowance)


def meet(
    demand: Demand, job: Job, start: Array | None = None, decide: Decider | None = None
) -> Steps:
    """Return colors that meet the demand, or raise one of the two errors.

    `decide` replaces the portfolio as the exact method that follows a short local search.
    """
    check_seats(demand)
    narrow = replace(demand, allowed=narrowed(demand))
    with job.within(1 if (demand.seats >= demand.sizes.sum()).all() else 0.5):
        with job.within(0.2):
            colors = yield from lower_uncolored(narrow, job, start, brief=True)
        if (colors == UNCOLORED).any() and not job.spent:
            with job.within(0.7):
                found = yield from (decide or _decide)(narrow, job)
            colors = (yield from lower_uncolored(narrow, job, colors)) if found is None else found
    if (colors != UNCOLORED).all():
        colors = yield from _fit_seats(demand, job, colors)
        if demand.is_met(colors):
            return colors
    propose(job, colors)
    raise unsolved(demand.words, demand.k, job.interrupted)


def fewest_colors(
    demand_for: Callable[[int], Demand],
    job: Job,
    start: Array,
    bound: int,
    in_hand: tuple[int, Array] | None = None,
) -> Steps:
    """Meet a demand with as few colors as can be found, given a plain coloring and a bound.

    Return their number, the colors and the bound, which may have risen. There must be an answer
    even when no time is left: the one `in_hand`, or else a greedy start with enough colors.
    """
    failed, step, refuted = max(int(start.max(initial=0)) + 1, bound) - 1, 1, set()
    fewest, best = in_hand or (math.inf, None)

    def attempt(k: int, part: float) -> Steps:
        nonlocal fewest, best
        with job.within(part), contextlib.suppress(UnsolvedError):
            try:
                best = yield from meet(demand_for(k), job, start)
                propose(job, best)
                fewest = k
            except ImpossibleError:
                refuted.add(k)

    plain = failed + 1
    while fewest - failed > 1:  # Go up in doubling steps, and then bisect.
        k = int(min(failed + step, (failed + fewest) / 2))
        if best is not None and not can_search(job, job.graph, k):
            break
        yield from attempt(k, 0.3)
        failed, step = (failed, step) if fewest == k else (k, k + 1 - plain)
    # A limit in time or rounds leaves more for the last color than a first try had.
    while job.stop.is_finite and plain <= (k := int(fewest) - 1) and k not in refuted:
        if can_search(job, job.graph, k):
            yield from attempt(k, 1)
        if fewest > k:
            break
    while bound in refuted:
        bound += 1
    return fewest, best, bound


def _decide(demand: Demand, job: Job) -> Steps:
    """Ask whether the graph has k colors, with a clique of anchors to stand for the lists."""
    graph, n, k = from_lists(*demand.graph.csr), demand.graph.n, demand.k
    if anchored := not demand.allowed.all():
        require_memory(40 * k * k, f"a proof about {k:,} colors")
        barred = np.argwhere(~demand.allowed) + np.array([0, n])
        clique = np.column_stack(np.triu_indices(k, 1)) + n
        graph = Graph.from_edges(np.concatenate([demand.graph.edges, barred, clique]), n + k)
    result = yield from portfolio(job, graph, k=k)
    if result.lower_bound > k:
        raise _refutation(demand, result.evidence)
    if result.k > k:
        return None
    colors = result.coloring.colors
    return np.argsort(colors[n:])[colors[:n]] if anchored else colors


def _fit_seats(demand: Demand, job: Job, colors: Array) -> Steps:
    if demand.is_met(colors):
        return colors
    with job.within(0.2):
        colors = yield from lower_conflicts(demand, job, colors, seats_first=False, brief=True)
    if not demand.is_met(colors) and (packed := _pack_exactly(demand, job)) is not None:
        return packed
    if not demand.is_met(colors):
        with job.within(0.1):
            colors = yield from even_out(demand, job, colors, brief=True)
        with job.within(0.5):
            colors = yield from lower_conflicts(demand, job, colors, seats_first=False)
    if not demand.is_met(colors):
        propose(job, colors)
        colors = yield from lower_conflicts(demand, job)
    return colors


def narrowed(demand: Demand) -> Array:
    """Return the allowed colors, less those that neighbors with no other choice must take."""
    allowed, graph = demand.allowed.copy(), demand.graph
    choices = allowed.sum(axis=1)
    forced = np.flatnonzero(choices <= 1).tolist()
    forced_to = np.full(graph.n, -1)
    for vertex in forced:  # The list grows on the way.
        if not choices[vertex]:
            raise ImpossibleError(_no_color_left(demand, vertex, forced_to))
        color = forced_to[vertex] = allowed[vertex].argmax()
        neighbors = graph.neighbors(vertex)
        losers = neighbors[allowed[neighbors, color]]
        allowed[losers, color] = False
        choices[losers] -= 1
        forced += losers[choices[losers] == 1].tolist()
    return allowed


def _no_color_left(demand: Demand, vertex: int, forced_to: Array) -> str:
    words, labels, neighbors = demand.words, demand.graph.labels, demand.graph.neighbors(vertex)
    subject = f"{words.vertex} {labels[vertex]!r}"
    if not demand.allowed[vertex].any():
        return f"{subject} is allowed no {words.color}"
    takers = [
        f"{labels[neighbors[forced_to[neighbors] == color][0]]!r} must have "
        f"{demand.palette[color]!r}"
        for color in np.flatnonzero(demand.allowed[vertex]).tolist()
    ]
    return f"{subject} has no {words.color} left: " + ", ".join(takers)


def _refutation(demand: Demand, evidence: Evidence) -> ImpossibleError:
    """Put a lower bound in the user's terms. Its vertices beyond the graph's stand for colors."""
    words = demand.words
    vertices = [v for v in evidence.vertices if isinstance(v, int) and v < demand.graph.n]
    colors = np.flatnonzero(demand.allowed[vertices].any(axis=0))
    have = counted(len(colors) if vertices else demand.k, words.color)
    if 0 < len(colors) < demand.k:
        have += f" left ({listing([demand.palette[color] for color in colors.tolist()])})"
    those = f"the {len(vertices):,} {words.vertices} {demand.naming(vertices)}"
    if evidence.method == "clique":
        return ImpossibleError(f"{those} {words.neighbors}, and have only {have} among them")
    if not 0 < len(vertices) <= MOST_NAMED:
        those = f"the {words.vertices}"
    if demand.allowed.all():
        return ImpossibleError(f"{those} need more than {have}: {evidence}")
    return ImpossibleError(
        f"an exhaustive search shows that no {words.answer} meets the demands on {those}"
    )


def check_seats(demand: Demand, *, in_all: bool = True) -> None:
    """Raise an error if plain counting shows that the classes cannot hold the vertices."""
    words, sizes, seats = demand.words, demand.sizes, demand.seats
    if demand.k and seats.min() >= sizes.sum():
        return
    room = np.where(demand.allowed, seats, 0).max(axis=1, initial=0)
    for vertex in np.flatnonzero((sizes > room) & demand.allowed.any(axis=1))[:1]:
        raise ImpossibleError(
            f"{words.vertex} {demand.naming([vertex])} needs {sizes[vertex]:,} seats, "
            f"and no {words.color} open to it has more than {room[vertex]:,}"
        )
    if in_all and demand.k and (needed := int(sizes.sum())) > (offered := sum(seats.tolist())):
        raise ImpossibleError(
            f"{needed:,} seats are needed, and {counted(demand.k, words.color)} "
            f"can offer only {offered:,}"
        )
    bound = demand.allowed & (demand.allowed.sum(axis=1) == 1)[:, None]
    for color in np.flatnonzero(sizes @ bound > seats)[:1]:
        raise ImpossibleError(
            f"the {words.vertices} {demand.naming(np.flatnonzero(bound[:, color]))} must have "
            f"{words.color} {demand.palette[color]!r}, and need more than its "
            f"{seats[color]:,} seats"
        )


def _pack_exactly(demand: Demand, job: Job) -> Array | None:
    """Settle a small demand with seats as an integer program. None means that it is open."""
    graph, n, k = demand.graph, demand.graph.n, demand.k
    if (graph.m + n) * k > _MOST_ROWS or job.spent:
        return None
    ends = np.ones(2 * graph.m), graph.edges.ravel(), np.arange(0, 2 * graph.m + 1, 2)
    incidence, each_color = scipy.sparse.csr_array(ends, (graph.m, n)), scipy.sparse.eye_array(k)
    seats = np.minimum(demand.seats, demand.sizes.sum())
    outcome = waiting_for(
        job,
        scipy.optimize.milp,
        np.zeros(n * k),
        integrality=1,
        bounds=(0, demand.allowed.ravel()),
        constraints=[
            (scipy.sparse.kron(scipy.sparse.eye_array(n), np.ones((1, k))), 1, 1),
            (scipy.sparse.kron(incidence, each_color), 0, 1),
            (scipy.sparse.kron(demand.sizes[None, :], each_color), 0, seats),
        ],
        options={"node_limit": _MOST_NODES, "time_limit": min(seconds_left(job), _MOST_SECONDS)},
    )
    if outcome is None:
        return None
    if outcome.status == 2:
        raise ImpossibleError(
            f"an exhaustive search shows that no {demand.words.answer} with "
            f"{counted(k, demand.words.color)} fits the sizes that they may have"
        )
    colors = None if outcome.x is None else outcome.x.reshape(n, k).argmax(axis=1)
    return colors if colors is not None and demand.is_met(colors) else None
