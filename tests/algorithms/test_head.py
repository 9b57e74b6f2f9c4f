import numpy as np
import pytest

import kcolorlab as kc
from kcolorlab.kernels.local.crossover import crossed
from kcolorlab.kernels.primitives.rng import new_rng
from tests.graphs import assert_proper, complete, conflicts


def child_of(first, second, k, seed=0):
    parents = (np.array(parent, np.int32) for parent in (first, second))
    return crossed(*parents, k, new_rng(np.random.default_rng(seed)))


def test_the_crossover_takes_each_parents_largest_remaining_class_in_turn():
    first, second = [0, 0, 0, 0, 1, 1, 1, 2, 2], [2, 2, 2, 0, 1, 0, 1, 1, 0]
    # The second parent's class 2 lies within the first class taken, so its class 1 is largest.
    child = child_of(first, second, 3)
    assert child[[0, 1, 2, 3, 4, 6, 7]].tolist() == [0, 0, 0, 0, 1, 1, 1]
    assert 2 in child[[5, 8]]


@pytest.mark.parametrize("seed", range(5))
def test_parents_with_one_partition_pass_it_on(seed):
    rng = np.random.default_rng(seed)
    colors = rng.integers(0, 7, 60)
    child = child_of(colors, rng.permutation(7)[colors], 7, seed)
    assert ((child[:, None] == child) == (colors[:, None] == colors)).all()


def test_leftover_vertices_are_spread_over_all_colors():
    rows, columns = np.divmod(np.arange(900), 30)
    sizes = np.bincount(child_of(rows % 3, columns % 3, 3))
    # Of a grid of nine blocks, three, two and two are inherited; 200 vertices are left over.
    assert (sizes - [300, 200, 200] > 40).all()


def test_head_reaches_a_k_that_its_tabu_search_alone_does_not():
    graph, head = kc.generators.gnp(200, 0.5, seed=1), kc.Head(k=25, moves=1000)
    result = kc.solve(graph, head, iterations=2000, seed=1)
    assert_proper(graph, result.coloring)
    assert (result.k, result.reason) == (25, "finished")
    assert kc.solve(graph, kc.TabuCol(k=25), iterations=1000, seed=1).k > 25


def test_a_failure_reports_its_best_child():
    graph = kc.generators.gnp(100, 0.5, seed=1)
    result = kc.solve(graph, kc.Head(k=10, moves=300), iterations=25, seed=1)
    attempt = result.attempt
    assert (attempt.k, attempt.conflicts) == (10, conflicts(graph, attempt.colors))
    assert attempt.conflicts == result.trace.conflicts.min() < result.trace.conflicts.max()


def moves_of_each_child(graph, k, generations):
    run, made = kc.Run(graph, kc.Head(k=k, adaptive=True), iterations=generations, seed=1), [0]
    while not run.done:
        run.step()
        made.append(run.details["moves"])
    return np.diff(made) // 2


@pytest.mark.parametrize(("k", "moves"), [(5, 2000), (40, 6000), (100, 9000)])
def test_adaptive_moves_start_from_k(k, moves):
    assert moves_of_each_child(complete(k + 1), k, 1).tolist() == [moves]


@pytest.mark.parametrize(("likeness", "moves"), [(0.95, 2500), (0.75, 2000), (0.4, 1500)])
def test_a_stall_changes_the_moves_if_the_parents_are_close_or_far(likeness, moves, monkeypatch):
    monkeypatch.setattr("kcolorlab.algorithms.head._likeness", lambda *_: likeness)
    monkeypatch.setattr("kcolorlab.algorithms.head._PATIENCE", 3)
    # The first generation reaches the one conflict that cannot be avoided.
    assert moves_of_each_child(complete(6), 5, 5).tolist() == [2000] * 4 + [moves]
