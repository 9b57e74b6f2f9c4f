"""Weighted coloring: a class costs as much as its heaviest vertex."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from kcolorlab import PAUSE, Evidence, Graph, Job, Problem
from kcolorlab.core import counted, require_memory
from kcolorlab.kit import UNCOLORED, Array, adjacency, ints, longs, new_rng
from kcolorlab.problems.kernels.weighted import Rules, fill_classes, lower_cost, new_state
from kcolorlab.problems.variants import weighted_parts as parts
from kcolorlab.problems.variants.side_by_side import SideBySide, run_side_by_side
from kcolorlab.problems.weights import as_integers, with_vertex_weights
from kcolorlab.search import Steps, vouch

# Small graphs gain if the classes' costs change often, and large ones if they change seldom.
_RULES = (Rules(period=15, caution=2.3), Rules(period=30, caution=4.0))


@dataclass(frozen=True, kw_only=True, repr=False)
class WeightedSearch(SideBySide):
    """The default algorithm for `Weighted`: a bound from cliques, a reduction, and impasse search.

    Two searches run side by side. Each keeps the cost below its best, leaves vertices uncolored to
    do so, and learns which vertices are hard to place. An iteration is a round of up to 10 ms of
    counted work. By default it stops after 300 rounds without progress, or after 10 seconds.
    """

    name = "weighted-search"

    def takes(self, problem: Problem) -> bool:
        return isinstance(problem, Weighted)

    def search(self, job: Job) -> Steps:
        problem: Any = job.problem
        job.offer(problem.complete(ints(job.graph.n) + UNCOLORED), "greedy")
        yield PAUSE
        order, places = problem._order, np.argsort(problem._order)
        graph, levels = (
            Graph.from_edges(places[job.graph.edges], job.graph.n),
            problem._levels[order],
        )
        floors, used = longs(0), longs(0)
        for clique in parts.heavy_cliques(graph, levels, job.rng):
            floors, used = parts.floors_with(floors, clique), np.union1d(used, clique)
            least = problem.weights[order[floors]]
            vouch(job, _total(least), _evidence(least, order[used]))
            yield PAUSE

        core = parts.Core(graph, levels, floors)
        units = as_integers(problem.weights[order])
        units //= max(np.gcd.reduce(units), 1)

        def restore(colors: Array) -> Array:
            return core.extend(colors)[places]

        weights = units[core.vertices]
        start = yield from _start(job, core.graph, weights, order[core.vertices])
        job.offer(restore(start))
        yield PAUSE
        n, k = core.graph.n, max(int(start.max(initial=0)) * 9 // 8, len(floors)) + 3
        require_memory(25 * n * k, f"{self.name} on {n:,} vertices and {k:,} colors")
        # A row of bits is added eight vertices at a time.
        arrays = adjacency(core.graph, bits=core.graph.density > 1 / 16)
        states = [new_state(weights, units[floors], k, rules, new_rng(job.rng)) for rules in _RULES]
        for state in states:
            fill_classes(arrays, state, start)
        yield from run_side_by_side(job, lower_cost, arrays, states, restore)


def _start(job: Job, graph: Graph, weights: Array, vertices: Array) -> Steps:
    """Return the cheapest first coloring of the core, whose vertices have those numbers."""
    assert job.best is not None
    starts = [job.best.colors[vertices]]
    if parts.is_large_and_dense(graph):
        starts.append((yield from parts.by_heavy_sets(graph, weights, job.rng)))
        starts.append((yield from parts.by_hidden_classes(graph, job.rng)))
    return parts.ranked(min(starts, key=lambda colors: weights[_firsts(colors)].sum()))


def _firsts(colors: Array) -> Array:
    return np.unique(colors, return_index=True)[1]


def _total(weights: Array) -> float:
    """Add up exactly, or for floats with one rounding, so that no order can matter."""
    return math.fsum(weights) if weights.dtype == float else sum(weights.tolist())


def _evidence(floors: Array, vertices: Array) -> Evidence:
    first = ", ".join(map(str, floors[:12].tolist())) + (", ..." if len(floors) > 12 else "")
    classes = counted(len(floors), "class", "classes")
    text = f"cliques that force {classes}, which weigh at least {first}"
    return Evidence("cliques", text, tuple(vertices.tolist()))


class Weighted(Problem):
    """Weighted coloring: each class costs as much as its heaviest vertex, and the costs add up.

    Args:
        graph: any kind of graph.
        weights: numbers that are not negative: a dict by label, in which a vertex that is left out
            weighs 1, the name of a networkx attribute, or a list by vertex.

    Attributes:
        weights: an array by vertex number. If all are whole numbers, so is the cost.

    >>> import kcolorlab as kc
    >>> path = [("a", "b"), ("b", "c"), ("c", "d")]
    >>> print(kc.solve(Weighted(path, {"a": 10, "d": 10}), seed=1))
    cost 12 (at least 11), with 3 colors
    """

    default_algorithm = WeightedSearch()

    def __init__(self, graph: Any, weights: Any) -> None:
        graph, values = with_vertex_weights(graph, weights)
        super().__init__(graph)
        if (values % 1).any():
            self.weights = values.astype(float)
        elif values.dtype == float:
            self.weights = values.astype(np.int64)
        else:  # Too large for a float to hold exactly.
            self.weights = np.fromiter(map(int, values), object, graph.n)
        self.weights.flags.writeable = False
        self._levels = np.unique(self.weights, return_inverse=True)[1]
        self._order = np.lexsort((-graph.degrees, -self._levels))

    def cost(self, colors: Array) -> float:
        return _total(self.weights[self._order[_firsts(np.asarray(colors)[self._order])]])

    def lower_bound(self) -> float:
        return _total(self.weights[self._order[:1]])

    def complete(self, colors: Array) -> Array:
        """Give each vertex that has -1 its first free color, the heaviest vertex first."""
        order = self._order[colors[self._order] == UNCOLORED]
        return parts.greedy_in_order(self.graph, order, colors)

    def class_keys(self, colors: Array) -> Array:
        """Put the costliest class first. A greedy pass in that order cannot raise the cost."""
        keys = longs(colors.max(initial=-1) + 1)
        np.minimum.at(keys, colors, -self._levels)
        return keys
