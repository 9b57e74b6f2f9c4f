"""A lower bound from towers of generalized Mycielski cones, found by taking the cones off.

The cone of depth r over a graph H has r layers, each a copy of H's vertices. The first layer
has H's edges, each edge is crossed between neighboring layers, and an apex is joined to the
last layer. A cone of depth 1 or 2 needs one color more than H. A deeper cone may not, but by
Stiebitz's theorem it does if H is itself a tower of cones over a clique or an odd cycle.

The search walks down from an apex, layer by layer, and takes a layer that has edges inside it
as H. It matches H's vertices with copies in the layers above, drops the edges that are not
crossed there, and goes on inside H. So stray vertices and edges only make H smaller. Two
vertices may share a copy: a coloring of the graph still gives one of the tower.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np

from kcolorlab.core.graph import Graph, adjacency, from_lists, induced, is_dense
from kcolorlab.core.words import counted
from kcolorlab.kernels.exact.cones import Layers, choose_copies, count_neighbors, keep_crossed_edges
from kcolorlab.kernels.primitives.adjacency import lists_only
from kcolorlab.kernels.primitives.arrays import Array, ints, longs
from kcolorlab.proofs.bounds.cliques import CliqueSearch
from kcolorlab.proofs.bounds.reductions import Core, Forest, enough_colors
from kcolorlab.proofs.bounds.sat import SatSolver, formula
from kcolorlab.proofs.evidence import Evidence
from kcolorlab.proofs.piece import Piece
from kcolorlab.proofs.work import STEP_WORK, Serial

_APEXES = 16  # The most that are tried for each cone below the top one.
_WIDENING = 4  # A cone's layers are equally wide, so the walk ends at one this much wider.
_MOST_CLAUSES = 100_000  # For a SAT solver to look at a base.
_CALL = 30_000  # The work of a few calls of numpy.

# An apex, and a row for each vertex of H: the vertex, and its copy in each later layer.
Cone = tuple[int, Array]


class _Floor(NamedTuple):
    """A subgraph with some cones over it. The cones have the whole graph's vertex numbers."""

    graph: Graph
    vertices: Array  # Their numbers in the whole graph.
    cones: tuple[Cone, ...]
    colors: int  # Enough for the subgraph.


_NO_COPIES = ints(0, 1)  # For depth 1, where H is all that the apex is joined to.


def search_towers(piece: Piece, rng: np.random.Generator) -> Serial[None]:
    if not is_dense(piece.graph):  # A large Mycielski graph is sparse, and the search needs lists.
        # Python holds up the other threads, so its work counts twice, and a turn is a short one.
        yield from (2 * work for work in _TowerSearch(piece, rng).steps())


class _TowerSearch:
    def __init__(self, piece: Piece, rng: np.random.Generator) -> None:
        self._piece, self._rng = piece, rng

    def steps(self) -> Serial[None]:
        graph = self._piece.graph
        top = _without_hubs(_Floor(graph, np.arange(graph.n), (), graph.n))
        yield from self._try_bases(top)
        if not top.graph.m:
            return
        by_degree = np.argsort(-top.graph.degrees, kind="stable").tolist()
        for turn, apex in enumerate(itertools.cycle(by_degree)):
            # Every vertex has its turn as the top apex, and those of high degree have many.
            yield from self._descend(top, apex, self._rng.random() * (turn >= len(by_degree)))
            rank = int(min(self._rng.pareto(0.7), turn)) % len(by_degree)
            yield from self._descend(top, by_degree[rank], self._rng.random() ** 2)

    def _descend(self, top: _Floor, apex: int, noise: float) -> Serial[None]:
        """Take off cones until none is left. `noise`, from 0 to 1, varies the choices."""
        floor, floors = (yield from self._best_floor(top, [apex], noise)), []
        while floor is not None:
            floors.append(floor := _without_hubs(floor))
            yield from self._try_bases(floor)
            floor = yield from self._best_floor(floor, self._apexes(floor.graph, noise), noise)
        for floor in reversed(floors):
            yield from self._try_solver(floor)

    def _apexes(self, graph: Graph, noise: float) -> Array:
        """Prefer high degrees, but only a few of each, since a tower has many alike."""
        order = np.argsort(self._rng.random(graph.n) - graph.degrees)
        degrees = graph.degrees[order]
        equals_before = np.arange(graph.n) - np.searchsorted(-degrees, -degrees)
        scores = degrees * 0.8**equals_before * self._rng.lognormal(0, noise, graph.n)
        return order[np.argsort(-scores, kind="stable")[:_APEXES]]

    def _try_bases(self, floor: _Floor) -> Serial[None]:
        graph, clique = floor.graph, ints(0)
        yield _pass_over(graph)
        if graph.n:
            work = min(20 * (graph.n + graph.m) + _CALL, STEP_WORK)
            clique = CliqueSearch(graph, self._rng).run(work, enough=graph.n)
            yield work + _CALL
        self._prove(floor, len(clique), Evidence.of_clique(clique.tolist()))
        if self._to_beat(floor) < 3:
            forest = Forest(graph)
            if forest.two_coloring() is None:
                self._prove(floor, 3, Evidence.of_cycle(forest.odd_cycle()))
            yield _pass_over(graph)

    def _try_solver(self, floor: _Floor) -> Serial[None]:
        """Under Mycielski's own cones any graph will do as the base, so ask what it needs."""
        graph = floor.graph
        if max(copies.shape[1] for _, copies in floor.cones) != 2:
            return
        allowed = STEP_WORK * (1 + self._rng.pareto(1))  # Now and then, a long try.
        while (k := self._to_beat(floor)) < floor.colors and graph.m * k < _MOST_CLAUSES:
            clique = CliqueSearch(graph, self._rng).run(STEP_WORK // 10, enough=k)
            solver = SatSolver(formula(graph, k, clique))
            while solver.satisfiable is None and allowed > 0:
                allowed -= (work := solver.run(STEP_WORK) + 10 * _CALL)
                yield work
            if solver.satisfiable is not False:
                return
            text = f"{graph.n:,} vertices, for which a SAT solver refutes a {k}-coloring"
            edges = tuple(map(tuple, graph.edges.tolist()))
            self._prove(floor, k + 1, Evidence("sat", text, tuple(range(graph.n)), edges))

    def _to_beat(self, floor: _Floor) -> int:
        """Return the colors that the floor's subgraph must exceed to raise the bound."""
        return self._piece.bound - len(floor.cones)

    def _prove(self, floor: _Floor, bound: int, base: Evidence) -> None:
        if bound > self._to_beat(floor):
            tower = _tower(floor.cones, base.renamed(floor.vertices.tolist()))
            self._piece.prove(bound + len(floor.cones), tower)

    def _best_floor(
        self, floor: _Floor, apexes: Iterable[int], noise: float
    ) -> Serial[_Floor | None]:
        """Return a subgraph with one more cone over it that seems to need many colors."""
        best, highest = None, (0.0, 0)
        if floor.colors <= self._to_beat(floor):
            return None
        # Under that cone, a vertex with fewer neighbors is of no use in beating the bound.
        degree = max(self._to_beat(floor) - 1, 2)
        for apex in apexes:
            layers: list[Array] = []
            for layer in _layers(floor.graph, apex, degree + int(self._rng.exponential(noise))):
                layers.append(layer)
                yield _CALL + 3 * floor.graph.n + 3 * int(floor.graph.degrees[layer].sum())
                # At depth 2 a neighbor of the apex may be in H, as its own copy.
                mixed = len(layers) == 2 and self._rng.random() < noise / 2
                vertices = np.union1d(*layers) if mixed else layer
                found = yield from _under(floor, apex, vertices, layers[:-1], degree)
                if found and found.colors > degree:
                    score = (found.colors + self._rng.normal(0, noise / 2), found.graph.m)
                    if score > highest:
                        best, highest = found, score
            yield _CALL
            if best and best.colors >= floor.colors - 1 and self._rng.random() >= noise:
                break  # The cone has taken one color, and nothing more was lost.
        return best


def _tower(cones: tuple[Cone, ...], base: Evidence) -> Evidence:
    """Return the evidence of cones over a base, with only the copies that the base needs."""
    if not cones:
        return base
    vertices: set[Any] = set(base.vertices)
    needed = []
    for apex, copies in reversed(cones):
        rows = tuple(tuple(row) for row in copies.tolist() if row[0] in vertices)
        vertices.update([apex], *rows)
        needed.append((apex, rows))
    if base.method == "clique" and not any(rows for _, rows in needed):
        return Evidence.of_clique(sorted(vertices))
    size, height = f"{len(vertices):,} vertices", counted(len(cones), "Mycielski cone")
    text = f"a subgraph of {size}: {height} over {base}"
    return Evidence("mycielski", text, tuple(sorted(vertices)), cones=(*needed[::-1],), base=base)


def _without_hubs(floor: _Floor) -> _Floor:
    """Take off, all at once, the vertices that are joined to all others: cones of depth 1."""
    is_hub = floor.graph.degrees == floor.graph.n - 1
    hubs = tuple((hub, _NO_COPIES) for hub in floor.vertices[is_hub].tolist())
    rest, cones = np.flatnonzero(~is_hub), floor.cones + hubs
    return _Floor(induced(floor.graph, rest), floor.vertices[rest], cones, floor.colors - len(hubs))


def _layers(graph: Graph, apex: int, links: int) -> Iterator[Array]:
    """Yield the apex's neighbors, and then the vertices with `links` neighbors in the last layer.

    One stray edge cannot draw a vertex into the wrong layer, as it would in a breadth-first
    search. If it joins the vertex to the apex, the vertex still comes up in its own layer.
    """
    before, layer = np.array([apex]), graph.neighbors(apex).astype(np.int64)
    widest, left = _WIDENING * len(layer), 2 * graph.n
    while links < len(layer) <= min(widest, left):
        yield layer
        left -= len(layer)
        counts = ints(graph.n)
        count_neighbors(adjacency(graph), layer, counts)
        counts[before] = counts[layer] = counts[apex] = 0
        before, layer = layer, np.flatnonzero(counts >= links)


def _under(
    floor: _Floor, apex: int, vertices: Array, layers: list[Array], degree: int
) -> Serial[_Floor | None]:
    """Return what is left of the subgraph on `vertices` once it has copies in all the layers."""
    graph = floor.graph
    inner, copies = induced(graph, vertices), [vertices]
    while True:
        yield _pass_over(inner)
        core = Core(inner, degree, only_degrees=True)
        if not core.graph.n:
            return None
        inner, copies = core.graph, [layer[core.vertices] for layer in copies]
        if len(copies) > len(layers):
            break
        layer, below = layers[-len(copies)], copies[-1]
        above, votes = np.full(inner.n, layer[0]), ints(graph.n) - 1
        votes[layer] = 0
        shared = Layers(adjacency(graph), adjacency(inner), below, above)
        yield from _in_slices(choose_copies, inner.n, shared, votes)
        marks, starts, kept = ints(2, graph.n) - 1, longs(inner.n + 1), ints(2 * inner.m)
        yield from _in_slices(keep_crossed_edges, inner.n, shared, marks, lists_only(starts, kept))
        inner = from_lists(starts, kept[: starts[-1]])
        copies.append(above)
    rows = floor.vertices[np.column_stack(copies)]
    cone = int(floor.vertices[apex]), rows if layers else _NO_COPIES
    yield 2 * _pass_over(inner)
    return _Floor(inner, rows[:, 0], (*floor.cones, cone), enough_colors(inner))


def _in_slices(kernel: Callable[..., int], count: int, *arguments: Any) -> Serial[None]:
    done = 0
    while (done := kernel(*arguments, done, STEP_WORK)) < count:
        yield STEP_WORK
    yield STEP_WORK // 10


def _pass_over(graph: Graph) -> int:
    return 2 * _CALL + 30 * graph.n + 10 * graph.m
