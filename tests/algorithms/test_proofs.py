"""Each algorithm's bounds against brute force, with no heuristic to find a coloring first.

A good coloring hides a faulty proof, since no method tries for a bound above the best coloring.
So every run here starts with a color for each vertex, and has only the method under test.
"""

import functools

import networkx as nx
import numpy as np
import pytest

import kcolorlab as kc
from kcolorlab.algorithms import branch_and_bound, questions
from kcolorlab.algorithms.parts import rounds
from kcolorlab.algorithms.portfolio import algorithm
from kcolorlab.algorithms.portfolio.provers import search_tree, search_weights
from kcolorlab.proofs.bounds.cliques import search_cliques
from kcolorlab.proofs.bounds.eigenvalue import search_eigenvalue
from kcolorlab.proofs.bounds.sat import search_sat
from kcolorlab.proofs.bounds.towers import search_towers
from kcolorlab.proofs.piece import Piece
from tests.graphs import chromatic_by_brute_force, shuffled
from tests.proofs.bounds.steps import fractional_by_listing, small_graphs


@functools.cache
def cases():
    """Graphs with their chromatic numbers. The last ones have two components."""
    single = [(graph, chromatic_by_brute_force(graph)) for graph, _ in small_graphs(60) if graph.m]
    double = []
    for (one, k), (other, other_k) in zip(single[:20], single[21:], strict=False):
        union = nx.disjoint_union(one.to_networkx(), other.to_networkx())
        double.append((shuffled(kc.Graph.from_networkx(union)), max(k, other_k)))
    return single + double


@pytest.fixture(autouse=True)
def no_heuristics(monkeypatch):
    def worst_start(job, **_):
        job.offer(np.arange(job.graph.n))
        yield from ()

    def no_clique(job):
        yield from ()
        return np.arange(0)

    for module in (algorithm, questions, branch_and_bound):
        monkeypatch.setattr(module, "start_from_dsatur", worst_start)
    for module in (algorithm, questions):
        monkeypatch.setattr(module, "quick_clique", no_clique)
    monkeypatch.setattr(algorithm, "greedy_colors", lambda job, _: np.arange(job.graph.n))
    monkeypatch.setattr(algorithm, "SMALL", 0)


def run_only(monkeypatch, methods, work):
    for module, name in ((algorithm, "for_solving"), (questions, "for_bounds")):
        monkeypatch.setattr(module, name, lambda piece: [(method, 1, 1) for method in methods])
    monkeypatch.setattr(Piece, "turn_work", work)


@pytest.mark.parametrize(("work", "workers"), [(300, 1), (10**6, 2)])
@pytest.mark.parametrize(
    "methods",
    [
        [search_tree],
        [search_sat],
        [search_cliques, search_tree],
        [search_cliques, search_sat, search_tree],
        [search_towers, search_eigenvalue, search_sat],
    ],
    ids=lambda methods: "+".join(method.__name__ for method in methods),
)
def test_the_exact_methods_answer_each_question(monkeypatch, methods, work, workers):
    # SAT starts from the root in each turn, so a turn must be long enough to reach a leaf.
    run_only(monkeypatch, methods, max(work, 30_000 * (search_sat in methods)))
    for seed, (graph, chromatic) in enumerate(cases()):
        options = {"seed": seed, "workers": workers}
        assert kc.chromatic_number(graph, **options) == chromatic
        assert kc.lower_bound(graph, **options).bound == chromatic
        assert kc.is_colorable(graph, chromatic, **options)
        assert not kc.is_colorable(graph, chromatic - 1, **options)


@pytest.mark.parametrize(("work", "workers"), [(10**5, 1), (10**6, 2)])
@pytest.mark.parametrize(
    "method", [search_cliques, search_towers, search_eigenvalue, search_weights]
)
def test_a_bound_holds_for_the_subgraph_that_its_evidence_names(monkeypatch, method, work, workers):
    run_only(monkeypatch, [method], work)
    raised = 0
    for seed, (graph, chromatic) in enumerate(cases()[::2]):
        found = kc.lower_bound(graph, iterations=10**7 // work, seed=seed, workers=workers)
        assert found.bound <= chromatic
        if found.bound > 2:
            raised += found.evidence.method != "odd cycle"
            part = graph.to_networkx().subgraph(found.evidence.vertices)
            parts = (part.subgraph(each) for each in nx.connected_components(part))
            needed = max(chromatic_by_brute_force(kc.Graph.from_networkx(each)) for each in parts)
            assert found.bound <= needed
    assert raised > 5


def test_the_fractional_number_survives_the_reductions():
    for seed, (graph, _) in enumerate(cases()[::2]):
        number = kc.fractional_chromatic_number(graph, seed=seed, workers=1 + seed % 2)
        assert float(number) == pytest.approx(fractional_by_listing(graph), abs=1e-8)


@pytest.mark.parametrize(
    ("processors", "work", "workers"), [(2, 1, 1), (3, 100, 2), (7, 200, 1), (16, 500, 2)]
)
def test_processors_that_hand_over_branches_in_every_round(monkeypatch, processors, work, workers):
    monkeypatch.setattr(rounds, "_ROUND_WORK", 0)
    monkeypatch.setattr(rounds, "_LEAST_WORK", work)
    helped = 0
    for graph, chromatic in cases():
        for k in (None, chromatic - 1, chromatic):
            result = kc.solve(graph, kc.BranchAndBound(processors=processors, k=k), workers=workers)
            assert result.lower_bound == chromatic
            assert result.k == chromatic or k == chromatic - 1
            helped += sum(result.details.get("nodes", ())[1:]) > 0
    assert helped > 50


@pytest.mark.parametrize(
    "limits", [{"branching": 0}, {"branching": 1}, {"blocked": (2, 6)}, {"blocked": (5, 99)}]
)
def test_a_limited_backtracking_search_claims_only_what_it_has_seen(limits):
    outcomes = set()
    for seed, (graph, chromatic) in enumerate(cases()):
        # The least saturated vertex first makes poor colorings.
        search = kc.BacktrackDSatur(saturation="min", order="random", clique=seed % 2 > 0, **limits)
        result = kc.solve(graph, search, seed=seed)
        assert result.lower_bound <= chromatic
        outcomes.add(result.optimal)
    assert outcomes == {True, False}


def test_an_exact_finish_proves_nothing_about_the_classes_before_it():
    search = kc.XRLF(trials=1, candidates=1, set_limit=0, exact_limit=6)
    results = [(kc.solve(graph, search, seed=1), chromatic) for graph, chromatic in cases()]
    assert all(result.lower_bound <= chromatic for result, chromatic in results)
    assert any(result.k > chromatic for result, chromatic in results)
