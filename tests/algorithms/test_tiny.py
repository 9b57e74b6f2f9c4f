"""The one short search that settles a tiny graph, which no heuristic precedes."""

import itertools
import json

import networkx as nx
import pytest

import kcolorlab as kc
from kcolorlab.algorithms.portfolio import provers
from kcolorlab.cli import main
from tests.graphs import chromatic_by_brute_force


def test_every_graph_of_seven_vertices_has_its_number_and_true_evidence():
    methods = set()
    for network in nx.graph_atlas_g()[1:]:
        network = nx.relabel_nodes(network, dict(enumerate("gfedcba")))
        result = kc.solve(network)
        assert result.optimal
        assert result.k == result.coloring.k == chromatic_by_brute_force(result.graph)
        methods.add(method := result.evidence.method)
        named = result.evidence.vertices
        if method == "clique":
            assert len(named) == result.k
            assert all(network.has_edge(*pair) for pair in itertools.combinations(named, 2))
        elif method == "odd cycle":
            assert len(named) % 2 and nx.is_path(network, named + named[:1])
    assert methods == {"clique", "odd cycle", "branch-and-bound"}


def test_it_agrees_with_the_tree_search_up_to_fifty_vertices():
    sources = set()
    for seed in range(150):
        graph = kc.generators.gnp(14 + seed % 37, (0.1, 0.3, 0.5, 0.9)[seed % 4], seed=seed)
        result = kc.solve(graph, seed=1)
        assert result.optimal and result.k == kc.solve(graph, kc.BranchAndBound(), seed=1).k
        sources.add(result.events[-1].source)
    assert {"dsatur", "branch-and-bound"} <= sources


def test_a_search_that_runs_out_of_nodes_proves_nothing():
    graph = kc.generators.mycielski(5)
    assert provers.settled(graph) is None
    assert kc.chromatic_number(graph, seed=1) == 6


def test_a_run_ends_as_solve_does():
    for seed in range(30):
        graph = kc.generators.gnp(16, 0.5, seed=seed)
        one, other = kc.solve(graph, seed=seed), kc.Run(graph, seed=seed).finish()
        for name in ("coloring", "evidence", "reason", "iterations", "seed", "details"):
            assert getattr(one, name) == getattr(other, name)
        assert one.trace.drop(columns="seconds").equals(other.trace.drop(columns="seconds"))


@pytest.mark.parametrize("graph", [nx.complete_graph(4), nx.cycle_graph(7), nx.mycielski_graph(4)])
@pytest.mark.parametrize("limit", [{}, {"iterations": 0}, {"seconds": 0}, {"target": 1}])
def test_its_proof_is_certified_under_any_labels_start_and_limit(graph, limit, tmp_path):
    graph = nx.relabel_nodes(graph, {v: len(graph) - v for v in graph})
    chromatic = chromatic_by_brute_force(kc.Graph.from_networkx(graph))
    kc.write(graph, source := tmp_path / "graph.col")
    for initial in (None, kc.ByLabel({v: v for v in graph})):
        result = kc.solve(graph, initial=initial, **limit)
        assert result.k == result.lower_bound == chromatic
        assert set(result.evidence.vertices) == set(graph)
        result.save_certificate(path := tmp_path / "proof.json")
        assert main(["verify", str(source), str(path)]) == 0
        assert json.loads(path.read_text())["lower_bound"] == chromatic


def test_its_coloring_is_verified(monkeypatch):
    monkeypatch.setattr(provers, "settle", lambda *_: (True, True, 0, 3))
    with pytest.raises(kc.ColoringError, match="have the same color"):
        kc.solve([(0, 1)])


@pytest.mark.parametrize("name", ["seconds", "iterations", "stall", "workers", "seed", "target"])
def test_bad_arguments_are_refused(name):
    with pytest.raises(ValueError, match=name):
        kc.solve([(0, 1)], **{name: -1})


def test_a_subclass_keeps_its_own_search():
    class Wasteful(kc.Portfolio):
        def search(self, job):
            yield range(job.graph.n)

    assert kc.solve(nx.path_graph(5), Wasteful()).k == 5
