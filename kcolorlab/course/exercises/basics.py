"""Notebooks 1 to 3: colorings, greedy and iterated greedy."""

import itertools
import random
import statistics
from collections.abc import Hashable, Iterator, Mapping
from typing import Any

import networkx

from kcolorlab import IteratedGreedy, generators, textbook
from kcolorlab.course.exercises import trials
from kcolorlab.course.exercises.trials import equal_to, try_on, vertex_list_fault
from kcolorlab.course.feedback import WrongAnswer
from kcolorlab.textbook.step import Colors, Neighbors


def is_proper(answer: Any) -> str:
    cases = ({"graph": graph, "colors": colors} for graph, colors, _ in trials.assignments())
    return try_on(
        answer, cases, equal_to(lambda graph, colors: not trials.conflicts(graph, colors))
    )


def no_triangle(answer: Any) -> str:
    graph = trials.their_graph(answer, 25)
    for a, b, c in itertools.combinations(graph, 3):
        if b in graph[a] and c in graph[a] and c in graph[b]:
            raise WrongAnswer(f"{a}, {b} and {c} form a triangle.")
    if (k := trials.chromatic_number(graph)) < 3:
        raise WrongAnswer("Your graph has no triangle, but 2 colors are enough for it.")
    trials.refuse_copy(graph, generators.mycielski(3), generators.mycielski(4))
    return f"Your graph has no triangle, and needs {k} colors."


def maximal_clique(answer: Any) -> str:
    def fault(clique: Any, graph: Neighbors) -> str:
        if problem := vertex_list_fault(clique, graph):
            return problem
        for u, v in itertools.combinations(clique, 2):
            if v not in graph[u]:
                return f"{u} and {v} are not neighbors"
        more = [v for v in graph if all(u in graph[v] for u in clique)]
        return f"{more[0]} could still join" if more else ""

    return try_on(answer, trials.each_graph(), fault)


def bad_tree(answer: Any) -> str:
    given, order = trials.their_pair(answer, "(tree, order)")
    tree = trials.their_graph(given, 100)
    if not networkx.is_tree(networkx.Graph(tree)):
        raise WrongAnswer("Your graph is no tree: it should be connected, and have no cycle.")
    if problem := vertex_list_fault(order, tree, complete=True):
        raise WrongAnswer(f"In your order, {problem}.")
    if (k := textbook.last(textbook.greedy(tree, order)).k) < 4:
        raise WrongAnswer(
            f"Greedy's highest color is {k - 1}. For color {k}, a vertex needs earlier "
            "neighbors of every lower color."
        )
    return f"Greedy uses {k} colors on your tree of {len(tree)} vertices, where 2 would do."


def good_order(answer: Any) -> str:
    def fault(order: Any, graph: Neighbors, colors: Colors) -> str:
        if problem := vertex_list_fault(order, graph, complete=True):
            return problem
        used, k = textbook.last(textbook.greedy(graph, order)).k, len(set(colors.values()))
        return f"in that order greedy uses {used} colors, not {k}" if used > k else ""

    cases = (
        {"graph": graph, "colors": colors}
        for family in (trials.colored_graphs, trials.traps)
        for graph, colors in family()
    )
    return try_on(answer, cases, fault)


def kempe_swap(answer: Any) -> str:
    def swapped(graph: Neighbors, colors: Colors, vertex: Hashable, other: int) -> Colors:
        swap = {colors[vertex]: other, other: colors[vertex]}
        two_classes = networkx.Graph(graph).subgraph(v for v in graph if colors[v] in swap)
        chain = networkx.node_connected_component(two_classes, vertex)
        return {v: swap[color] if v in chain else color for v, color in colors.items()}

    rng = random.Random(0)
    cases: Iterator[trials.Case] = (
        {"graph": graph, "colors": colors, "vertex": vertex, "other": other}
        for graph, colors in trials.colored_graphs()
        for vertex in (graph if len(graph) < 6 else [rng.randrange(len(graph))])
        for other in range(max(2, *colors.values()) + 1)
        if other != colors[vertex]
    )
    return try_on(answer, cases, equal_to(swapped))


def largest_first(answer: Any) -> str:
    def fault(order: Any, graph: Neighbors, colors: Colors) -> str:
        if problem := trials.class_order_fault(order, graph, colors):
            return problem
        runs = dict.fromkeys(colors[v] for v in order)
        size = list(colors.values()).count
        for a, b in itertools.pairwise(runs):
            if size(a) < size(b):
                return f"class {b} is larger than class {a}, and should come before it"
            if size(a) == size(b) and a < b:
                return f"classes {a} and {b} are equal in size, so {b} should come first"
        return ""

    return try_on(answer, ({"graph": g, "colors": c} for g, c in trials.colored_graphs()), fault)


def score(answer: Any) -> str:
    def expected(colors: Colors) -> int:
        return sum(colors.values()) + len(colors) * (1 + len(set(colors.values())))

    return try_on(answer, ({"colors": c} for _, c in trials.colored_graphs()), equal_to(expected))


def faster_mix(answer: Any) -> str:
    if not isinstance(answer, Mapping):
        raise WrongAnswer('Write your mix as a dict of weights, like {"largest": 1, "reverse": 1}.')
    try:
        theirs = IteratedGreedy(mix=answer)
    except (TypeError, ValueError) as error:
        raise WrongAnswer(f"That is no mix: {error}") from None
    graphs = [generators.equipartite(1000, 0.5, 40, seed=seed) for seed in range(21)]
    cap = 3000

    def median(algorithm: IteratedGreedy) -> int:
        runs = (trials.run(g, algorithm, target=40, iterations=cap) for g in graphs)
        return statistics.median_low(run.iterations for run in runs)

    yours, papers = median(theirs), median(IteratedGreedy())
    if yours == cap:
        raise WrongAnswer(f"Most runs with your mix were still stuck after {cap:,} iterations.")
    verdict = f"Your mix takes a median of {yours:,} iterations, and the paper's {papers:,}."
    if yours > 0.9 * papers:
        raise WrongAnswer(f"{verdict} Aim for {int(0.9 * papers):,} or fewer.")
    return verdict
