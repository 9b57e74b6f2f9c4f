"""The variants as problems: in `solve`, under a user's search, and against every coloring."""

import itertools
import random
import signal
import threading

import networkx as nx
import numpy as np
import pytest

import kcolorlab as kc
from kcolorlab import problems
from kcolorlab.problems import variant
from kcolorlab.problems.variant import Allowance, Variant
from kcolorlab.problems.variants import demand


def sitting(graph):
    return dict(enumerate([[v] for v in graph] + [[*edge] for edge in graph.edges]))


def weights(rng, things):
    return {each: rng.choice([0, 0.25, 1, 7]) for each in things}


def some_colors(rng, graph):
    return {vertex: rng.randrange(2) for vertex in graph}


MAKERS = {
    "conflict": lambda r, g: problems.LeastConflict(g, 2, weights=weights(r, g.edges)),
    "uncolored": lambda r, g: problems.LeastUncolored(g, 2, weights=weights(r, g)),
    "lists": lambda r, g: problems.ListColoring(g, {v: r.sample("rgb", 2) for v in g}),
    "fixed": lambda r, g: problems.Precoloring(g, {0: "red", 1: "blue"}),
    "fixed, k": lambda r, g: problems.Precoloring(g, {0: 1, 1: 0}, 2),
    "equitable": lambda r, g: problems.Equitable(g),
    "equitable, k": lambda r, g: problems.Equitable(g, r.randint(2, 3)),
    "balanced": lambda r, g: problems.Balanced(g, 3, weights=weights(r, g)),
    "moves": lambda r, g: problems.FewestMoves(g, some_colors(r, g)),
    "moves, k": lambda r, g: problems.FewestMoves(g, some_colors(r, g), 3),
    "slots": lambda r, g: problems.Timetabling(sitting(g), forbidden={0: [1]}),
    "clashes": lambda r, g: problems.Timetabling(sitting(g), 2, fixed={0: 2}),
    "previous": lambda r, g: problems.Timetabling(sitting(g), [0, 1], previous=some_colors(r, g)),
}


def valid_costs(problem):
    n, palette = problem.graph.n, problem.palette
    for colors in itertools.product(range(-1, len(palette) if palette else n), repeat=n):
        try:
            yield problem.cost(problem.verified(np.array(colors)).colors)
        except kc.ColoringError:
            continue


@pytest.mark.parametrize("name", MAKERS)
def test_answers_and_bounds_agree_with_every_coloring(name):
    for seed in range(25):
        rng = random.Random(seed)
        graph = nx.gnp_random_graph(rng.randint(2, 4), 0.7, seed)
        graph.add_edge(0, 1)
        problem = MAKERS[name](rng, graph)
        if not (costs := list(valid_costs(problem))):
            with pytest.raises(problems.ImpossibleError):
                kc.solve(problem, seed=seed)
            continue
        result = kc.solve(problem, iterations=3, seed=seed)
        assert problem.lower_bound() <= result.lower_bound <= min(costs) <= result.cost
        # A demand that is refuted is searched no further, and a repair may prefer a new color.
        is_refuted = problem.measure == "unmet demands" and result.lower_bound > 0
        assert result.cost == min(costs) or is_refuted or name == "moves"


class RandomColors(kc.Algorithm):
    def search(self, job):
        while True:
            yield job.rng.integers(len(job.problem.palette), size=job.graph.n)


def test_a_users_search_solves_a_variant_and_a_plain_one_refuses():
    problem = problems.LeastConflict(nx.cycle_graph(5), 2)
    assert kc.solve(problem, RandomColors(), iterations=50, seed=1).cost == 1
    with pytest.raises(TypeError, match="these do: variant-search"):
        kc.solve(problem, "dsatur")
    with pytest.raises(TypeError, match="does not take the problem FewestColors"):
        kc.solve(problem.graph, problems.VariantSearch())


@pytest.mark.parametrize(
    ("make", "colors", "message"),
    [
        (lambda g: problems.LeastConflict(g, 2), [0, 1, 2, 0], "go from 0 to 1"),
        (lambda g: problems.LeastConflict(g, 2), [0, 1, -1, 0], "vertex 2 has no color"),
        (lambda g: problems.LeastUncolored(g, 2), [-1, -1, 1, 1], "2 and 3 are neighbors"),
        (
            lambda g: problems.ListColoring(g, {0: ["a"], 1: ["b"]}),
            [1, 0, 1, 0],
            "0 may not have color 1",
        ),
        (lambda g: problems.Precoloring(g, {3: 0}, 2), [0, 1, 0, 1], "3 may not have color 1"),
        (lambda g: problems.Equitable(nx.empty_graph(g)), [0, 1, 0, 0], "differ by one"),
        (lambda g: problems.Timetabling(sitting(g), 2, seats=6), [0, 0, 0, 1], "too few seats"),
        (lambda g: problems.Timetabling(sitting(g), fixed={0: 2}), [0, 1, 0, 1], "may not have 1"),
    ],
)
def test_each_check_names_what_is_wrong(make, colors, message):
    with pytest.raises(kc.ColoringError, match=message):
        make(nx.path_graph(4)).verified(colors)


def test_an_impossible_demand_is_a_bound_above_zero():
    result = kc.solve(problems.Equitable(nx.star_graph(5), 2), seed=1)
    assert result.cost >= result.lower_bound == 1
    assert "vertex 0 is a neighbor" in str(result.evidence)


def test_an_answer_has_the_trace_of_its_run():
    graph = kc.generators.gnp(150, 0.5, seed=1)
    found = problems.least_conflict(graph, 8, iterations=5, seed=1)
    run = kc.Run(problems.LeastConflict(graph, 8), iterations=5, seed=1)
    while not run.done:
        run.step()
    costs = found.trace["cost"].tolist()
    assert costs == sorted(set(costs), reverse=True) and costs[0] > costs[-1] == found.cost
    assert found.result.coloring == run.result().coloring
    again = kc.solve(found.result.problem, initial=found.result, iterations=1, seed=2)
    assert again.cost <= found.cost


@pytest.mark.parametrize(
    "call",
    [
        lambda g: problems.equitable_coloring(g, seconds=1000),
        lambda g: problems.timetable(sitting(g), seats=900, fixed={0: 2}, seconds=1000),
        lambda g: problems.repair(g, [0] * len(g), seconds=1000),
    ],
)
def test_ctrl_c_in_the_first_stage_still_gives_an_answer(call, monkeypatch):
    def search(portfolio, job, search=kc.Portfolio.search):
        for step in search(portfolio, job):
            signal.raise_signal(signal.SIGINT)
            yield step

    monkeypatch.setattr(kc.Portfolio, "search", search)
    monkeypatch.setattr(demand, "rounds", lambda *_, **__: iter(()))
    found = call(nx.gnp_random_graph(120, 0.5, 1))
    assert found.reason == "interrupted" and not found.conflicts


def in_a_search(action, **limits):
    class Probe(Variant):
        def cost(self, colors):
            return 1

        def _search(self, job):
            job.details["answer"] = action(job, run)
            yield from ()

    run = kc.Run(Probe([(0, 1)]), **limits)
    return run.finish().details["answer"]


def test_ctrl_c_does_not_wait_for_a_library():
    released = threading.Event()

    def slow(job, run):
        return variant.waiting_for(job, lambda: (run.interrupt(), released.wait(60)))

    assert in_a_search(lambda job, _: variant.waiting_for(job, abs, -3)) == 3
    with pytest.raises(TypeError):
        in_a_search(lambda job, _: variant.waiting_for(job, abs, "text"))
    assert in_a_search(slow) is None
    released.set()


def test_a_search_too_large_for_the_time_left_is_not_begun():
    assert not in_a_search(lambda job, _: variant.can_begin(job, 10**12), seconds=1000)
    assert in_a_search(lambda job, _: variant.can_begin(job, 10**12), iterations=5)


def test_shares_nest():
    def shares(job, _):
        with job.within(0.5), job.within(0.5):
            job.count(5)
            inner = job.share(1).iterations
        return inner, job.share(1).iterations

    assert in_a_search(shares, iterations=100) == (20, 95)


def test_the_time_before_the_search_counts(monkeypatch):
    limits = Allowance(seconds=100, seed=1)
    monkeypatch.setattr("time.perf_counter", lambda: 1e12)
    result = limits.solve(problems.LeastConflict(nx.complete_graph(9), 3))
    assert (result.reason, result.iterations) == ("seconds", 0)
