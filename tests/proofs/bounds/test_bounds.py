import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import kcolorlab as kc
from kcolorlab.proofs.bounds.cliques import CliqueSearch, search_cliques
from kcolorlab.proofs.bounds.reductions import Core, Forest
from kcolorlab.proofs.bounds.sat import SatSolver, formula
from tests.graphs import chromatic_by_brute_force, crown, graphs
from tests.proofs.bounds.steps import finish, fresh_piece


@given(graph=graphs(40, 1))
def test_the_clique_search_finds_a_largest_clique_of_a_small_graph(graph):
    clique = CliqueSearch(graph, np.random.default_rng(1)).run(2_000_000, enough=graph.n)
    assert len(clique) == nx.max_weight_clique(graph.to_networkx(), weight=None)[1]


@given(graph=graphs(12, 1), k=st.integers(1, 6), fixed=st.integers(0, 6))
def test_symmetry_breaking_loses_no_coloring(graph, k, fixed):
    clique = CliqueSearch(graph, np.random.default_rng(1)).run(10**5, enough=graph.n)[:fixed]
    solver = SatSolver(formula(graph, k, clique))
    while solver.satisfiable is None:
        solver.run(100_000)
    assert solver.satisfiable == (chromatic_by_brute_force(graph) <= k)
    if solver.satisfiable:
        colors = solver.model()[1 : graph.n * k + 1].reshape(-1, k).argmax(axis=1)
        assert kc.Coloring(graph, colors).k <= k


@given(graph=graphs(14, 1), k=st.integers(1, 6))
def test_a_coloring_of_the_core_extends_without_new_colors(graph, k):
    core = Core(graph, k)
    inner = kc.solve(core.graph, kc.BacktrackDSatur()).coloring
    assert (core.graph.degrees >= k).all()
    assert kc.Coloring(graph, core.extend(inner.colors)).k <= max(inner.k, k)


def test_dominated_vertices_go():
    assert Core(kc.Graph.from_networkx(nx.complete_multipartite_graph(5, 5, 5)), 1).graph.n == 3
    assert Core(crown(5), 1).graph.n == 10
    assert Core(kc.Graph.from_networkx(nx.path_graph(90)).complement(), 1).graph.n == 45
    assert Core(kc.Graph.from_networkx(nx.cycle_graph(91)).complement(), 1).graph.n == 91


@given(graph=graphs(30))
def test_components_and_odd_cycles(graph):
    forest, network = Forest(graph), graph.to_networkx()
    colors = np.arange(graph.n, dtype=np.int32) // 2
    parts, places = forest.components(colors)
    assert [set(part) for _, part in parts] == list(nx.connected_components(network))
    for k, part in parts:
        assert places[part].tolist() == list(range(len(part)))
        assert colors[part].tolist() == np.unique(part // 2, return_inverse=True)[1].tolist()
        assert k == colors[part].max() + 1
    if nx.is_bipartite(network):
        assert kc.Coloring(graph, forest.two_coloring()).k <= 2
    else:
        cycle = forest.odd_cycle()
        assert len(set(cycle)) % 2 == 1 and nx.is_path(network, [*cycle, cycle[0]])


def largest_clique_by_tree(graph, work):
    piece = fresh_piece(graph, bound=0)
    piece.turn_work = work
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(CliqueSearch, "run", lambda *_, enough: np.arange(0))
        finish(search_cliques(piece, np.random.default_rng(1)))
    return piece.clique


@given(graph=graphs(40, 1))
def test_the_clique_tree_finds_a_largest_clique(graph):
    expected = nx.max_weight_clique(graph.to_networkx(), weight=None)[1]
    assert len(largest_clique_by_tree(graph, 500)) == expected


def test_the_clique_tree_spans_several_vectors():
    graph = kc.generators.gnp(300, 0.3, seed=1)
    expected = nx.max_weight_clique(graph.to_networkx(), weight=None)[1]
    assert len(largest_clique_by_tree(graph, 10**6)) == expected
