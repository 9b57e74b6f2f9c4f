"""The fast kernels do what the textbook algorithms do."""

import itertools

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import kcolorlab as kc
from kcolorlab import textbook
from kcolorlab.algorithms.parts import fixed_k
from kcolorlab.kernels.local import impasse
from kcolorlab.kernels.primitives.arrays import UNCOLORED
from kcolorlab.textbook import last


def graphs(most):
    densities = st.sampled_from([0.15, 0.3, 0.5, 0.7, 0.9])
    return st.builds(kc.generators.gnp, st.integers(2, most), densities, seed=st.integers(0, 999))


@given(graphs(70))
def test_rlf_gives_the_same_coloring(graph):
    fast = kc.solve(graph, kc.RLF())
    assert fast.coloring.to_dict() == last(textbook.rlf(graph.to_dict())).colors


@given(graphs(22))
def test_backtracking_gives_the_same_coloring(graph):
    fast = kc.solve(graph, kc.BacktrackDSatur(), iterations=10**6)
    assert fast.optimal
    assert fast.coloring.to_dict() == last(textbook.backtracking_dsatur(graph.to_dict())).colors


@pytest.mark.parametrize("seed", range(8))
def test_backtracking_improves_on_dsatur_by_the_same_colorings(seed):
    graph = kc.generators.gnp(32, 0.5, seed=seed)
    steps = list(textbook.backtracking_dsatur(graph.to_dict()))
    found = [step for step in steps[:-1] if step.vertex is None]
    fast = kc.solve(graph, kc.BacktrackDSatur(), iterations=10**6)
    assert fast.trace.k.tolist() == [step.k for step in found]
    assert fast.coloring.to_dict() == found[-1].colors


def peeled(graph, cutoff):
    classes = []
    while graph:
        members = last(textbook.independent_set(graph, cutoff=cutoff)).colors
        classes.append(sorted(members))
        graph = {v: set(graph[v]) - members.keys() for v in graph if v not in members}
    return classes


@given(graphs(20).filter(lambda graph: graph.m), st.integers(1, 4))
def test_maxis_peels_the_same_sets(graph, cutoff):
    fast = kc.solve(graph, kc.Maxis(cutoffs=[(0, cutoff)], order="in-order"))
    assert fast.coloring.classes() == peeled(graph.to_dict(), cutoff)


def test_maxis_peels_the_same_sets_when_the_candidates_take_several_words():
    graph = kc.generators.gnp(150, 0.5, seed=1)
    fast = kc.solve(graph, kc.Maxis(cutoffs=[(0, 2)], order="in-order"))
    assert fast.coloring.classes() == peeled(graph.to_dict(), 2)


def walk(monkeypatch, module, maker, graph, algorithm, moves):
    """Run an algorithm move by move, and return each assignment that its kernel comes to."""
    made, states, make = [], [], getattr(module, maker)

    def look():
        colors = {v: c for v, c in enumerate(made[-1].colors.tolist()) if c != UNCOLORED}
        if [colors] != states[-1:]:
            states.append(colors)

    def spy(*args):
        made.append(make(*args))
        look()
        return made[-1]

    monkeypatch.setattr(module, maker, spy)
    run = kc.Run(graph, algorithm, seed=1)
    for _ in range(moves):
        run.step()
        if made:
            look()
    return states


@pytest.mark.parametrize(("spread", "delta"), [(1, 0.0), (1, 2.0), (10, 0.5)])
@pytest.mark.parametrize("seed", range(3))
def test_each_move_of_tabucol_is_the_best_that_the_tabu_list_allows(
    monkeypatch, seed, spread, delta
):
    graph, k = kc.generators.gnp(24, 0.5, seed=seed), 4
    neighbors, algorithm = graph.to_dict(), kc.TabuCol(k=k, delta=delta, tenure_spread=spread)
    states = walk(monkeypatch, fixed_k, "new_conflicts", graph, algorithm, 150)
    assert len(states) > 120

    def count(colors):
        return next(textbook.tabucol(neighbors, k, initial=colors)).state["conflicts"]

    def troubled(colors):
        return [v for v in neighbors if colors[v] in [colors[u] for u in neighbors[v]]]

    fewest, tabu_until = count(states[0]), {}
    for move, (before, after) in enumerate(itertools.pairwise(states)):
        (vertex,) = [v for v in neighbors if before[v] != after[v]]
        assert vertex in troubled(before)
        left = {
            (v, c): count(before | {v: c})
            for v in troubled(before)
            for c in range(k)
            if c != before[v]
        }
        # The tenure's random part is hidden: a move is surely free after its longest.
        free = [m for m in left if tabu_until.get(m, -spread) + spread <= move or left[m] < fewest]
        if free:
            assert count(after) <= min(left[m] for m in free)
            assert tabu_until.get((vertex, after[vertex]), -1) < move or count(after) < fewest
        if not delta:
            twin = last(textbook.tabucol(neighbors, k, moves=1, initial=before))
            assert count(after) == twin.state["conflicts"]
        tabu_until[vertex, before[vertex]] = move + int(delta * len(troubled(before)))
        fewest = min(fewest, count(after))


@pytest.mark.parametrize("temperature", [0.001, 100])
@pytest.mark.parametrize("seed", range(3))
def test_each_move_of_the_impasse_search_is_one_that_its_twin_can_make(
    monkeypatch, seed, temperature
):
    # The clique needs 6 colors, so the search stays at k = 5.
    graph = nx.disjoint_union(nx.complete_graph(6), nx.gnp_random_graph(6, 0.5, seed=seed))
    graph.add_edges_from((v, v + 6) for v in range(6))
    neighbors, k = kc.Graph.from_networkx(graph).to_dict(), 5
    without_chains = kc.SImpasse(temperature=temperature, coldest=temperature, mu=1e9)
    states = walk(monkeypatch, impasse, "new_state", graph, without_chains, 80)[
        2:
    ]  # Once k is set.
    assert len(states) > 3
    for before, after in itertools.pairwise(states):
        options = {"moves": 1, "temperature": temperature, "initial": before}
        tries = (last(textbook.impasse(neighbors, k, seed=i, **options)) for i in range(500))
        assert any(step.colors == after for step in tries)
