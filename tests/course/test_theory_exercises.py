"""The checkers of notebooks 11, 12 and 18 to 20, against their lessons' usual mistakes."""

import itertools
import math

import networkx as nx
import pytest

from kcolorlab.course import check


def put_back_forward(graph, colors, removed, k):
    for v in removed:
        colors[v] = min(set(range(k + 9)) - {colors.get(u) for u in graph[v]})
    return colors


def put_back_among_the_rest(graph, colors, removed, k):
    return colors | {v: min(set(range(k)) - {colors.get(u) for u in graph[v]}) for v in removed}


def peel_twice(graph, bound):
    left = {v for v in graph if len(graph[v]) >= bound}
    return {v for v in left if len(left.intersection(graph[v])) >= bound}


def child_of_the_first(first, second):
    return sorted(first, key=len, reverse=True)


def clashes_in_adjacent_rows(rows):
    graph = {course: set() for _, course in rows}
    for (s, a), (t, b) in itertools.pairwise(sorted(set(rows))):
        if s == t:
            graph[a].add(b)
            graph[b].add(a)
    return graph


def registers_by_degree(live):
    return max(sum(a < d and c < b for c, d in live.values()) for a, b in live.values())


def count_as_a_forest(graph, k):
    edges = nx.Graph(graph).size()
    return k ** (len(graph) - edges) * (k - 1) ** edges


def child_by_first_sizes(first, second):
    classes = []
    for turn in range(len(first)):
        parent = sorted(second if turn % 2 else first, key=len, reverse=True)
        classes.append(parent[turn // 2].difference(*classes))
    return classes


def clashes_only(rows):
    pairs = [(a, b) for s, a in rows for t, b in rows if s == t and a != b]
    return {a: {b for c, b in pairs if c == a} for a, _ in pairs}


def registers_with_closed_ends(live):
    return max(sum(start <= now <= end for start, end in live.values()) for now in range(9))


def contract(graph, u, v, *, loop=False, kind=set):
    merged = {w: [u if x == v else x for x in graph[w]] for w in graph}
    merged[u] = [x for x in merged[u] + merged.pop(v) if loop or x != u]
    return {w: kind(near) for w, near in merged.items()}


def count_with_a_plus(graph, k):
    for u in graph:
        for v in graph[u]:
            deleted = graph | {u: set(graph[u]) - {v}, v: set(graph[v]) - {u}}
            return count_with_a_plus(deleted, k) + count_with_a_plus(contract(graph, u, v), k)
    return k ** len(graph)


def count_vertex_by_vertex(graph, k):
    return math.prod(k - sum(u < v for u in graph[v]) for v in graph)


def clauses(graph, k, *, at_most_one=False):
    own = {v: [v * k + c + 1 for c in range(k)] for v in graph}
    found = [[-own[u][c], -own[v][c]] for u in graph for v in graph[u] for c in range(k)]
    for v in graph if at_most_one else ():
        found += [[-a, -b] for a, b in itertools.combinations(own[v], 2)]
    return [*own.values(), *found]


def program(graph, sense="Maximize", whole=True):
    names = [f"x{v}" for v in graph]
    rows = [f"x{u} + x{v} <= 1" for u in graph for v in graph[u]]
    kinds = ["Binary", *names] if whole else ["Bounds", *(f"{x} <= 1" for x in names)]
    return "\n".join([sense, " + ".join(names), "Subject To", *rows, *kinds, "End"])


MISTAKES = [
    ("odd-cycle-proof", lambda graph: [], "it has an odd cycle"),
    ("odd-cycle-proof", lambda graph: [0], "0 and 0 are not neighbors"),
    ("odd-cycle-proof", lambda g: next(iter(nx.cycle_basis(nx.Graph(g))), []), "even length"),
    ("what-is-left", lambda g, bound: {v for v in g if len(g[v]) >= bound}, "is set()"),
    ("what-is-left", lambda g, bound: set(nx.k_core(nx.Graph(g), bound + 1)), "is {0, 1, 2}"),
    ("what-is-left", peel_twice, "the answer is"),
    ("put-them-back", put_back_among_the_rest, "have one color"),
    ("put-them-back", put_back_forward, "should have a color from 0 to 1"),
    ("put-them-back", lambda graph, *_: dict.fromkeys(graph, 0), "have one color"),
    ("child-of-two", lambda first, second: first, "should be a largest"),
    ("child-of-two", child_by_first_sizes, "should be a largest"),
    ("child-of-two", child_of_the_first, "left of `second`"),
    ("clash-graph", clashes_in_adjacent_rows, "the answer is"),
    ("clash-graph", clashes_only, "set()"),
    ("clash-graph", lambda rows: {c: {d for t, d in rows if t == s} for s, c in rows}, "set()"),
    ("registers-needed", len, "the answer is 1"),
    ("registers-needed", registers_with_closed_ends, "the answer is 1"),
    ("band-groups", lambda n, w: [j % (w + 1) for j in range(n)], "0 and 2 both have an entry"),
    ("registers-needed", registers_by_degree, "the answer is"),
    ("band-groups", lambda n, w: [j % max(2 * w, 1) for j in range(n)], "both have an entry"),
    ("band-groups", lambda n, w: list(range(n)), "the fewest groups are 1"),
    ("equitable-star", lambda leaves: 1 + leaves, "the answer is 2"),
    ("equitable-star", lambda leaves: 2, "the answer is 3"),
    ("equitable-star", lambda leaves: 1 + leaves // 2, "the answer is 2"),
    ("contract-an-edge", lambda *case: contract(*case, loop=True), "the answer is {0: set()}"),
    ("contract-an-edge", lambda *case: contract(*case, kind=list), "[2, 2]"),
    ("contract-an-edge", lambda g, u, v: (contract(g, u, v), g.pop(v))[0], "changes the graph"),
    ("count-colorings", count_with_a_plus, "the answer is 6"),
    ("count-colorings", count_vertex_by_vertex, "the answer is"),
    ("count-colorings", count_as_a_forest, "the answer is"),
    ("wheel-formula", lambda n, k: k * (k - 1) * (k - 2) ** (n - 1), "the answer is 0"),
    ("wheel-formula", lambda n, k: (k - 1) ** n + (-1) ** n * (k - 1), "the answer is 0"),
    ("wheel-formula", lambda n, k: k * ((k - 2) ** n + (k - 2)), "the answer is 0"),
    ("same-polynomial", (nx.path_graph(4), nx.star_graph(3)), "falls apart without"),
    ("same-polynomial", (nx.cycle_graph(4), nx.cycle_graph("ABCD")), "two namings"),
    ("same-polynomial", (nx.house_graph(), nx.complete_bipartite_graph(2, 3)), "differ"),
    ("same-polynomial", (nx.empty_graph(2), nx.empty_graph(2)), "not connected"),
    ("same-color-gadget", nx.path_graph("uav"), "u and v differ"),
    ("same-color-gadget", nx.Graph(["uv"]), "u and v differ"),
    ("same-color-gadget", nx.complete_graph("uvab"), "no 3-coloring at all"),
    ("same-color-gadget", nx.diamond_graph(), 'named "u" and "v"'),
    ("read-the-assignment", lambda colors, n: {1: colors["x1"] == 0}, "the answer is {1: True}"),
    ("read-the-assignment", lambda c, n: {1: c["x1"] == c["F"]}, "the answer is {1: True}"),
    ("read-the-assignment", lambda c, n: {1: c["x1"] == c["T"]}, "n = 2"),
    ("three-to-four", lambda graph: graph, "needs 4 colors, and yours 4"),
    ("three-to-four", lambda graph: graph | {"hub": [0]}, "needs 4 colors, and yours 4"),
    ("three-to-four", lambda graph: {0: []}, "keep all the vertices"),
    ("first-moment", lambda k: 5.42, "and not by 1"),
    ("first-moment", lambda k: -math.log(k) / math.log(1 - 1 / k), "and not by 1"),
    ("first-moment", lambda k: 1e9, "and not by 1"),
    ("first-moment", lambda k: -1e9, "and not by 1"),
    ("one-model-each", clauses, "allow the colors {0: [0, 1]}"),
    ("one-model-each", lambda g, k: [*clauses(g, k, at_most_one=True), [1]], "forbid"),
    ("one-model-each", lambda graph, k: [list(range(k))], "0 is no literal"),
    ("independent-set-program", lambda graph: program(graph, whole=False), "optimum is 1.5"),
    ("independent-set-program", lambda graph: program(graph, "Minimize"), "optimum is 0"),
    ("independent-set-program", lambda graph: "Maximize\nx\nEnd", "Unbounded"),
    ("independent-set-program", lambda graph: "Maximize\nx\nSubject To\nx <", "cannot read"),
    ("fold-the-cycle", lambda b: [{v} for v in range(2 * b + 1)], "should have 2 of"),
    ("fold-the-cycle", lambda b: [{0, 1}, {2, 3}, {4, 0}, {1, 2}, {3, 4}], "a list of 3"),
    ("fold-the-cycle", lambda b: [{v % 2} for v in range(3)], "2 and 0 share the color 0"),
    ("eight-thirds", nx.petersen_graph(), "is 5/2"),
    ("eight-thirds", nx.cycle_graph(8), "is 2."),
    ("eight-thirds", nx.complement(nx.cycle_graph(8)), "is 4."),
]


@pytest.mark.parametrize(("name", "answer", "words"), MISTAKES)
def test_a_mistake_is_turned_down_with_its_reason(name, answer, words):
    verdict = check(name, answer)
    assert not verdict and words in verdict.message


def test_other_right_forms_are_accepted():
    assert check("contract-an-edge", lambda *case: contract(*case, kind=lambda x: sorted({*x})))
    assert check("three-to-four", lambda graph: nx.full_join(nx.Graph(graph), nx.path_graph("h")))
    assert check("same-color-gadget", {"a": ["b", "u", "v"], "b": ["u", "v"]})
