"""What every algorithm promises."""

import dataclasses
import gc
import pickle
import threading
import weakref

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings

import kcolorlab as kc
from kcolorlab.search import run as run_module
from tests.graphs import assert_proper, chromatic_by_brute_force, complete, graphs, wheel

VARIANTS = [
    kc.Greedy(order="smallest-last", choice="stir", kempe=True),
    kc.IteratedGreedy(choices={"first": 1, "random": 1, "stir": 1}, kempe_every=3),
    kc.XRLF(trials=1, set_limit=5, exact_limit=6),
    kc.BacktrackDSatur(branching=1, clique=True, saturation="min", blocked=(3, 5)),
    kc.BacktrackDSatur(clique=True, clique_cutoffs=(0, 1), clique_sort_limits=(90, 40)),
    kc.Maxis(sort_limits=(75, 30)),
    kc.Tabu(k=3, patience=20),
    kc.Tabu(k=3, patience=20, step_ups=1, greedy_finish=True),
    kc.GreedyTabu(start="maxis", greedy_stall=5, patience=30),
    kc.SImpasse(processors=3),
    kc.BranchAndBound(processors=3),
    kc.LmXRLFLottery(global_sets=2, local_sets=2, remaining_edges=200),
    kc.IteratedLocalSearch(ls_iter=1, accept=0.5, gamma=0.3),
    kc.IteratedLocalSearch(ls_iter=1, perturbation="random"),
    kc.IteratedLocalSearch(ls_iter=1, perturbation="directed"),
    kc.Chain(kc.RLF(), kc.Stage(kc.IteratedGreedy(), stall=10), kc.TabuCol()),
]
AWKWARD = {
    "empty": kc.Graph.from_edges([]),
    "one vertex": kc.Graph.from_edges([], n=1),
    "no edges": kc.Graph.from_edges([], n=5),
    "one edge": kc.Graph.from_edges([(1, 2)], n=4),
    "complete": complete(7),
    "odd wheel": wheel(9),
    "disconnected": kc.Graph.from_networkx(
        nx.disjoint_union(nx.petersen_graph(), nx.cycle_graph(5))
    ),
    "over 255 colors": kc.generators.gnp(300, 0.999, seed=1),
    "degrees over 255": wheel(601),
    "large classes": kc.generators.equipartite(900, 0.5, 3, seed=1),
    "sparse": kc.generators.gnp(5000, 0.001, seed=1),
}
MEDIUM = kc.generators.gnp(90, 0.5, seed=1)


@pytest.fixture(params=[*(kind() for kind in kc.ALGORITHMS.values()), *VARIANTS], ids=repr)
def algorithm(request):
    return request.param


def budget(algorithm):
    """Enough iterations to get through each phase: few if they are rounds."""
    in_rounds = algorithm.name in ("head", "portfolio") or getattr(algorithm, "processors", 1) > 1
    return 2 if in_rounds else 100 if algorithm.name == "iterated-greedy" else 3000


def test_colors_awkward_graphs(algorithm):
    for graph in AWKWARD.values():
        result = kc.solve(graph, algorithm, iterations=budget(algorithm), seed=1)
        assert_proper(graph, result.coloring)
        assert result.lower_bound <= result.k == result.trace.k.iloc[-1]
        assert result.trace.k.is_monotonic_decreasing


@settings(max_examples=12)
@given(graph=graphs(11))
def test_claims_only_true_bounds(algorithm, graph):
    result = kc.solve(graph, algorithm, iterations=budget(algorithm), seed=2)
    assert_proper(graph, result.coloring)
    assert result.lower_bound <= chromatic_by_brute_force(graph) <= result.k


def test_a_seed_repeats_however_the_work_is_sliced(algorithm, monkeypatch):
    total = budget(algorithm)
    whole = kc.solve(MEDIUM, algorithm, iterations=total, seed=3, workers=2)
    monkeypatch.setattr(run_module, "_FIRST_WORK", 3000)
    monkeypatch.setattr(run_module, "_MOST_WORK", 7000)
    run = kc.Run(MEDIUM, algorithm, iterations=total, seed=3, workers=1)
    while not run.done:
        run.step(total // 7 + 1)
        run.result()
    sliced = run.result()
    assert (sliced.coloring, sliced.iterations) == (whole.coloring, whole.iterations)
    assert sliced.trace.drop(columns="seconds").equals(whole.trace.drop(columns="seconds"))
    assert whole.iterations <= total


def test_never_worse_than_initial(algorithm):
    graph = kc.generators.flat(120, 0.5, 13, seed=1)
    for iterations in (0, 1, budget(algorithm)):
        assert kc.solve(graph, algorithm, initial=graph.hidden, iterations=iterations).k <= 13


def test_keeps_a_time_limit(algorithm, monkeypatch):
    """On a clock that ticks once a slice, so that a busy machine cannot fail the test."""
    slices, advance = [], kc.Run._slice

    def tick(run, *limits):
        advance(run, *limits)
        slices.append(run)
        run._clock.total = float(len(slices))

    monkeypatch.setattr(kc.Run, "_slice", tick)
    monkeypatch.setattr(run_module, "_FIRST_WORK", 1000)
    graph = kc.generators.gnp(400, 0.5, seed=1)
    result = kc.solve(graph, algorithm, seconds=1, seed=1)
    assert len(slices) == 1
    assert result.reason == "seconds" or algorithm == kc.Greedy()
    assert_proper(graph, result.coloring)


def test_another_thread_can_interrupt_it(algorithm):
    run = kc.Run(MEDIUM, algorithm, iterations=10**15, seed=1)
    threading.Timer(0.03, run.interrupt).start()
    result = run.finish()
    assert result.reason == "interrupted" or run.done
    assert_proper(MEDIUM, result.coloring)


def test_is_blind_to_names_and_hidden_colorings(algorithm):
    planted = kc.generators.equipartite(70, 0.5, 9, seed=4)
    bare = kc.Graph.from_edges(planted.edges, planted.n, name="DSJC1000.5")
    one, other = (
        kc.solve(g, algorithm, iterations=budget(algorithm), seed=1) for g in (planted, bare)
    )
    assert one.coloring == other.coloring


def test_a_finished_run_lets_go_of_its_graph_at_once(algorithm):
    kc.solve(MEDIUM, algorithm, iterations=budget(algorithm), seed=1)  # Compiling keeps frames.
    graph = kc.generators.gnp(90, 0.5, seed=1)
    arrays = weakref.ref(graph.csr[1])
    gc.disable()
    try:
        kc.solve(graph, algorithm, iterations=budget(algorithm), seed=1, workers=1)
        del graph
        assert arrays() is None
    finally:
        gc.enable()


def test_is_a_plain_value(algorithm):
    assert pickle.loads(pickle.dumps(algorithm)) == algorithm
    assert eval(repr(algorithm), {**vars(kc), "np": np}) == algorithm
    assert hash(algorithm) == hash(pickle.loads(pickle.dumps(algorithm)))
    with pytest.raises(dataclasses.FrozenInstanceError):
        algorithm.anything = 1


@pytest.mark.parametrize("name", kc.ALGORITHMS)
def test_each_parameter_has_help_and_a_check(name):
    kind = kc.ALGORITHMS[name]
    assert "iteration" in kind.__doc__
    for field in dataclasses.fields(kind):
        assert field.metadata["help"]
        with pytest.raises((TypeError, ValueError)):
            kind(**{field.name: "nonsense"})
