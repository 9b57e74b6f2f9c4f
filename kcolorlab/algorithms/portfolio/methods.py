"""The portfolio's methods, and which of them work on a piece, for each of its aims."""

from collections.abc import Callable

import numpy as np

from kcolorlab.algorithms.flat import evenness, may_be_flat
from kcolorlab.algorithms.portfolio.provers import (
    search_fraction,
    search_tree,
    search_weights,
    suits_weights,
)
from kcolorlab.algorithms.portfolio.searchers import (
    ejections,
    evolution,
    flat_search,
    fresh_greedy,
    jumps,
    large_sets,
    lasting_ejections,
    lotteries,
    own_greedy,
    polish,
    rebuilds,
    set_packing,
    tabu_turns,
)
from kcolorlab.core.graph import is_dense
from kcolorlab.proofs.bounds.cliques import search_cliques
from kcolorlab.proofs.bounds.eigenvalue import MOST_FOR_EIGENVALUE, search_eigenvalue
from kcolorlab.proofs.bounds.heavy_sets import MOST_FOR_SIMPLEX
from kcolorlab.proofs.bounds.sat import search_sat
from kcolorlab.proofs.bounds.towers import search_towers
from kcolorlab.proofs.piece import Piece
from kcolorlab.proofs.work import Computation

SMALL = 50  # Vertices. The tree search usually settles such a graph at once.
MOST_FOR_TABLES = 20_000  # Vertices. Above it only the methods of linear cost run.

Method = Callable[[Piece, np.random.Generator], Computation[object]]
LineUp = list[tuple[Method, float, float]]  # Each with its first weight and its patience.

# Those that take longest to compile come first.
NAMES: dict[Method, str] = {
    ejections: "weighted-impasse",
    lasting_ejections: "weighted-impasse",
    tabu_turns: "tabucol",
    lotteries: "lottery-search",
    jumps: "jump",
    fresh_greedy: "iterated-greedy",
    own_greedy: "iterated-greedy",
    polish: "iterated-greedy",
    rebuilds: "rebuilding",
    flat_search: "flat-search",
    large_sets: "independent-sets",
    set_packing: "set-packing",
    evolution: "head",
    search_cliques: "clique",
    search_towers: "mycielski",
    search_tree: "branch-and-bound",
    search_sat: "sat",
    search_weights: "fractional",
    search_fraction: "fractional",
    search_eigenvalue: "eigenvalue",
}


def for_solving(piece: Piece) -> LineUp:
    """Return the searches and the bounds that suit the graph."""
    graph = piece.graph
    # Degrees that vary no more than a random graph's leave no hard vertices to focus on.
    even = graph.degrees.var() < 2 * (graph.n * graph.density * (1 - graph.density) + 1)
    if is_dense(graph) and (graph.n > MOST_FOR_TABLES or not even):
        found: LineUp = [(lasting_ejections, 4, 3), (ejections, 4, 5), (search_cliques, 1, 0.5)]
        found += [(own_greedy, 1.5, 0.3), (polish, 0.5, 0.02), (large_sets, 4 if even else 0.3, 2)]
        rebuilding = [(rebuilds, 1.5, 0.7), (rebuilds, 1, 0.4), (tabu_turns, 0.5, 1)]
        return found + (rebuilding if graph.n <= MOST_FOR_TABLES else [])
    if graph.n > MOST_FOR_TABLES:
        return [
            (ejections, 3, 20),
            (own_greedy, 1, 1),
            (polish, 1, 5),
            (search_cliques, 1, 1),
            (search_sat, 0.5, 5),
            (search_towers, 1, 0.1),
        ]
    provable = piece.k <= 1.5 * piece.bound or graph.n < 100 or not even
    methods: LineUp = [
        (tabu_turns, 2, 20 if provable else 2),
        (search_cliques, 3, 0.4) if provable else (search_cliques, 1, 0.05),
        (ejections, 1, 0.3) if even else (ejections, 4, 10),
        (search_sat, 4, 10) if provable else (search_sat, 0.5, 0.3),
        (search_tree, 1.5, 0.5) if provable else (search_tree, 0.5, 0.1),
        (polish, 0.5, 0.02),
        (fresh_greedy, 0.3, 0.5) if provable else (fresh_greedy, 2, 5),
        (jumps, 0.5, 1) if provable else (jumps, 1.5, 1),
        (lotteries, 4, 20) if even and provable else (lotteries, 0.5, 1),
        (large_sets, 4, 2 if provable or graph.n < 1500 else 20) if even else (large_sets, 0.5, 2),
        (search_towers, 2, 0.1) if provable else (search_towers, 0.5, 0.05),
    ]
    if not even:
        methods += [(own_greedy, 1.5, 0.3), (rebuilds, 1.5, 0.7), (rebuilds, 1, 0.4)]
    # A method has one thread, so a second copy of the best takes up what the others leave.
    if provable:
        methods.append((evolution, 7, 2) if even else (evolution, 1, 5))
    elif 700 < graph.n <= 10_000 and graph.n < 30 * piece.k:
        # HEAD alone is better on fewer vertices, and where the classes are few and large.
        methods += [(set_packing, 12, 100), (set_packing, 4, 100), (evolution, 2, 10)]
    else:
        methods += [(evolution, 12, 100), (evolution, 6, 100)]
    if suits_weights(graph):
        hopeful = provable and graph.n <= 200
        methods.append((search_weights, 3, 2) if hopeful else (search_weights, 1, 0.3))
    if graph.n <= MOST_FOR_EIGENVALUE and not provable:
        methods.append((search_eigenvalue, 1, 0.3))
    if may_be_flat(graph):
        methods.append((flat_search, 30, 2) if evenness(graph) > 2 else (flat_search, 2, 0.5))
    return methods


def for_bounds(piece: Piece) -> LineUp:
    graph = piece.graph
    if is_dense(graph):
        weights = [(search_weights, 2.0, 100.0)] if suits_weights(graph) else []
        return [(search_cliques, 2, 100), (search_cliques, 2, 100), (polish, 0.5, 0.02), *weights]
    # A little coloring shows when the bound can rise no further.
    methods: LineUp = [(search_cliques, 2, 0.2), (search_towers, 2, 0.1), (polish, 0.5, 0.02)]
    dense = suits_weights(graph) and graph.density > 0.3
    methods.append((search_sat, 1, 0.5) if dense else (search_sat, 4, 10))
    if graph.n <= MOST_FOR_TABLES:
        methods += [
            (search_tree, 1, 0.2) if dense else (search_tree, 2, 2),
            (tabu_turns, 0.5, 0.02),
        ]
    if suits_weights(graph):
        methods.append((search_weights, 8, 100) if dense else (search_weights, 4, 5))
    if graph.n <= MOST_FOR_EIGENVALUE:
        methods.append((search_eigenvalue, 2, 1))
    return methods


def for_fraction(piece: Piece) -> LineUp:
    """A clique and a coloring of the same size give the number too, in a graph of any size."""
    methods: LineUp = [(search_fraction, 8, 10)] if piece.graph.n <= MOST_FOR_SIMPLEX else []
    if piece.graph.n > SMALL:
        methods += [(search_cliques, 1, 0.2), (ejections, 2, 1)]
    return methods
