import itertools
from types import SimpleNamespace

import networkx as nx
import numpy as np
import pytest
from hypothesis import given

import kcolorlab as kc
from kcolorlab.algorithms.parts.rounds import Crew
from kcolorlab.algorithms.portfolio import algorithm, methods, schedule
from kcolorlab.algorithms.portfolio.rebuilding import Rebuilding
from kcolorlab.proofs.piece import Piece
from tests.graphs import assert_proper, chromatic_by_brute_force, graphs

LATER = {0: [4, 5, 7], 1: [3, 6, 8], 2: [3, 7, 8], 3: [4, 6], 4: [5, 6], 5: [7, 8]}
UNIQUE = kc.Graph.from_edges([(u, v) for u in LATER for v in LATER[u]])


def union(*parts):
    return kc.Graph.from_networkx(nx.disjoint_union_all(part.to_networkx() for part in parts))


def test_optimal_agrees_with_brute_force_on_thousands_of_graphs():
    for seed, (n, p) in zip(
        range(3000), itertools.cycle(itertools.product(range(5, 13), (0.2, 0.4, 0.6, 0.8)))
    ):
        graph = kc.generators.gnp(n, p, seed=seed)
        result = kc.solve(graph, seed=seed)
        assert result.optimal and result.k == chromatic_by_brute_force(graph)


@pytest.mark.parametrize("prover", [methods.search_sat, methods.search_tree])
@given(one=graphs(14), other=graphs(14))
def test_each_exact_method_settles_the_core_by_itself(prover, one, other):
    graph = union(one, other)
    chromatic = max(chromatic_by_brute_force(one), chromatic_by_brute_force(other))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(algorithm, "SMALL", 0)
        patch.setattr(algorithm, "for_solving", lambda piece: [(prover, 1, 1)])
        assert kc.chromatic_number(graph, seed=1) == chromatic
        assert kc.is_colorable(graph, chromatic, seed=1)
        assert not chromatic or not kc.is_colorable(graph, chromatic - 1, seed=1)


def test_a_guess_is_not_the_minimum():
    assert str(kc.solve(UNIQUE, kc.DSatur())) == "4 colors (at least 2)"
    assert sorted(kc.is_colorable(UNIQUE, 3).coloring.classes()) == [
        [0, 3, 8],
        [1, 4, 7],
        [2, 5, 6],
    ]


def test_many_components_are_each_improved():
    graph = union(*[UNIQUE] * 40, kc.Graph.from_edges([(0, 1)], n=3))
    result = kc.solve(graph, seed=1)
    assert_proper(graph, result.coloring)
    assert str(result) == "3 colors (optimal)"


@pytest.mark.parametrize(
    ("graph", "method"),
    [
        (nx.cycle_graph([f"v{i}" for i in range(101)]), "odd cycle"),
        (nx.relabel_nodes(nx.lollipop_graph(6, 60), str), "clique"),
        (nx.relabel_nodes(nx.mycielski_graph(7), str), "mycielski"),
    ],
)
def test_the_evidence_is_a_subgraph_that_needs_as_many_colors(graph, method):
    result = kc.solve(graph, iterations=300, seed=1)
    evidence = result.evidence
    assert result.optimal and evidence.method == method
    assert all(graph.has_edge(*edge) for edge in evidence.edges)
    if method == "odd cycle":
        assert nx.is_path(graph, [*evidence.vertices, evidence.vertices[0]])
    assert kc.solve(graph.subgraph(evidence.vertices), "dsatur").k == result.k


def test_a_large_bipartite_graph_takes_no_round():
    edges = np.random.default_rng(1).integers(0, 100_000, (400_000, 2)) * 2 + [0, 1]
    result = kc.solve(kc.Graph.from_edges(edges))
    assert (str(result), result.iterations) == ("2 colors (optimal)", 0)


def test_a_run_repeats_from_its_rounds_on_any_number_of_threads():
    graph = kc.generators.gnp(200, 0.5, seed=1)
    first = kc.solve(graph, seconds=0.5, seed=5, workers=2)
    again = kc.solve(graph, iterations=first.iterations, seed=5, workers=1)
    assert (again.coloring, again.lower_bound) == (first.coloring, first.lower_bound)


def test_it_finds_a_hidden_coloring():
    graph = kc.generators.flat(300, 0.5, 22, seed=1)
    assert kc.solve(graph, iterations=300, target=22, seed=1).k == 22


def test_unknown_cannot_pass_for_no():
    graph = kc.generators.gnp(300, 0.5, seed=1)
    answer = kc.is_colorable(graph, 25, seconds=0.05)
    assert (answer.status, answer.coloring) == ("unknown", None)
    with pytest.raises(kc.Undecided, match="unknown whether 25 colors suffice"):
        bool(answer)
    with pytest.raises(kc.Undecided) as undecided:
        kc.chromatic_number(graph, seconds=0.05)
    assert_proper(graph, undecided.value.result.coloring)


def test_an_exact_clique_and_a_search_around_it_settle_a_large_geometric_graph(shared):
    result = kc.solve(kc.read(shared / "instances" / "r1000.5.col"), iterations=600, seed=1)
    assert (result.k, result.optimal, result.evidence.method) == (234, True, "clique")


def test_the_opening_is_the_best_of_the_cheap_starts():
    starts = (kc.Greedy(order="largest-first"), kc.Greedy(order="smallest-last"), kc.DSatur())
    winners = set()
    for seed in range(40):
        graph = kc.generators.geometric(150, 0.4, seed=seed)
        counts = [kc.solve(graph, start).k for start in starts]
        assert kc.solve(graph, iterations=0, seed=1).k == min(counts)
        winners.add(counts.index(min(counts)))
    assert {1, 2} <= winners


def test_the_work_moves_to_a_method_that_gains(monkeypatch):
    def vain(piece, _):
        while True:
            yield piece.turn_work

    def gaining(piece, _):
        for turn in itertools.count():
            if turn % 4 == 0:
                piece.offer(np.maximum(np.arange(400), turn // 4 + 1))
            yield piece.turn_work

    monkeypatch.setitem(methods.NAMES, vain, "vain")
    monkeypatch.setitem(methods.NAMES, gaining, "gaining")
    monkeypatch.setattr(schedule, "compile_missing", lambda *_: None)
    piece = Piece(kc.Graph.from_edges([(0, 399)]), np.arange(400), 2, np.arange(0))
    line_up = [(gaining, 0.5, 1), *[(vain, 2, 10)] * 8]
    turns = schedule.Schedule(piece, line_up, np.random.default_rng(1), 1)
    threads = Crew(SimpleNamespace(workers=1), 2)
    for _ in range(200):
        turns.run_round(threads, 2)
    assert turns.shares()["gaining"] > 0.45  # One thread of two, from a thirtieth of the work.


def test_rebuilding_leaves_a_coloring_that_its_parts_cannot_improve(shared):
    lines = (shared / "instances" / "pauli" / "N2.txt").read_text().split()
    letters = np.array([list(line) for line in lines])
    overlaps = np.isin(letters, ["X", "Y"]).astype(np.float32) @ np.isin(letters, ["Z", "Y"]).T
    graph = kc.Graph.from_edges(np.argwhere(np.triu((overlaps + overlaps.T) % 2)))
    parts = kc.Chain(kc.XRLF(), kc.Stage(kc.IteratedGreedy(), stall=2000), kc.TabuCol())
    stuck = kc.solve(graph, parts, iterations=500_000, seed=1)
    limits = {"iterations": 2_000_000, "target": stuck.k - 2}
    assert kc.solve(graph, Rebuilding(), initial=stuck, seed=1, **limits).reason == "target"
