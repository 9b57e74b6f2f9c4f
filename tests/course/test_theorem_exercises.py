"""The checkers of notebooks 15 to 17 turn down the mistakes that those lessons are about."""

import itertools

import networkx as nx
import pytest

from kcolorlab.course import check

SUN = nx.Graph({"A": "CD", "B": "EF", "C": "DEFG", "D": "EFH", "E": "FG", "F": "H"})
SCHOOL = nx.Graph({"A": "xyz", "B": "wy", "C": "wx", "D": "xyz"})


def degrees(graph):
    return [len(graph[v]) for v in graph]


def first_degrees_only(graph):
    order = sorted(graph, key=lambda v: len(graph[v]))
    return max(len(set(graph[v]) & set(order[i:])) for i, v in enumerate(order))


def first_and_third(graph, colors, vertex):
    a, _, c, *_ = graph[vertex]
    swap = {colors[a]: colors[c], colors[c]: colors[a]}
    two = nx.Graph(graph).subgraph(v for v in colors if colors[v] in swap)
    chain = nx.node_connected_component(two, a)
    return colors | {v: swap[colors[v]] for v in chain} | {vertex: colors[a]}


def one_neighbor_moves(graph, colors, vertex):
    for v in graph[vertex]:
        for color in set(range(5)) - {colors.get(u) for u in [v, *graph[v]]}:
            return colors | {v: color, vertex: colors[v]}
    return colors | {vertex: 5}


def rooms_by(key, clash=lambda a, b: a[0] < b[1] and b[0] < a[1]):
    def fewest_rooms(times):
        rooms = {}
        for talk in sorted(times, key=lambda v: key(times[v])):
            busy = {rooms[v] for v in rooms if clash(times[v], times[talk])}
            rooms[talk] = min(set(range(9)) - busy)
        return rooms

    return fewest_rooms


def has_no_square(graph):
    return all(len(cycle) != 4 for cycle in nx.chordless_cycles(nx.Graph(graph)))


def has_a_simplicial_vertex(graph):
    return any(all(b in graph[a] for a, b in itertools.combinations(graph[v], 2)) for v in graph)


def one_way_only(edge_colors, start, a, b):
    leads, path = {(u, color): v for (u, v), color in edge_colors.items()}, [start]
    while (path[-1], a) in leads:
        path.append(leads[path[-1], a])
        a, b = b, a
    return path


def following(edge_colors, start, turns):
    path = [start]
    for color in turns:
        edges = [edge for edge, c in edge_colors.items() if c == color and path[-1] in edge]
        if not edges:
            break
        path += {*edges[0]} - {path[-1]}
    return path


def lowest_degree_first(graph, root):
    return sorted(graph, key=lambda v: (v == root, len(graph[v])))


def has_triangles_for_a_basis(graph):
    return all(len(cycle) == 3 for cycle in nx.minimum_cycle_basis(nx.Graph(graph)))


def by_sums(n):
    games = list(itertools.combinations(range(n), 2))
    return [[game for game in games if sum(game) % n == turn] for turn in range(n)]


MISTAKES = [
    ("find-degeneracy", lambda graph: min(degrees(graph)), "the answer is 1"),
    ("find-degeneracy", lambda graph: max(degrees(graph)), "the answer is 1"),
    ("find-degeneracy", first_degrees_only, "the answer is"),
    ("toward-the-root", lambda graph, root: list(nx.bfs_tree(nx.Graph(graph), root)), "after it"),
    ("toward-the-root", lambda graph, root: sorted(graph, key=lambda v: v == root), "after it"),
    ("toward-the-root", lowest_degree_first, "after it"),
    ("brooks-is-tight", nx.complete_graph(5), "a clique of 5"),
    ("brooks-is-tight", nx.petersen_graph(), "highest degree is 3"),
    ("brooks-is-tight", nx.octahedral_graph(), "3 colors are enough"),
    ("fifth-color", first_and_third, "have one color"),
    ("fifth-color", one_neighbor_moves, "a color from 0 to 4"),
    ("fifth-color", lambda graph, colors, vertex: colors, "a color for each vertex"),
    ("fifth-color", lambda graph, colors, vertex: nx.greedy_color(nx.Graph(graph)), "only two"),
    ("fewest-rooms", rooms_by(lambda span: 0), "rooms would do"),
    ("fewest-rooms", rooms_by(lambda span: span[1]), "rooms would do"),
    ("fewest-rooms", rooms_by(lambda span: span[0] - span[1]), "rooms would do"),
    ("fewest-rooms", rooms_by(lambda span: span[1] - span[0]), "rooms would do"),
    ("fewest-rooms", rooms_by(min, lambda a, b: a[1] >= b[0]), "1 room would do"),
    ("fewest-rooms", lambda times: dict.fromkeys(times, 0), "share a room"),
    ("is-chordal", has_no_square, "the answer is False"),
    ("is-chordal", has_a_simplicial_vertex, "the answer is False"),
    ("is-chordal", has_triangles_for_a_basis, "the answer is"),
    ("chordal-not-interval", SUN, "should have 1 to 6"),
    ("chordal-not-interval", nx.cycle_graph(4), "has no chord"),
    ("chordal-not-interval", nx.star_graph(3), "These times give your graph"),
    ("imperfect", nx.complement(nx.cycle_graph(7)), "needs 4 colors"),
    ("imperfect", nx.cycle_graph(6), "is perfect"),
    ("imperfect", nx.disjoint_union(nx.cycle_graph(5), nx.cycle_graph(3)), "connected"),
    ("alternating-path", one_way_only, "the answer is"),
    ("alternating-path", lambda colors, start, a, b: following(colors, start, [a, b]), "answer is"),
    (
        "alternating-path",
        lambda colors, start, a, b: following(colors, start, [b, a] * 4),
        "answer",
    ),
    ("greedy-edges", list(nx.star_graph(5).edges), "highest degree is 5"),
    ("greedy-edges", list(SCHOOL.edges), "uses 4"),
    ("greedy-edges", [(0, 1), (1, 0), (0, 2), (0, 3), (1, 0)], "each edge once"),
    ("greedy-edges", nx.petersen_graph(), "a list of edges"),
    ("round-robin", by_sums, "1 round would do"),
    ("round-robin", lambda n: [list(itertools.combinations(range(n), 2))], "plays twice"),
    ("round-robin", lambda n: [[(0, 1)]], "0 and 2 meet 0 times"),
    ("round-robin", lambda n: [[(1, 2)]], "2 is not one of the teams"),
    ("class-two", nx.petersen_graph(), "should have 1 to 9"),
    ("class-two", nx.complete_graph(5), "highest degree is 4"),
    ("class-two", nx.complete_graph(4), "3 colors are enough"),
]


@pytest.mark.parametrize("name, answer, words", MISTAKES, ids=[name for name, *_ in MISTAKES])
def test_a_mistake_is_explained(name, answer, words):
    verdict = check(name, answer)
    assert not verdict and words in verdict.message


def test_a_hole_in_the_complement_makes_a_graph_imperfect_too():
    graph = nx.complement(nx.cycle_graph(7))
    graph.add_edges_from((7, v) for v in (0, 2, 4))
    assert "its part [0, 1, 2, 3, 4, 5, 6]" in check("imperfect", graph).message
