"""Register allocation, with a bound on the spills that is computed in whole numbers."""

import functools
import itertools
import math
from collections.abc import Hashable, Iterator, Mapping
from fractions import Fraction
from numbers import Real
from typing import Any, NamedTuple, Unpack

import numpy as np
import scipy.optimize
import scipy.sparse

from kcolorlab import ByNumber, ColoringError, Evidence, Graph
from kcolorlab.core import are_neighbors, as_graph, counted, real, require_memory
from kcolorlab.kit import UNCOLORED, Array
from kcolorlab.problems.arrays import blank, greedily, lanes
from kcolorlab.problems.assignment import Assignment, shown
from kcolorlab.problems.errors import Words
from kcolorlab.problems.inputs import Palette, by_vertex, is_list, palette_of, several
from kcolorlab.problems.variant import Allowance, Limits, searching, seconds_left, waiting_for
from kcolorlab.problems.variants.demand import Demand, useful_colors
from kcolorlab.problems.variants.feasibility import meet
from kcolorlab.problems.variants.too_few_colors import LeastUncolored, heaviest_colorable
from kcolorlab.problems.weights import in_units, rounded, rounded_beside, with_vertex_weights
from kcolorlab.search import Job, Steps, vouch

_WORDS = Words("variable", "variables", "register", "interfere with each other", "allocation")
_MOST_EDGES = 10**6
_BITS = 40  # Of a price, below the unit of cost.
_TOLERANCE, _STEEPEST, _MOST_REFINEMENTS = 1e-7, 10**5, 200


class Spans(NamedTuple):
    """Live ranges in order of their starts. Those of one variable do not overlap."""

    owners: Array
    starts: Array
    ends: Array


class Allocation(Assignment, picture="registers"):
    """The register of each variable, or None for one that is spilled to memory.

    `plot` draws what each register holds over time; or the graph, if there were no ranges.
    """

    _spans: Spans | None

    @functools.cached_property
    def graph(self) -> Graph:
        """The interference graph. It is built on first use, since long ranges make it huge."""
        if self._spans is None:
            return self.result.graph
        return _overlaps(self._spans, np.ones(len(self.labels), bool), self.labels)

    @property
    def spilled(self) -> list[Hashable]:
        """The variables that got no register."""
        return self.uncolored

    def __str__(self) -> str:
        cost = f", {len(self.spilled):,} spilled at a cost of {shown(self.cost)}"
        registers = counted(self.k, "register")
        return f"{registers}{cost * (self.measure == 'spill cost')} ({self._proof})"


@searching
def allocate_registers(
    ranges: Any,
    k: Palette | None = None,
    *,
    costs: Mapping[Any, float] | None = None,
    **limits: Unpack[Limits],
) -> Allocation:
    """Put variables in k registers with the cheapest spills; without k, in as few as can be.

    With one range for each variable, the answer is exact.

    Args:
        ranges: a dict of each variable's (start, end), or of a list of such if its life has
            holes; or an interference graph. A range may start where another in its register ends.
        k: the number of registers, or their names.
        costs: the cost of spilling each variable: 1 if left out, `math.inf` if it must not be.

    >>> live = {"i": (0, 9), "a": (1, 4), "b": (2, 6), "c": (4, 8)}
    >>> allocate_registers(live, ["ax", "bx"], costs={"i": 10, "a": 2, "b": 3, "c": 2}).spilled
    ['b']
    """
    allowance = Allowance(**limits)
    if isinstance(ranges, list | tuple | np.ndarray) and any(map(_is_span, ranges)):
        raise TypeError(
            "pairs may be live ranges or edges; give a dict of ranges by variable, as in "
            "dict(enumerate(ranges)), or a networkx graph"
        )
    are_ranges = isinstance(ranges, Mapping)
    graph, spans = _interference(ranges) if are_ranges else (as_graph(ranges), None)
    if k is not None:
        problem = _Spilling(graph, k, {} if costs is None else costs, spans)
        result = allowance.solve(problem)
        cost, bound = problem.exact_cost(result.coloring.colors), result.details.get("bound", 0)
        score = {"cost": rounded(cost), "lower_bound": rounded_beside(bound, cost)}
        return Allocation._of(result, None, _spans=spans, **score)
    if spans is None or len(spans.owners) > graph.n or not graph.n:
        return Allocation._of(allowance.solve(graph), measure="registers", _spans=spans)
    swept = _sweep(graph, spans, np.ones(graph.n, bool))
    k = int(swept.max()) + 1
    result = allowance.solve(_Spilling(graph, k, {}, spans), initial=ByNumber(swept))
    return Allocation._of(result, measure="registers", cost=k, lower_bound=k, _spans=spans)


def _is_span(pair: Any) -> bool:
    return len(ends := several(pair)) == 2 and all(isinstance(end, Real) for end in ends)


class _Spilling(LeastUncolored):
    """The exact bound goes in the run's details, since a float might close the gap to a cost."""

    measure, _words = "spill cost", _WORDS

    def __init__(self, graph: Graph, k: Any, costs: Any, spans: Spans | None) -> None:
        given = by_vertex(graph, costs, "costs", "variable")
        self.pinned = np.array([given.get(vertex) == math.inf for vertex in range(graph.n)], bool)
        finite = [0 if self.pinned[vertex] else given.get(vertex, 1) for vertex in range(graph.n)]
        self.graph, self.weights = with_vertex_weights(graph, ByNumber(finite), "costs")
        self.palette, self.spans = palette_of(k), spans
        self.units, self.unit = in_units(self.weights)

    def check(self, colors: Array) -> None:
        super().check(colors)
        if (colors[self.pinned] == UNCOLORED).any():
            raise ColoringError("a variable of infinite cost is spilled")
        if spans := self.spans:
            turn = np.argsort(colors[spans.owners], kind="stable")
            held = colors[spans.owners[turn]]
            overlaps = spans.starts[turn[1:]] < spans.ends[turn[:-1]]
            if (overlaps & (held[1:] == held[:-1]) & (held[1:] != UNCOLORED)).any():
                raise ColoringError("two variables are live in one register at the same time")

    def exact_cost(self, colors: Array) -> Fraction | float:
        spilled = colors == UNCOLORED
        return math.inf if spilled[self.pinned].any() else self.units[spilled].sum() * self.unit

    def _search(self, job: Job) -> Steps:
        graph, spans, pinned, cost = self.graph, self.spans, self.pinned, self.exact_cost
        k, best, bound = len(self.palette), blank(graph), Fraction()
        if pinned.any():
            whole = graph if spans is None else _overlaps(spans, pinned, graph.labels)
            core = whole.subgraph(ByNumber(np.flatnonzero(pinned)))
            demand = Demand.free(core, useful_colors(core, k), _WORDS)
            with job.within(0.5):
                best[pinned] = yield from meet(demand, job)
        if spans is not None:
            relaxed = _relaxations(spans, min(k, graph.n), self.units, pinned, job)
            for kept, proved in itertools.chain([(np.ones(graph.n, bool), 0)], relaxed):
                swept = _sweep(graph, spans, kept)
                best = min(np.where(swept < k, swept, UNCOLORED), best, key=cost)
                job.details["bound"] = bound = max(bound, proved * self.unit)
                if cost(best) <= bound:
                    break
        if graph.m or spans is None:
            weights = np.where(pinned, 2 * self.weights.sum() or 1, self.weights)
            with job.within(float(cost(best) > bound)):  # Even with no time, it fills the gaps.
                found = yield from heaviest_colorable(graph, k, weights, job, best)
            best = min(found, best, key=cost)
        job.offer(best)
        if cost(best) <= bound:
            vouch(job, job.cost, Evidence("problem", "the linear program of the spills"))


def _sweep(graph: Graph, spans: Spans, kept: Array) -> Array:
    """Color in order of first start, which takes no more colors than are ever live at once."""
    owners, starts, ends = (column[kept[spans.owners]].tolist() for column in spans)
    if len(spans.owners) > graph.n:
        return greedily(graph, blank(graph), np.fromiter(dict.fromkeys(owners), np.int32))
    colors = blank(graph)
    colors[owners] = list(lanes(starts, ends))
    return colors


def _spans(ranges: Mapping[Any, Any]) -> Spans:
    rows: list[tuple[float, float, int]] = []
    for owner, (name, life) in enumerate(ranges.items()):
        reach = -math.inf
        for start, end in sorted(_pieces(name, life)):
            if start <= reach:
                start = rows.pop()[0]
            reach = max(reach, end)
            rows.append((start, reach, owner))
    starts, ends, owners = np.array(sorted(rows), float).reshape(-1, 3).T
    return Spans(owners.astype(np.int64), starts, ends)


def _pieces(name: Hashable, life: Any) -> list[tuple[float, float]]:
    pieces = [life] if isinstance(life, range) else several(life)
    pieces = pieces if any(map(is_list, pieces)) else [pieces]
    times = [(each.start, each.stop) if isinstance(each, range) else each for each in pieces]
    if not all(map(_is_span, times)):
        raise ValueError(f"{name!r} needs a (start, end) or a list of such, not {life!r}")
    for start, end in times:
        what = f"a time in the range of {name!r}"
        if real(what, start, -(2**53), 2**53) >= real(what, end, -(2**53), 2**53):
            raise ValueError(f"the range of {name!r} must end after it starts, not {(start, end)}")
    return [(start, end) for start, end in times]


def _overlaps(spans: Spans, kept: Array, labels: Any, most: float = math.inf) -> Graph:
    """Join each range to the later ones that start before it ends, unless that is over `most`."""
    owners, starts, ends = (column[kept[spans.owners]] for column in spans)
    each = np.arange(len(owners))
    counts = np.searchsorted(starts, ends) - each - 1
    counts *= counts.sum() <= most
    require_memory(90 * float(counts.sum()), f"the interference of {len(labels):,} variables")
    earlier = np.repeat(each, counts)
    later = earlier + 1 + np.arange(len(earlier)) - np.repeat(np.cumsum(counts) - counts, counts)
    return Graph.from_edges(owners[np.column_stack([earlier, later])], labels=labels)


def _interference(ranges: Mapping[Any, Any]) -> tuple[Graph, Spans]:
    spans = _spans(ranges)
    most = math.inf if len(spans.owners) > len(ranges) else _MOST_EDGES  # Only holes need edges.
    graph = _overlaps(spans, np.ones(len(ranges), bool), ranges, most)
    are_pairs = all(not isinstance(life, range) and _is_span(life) for life in ranges.values())
    if are_pairs and are_neighbors(ranges) and as_graph(ranges) != graph:
        raise ValueError(
            "these pairs may be live ranges or each variable's neighbors; write each range as "
            "range(start, end), or pass a networkx graph"
        )
    return graph, spans


def _relaxations(
    spans: Spans, k: int, costs: Array, pinned: Array, job: Job
) -> Iterator[tuple[Array, int]]:
    """Yield which variables to keep, with at most k at any time, and a cost that must be spilled.

    Each row is the change of the load at one moment. With one range a variable, the matrix is
    then that of a network, and the simplex method keeps variables whole.

    The solver only proposes a price for each row: any prices give a bound. What its floats
    missed is then magnified, and solved for again.
    """
    times, places = np.unique(np.concatenate([spans.starts, spans.ends]), return_inverse=True)
    n, count = len(costs), len(times)
    entries = np.repeat([1, -1], len(spans.owners)), (places, np.tile(spans.owners, 2))
    idle = scipy.sparse.eye_array(count) - scipy.sparse.eye_array(count, k=-1)
    matrix = scipy.sparse.hstack([scipy.sparse.coo_array(entries, (count, n)), idle], "coo", int)
    low, high = np.r_[pinned, np.zeros(count, int)], np.r_[np.ones(n, int), np.full(count, k)]
    reduced = np.r_[-costs << _BITS, np.zeros(count, object)]
    constant, scale = costs.sum() << _BITS, max(costs.max(), 1) << _BITS
    for _ in range(_MOST_REFINEMENTS):
        steepest = np.array(_STEEPEST * scale, object)
        outcome = waiting_for(
            job,
            scipy.optimize.linprog,
            (np.clip(reduced, -steepest, steepest) / scale).astype(float),
            A_eq=matrix,
            b_eq=k * (np.arange(count) == 0),
            bounds=np.column_stack([low, high]),
            method="highs-ds",
            options={"time_limit": max(seconds_left(job), 0.5)},
        )
        if not (outcome and outcome.success):
            return
        steps = (int(price * 2**_BITS) * scale >> _BITS for price in outcome.eqlin.marginals)
        prices = np.fromiter(steps, object, count)
        np.subtract.at(reduced, matrix.col, matrix.data * prices[matrix.row])
        constant += k * prices[0]
        best = np.where(reduced < 0, high, low)
        yield outcome.x[:n] > 1 - _TOLERANCE, -(-(constant + reduced @ best) >> _BITS)
        scale = abs(reduced[abs(outcome.x - best) > _TOLERANCE]).max(initial=0)
        if scale * k * len(reduced) < 2**_BITS or not seconds_left(job):
            return
