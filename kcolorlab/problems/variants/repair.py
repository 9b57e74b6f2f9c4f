"""Mending a coloring after its graph has changed."""

import itertools
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, Unpack

import numpy as np
import scipy.optimize

from kcolorlab import Graph
from kcolorlab.core import as_graph, require_memory
from kcolorlab.kit import UNCOLORED, Array, adjacency, longs
from kcolorlab.problems.arrays import blank, greedily
from kcolorlab.problems.assignment import Assignment
from kcolorlab.problems.inputs import (
    Palette,
    colors_by_label,
    extended,
    in_order,
    palette_of,
    vertex_numbers,
)
from kcolorlab.problems.kernels.first_answers import clear_clashes
from kcolorlab.problems.variant import Allowance, Limits, Variant, portfolio, propose, searching
from kcolorlab.problems.variants.demand import Demand, can_search, lower_conflicts, useful_colors
from kcolorlab.problems.variants.feasibility import check_seats, meet, narrowed
from kcolorlab.search import Job, Steps


class Repair(Assignment):
    """A mended coloring.

    Attributes:
        moved: the old and the new color of each label that changed.
    """

    moved: dict[Hashable, tuple[Hashable, Hashable]]


class FewestMoves(Variant):
    """The problem of `repair`. The cost is the vertices that do not keep their old color.

    Without `k` further colors may follow the old ones, and each costs n + 1 moves. To move most of
    the vertices, where a greedy patch would not, then costs more than any further colors.

    Attributes:
        homes: each vertex's old color, or -1 if it had none or that color is gone.
    """

    measure = "moves"

    def __init__(self, graph: Any, old: Any, k: Palette | None = None) -> None:
        self.graph = graph = as_graph(graph)
        wanted = None if k is None else palette_of(k)
        by_label = colors_by_label(graph, old, wanted)
        names, before = in_order(by_label.values()) or [0], colors_before(graph, by_label)
        if wanted and not isinstance(k, Iterable) and set(names) != set(range(len(names))):
            # Those colors stay that most could keep, so the bound holds for any other choice.
            _, staying = _without_clashes(graph, _places_in(names, graph, before), len(names))
            kept = [names[i] for i in np.argsort(-staying, kind="stable")[: len(wanted)]]
            wanted = in_order(extended(kept, len(wanted)))
        self.palette, self._names, self._before = wanted, wanted or names, before
        self.homes = _places_in(self._names, graph, before)
        patched, staying = _without_clashes(graph, self.homes)
        self._least = len(before) - int(staying.sum())
        self._patched = greedily(graph, patched, np.arange(graph.n))

    def cost(self, colors: Array) -> float:
        n, moved = self.graph.n, self._moved(colors)
        if self.palette is None and moved > max(n / 2, 2 * self._moved(self._patched)):
            return n * (n + 1) + moved
        return max(int(colors.max(initial=0)) + 1 - len(self._names), 0) * (n + 1) + moved

    def lower_bound(self) -> float:
        return self._least

    def _moved(self, colors: Array) -> int:
        return len(self._before) - int(((colors == self.homes) & (colors != UNCOLORED)).sum())

    def _search(self, job: Job) -> Steps:
        graph, old, before, k = self.graph, self._names, self._before, int(self._patched.max()) + 1
        if self.palette is None or k <= len(old):
            job.offer(self._patched)
            if job.cost <= self._least:
                return None
        if self.palette is not None:
            useful = old[: max(len(useful_colors(graph, len(old))), k)]
            if k <= len(old) and not can_search(job, graph, len(useful)):
                return None
            return (yield from mend(Demand.free(graph, useful), job, before))
        if can_search(job, graph, len(old)):
            with job.within(0.5):
                propose(job, (yield from _nearest(Demand.free(graph, old), job, before)))
            if job.cost <= graph.n:
                return None
        if can_search(job, graph, k):
            with job.within(0.5):
                plain = yield from portfolio(job, graph, target=len(old))
            if can_search(job, graph, plain.k):
                tight = Demand.free(graph, extended(old, plain.k))
                with job.within(0.7):
                    job.offer((yield from mend(tight, job, before, plain.coloring.colors)))
        if job.k < k or not can_search(job, graph, len(palette := extended(old, k))):
            return None
        return (yield from _nearest(Demand.free(graph, palette), job, before, self._patched))


@searching
def repair(graph: Any, old: Any, k: Palette | None = None, **limits: Unpack[Limits]) -> Repair:
    """Make an old coloring proper for a changed graph, moving as few vertices as can be found.

    `old` is a result, a coloring or a dict by label. Vertices may have come and gone; coloring
    a new one is no move. Without `k`, a color is added only if a search near the old coloring
    fails, and a wider one fails too or moves most of the vertices.

    >>> import networkx as nx
    >>> changed = nx.Graph(["ab", "bc", "cd", "de"])
    >>> repair(changed, {"a": 0, "b": 1, "c": 0, "d": 1, "e": 1}, seed=1).moved
    {'e': (1, 0)}
    """
    allowance = Allowance(**limits)
    problem = FewestMoves(graph, old, k)
    result = allowance.solve(problem)
    colors = result.coloring.colors
    palette = extended(problem._names, int(colors.max(initial=0)) + 1)
    moved = moves(result.graph, palette, problem._before, colors)
    return Repair._of(result, palette, cost=len(moved), moved=moved)


def colors_before(graph: Graph, old: Mapping[Hashable, Hashable]) -> dict[int, Hashable]:
    """Return the old colors of the vertices that are still there."""
    numbers = vertex_numbers(graph)
    before = {numbers[label]: color for label, color in old.items() if label in numbers}
    if old and graph.n and not before:
        raise ValueError(
            f"the old coloring shares no label with the new: it has {next(iter(old))!r}, "
            f"and the new has {graph.labels[0]!r}"
        )
    return before


def mend(
    demand: Demand, job: Job, before: dict[int, Hashable], proper: Array | None = None
) -> Steps:
    """Meet a demand with few moves. `proper` meets it already, however far from the old."""
    check_seats(demand)
    narrowed(demand)
    with job.within(0.5):
        colors = yield from _nearest(demand, job, before)
    if demand.is_met(colors):
        return colors
    if proper is None:
        with job.within(0.7):
            proper = yield from meet(demand, job, colors)
    require_memory(24 * demand.k**2, f"matching {demand.k:,} old and new colors")
    homes, overlap = homes_of(demand, before), longs(demand.k, demand.k)
    np.add.at(overlap, (proper[homes >= 0], homes[homes >= 0]), 1)
    renamed = scipy.optimize.linear_sum_assignment(overlap, maximize=True)[1][proper]
    start = renamed if demand.is_met(renamed) else proper
    return (yield from _nearest(demand, job, before, start))


def homes_of(demand: Demand, before: dict[int, Hashable]) -> Array:
    """Return each vertex's old color, if it may still have it."""
    homes = _places_in(demand.palette, demand.graph, before)
    homes[~demand.allowed[np.arange(len(homes)), homes]] = UNCOLORED
    return homes


def _places_in(palette: Sequence[Hashable], graph: Graph, before: dict[int, Hashable]) -> Array:
    number, places = {color: i for i, color in enumerate(palette)}, blank(graph)
    old = map(number.get, before.values(), itertools.repeat(UNCOLORED))
    places[np.fromiter(before, np.int64, len(before))] = np.fromiter(old, np.int32)
    return places


def moves(
    graph: Graph, palette: Sequence[Hashable], before: dict[int, Hashable], colors: Array
) -> dict[Hashable, tuple[Hashable, Hashable]]:
    labels, new = graph.labels, colors.tolist()
    return {
        labels[v]: (old, palette[new[v]]) for v, old in before.items() if old != palette[new[v]]
    }


def fewest_moves(demand: Demand, before: dict[int, Hashable]) -> int:
    return len(before) - int(_without_clashes(demand.graph, homes_of(demand, before))[1].sum())


def _without_clashes(graph: Graph, homes: Array, k: int = 0) -> tuple[Array, Array]:
    """Return a proper part of `homes`, and for each color the most vertices that can keep it."""
    kept, is_matched = homes.copy(), np.zeros(graph.n, bool)
    clear_clashes(adjacency(graph), homes, kept, is_matched)
    sizes = np.bincount(homes[homes >= 0], minlength=k)
    return kept, sizes - np.bincount(homes[is_matched], minlength=len(sizes)) // 2


def _nearest(
    demand: Demand, job: Job, before: dict[int, Hashable], start: Array | None = None
) -> Steps:
    homes = homes_of(demand, before)
    floor = 0, 0, int((homes >= 0).sum() - _without_clashes(demand.graph, homes)[1].sum())
    start = homes if start is None else start
    return (
        yield from lower_conflicts(demand, job, start, homes=homes, seats_first=False, floor=floor)
    )
