import functools
import pickle

import networkx as nx
import numpy as np
import pytest

import kcolorlab as kc
from kcolorlab.proofs.bounds import towers
from kcolorlab.proofs.bounds.towers import search_towers
from tests.graphs import colorable_by_sat, complete, cone, cycle, shuffled, wheel
from tests.proofs.bounds.steps import fresh_piece

MILLISECOND = 1_000_000


def best_tower(graph, *, work, enough=np.inf, seed=1):
    piece = fresh_piece(graph, bound=2)
    for step in search_towers(piece, np.random.default_rng(seed)):
        if (work := work - step // 2) <= 0 or piece.bound >= enough:
            break
    return piece


def small_graph(seed):
    """A random graph under up to two cones, with some edges added or removed."""
    rng = np.random.default_rng(seed)
    depths = rng.integers(1, 5, seed % 3)
    n = rng.integers(*[(5, 13), (4, 9), (2, 5)][len(depths)])
    graph = kc.generators.gnp(n, rng.uniform(0.3, 0.7), seed=seed)
    if seed % 30 == 1:
        graph = cycle(7).complement()
    graph = functools.reduce(cone, depths, graph)
    edges = rng.permutation(graph.edges)[rng.choice([0, 0, 1, 2]) :]
    strays = [rng.choice(graph.n, 2, replace=False) for _ in range(rng.choice([0, 0, 3]))]
    return shuffled(kc.Graph.from_edges([*edges, *strays], graph.n), seed)


def test_an_exact_solver_confirms_the_bound_on_thousands_of_graphs(monkeypatch):
    deep = 0
    for seed in range(2000):
        monkeypatch.setattr(towers, "STEP_WORK", 2 * MILLISECOND if seed % 4 else 50)
        graph = small_graph(seed)
        tower = best_tower(graph, work=2 * MILLISECOND, seed=seed)
        if not (evidence := tower.evidence):
            continue
        if evidence.method == "mycielski":
            assert all(v in graph.neighbors(u) for u, v in evidence.edges)
            assert set(np.ravel(evidence.edges)) == set(evidence.vertices)
            graph = kc.Graph.from_edges(evidence.edges)
            deep += any(copies and len(copies[0]) > 2 for _, copies in evidence.cones)
        assert not colorable_by_sat(graph, tower.bound - 1), seed
    assert deep > 30


def test_a_deep_cone_over_the_complement_of_a_7_cycle_adds_nothing():
    base = cycle(7).complement()
    assert not colorable_by_sat(base, 3) and colorable_by_sat(cone(base, 3), 4)
    assert best_tower(cone(base, 3), work=100 * MILLISECOND).bound == 4


@pytest.mark.parametrize("depths", [(2, 2, 2, 2, 2), (3, 1, 4), (1, 5, 2), (30, 7), (4, 3, 1, 1)])
@pytest.mark.parametrize("base", [complete(2), complete(5), cycle(9)], ids=["edge", "K5", "C9"])
def test_a_tower_is_found_under_any_numbering_and_inside_a_larger_graph(base, depths):
    tower = functools.reduce(cone, depths, base)
    n, rng = tower.n, np.random.default_rng(1)
    host = kc.generators.gnp(n, 3 / n, seed=1).edges + n
    ties = np.column_stack([rng.integers(0, n, n), np.arange(n, 2 * n)])
    graph = shuffled(kc.Graph.from_edges(np.concatenate([tower.edges, host, ties])))
    expected = kc.chromatic_number(base) + len(depths)
    assert best_tower(graph, work=500 * MILLISECOND, enough=expected).bound == expected


def test_the_portfolio_proves_every_benchmark_graph_of_the_kind(shared):
    best_known = kc.catalogue().best_known
    names = [name for name in best_known.index if "Ins" in name or "myciel" in name]
    assert len(names) == 30
    for name in names:
        graph = shuffled(kc.read(shared / "instances" / f"{name}.col"))
        result = kc.solve(graph, iterations=1000, seed=1)
        assert result.lower_bound == result.k == best_known[name], name


def test_a_large_wheel_is_a_cone_over_an_odd_cycle():
    result = kc.solve(shuffled(wheel(30_001)), iterations=1000, seed=1)
    assert str(result) == "4 colors (optimal)"
    assert result.evidence.base.method == "odd cycle" and len(result.evidence.edges) == 60_002


def test_a_large_clique_under_a_tower_takes_few_steps_and_lists_no_edges():
    apart = cone(cycle(5), 2).complement().edges
    graph = kc.Graph.from_edges(apart, 2011).complement()
    evidence = best_tower(graph, work=20 * MILLISECOND, enough=2004).evidence
    assert len(evidence.cones) + (3 if evidence.base.method == "odd cycle" else 2) == 2004
    assert len(pickle.dumps(evidence.renamed(range(2011)))) < 100_000


def test_evidence_still_takes_and_gives_plain_edges():
    assert kc.Evidence("mycielski", "", (1, 2), ((1, 2),)).renamed("abc").edges == (("b", "c"),)
    assert kc.Evidence("sat", "").edges == ()
    network = nx.relabel_nodes(nx.mycielski_graph(6), str)
    network.add_edges_from(nx.path_graph(map(str, range(46, 60))).edges)
    evidence = kc.solve(network, iterations=1000, seed=1).evidence
    assert isinstance(evidence.edges, tuple) and len(evidence.edges) == 236
    assert pickle.loads(pickle.dumps(evidence)) == evidence
