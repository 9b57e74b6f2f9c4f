"""Mending a coloring after its graph has changed."""

import itertools
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy.optimize

from kcolorlab import ColoringError, Graph
from kcolorlab.core import as_graph, fits_in_memory, require_memory
from kcolorlab.kit import UNCOLORED, Array, adjacency, first_fit, ints, longs
from kcolorlab.problems.assignment import Assignment
from kcolorlab.problems.effort import Effort, spending
from kcolorlab.problems.inputs import (
    colors_by_label,
    extended,
    in_order,
    palette_of,
    vertex_numbers,
)
from kcolorlab.problems.kernels.clashes import without_clashes
from kcolorlab.problems.variants.causes import check_seats, narrowed
from kcolorlab.problems.variants.demand import (
    Demand,
    blank,
    is_proper,
    lower_conflicts,
    table_bytes,
    useful_colors,
)
from kcolorlab.problems.variants.feasibility import meet
from kcolorlab.search import now


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Repair(Assignment):
    """A mended coloring.

    Attributes:
        moved: the old and the new color of each label that changed.
    """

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
    wanted = None if k is None else palette_of(k)
    by_label = colors_by_label(graph, old, wanted)
    palette: Sequence[Hashable] = in_order(by_label.values()) or [0]
    before = colors_before(graph, by_label)
    if wanted:
        are_named = isinstance(k, Iterable) or set(palette) == set(range(len(palette)))
        palette = wanted if are_named else _resized(graph, palette, len(wanted), before)
    with spending(seconds, iterations, seed, began) as effort:
        homes = _places_in(palette, graph, before)
        colors, matched = without_clashes(adjacency(graph), homes)
        least = len(before) - int((homes != UNCOLORED).sum()) + int(matched.sum()) // 2
        free = np.flatnonzero(colors == UNCOLORED).astype(np.int32)
        first_fit(adjacency(graph), free, colors, ints(max(graph.n, len(palette)) + 2))
        if (
            colors.max(initial=0) >= len(palette)
            or len(moves(graph, palette, before, colors)) > least
        ):
            if k is None:
                palette, colors = _mend_or_extend(graph, palette, effort, before, colors)
            else:
                useful = np.union1d(homes[homes >= 0], useful_colors(graph, len(palette)))
                demand = Demand.free(graph, [palette[color] for color in useful])
                colors = useful[mend(demand, effort, before)]
        if colors.min(initial=0) < 0 or not is_proper(graph, colors):
            raise ColoringError("the mended coloring has a conflict")
        moved = moves(graph, palette, before, colors)
        score = "moves", len(moved), least
        return Repair._of(graph, colors, palette, effort, score, moved=moved)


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
    require_memory(24 * demand.k**2, f"matching {demand.k:,} old and new colors")
    homes, overlap = homes_of(demand, before), longs(demand.k, demand.k)
    np.add.at(overlap, (proper[homes >= 0], homes[homes >= 0]), 1)
    renamed = scipy.optimize.linear_sum_assignment(overlap, maximize=True)[1][proper]
    return _nearest(demand, effort, before, renamed if demand.is_met(renamed) else proper)


def _mend_or_extend(
    graph: Graph,
    old: Sequence[Hashable],
    effort: Effort,
    before: dict[int, Hashable],
    patched: Array,
) -> tuple[Sequence[Hashable], Array]:
    """Return a palette, with further colors if need be, and better colors than the greedy ones."""
    homes, k = _places_in(old, graph, before), int(patched.max(initial=0)) + 1

    def can_search(k: int) -> bool:
        fits = fits_in_memory(table_bytes(graph.n, k))
        return fits and effort.can_begin(2 * (graph.n * k + graph.m))

    if can_search(len(old)):
        demand = Demand.free(graph, old)
        with effort.share(0.5):
            colors = _nearest(demand, effort, before)
        if demand.is_met(colors):
            return demand.palette, colors
    if can_search(k):
        with effort.share(0.5):
            plain = effort.solve(graph, target=len(old))
        if can_search(plain.k):
            tight = Demand.free(graph, extended(old, plain.k))
            with effort.share(0.7):
                colors = mend(tight, effort, before, plain.coloring.colors)
            if _moved(homes, colors) <= max(graph.n / 2, 2 * _moved(homes, patched)):
                return tight.palette, colors
    palette = extended(old, k)
    if can_search(len(palette)):
        return palette, _nearest(Demand.free(graph, palette), effort, before, patched)
    return palette, patched


def _moved(homes: Array, colors: Array) -> int:
    return int(((homes != UNCOLORED) & (homes != colors)).sum())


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
    """Count those who lost their color, and one for each of some clashes that share no vertex."""
    homes = homes_of(demand, before)
    return len(before) - int((homes != UNCOLORED).sum()) + _disjoint_clashes(demand, homes)


def _disjoint_clashes(demand: Demand, homes: Array) -> int:
    return int(without_clashes(adjacency(demand.graph), homes)[1].sum()) // 2


def _nearest(
    demand: Demand, effort: Effort, before: dict[int, Hashable], start: Array | None = None
) -> Array:
    homes = homes_of(demand, before)
    floor = 0, 0, _disjoint_clashes(demand, homes)
    start = homes if start is None else start
    return lower_conflicts(demand, effort, start, homes=homes, seats_first=False, floor=floor)


def _resized(
    graph: Graph, palette: Sequence[Hashable], k: int, before: dict[int, Hashable]
) -> list[Hashable]:
    """Return k colors. Those stay that most could keep, so the bound holds for any other choice."""
    homes = _places_in(palette, graph, before)
    clashing = homes[without_clashes(adjacency(graph), homes)[1]]
    staying = np.bincount(homes[homes >= 0], None, len(palette))
    staying -= np.bincount(clashing, None, len(palette)) // 2
    return in_order(extended([palette[i] for i in np.argsort(-staying, kind="stable")[:k]], k))
