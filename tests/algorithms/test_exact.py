import networkx as nx
import pytest
from hypothesis import given

import kcolorlab as kc
from tests.graphs import chromatic_by_brute_force, graphs

EXACT = [
    kc.BacktrackDSatur(),
    kc.BacktrackDSatur(clique=True, ties="uncolored", order="random"),
    kc.BacktrackDSatur(saturation="min"),
    kc.BranchAndBound(),
    kc.BranchAndBound(processors=4),
    kc.Hybrid(processors=4),
    kc.XRLF(),
]


@pytest.mark.parametrize("algorithm", EXACT, ids=repr)
@given(graph=graphs(13))
def test_agrees_with_brute_force(algorithm, graph):
    result = kc.solve(graph, algorithm, seed=1)
    assert result.optimal
    assert result.k == chromatic_by_brute_force(graph)


@given(graph=graphs(40))
def test_without_branching_it_is_dsatur(graph):
    for ties in ("order", "uncolored"):
        plain = kc.solve(graph, kc.DSatur(ties=ties))
        assert (
            kc.solve(graph, kc.BacktrackDSatur(branching=0, ties=ties)).coloring == plain.coloring
        )


@pytest.mark.parametrize("limits", [{"branching": 1}, {"blocked": (0, 100)}])
def test_a_limited_search_claims_no_proof(limits):
    result = kc.solve(kc.generators.mycielski(4), kc.BacktrackDSatur(**limits))
    assert (result.k, result.optimal, result.reason) == (5, False, "finished")


def test_processors_share_the_tree_without_losing_or_repeating_a_node():
    graph = kc.generators.mycielski(5)
    best = kc.solve(graph, kc.DSatur())
    alone = kc.solve(graph, kc.BranchAndBound(), initial=best, seconds=600)
    shared = kc.solve(graph, kc.BranchAndBound(processors=5), initial=best, seconds=600)
    assert alone.optimal and shared.optimal
    assert sum(shared.details["nodes"]) == alone.iterations
    assert min(shared.details["nodes"]) > 0


def test_hybrid_credits_both_parts(shared):
    graph = kc.read(shared / "instances" / "le450_15a.col")
    result = kc.solve(graph, kc.Hybrid(), iterations=500, target=15, seed=1)
    assert {"s-impasse", "branch-and-bound"} <= set(result.trace.source)
    assert (len(result.details["nodes"]), len(result.details["moves"])) == (8, 23)


def test_tree_searches_state_their_limit():
    with pytest.raises(ValueError, match="up to 32,767 vertices"):
        kc.solve(kc.Graph.from_edges([(0, 1)], n=40_000), kc.BranchAndBound())


@pytest.mark.parametrize("kind", [kc.BranchAndBound, kc.Hybrid])
@pytest.mark.parametrize("short", [2, 1, 0, -1])
def test_a_first_target_is_met_or_refuted(kind, short):
    graph = kc.generators.gnp(45, 0.5, seed=1)
    chromatic = kc.solve(graph, kc.BranchAndBound()).k
    result = kc.solve(graph, kind(k=chromatic - short), iterations=1000, seed=1)
    assert result.iterations < 1000
    assert result.lower_bound == min(chromatic - short + 1, chromatic)
    assert result.optimal or short > 0


def test_an_unpruned_clique_search_finds_the_largest_clique():
    graph = kc.generators.gnp(90, 0.7, seed=1)

    def bound(**options):
        return kc.solve(graph, kc.BacktrackDSatur(clique=True, branching=0, **options)).lower_bound

    largest = nx.max_weight_clique(graph.to_networkx(), weight=None)[1]
    assert bound(clique_cutoffs=(0, 90)) == largest
    assert bound(clique_cutoffs=(0, 90), clique_backtrack_limit=90) == bound(clique_cutoffs=(0, 1))
    assert bound(clique_cutoffs=(0, 1), clique_sort_limits=(0, 0)) < bound(clique_cutoffs=(0, 1))
    with pytest.raises(ValueError, match="clique=True"):
        kc.BacktrackDSatur(clique_cutoffs=(0, 2))
