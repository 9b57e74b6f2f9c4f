"""What the kernels keep up move by move equals a recount."""

import numpy as np
import pytest

import kcolorlab as kc
from kcolorlab.core.graph import adjacency
from kcolorlab.kernels.local import impasse, tabucol
from kcolorlab.kernels.local.perturbation import iterated_tabucol, new_perturbing
from kcolorlab.kernels.primitives.conflicts import new_conflicts
from kcolorlab.kernels.primitives.ledger import new_ledger
from kcolorlab.kernels.primitives.rng import new_rng
from kcolorlab.kernels.primitives.tabu_list import new_tabu_wheel
from tests.graphs import conflicts


def advance(kernel, ledger, steps, *args):
    ledger.meter.work, ledger.meter.events = 10**12, 0
    ledger.meter.max_iteration = ledger.meter.iteration + steps
    kernel(ledger, *args)


def recount(graph, colors, k, weights):
    table = np.zeros((k + 1, graph.n), int)
    for u, v in (graph.edges.T, graph.edges.T[::-1]):
        np.add.at(table, (colors[u], v), weights[u])
    return table[:k]


@pytest.mark.parametrize("bits", [True, False])
@pytest.mark.parametrize(
    ("n", "p", "k", "width"), [(70, 0.5, 7, 1), (150, 0.9, 35, 1), (600, 0.5, 3, 2)]
)
def test_conflict_counts(bits, n, p, k, width):
    graph, rng = kc.generators.gnp(n, p, seed=1), np.random.default_rng(1)
    arrays, ledger = adjacency(graph, bits=bits), new_ledger(n)
    state = new_conflicts(arrays, rng.integers(0, k, n), k)
    assert state.counts.itemsize == width
    tools = tabucol.new_tools(state, new_tabu_wheel(state, 10 + n), new_rng(rng))
    for _ in range(5):
        advance(tabucol.tabucol, ledger, 200, state, tools, tabucol.TabuRules(10, 0.5, 0.1))
        table = recount(graph, state.colors, k, np.ones(n, int))
        own, listed = table[state.colors, np.arange(n)], state.unsettled[: state.totals.unsettled]
        assert (state.counts[:, :n] == table).all()
        assert sorted(listed) == np.flatnonzero(own).tolist()
        assert (state.rows[: len(listed), :k] == table[:, listed].T).all()
        assert (state.own[: len(listed)] == own[listed]).all()
        assert state.totals.conflicts == conflicts(graph, state.colors)
        assert state.totals.fewest_conflicts == conflicts(graph, state.best_colors)


def test_a_color_left_is_tabu_for_just_its_tenure():
    graph, rng = kc.generators.gnp(40, 0.5, seed=1), np.random.default_rng(1)
    arrays, ledger = adjacency(graph, bits=True), new_ledger(40)
    state = new_conflicts(arrays, rng.integers(0, 4, 40), 4)
    tabu, free_at = new_tabu_wheel(state, 41), np.zeros((40, 4), int)
    rest = (tabucol.new_tools(state, tabu, new_rng(rng)), tabucol.TabuRules(1, 0.5, 0.2))
    for move in range(1, 400):
        before, tenure = state.colors.copy(), int(0.5 * state.totals.unsettled)
        advance(tabucol.tabucol, ledger, 1, state, *rest)
        (vertex,) = np.flatnonzero(before != state.colors)
        free_at[vertex, before[vertex]] = move + tenure
        expected = (free_at > move) | (np.arange(4) == state.colors[:, None])
        assert ((tabu.blocked[:, :4] != 0) == expected).all()


def test_counts_widen_as_a_class_grows():
    graph = kc.generators.equipartite(520, 0.9, 4, seed=1)
    initial = graph.hidden.colors * 3 + np.arange(520) % 3
    for kind in (kc.TabuCol, kc.IteratedLocalSearch):
        result = kc.solve(graph, kind(), initial=initial, target=4, iterations=10**5, seed=1)
        assert result.coloring.sizes.tolist() == [130] * 4


@pytest.mark.parametrize(("p", "bits"), [(0.5, True), (0.1, True), (0.1, False)])
def test_impasse_weights(p, bits):
    graph, k = kc.generators.gnp(100, p, seed=1), int(20 * p + 1)
    arrays, ledger = adjacency(graph, bits=bits), new_ledger(100)
    state = impasse.new_state(arrays, np.arange(100), new_rng(np.random.default_rng(1)))
    while state.annealing.k > k:
        impasse.drop_smallest_class(arrays, state)
    rules = impasse.AnnealRules(np.array([5.0, 1.0]), 100, 3, 0.02)
    for _ in range(10):
        advance(impasse.anneal, ledger, 500, arrays, rules, state)
        left_out = np.flatnonzero(state.colors < 0)
        assert (state.table[:k, :100] == recount(graph, state.colors, k, graph.degrees)).all()
        assert sorted(state.impasse[: state.annealing.left_out]) == left_out.tolist()
        assert state.annealing.cost == graph.degrees[left_out].sum()
        assert conflicts(graph, np.where(state.colors < 0, -1 - np.arange(100), state.colors)) == 0


@pytest.mark.parametrize("kind", ["dsat", "random"])
@pytest.mark.parametrize(("gamma", "count"), [(0.001, 1), (0.25, 2)])
@pytest.mark.parametrize("stalled", [False, True])
def test_a_perturbation_recolors_whole_classes_and_no_more(kind, gamma, count, stalled):
    graph, rules = kc.generators.gnp(80, 0.5, seed=1), tabucol.TabuRules(10, 0.5, 0.0)
    plan = kc.IteratedLocalSearch(perturbation=kind, gamma=gamma, ls_iter=1)._plan(80, 10)
    plan.ends_at, plan.redraw_after = 80, 0 if stalled else plan.redraw_after

    def colors_after_a_spell(kernel, *more):
        state = new_conflicts(adjacency(graph), np.arange(80) % 10, 10)
        tabu = new_tabu_wheel(state, 50, bursts=True)
        tools = tabucol.new_tools(state, tabu, np.ones(1, np.uint64))
        advance(kernel, new_ledger(80), 80, state, tools, rules, *more)
        assert state.totals.conflicts == conflicts(graph, state.colors)
        return state.colors

    before = colors_after_a_spell(tabucol.tabucol)
    after = colors_after_a_spell(iterated_tabucol, new_perturbing(80, 10, plan, rules))
    emptied = set(before[before != after])
    assert list(before != after) == [color in emptied for color in before]
    assert len(emptied) == count and (emptied != set(range(10 - count, 10))) == stalled


def test_a_perturbation_takes_no_time_on_the_tabu_list():
    graph, rng = adjacency(kc.generators.gnp(40, 0.5, seed=1)), np.ones(1, np.uint64)
    before, ledger = np.arange(40, dtype=np.int32) % 4, new_ledger(40)
    state = new_conflicts(graph, before, 4)
    tabu, rules = new_tabu_wheel(state, 20, bursts=True), tabucol.TabuRules(1, 0.25, 0.0)
    tools = tabucol.new_tools(state, tabu, rng)
    tabucol.move_to(state, tools, rules, (before + 1) % 4)
    assert tabu.blocked[np.arange(40), before].all()  # 40 moves, each with a tenure of about 10.
    advance(tabucol.tabucol, ledger, 10, state, tools, tabucol.TabuRules(1, 0.0))
    assert np.count_nonzero(tabu.blocked[:, :4]) == 40  # Each vertex's own color alone.
