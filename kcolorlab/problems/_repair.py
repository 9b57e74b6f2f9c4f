"""Mending a coloring after its graph has changed."""

import itertools
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy.optimize

from kcolorlab.graph import Graph, adjacency, as_graph
from kcolorlab.kernels.arrays import UNCOLORED, Array, longs
from kcolorlab.kernels.greedy import completed
from kcolorlab.problems._assignment import Assignment
from kcolorlab.problems._causes import check_seats, narrowed
from kcolorlab.problems._demand import Demand, blank, in_conflict, lower_conflicts
from kcolorlab.problems._effort import Effort, spending
from kcolorlab.problems._feasibility import meet
from kcolorlab.problems._inputs import (
    colors_by_label,
    extended,
    in_order,
    palette_of,
    vertex_numbers,
)
from kcolorlab.search.budget import now


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Repair(Assignment):
    """A mended coloring. `moved` gives the old and the new color of each label that changed."""

    moved: dict[Hashable, tuple[Hashable, Hashable]]


def repair(
    graph: Any,
    old: Any,
    k: int | Iterable[Hashable] | None = None,
    *,
    seconds: float | None = None,
    iterations: int | None = None,
    seed: int | None = None,
) -> Repair:
    """Make an old coloring proper for a changed graph, moving as few vertices as can be found.

    `old` is a result, a coloring or a dict by label. Vertices may have come and gone; coloring
    a new one is no move. Without `k`, a color is added only if a search near the old coloring
    fails, and a wider one fails too or moves most of the vertices.

    >>> import networkx as nx
    >>> changed = nx.Graph(["ab", "bc", "cd", "de"])
    >>> repair(changed, {"a": 0, "b": 1, "c": 0, "d": 1, "e": 1}, seed=1).moved
    {'e': (1, 0)}
    """
    began = now()
    graph = as_graph(graph)
    by_label = colors_by_label(graph, old)
    palette = in_order(by_label.values()) or [0]
    before = colors_before(graph, by_label)
    if k is not None:
        palette = _resized(palette, k, before)
    with spending(seconds, iterations, seed, began) as effort:
        demand = Demand.free(graph, palette)
        if k is None:
            demand, colors = _mend_or_extend(demand, effort, before)
        else:
            colors = mend(demand, effort, before)
        moved = moves(demand, before, demand.verified(colors))
        score = "moves", len(moved), fewest_moves(demand, before)
        return Repair._of(graph, colors, demand.palette, effort, score, moved=moved)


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
    demand: Demand, effort: Effort, before: dict[int, Hashable], proper: Array | None = None
) -> Array:
    """Meet a demand with few moves. `proper` meets it already, however far from the old."""
    check_seats(demand)
    narrowed(demand)
    with effort.share(0.5):
        colors = _nearest(demand, effort, before)
    if demand.is_met(colors):
        return colors
    if proper is None:
        with effort.share(0.7):
            proper = meet(demand, effort, colors)
    homes, overlap = homes_of(demand, before), longs(demand.k, demand.k)
    np.add.at(overlap, (proper[homes >= 0], homes[homes >= 0]), 1)
    renamed = scipy.optimize.linear_sum_assignment(overlap, maximize=True)[1][proper]
    return _nearest(demand, effort, before, renamed if demand.is_met(renamed) else proper)


def _mend_or_extend(
    demand: Demand, effort: Effort, before: dict[int, Hashable]
) -> tuple[Demand, Array]:
    graph, palette = demand.graph, demand.palette
    with effort.share(0.5):
        colors = _nearest(demand, effort, before)
    if demand.is_met(colors):
        return demand, colors
    with effort.share(0.5):
        plain = effort.solve(graph, target=demand.k)
    tight = Demand.free(graph, extended(palette, plain.k))
    with effort.share(0.7):
        colors = mend(tight, effort, before, plain.coloring.colors)
    kept = homes_of(demand, before)
    kept[graph.edges[in_conflict(graph, kept), 1]] = UNCOLORED
    patched = completed(adjacency(graph), kept)
    loose = Demand.free(graph, extended(palette, int(patched.max()) + 1))
    if len(moves(tight, before, colors)) <= max(
        graph.n / 2, 2 * len(moves(loose, before, patched))
    ):
        return tight, colors
    return loose, _nearest(loose, effort, before, patched)


def homes_of(demand: Demand, before: dict[int, Hashable]) -> Array:
    """Return each vertex's old color, if it may still have it."""
    number, homes = {color: i for i, color in enumerate(demand.palette)}, blank(demand.graph)
    vertices = np.fromiter(before, np.int64, len(before))
    old = np.fromiter(map(number.get, before.values(), itertools.repeat(UNCOLORED)), np.int32)
    homes[vertices] = np.where(demand.allowed[vertices, old], old, UNCOLORED)
    return homes


def moves(
    demand: Demand, before: dict[int, Hashable], colors: Array
) -> dict[Hashable, tuple[Hashable, Hashable]]:
    labels, palette, new = demand.graph.labels, demand.palette, colors.tolist()
    return {
        labels[v]: (old, palette[new[v]]) for v, old in before.items() if old != palette[new[v]]
    }


def fewest_moves(demand: Demand, before: dict[int, Hashable]) -> int:
    """Count those who lost their color, and one for each of some clashes that share no vertex."""
    homes = homes_of(demand, before)
    return len(before) - int((homes != UNCOLORED).sum()) + _disjoint_clashes(demand, homes)


def _disjoint_clashes(demand: Demand, homes: Array) -> int:
    clashes = demand.graph.edges[in_conflict(demand.graph, homes)]
    is_matched = np.zeros(demand.graph.n, bool)
    for start in range(0, len(clashes), 1000):  # numpy drops most of a dense graph's clashes.
        block = clashes[start : start + 1000]
        for u, v in block[~is_matched[block].any(axis=1)].tolist():
            if not (is_matched[u] or is_matched[v]):
                is_matched[u] = is_matched[v] = True
    return int(is_matched.sum()) // 2


def _nearest(
    demand: Demand, effort: Effort, before: dict[int, Hashable], start: Array | None = None
) -> Array:
    homes = homes_of(demand, before)
    floor = 0, 0, _disjoint_clashes(demand, homes)
    start = homes if start is None else start
    return lower_conflicts(demand, effort, start, homes=homes, seats_first=False, floor=floor)


def _resized(palette: Sequence[Hashable], k: Any, before: dict[int, Hashable]) -> list[Hashable]:
    """Return the colors that `k` stands for. Of other colors than 0, 1, ..., the fullest stay."""
    wanted = palette_of(k)
    if isinstance(k, Iterable) or set(palette) == set(range(len(palette))):
        return wanted
    sizes = Counter(before.values())
    kept = sorted(palette, key=lambda color: -sizes[color])[: len(wanted)]
    return in_order(extended(kept, len(wanted)))
