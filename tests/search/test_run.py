import pickle
import signal
from dataclasses import dataclass

import networkx as nx
import pytest

import kcolorlab as kc
from kcolorlab.search import progress
from tests.graphs import assert_proper

GRAPH = kc.generators.gnp(100, 0.5, seed=1)
IG = kc.IteratedGreedy()


@pytest.mark.parametrize(
    ("limits", "reason"),
    [
        ({"iterations": 7}, "iterations"),
        ({"stall": 7}, "stall"),
        ({"seconds": 0.01}, "seconds"),
        ({"target": 19}, "target"),
        ({"target": 3, "iterations": 1e3}, "iterations"),
        ({"target": 3}, "stall"),
        ({}, "stall"),
    ],
)
def test_the_reason_names_the_limit(limits, reason):
    assert kc.solve(GRAPH, IG, seed=1, **limits).reason == reason


def test_a_given_limit_replaces_the_default():
    assert kc.solve(GRAPH, IG, iterations=30_000, seed=1).iterations == 30_000


def test_a_drawn_seed_is_reported():
    first = kc.solve(GRAPH, IG, iterations=20)
    assert kc.solve(GRAPH, IG, iterations=20, seed=first.seed).coloring == first.coloring


@pytest.mark.parametrize(
    "limits",
    [
        {"seconds": -1},
        {"iterations": 1.5},
        {"stall": 0},
        {"target": 0},
        {"seed": -1},
        {"workers": 0},
    ],
)
def test_a_bad_limit_is_named(limits):
    with pytest.raises(ValueError, match=next(iter(limits))):
        kc.solve(GRAPH, IG, **limits)


def test_initial_is_verified_and_may_be_a_networkx_dict():
    graph = nx.cycle_graph("abcde")
    assert kc.solve(graph, IG, initial=nx.greedy_color(graph), iterations=0).k == 3
    with pytest.raises(kc.ColoringError, match="'a' and 'b' are neighbors"):
        kc.solve(graph, IG, initial=dict.fromkeys(graph, 0))


def test_a_constructive_algorithm_stopped_early_finishes_greedily():
    result = kc.solve(GRAPH, kc.DSatur(), iterations=30)
    assert_proper(GRAPH, result.coloring)
    assert (result.iterations, result.trace.source.tolist()) == (30, ["greedy completion"])


def test_only_live_parameters_can_be_set():
    with pytest.raises(ValueError, match="did you mean 'mix'"):
        kc.Run(GRAPH, IG).set(mixx={})
    with pytest.raises(ValueError, match="cannot change during a run"):
        kc.Run(GRAPH, kc.DSatur()).set(ties="uncolored")


def test_a_result_survives_pickling():
    result = pickle.loads(pickle.dumps(kc.solve(GRAPH, IG, iterations=5)))
    assert kc.solve(result.graph, IG, initial=result, iterations=0).coloring == result.coloring


def test_the_progress_bar_goes_to_stderr(monkeypatch, capsys):
    monkeypatch.setattr(progress, "_DELAY", 0.0)
    kc.solve(GRAPH, IG, iterations=100, progress=True)
    shown = capsys.readouterr()
    assert shown.out == "" and "iterated-greedy:" in shown.err


@dataclass(frozen=True)
class Scripted(kc.Algorithm):
    colorings: tuple = ()
    presses: int = 0

    def search(self, job):
        assert job.graph.hidden is None and job.graph.name is None
        yield from self.colorings
        for _ in range(self.presses):
            signal.raise_signal(signal.SIGINT)
        while True:
            yield None


class TestOwnAlgorithms:
    graph = kc.generators.equipartite(6, 1.0, 3, seed=1)

    def test_the_best_coloring_is_kept(self):
        result = kc.solve(self.graph, Scripted((range(6), self.graph.hidden, range(6))), stall=5)
        assert (result.k, result.iterations, result.trace.k.tolist()) == (3, 7, [6, 3])

    def test_a_result_counts_as_its_coloring(self):
        assert kc.solve(self.graph, Scripted((kc.solve(self.graph),)), iterations=1).k == 3

    def test_a_wrong_coloring_is_refused(self):
        with pytest.raises(kc.ColoringError, match="Scripted gave a bad coloring"):
            kc.solve(self.graph, Scripted(([0] * 6,)))

    @pytest.mark.parametrize("presses", [1, 2])
    def test_ctrl_c_returns_the_best(self, presses):
        before = signal.signal(signal.SIGINT, signal.default_int_handler)
        result = kc.solve(self.graph, Scripted((self.graph.hidden,), presses), seconds=600)
        assert (result.k, result.reason) == (3, "interrupted")
        assert signal.signal(signal.SIGINT, before) is signal.default_int_handler


class TestChain:
    def test_each_stage_keeps_its_limits_and_hands_on_its_coloring(self):
        chain = kc.Chain(kc.Stage(IG, iterations=10), kc.Stage(kc.Tabu(), target=16), IG)
        result = kc.solve(GRAPH, chain, seed=1)
        stages = result.details["stages"]
        assert [stage["reason"] for stage in stages] == ["iterations", "target", "stall"]
        assert stages[0]["iterations"] == 10 and result.k <= stages[1]["k"] == 16
        assert result.iterations == sum(stage["iterations"] for stage in stages)

    def test_the_last_link_runs_to_the_limits_of_the_run(self):
        result = kc.solve(GRAPH, kc.Chain(kc.DSatur(), IG), iterations=20_000, seed=1)
        assert (result.iterations, result.reason) == (20_000, "iterations")

    def test_a_run_that_ends_in_its_first_link_has_no_finished_stages(self):
        chain = kc.Chain(kc.Stage(IG, iterations=1000), kc.Tabu())
        assert kc.solve(GRAPH, chain, iterations=5, seed=1).details["stages"] == ()

    def test_a_stall_ends_each_link_in_turn(self):
        result = kc.solve(GRAPH, kc.Chain(IG, kc.TabuCol()), stall=300, seed=1)
        assert [stage["reason"] for stage in result.details["stages"]] == ["stall", "stall"]

    def test_the_target_ends_the_whole_chain(self):
        result = kc.solve(GRAPH, kc.Chain(IG, kc.TabuCol()), target=19, seed=1)
        assert result.reason == "target" and "tabucol" not in set(result.trace.source)

    def test_a_proof_ends_it_too(self):
        result = kc.solve(nx.petersen_graph(), kc.Chain(kc.Chain(kc.BacktrackDSatur()), IG))
        assert (str(result), result.reason) == ("3 colors (optimal)", "optimal")


@pytest.mark.parametrize("name", kc.ALGORITHMS)
def test_a_target_above_the_number_of_vertices_is_met_at_once(name):
    for algorithm in (name, kc.Chain(name)):
        assert kc.solve(nx.petersen_graph(), algorithm, target=11, seed=1).reason == "target"
    run = kc.Run(nx.petersen_graph(), name, seed=1)
    run.step(10**6, target=10**30)
    assert run.k
