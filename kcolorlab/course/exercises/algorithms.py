"""Notebooks 1 to 7: colorings, and the algorithms that find them."""

import itertools
import statistics
from collections.abc import Hashable
from random import Random
from typing import Any

import networkx

from kcolorlab import IteratedGreedy, generators
from kcolorlab.course.exercises import answers, cases
from kcolorlab.course.exercises.cases import (
    chromatic_number,
    conflicts,
    dealt,
    proper,
    small_graphs,
)
from kcolorlab.course.exercises.trials import graph_judge, judge, reference, run
from kcolorlab.course.feedback import WrongAnswer, require
from kcolorlab.textbook import dsatur, greedy, last
from kcolorlab.textbook.step import Colors, Neighbors

Move = tuple[Hashable, int]


@reference(graph=small_graphs, k=(2, 3), colors=dealt)
def is_proper(graph: Neighbors, colors: Colors) -> bool:
    return not conflicts(graph, colors)


@graph_judge(most=25)
def no_triangle(graph: networkx.Graph) -> str:
    for a, b in graph.edges:
        for c in networkx.common_neighbors(graph, a, b):
            raise WrongAnswer(f"the vertices {a}, {b} and {c} form a triangle")
    k = chromatic_number(graph)
    require(k >= 3, "your graph has no triangle, but 2 colors are enough for it")
    answers.refuse_copy(graph, generators.mycielski(3), generators.mycielski(4))
    return f"Your graph has no triangle, and needs {k} colors."


@judge(graph=small_graphs)
def maximal_clique(clique: Any, graph: Neighbors) -> None:
    for u, v in itertools.combinations(answers.as_vertices(clique, graph), 2):
        require(v in graph[u], f"{u} and {v} are not neighbors")
    for v in graph:
        require(any(u not in graph[v] for u in clique), f"{v} could still join")


@judge()
def bad_tree(answer: Any) -> str:
    given, order = answers.as_parts(answer, "tree", "order")
    tree = answers.as_small_graph(given, 100)
    require(networkx.is_tree(tree), "your graph is no tree: a tree is connected, and has no cycle")
    k = last(greedy(tree, answers.as_order(order, tree))).k
    hint = f"For color {k}, a vertex needs earlier neighbors of every lower color"
    require(k >= 4, f"greedy's highest color is {k - 1}. {hint}")
    return f"Greedy uses {k} colors on your tree of {len(tree)} vertices, where 2 would do."


@judge(graph=cases.with_traps, colors=lambda graph: [cases.best_coloring(graph)])
def good_order(order: Any, graph: Neighbors, colors: Colors) -> None:
    used, k = last(greedy(graph, answers.as_order(order, graph))).k, len(set(colors.values()))
    require(used <= k, f"in that order greedy uses {used} colors, not {k}")


def _other_colors(colors: Colors, vertex: Hashable) -> set[int]:
    return {0, 1, 2, *colors.values()} - {colors[vertex]}


@reference(graph=small_graphs, colors=proper, vertex=cases.some_vertices, other=_other_colors)
def kempe_swap(graph: Neighbors, colors: Colors, vertex: Hashable, other: int) -> Colors:
    swap = {colors[vertex]: other, other: colors[vertex]}
    two_classes = networkx.Graph(graph).subgraph(v for v in graph if colors[v] in swap)
    chain = networkx.node_connected_component(two_classes, vertex)
    return {v: swap[color] if v in chain else color for v, color in colors.items()}


@judge(graph=small_graphs, colors=proper)
def largest_first(order: Any, graph: Neighbors, colors: Colors) -> None:
    size = list(colors.values()).count
    for a, b in itertools.pairwise(answers.as_class_order(order, graph, colors)):
        require(size(a) >= size(b), f"class {b} is larger than class {a}, so it goes first")
        require(size(a) > size(b) or a > b, f"of two classes equal in size, {b} is higher")


@reference(graph=small_graphs, colors=proper)
def score(colors: Colors) -> int:
    return sum(colors.values()) + len(colors) * (1 + len(set(colors.values())))


@judge()
def faster_mix(mix: Any) -> str:
    require(hasattr(mix, "items"), 'a mix is a dict of weights, like {"largest": 1, "open": 1}')
    theirs, cap = IteratedGreedy(mix=dict(mix.items())), 3000
    graphs = [generators.equipartite(1000, 0.5, 40, seed=seed) for seed in range(21)]

    def median(algorithm: IteratedGreedy) -> int:
        runs = (run(graph, algorithm, target=40, iterations=cap) for graph in graphs)
        return statistics.median_low(result.iterations for result in runs)

    yours, papers = median(theirs), median(IteratedGreedy())
    require(yours < cap, f"most runs with your mix were still stuck after {cap:,} iterations")
    verdict = f"Your mix takes a median of {yours:,} iterations, and the paper's {papers:,}."
    require(yours <= 0.9 * papers, f"{verdict} Aim for {int(0.9 * papers):,} or fewer")
    return verdict


def _partial(graph: Neighbors, vertex: Hashable, rng: Random) -> list[Colors]:
    """A proper coloring that leaves out the vertex, and about a third of the others."""
    (colors,) = proper(graph, rng)
    return [{v: colors[v] for v in graph if v != vertex and rng.random() > 1 / 3}]


@reference(graph=small_graphs, vertex=cases.some_vertices, colors=_partial)
def saturation(graph: Neighbors, colors: Colors) -> dict[Hashable, int]:
    uncolored = [v for v in graph if v not in colors]
    return {v: len({colors[u] for u in graph[v] if u in colors}) for v in uncolored}


@graph_judge(most=20)
def fool_dsatur(graph: networkx.Graph) -> str:
    used, needed = last(dsatur(graph)).k, chromatic_number(graph)
    require(used > needed, f"on your graph DSATUR is optimal: kc.textbook.dsatur uses k = {used}")
    in_lesson = networkx.Graph({"A": "BCD", "B": "DFH", "C": "EGH", "E": "FG", "F": "GH"})
    answers.refuse_copy(graph, in_lesson)
    return f"DSATUR uses {used} colors on your {len(graph)} vertices, where {needed} would do."


@reference(graph=cases.with_traps, k=lambda graph: (1, 2, 3, 4) if len(graph) <= 7 else (3,))
def is_colorable(graph: Neighbors, k: int) -> bool:
    return chromatic_number(graph) <= k


@judge(graph=small_graphs)
def min_degree_set(chosen: Any, graph: Neighbors) -> None:
    require(not isinstance(chosen, set | frozenset), "it should be a list, in the order of choice")
    candidates = list(graph)
    for vertex in answers.as_vertices(chosen, graph):
        require(vertex in candidates, f"{vertex} is a neighbor of an earlier choice")
        degree = {v: sum(u in candidates for u in graph[v]) for v in candidates}
        lowest = min(candidates, key=lambda v: degree[v])
        reason = f"when you took {vertex}, {lowest} had fewer neighbors among {candidates}"
        require(degree[vertex] == degree[lowest], reason)
        candidates = [v for v in candidates if v != vertex and v not in graph[vertex]]
    require(not candidates, f"one of {candidates} could still join")


def find_set(graph: Neighbors) -> list[Hashable]:
    if strangers := [u for v in graph for u in graph[v] if u not in graph]:
        raise ValueError(f"find_set got a graph where {strangers[0]} is only a neighbor")
    colors = last(greedy(graph, sorted(graph, key=str, reverse=True))).colors
    return [v for v in graph if colors[v] == 0]


@reference(graph=small_graphs, find_set=[find_set])
def peel(graph: Neighbors, find_set: Any) -> Colors:
    # Peeling greedy's first class again and again is greedy itself.
    return last(greedy(graph, list(graph)[::-1])).colors


@graph_judge(most=16)
def largest_set_trap(graph: networkx.Graph) -> str:
    needed, sets = chromatic_number(graph), cases.maximal_sets(graph)
    size = max(map(len, sets))
    for members in (members for members in sets if len(members) == size):
        rest = chromatic_number(graph.subgraph(set(graph) - set(members)))
        require(rest == needed, f"{members} is a largest set, and a class of a best coloring too")
    return f"{needed} colors are enough, but not if one class has the largest size, {size}."


@reference(graph=small_graphs, k=(2, 3), colors=dealt)
def conflict_table(graph: Neighbors, colors: Colors, k: int) -> dict[Hashable, list[int]]:
    return {v: [sum(colors[u] == c for u in graph[v]) for c in range(k)] for v in graph}


def _moves(graph: Neighbors, colors: Colors, k: int) -> dict[Move, int]:
    """Return the conflicts that are left after each move of a vertex in conflict."""
    troubled = [v for v in graph if any(colors[u] == colors[v] for u in graph[v])]
    moves = [(v, color) for v in troubled for color in range(k) if color != colors[v]]
    return {(v, color): conflicts(graph, colors | {v: color}) for v, color in moves}


def _tabu(graph: Neighbors, colors: Colors, k: int) -> list[list[Move]]:
    return [list(_moves(graph, colors, k))[::3]] if conflicts(graph, colors) else []


@judge(graph=small_graphs, k=(2, 3), colors=dealt, tabu=_tabu)
def best_move(result: Any, graph: Neighbors, colors: Colors, k: int, tabu: list[Move]) -> None:
    vertex, color = answers.as_parts(result, "vertex", "color")
    after, move = _moves(graph, colors, k), (vertex, color)
    require(move in list(after), "it should be a vertex in conflict, and another color for it")
    require(move not in tabu, "that move is tabu")
    best = min((m for m in after if m not in tabu), key=lambda m: after[m])
    reason = f"the conflicts are then {after[move]}, and after {best} only {after[best]}"
    require(after[move] == after[best], reason)


@judge()
def local_minimum(answer: Any) -> str:
    given, assigned = answers.as_parts(answer, "graph", "colors")
    graph = answers.as_small_graph(given, 25)
    colors = answers.as_coloring(assigned, graph, 2, proper=False)
    require(networkx.is_bipartite(graph), "your graph has no proper 2-coloring to miss")
    now = conflicts(graph, colors)
    require(now, "your coloring is proper. It should have a conflict")
    for (v, c), after in _moves(graph, colors, 2).items():
        require(after > now, f"moving {v} to color {c} takes the conflicts from {now} to {after}")
    return "Each move of a vertex in conflict makes things worse, and yet a coloring exists."


@reference(graph=small_graphs, vertex=cases.some_vertices, colors=_partial, color=range(3))
def impasse_move(graph: Neighbors, colors: Colors, vertex: Hashable, color: int) -> Colors:
    kept = {v: c for v, c in colors.items() if c != color or v not in graph[vertex]}
    return kept | {vertex: color}


def _tickets(rng: Random) -> list[dict[str, int]]:
    return [{name: rng.randrange(4) for name in "dbca"[:n]} for n in sorted([1, 2, 3, 4] * 50)]


@reference(tickets=_tickets, number=lambda tickets: range(sum(tickets.values())))
def lottery(tickets: dict[str, int], number: int) -> str:
    return [name for name, count in tickets.items() for _ in range(count)][number]
