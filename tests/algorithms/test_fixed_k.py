import pytest

import kcolorlab as kc
from tests.graphs import assert_proper, complete, conflicts

KINDS = [kc.Tabu, kc.TabuCol, kc.MinConflicts, kc.IteratedLocalSearch, kc.LotterySearch]
GRAPH = kc.generators.gnp(80, 0.5, seed=1)


@pytest.mark.parametrize("kind", KINDS)
class TestAtK:
    def test_ends_on_reaching_k(self, kind):
        k = kc.solve(GRAPH, kc.DSatur()).k - 1
        result = kc.solve(GRAPH, kind(k=k), seed=1)
        assert (result.k, result.reason, result.attempt) == (k, "finished", None)

    @pytest.mark.parametrize("k", [1, 2, 8])
    def test_a_failure_gives_a_valid_coloring_and_the_attempt(self, kind, k):
        result = kc.solve(GRAPH, kind(k=k), iterations=2000, seed=1)
        assert_proper(GRAPH, result.coloring)
        assert result.attempt.k == k > result.attempt.colors.max()
        assert result.attempt.conflicts == conflicts(GRAPH, result.attempt.colors) > 0
        assert result.attempt.conflicts == result.trace.conflicts.min()
        assert f"k = {k} was not reached" in str(result)

    def test_more_colors_than_vertices(self, kind):
        assert kc.solve(kc.Graph.from_edges([(0, 1), (1, 2)]), kind(k=40)).k == 2
        assert kc.solve(complete(1), kind(k=40)).coloring.colors.tolist() == [0]

    def test_descends_without_k(self, kind):
        result = kc.solve(GRAPH, kind(), iterations=50_000, seed=1)
        assert result.k <= result.trace.k.iloc[0] - 2
        assert result.attempt.k == result.k - 1


def test_tabu_steps_k_up():
    result = kc.solve(complete(8), kc.Tabu(k=4, patience=50, step_ups=2), seed=1)
    assert result.trace.trying.dropna().unique().tolist() == [4, 5, 6]
    assert (result.k, result.reason, result.attempt.k) == (8, "stall", 4)


def test_tabu_aims_straight_at_a_target():
    trace = kc.solve(GRAPH, kc.Tabu(), target=14, seed=1).trace
    assert set(trace.trying.dropna()) == {14}


def test_greedy_tabu_alternates():
    result = kc.solve(GRAPH, kc.GreedyTabu(greedy_stall=20, patience=500), seed=1)
    is_tabu = result.trace.source == "tabu"
    assert (is_tabu != is_tabu.shift()).sum() > 3
    assert result.reason == "finished"


def test_local_search_perturbs_on_schedule_and_gives_up_by_the_papers_rule():
    algorithm = kc.IteratedLocalSearch(k=4, ls_iter=2, f_end=10)
    result = kc.solve(complete(8), algorithm, seed=1)
    assert (result.iterations, result.reason) == (10 * 4 * 8, "stall")
    assert result.details["perturbations"] == 19


def test_tabus_greedy_finish_turns_a_near_miss_into_a_coloring():
    graph = kc.generators.equipartite(200, 0.5, 10, seed=1)
    settings = {"k": 9, "patience": 2000, "step_ups": 0}
    plain = kc.solve(graph, kc.Tabu(**settings), seed=1)
    finished = kc.solve(graph, kc.Tabu(**settings, greedy_finish=True), seed=1)
    assert finished.k < plain.k == kc.solve(graph, kc.DSatur()).k
    assert finished.iterations == plain.iterations
    with pytest.raises(ValueError, match="needs patience"):
        kc.Tabu(greedy_finish=True)


def test_the_lotterys_schedule_beats_either_end_of_it():
    def colors(p, n, **alphas):
        graph, search = kc.generators.gnp(n, p, seed=1), kc.LotterySearch(**alphas)
        return kc.solve(graph, search, iterations=500_000, seed=1).k

    assert colors(0.9, 200) < colors(0.9, 200, alpha_start=4)
    assert colors(0.1, 500) < colors(0.1, 500, alpha_end=10)
