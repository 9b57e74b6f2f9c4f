"""Each theorem's algorithm keeps its promise where it applies, and shows why where it does not."""

import itertools
import random
from collections import Counter

import networkx as nx
import numpy as np
import pytest
from scipy.spatial import Delaunay

from kcolorlab import textbook
from kcolorlab.core.graph import as_graph
from kcolorlab.textbook import UnsuitableGraphError, last

NAMES = ["smallest_last", "brooks", "five_color", "interval", "lex_bfs", "konig", "misra_gries"]


def shuffled(graph, seed):
    """The same graph with long names, whose order has nothing to do with its shape."""
    order = random.Random(seed).sample(list(graph), len(graph))
    renamed = nx.empty_graph(f"Lecture hall {v}" for v in order)
    renamed.add_edges_from((f"Lecture hall {u}", f"Lecture hall {v}") for u, v in graph.edges)
    return renamed


ATLAS = [shuffled(graph, seed) for seed, graph in enumerate(nx.graph_atlas_g())]


def delta(graph):
    return max((degree for _, degree in graph.degree), default=0)


def omega(graph):
    return max(map(len, nx.find_cliques(graph)), default=0)


def run(name, graph, most, **options):
    """Check that each step is proper and within `most` colors, and that the last is complete."""
    steps = list(getattr(textbook, name)(graph, **options))
    for step in steps:
        colors, edges = step.colors, step.edge_colors
        assert not any(u in colors and colors[u] == colors.get(v) for u, v in graph.edges)
        assert len({(v, color) for edge, color in edges.items() for v in edge}) == 2 * len(edges)
        assert {*colors.values(), *edges.values()} <= set(range(most))
        assert all(graph.has_edge(*edge) for edge in [*edges, *step.marked])
    if name in ("konig", "misra_gries"):
        assert len(set(map(frozenset, last(steps).edge_colors))) == graph.number_of_edges()
    else:
        assert last(steps).colors.keys() == set(graph)
    return steps


def witness(name, graph):
    with pytest.raises(UnsuitableGraphError) as caught:
        last(getattr(textbook, name)(graph))
    assert all(str(vertex) in str(caught.value) for vertex in caught.value.witness)
    return caught.value.witness


def is_cycle(graph, vertices):
    return nx.is_simple_path(graph, vertices) and graph.has_edge(vertices[0], vertices[-1])


def is_hole(graph, vertices):
    edges = graph.subgraph(vertices).number_of_edges()
    return is_cycle(graph, vertices) and edges == len(vertices) > 3


def said(steps):
    return " ".join(step.why for step in steps)


def test_smallest_last_needs_one_color_more_than_the_degeneracy_at_most():
    for graph in ATLAS[1:]:
        degeneracy = max(nx.core_number(graph).values())
        assert run("smallest_last", graph, degeneracy + 1)[-1].state["degeneracy"] == degeneracy


def test_brooks_colors_each_small_graph_that_the_highest_degree_is_enough_for():
    for graph in ATLAS[1:]:
        if last(textbook.backtracking_dsatur(graph)).k <= delta(graph):
            run("brooks", graph, delta(graph))
        else:
            found = witness("brooks", graph)
            is_clique = omega(graph.subgraph(found)) == len(found) == delta(graph) + 1
            assert is_clique or (delta(graph) == 2 and len(found) % 2 and is_cycle(graph, found))


def regular_with_a_cut(degree, seed):
    """Regular graphs less an edge each, whose loose ends meet in one vertex or at a bridge."""
    graph = nx.Graph()
    for side in range(2):
        part = nx.random_regular_graph(degree, 10, seed=2 * seed + side)
        part = nx.relabel_nodes(part, {v: (side, v) for v in part})
        part.remove_edge(*(ends := next(iter(part.edges))))
        graph.add_edges_from([*part.edges, *((v, side * (degree == 3)) for v in ends)])
    graph.add_edges_from([(0, 1)] if degree == 3 else [])
    return graph


@pytest.mark.parametrize("degree", [3, 4])
def test_brooks_colors_regular_graphs_with_and_without_a_cut_vertex(degree):
    words = ""
    for seed in range(20):
        cut = regular_with_a_cut(degree, seed)
        assert nx.is_regular(cut)
        graph = nx.disjoint_union(cut, nx.random_regular_graph(degree, 14, seed=seed))
        words += said(run("brooks", shuffled(graph, seed), degree))
    assert all(case in words for case in ("a cut vertex", "on one side", "one color, to help"))


def test_five_color_colors_each_small_planar_graph():
    assert witness("five_color", nx.complete_graph(30)) == []  # It would take too long.
    for graph in ATLAS:
        if nx.is_planar(graph):
            run("five_color", graph, 5)
        else:
            assert len(witness("five_color", graph)) in (5, 6)


def test_five_color_swaps_the_first_chain_or_the_second_in_triangulations():
    seen = Counter()
    for seed in range(12):
        triangles = Delaunay(np.random.default_rng(seed).random((60, 2))).simplices.tolist()
        graph = nx.Graph(edge for each in triangles for edge in itertools.combinations(each, 2))
        words = said(run("five_color", shuffled(graph, seed), 5))
        seen.update(swaps=words.count("Swap"), walls=words.count("walls"))
    assert seen["swaps"] > seen["walls"] > 0


def test_lex_bfs_colors_each_small_chordal_graph_with_the_size_of_a_clique():
    for graph in ATLAS[1:]:
        if nx.is_chordal(graph):
            run("lex_bfs", graph, omega(graph))
        else:
            assert is_hole(graph, witness("lex_bfs", graph))


@pytest.mark.parametrize("seed", range(10))
def test_lex_bfs_takes_the_highest_label_and_finds_holes_in_larger_graphs(seed):
    graph = shuffled(nx.gnp_random_graph(24, 0.15, seed=seed), seed)
    assert is_hole(graph, witness("lex_bfs", graph))
    graph = nx.complete_to_chordal_graph(graph)[0]
    order = [step.vertex for step in run("lex_bfs", graph, omega(graph))]
    for i in range(len(order)):
        labels = [[u in graph[v] for u in order[:i]] for v in order[i:]]
        assert labels[0] == max(labels)


def test_interval_colors_each_small_interval_graph_without_being_told_the_intervals():
    count = 0
    for graph in ATLAS[1:]:
        if not nx.is_chordal(graph):
            assert is_hole(graph, witness("interval", graph))
        elif nx.is_at_free(graph):
            count += bool(run("interval", graph, omega(graph)))
        else:
            for a, b, c in itertools.permutations(witness("interval", graph)):
                assert nx.has_path(graph.subgraph(set(graph) - {c, *graph[c]}), a, b)
    assert count == 1 + 2 + 4 + 10 + 27 + 92 + 369


@pytest.mark.parametrize("seed", range(10))
def test_interval_colors_larger_graphs_with_their_times_and_without(seed):
    rng = random.Random(seed)
    times = {f"Talk {i}": (at := rng.randrange(30), at + rng.randint(1, 9)) for i in range(40)}
    graph = nx.empty_graph(times)
    for u, v in itertools.combinations(times, 2):
        if set(range(*times[u])) & set(range(*times[v])):
            graph.add_edge(u, v)
    run("interval", graph, omega(graph))
    run("interval", graph, omega(graph), times=times)


@pytest.mark.parametrize(
    ("times", "words"),
    [
        ({"a": (0, 2), "b": (2, 3), "c": (5, 6)}, "a and b are neighbors, but do not overlap"),
        ({"a": (0, 2), "b": (1, 3), "c": (2, 6)}, "c and b overlap, but are not neighbors"),
        ({"a": (0, 2), "b": (1, 3)}, r"\(start, later end\) for c, not None"),
        ({"a": (2, 0)}, r"later end\) for a, not \(2, 0\)"),
        ([(0, 2)], "times must be a dict"),
    ],
)
def test_times_that_do_not_fit_are_named(times, words):
    with pytest.raises((TypeError, ValueError), match=words):
        last(textbook.interval({"a": ["b"], "c": []}, times))


def test_konig_colors_each_small_bipartite_graph_with_the_highest_degree():
    for graph in ATLAS:
        if nx.is_bipartite(graph):
            run("konig", graph, delta(graph))
        else:
            assert len(cycle := witness("konig", graph)) % 2 and is_cycle(graph, cycle)


def test_konig_swaps_paths_in_larger_graphs():
    graphs = [shuffled(nx.hypercube_graph(4), seed) for seed in range(5)]
    steps = [step for graph in graphs for step in run("konig", graph, 4)]
    assert max(len(step.marked) for step in steps) > 3


def test_misra_gries_colors_each_small_graph_with_one_color_more_at_most():
    for graph in ATLAS:
        run("misra_gries", graph, delta(graph) + 1)


def test_misra_gries_rotates_fans_past_the_swapped_edge_and_short_of_it():
    is_past = set()
    for seed in range(10):
        steps = run("misra_gries", shuffled(nx.random_regular_graph(6, 11, seed), seed), 7)
        for before, step in itertools.pairwise(steps):
            if before.why.startswith("Swap") and step.why.startswith("Rotate"):
                is_past.add(before.state["path"][1] in step.state["fan"])
    assert is_past == {True, False}


@pytest.mark.parametrize("name", NAMES)
def test_any_form_of_graph_and_any_labels_will_do(name):
    path = nx.path_graph([("a", 1), "1", 1, frozenset("x")])
    forms = [path, as_graph(path), nx.to_dict_of_lists(path)]
    first, *others = [list(getattr(textbook, name)(form)) for form in forms]
    assert first == run(name, path, 3) and all(steps == first for steps in others)
    assert list(getattr(textbook, name)({})) == []
