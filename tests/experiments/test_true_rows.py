"""A row says only what its own run did, on its own graph and within its limits."""

import dataclasses
import platform
import threading
import time

import networkx as nx
import pytest
from matplotlib.figure import Figure

import kcolorlab as kc
from kcolorlab.experiments import Grid, read_store, workers

CYCLE = nx.cycle_graph(6)
GRAPH = kc.generators.gnp(40, 0.5, seed=1)


def test_a_bound_belongs_to_its_graph():
    def of_the_square(graph):
        return kc.solve(nx.power(graph.to_networkx(), 2))

    measures = {"why": lambda result: len(result.evidence.vertices)}
    runs = kc.sweep(CYCLE, of_the_square, measures=measures)
    outcome = runs[["k", "lower_bound", "why", "optimal", "reason"]]
    assert outcome.values.tolist() == [[3, 2, 2, False, "finished"]]
    assert kc.sweep(nx.cycle_graph(5), lambda graph: kc.solve(graph.to_networkx())).optimal[0]


def test_and_to_its_problem():
    class Sum(kc.Problem):
        def cost(self, colors):
            return int(colors.sum())

    def by_sum(graph):
        result = kc.solve(Sum(graph), kc.IteratedGreedy(), iterations=5, seed=1)
        return dataclasses.replace(result, lower_bound=result.cost)

    runs = kc.sweep(GRAPH, by_sum)
    assert runs.lower_bound[0] == 2 and not runs.optimal[0]


@pytest.mark.parametrize("answer", [kc.solve, lambda graph: [0, 1] * 3])
def test_there_is_no_success_after_the_limit(answer, tmp_path):
    def slow(graph):
        time.sleep(0.05)
        return answer(graph)

    runs = kc.sweep(CYCLE, slow, seconds=0.02, target=2, traces=True, store=tmp_path / "runs")
    for table in (runs, read_store(tmp_path / "runs")):
        assert table[["success", "capped", "reason"]].values.tolist() == [[False, True, "seconds"]]
        assert table.seconds_to_best[0] > 0.02
    ax = kc.plot.time_to_target(runs, target=2, ax=Figure().add_subplot())
    assert not ax.lines[0].get_ydata().any()
    assert kc.sweep(CYCLE, slow, seconds=600, target=2).success[0]


def test_nor_after_the_limit_on_iterations():
    def heedless(graph):
        return kc.solve(graph, kc.IteratedGreedy(), iterations=200, seed=1)

    k = heedless(GRAPH).k
    runs = kc.sweep(GRAPH, heedless, iterations=0, target=k)
    assert runs.k[0] > k and runs.capped[0] and not runs.success[0]


def test_a_functions_own_target_is_not_the_sweeps():
    runs = kc.sweep(GRAPH, lambda graph: kc.solve(graph, "greedy", target=40), target=3)
    assert runs.reason[0] == "finished"


def test_a_large_seed_is_not_rounded_beside_a_graph_without_one():
    graphs = [Grid(kc.generators.gnp, n=5, p=0.5, seed=2**60 + 1), CYCLE]
    assert kc.sweep(graphs, "greedy").graph_seed[0] == 2**60 + 1


def test_no_python_of_the_users_runs_on_the_clock_of_a_built_in_algorithm(monkeypatch):
    slices, company, one_slice = [], [], kc.Run._slice

    def watched(run, *limits):
        if type(run.algorithm) is not kc.TabuCol:
            return one_slice(run, *limits)
        slices.append(run)
        time.sleep(0.002)
        one_slice(run, *limits)
        slices.remove(run)

    def slowly(value):
        for _ in range(3):
            company.append(len(slices))
            time.sleep(0.002)
        return value

    class Own(kc.Algorithm):
        def search(self, job):
            yield slowly(range(job.graph.n))

    monkeypatch.setattr(workers, "usable_cores", lambda: 3)
    monkeypatch.setattr(kc.Run, "_slice", watched)
    chain = kc.Chain(kc.IteratedGreedy(mix={lambda classes: slowly(classes.sizes): 1}))
    runs = kc.sweep(
        Grid(lambda seed: slowly(GRAPH), seed=range(3)),
        ["tabucol", lambda graph: slowly(range(graph.n)), Own(), "tabucol", chain],
        iterations=lambda algorithm: slowly(50_000 if "TabuCol" in algorithm else 2),
        measures={"slow": slowly},
    )
    assert runs.error.isna().all() and set(company) == {0}


def test_built_in_algorithms_run_side_by_side(monkeypatch):
    pair, one_slice = threading.Barrier(2, timeout=60), kc.Run._slice

    def meeting(run, *limits):
        if not run.iterations:
            pair.wait()
        one_slice(run, *limits)

    monkeypatch.setattr(workers, "usable_cores", lambda: 2)
    monkeypatch.setattr(kc.Run, "_slice", meeting)
    assert kc.sweep(GRAPH, "dsatur", seeds=2).error.isna().all()


def test_what_is_found_after_the_limit_counts_nowhere(tmp_path):
    def late(graph):
        time.sleep(0.4)
        return kc.solve(graph, "dsatur")

    class Slows(kc.Algorithm):
        def search(self, job):
            yield range(job.graph.n)
            yield late(job.graph).coloring

    algorithms = {"late": late, "slows": Slows(), "greedy": "greedy"}
    options = {"seconds": 0.25, "store": tmp_path / "runs", "measures": {"own": lambda r: r.k}}
    runs = kc.sweep([GRAPH, CYCLE], algorithms, **options)
    assert runs.cost.fillna(0).tolist()[:2] == runs.k.fillna(0).tolist()[:2] == [0, 40]
    assert runs.own[:2].isna().all() and not runs.optimal[3]
    for table in (runs, read_store(tmp_path / "runs")):
        assert kc.experiments.rank(table).ranks.index.tolist() == ["greedy", "slows", "late"]
        assert kc.experiments.results_table(table)["late", "hits"].tolist() == ["0/1"] * 2
        assert kc.experiments.compare(table, "late", "greedy").losses == 2


def test_a_row_has_its_cpu_time_and_its_machine():
    def waits(graph):
        time.sleep(0.3)
        return range(graph.n)

    def delegates(graph):
        def spin():
            while time.thread_time() < 0.1:
                pass

        (thread := threading.Thread(target=spin)).start()
        thread.join()
        return range(graph.n)

    runs = kc.sweep(GRAPH, [waits, delegates, "dsatur"])
    assert runs.cpu_seconds[0] < runs.seconds[0] and runs.cpu_seconds[1] >= 0.1
    assert all(platform.system() in machine for machine in runs.machine)


def test_scores_of_different_meanings_share_no_axis():
    def wrapped(graph):
        return kc.solve(graph, kc.IteratedGreedy(), iterations=30, seed=1)

    def plot(*algorithms):
        runs = kc.sweep(GRAPH, algorithms, iterations=100, traces=True)
        return kc.plot.convergence(runs, y="score", ax=Figure().add_subplot())

    greedy, partial = kc.IteratedGreedy(mix="reverse"), kc.PartialCol()
    assert len(plot(greedy, wrapped, kc.Chain(kc.DSatur(), kc.IteratedGreedy())).lines) == 3
    chain = kc.Chain(kc.Stage(greedy, iterations=5), partial)
    for algorithms in ([greedy, partial], [wrapped, kc.SImpasse()], [chain]):
        with pytest.raises(ValueError, match="own meaning of score"):
            plot(*algorithms)
    results = [kc.solve(GRAPH, each, iterations=100, seed=1) for each in (greedy, partial)]
    with pytest.raises(ValueError, match="IteratedGreedy and PartialCol"):
        kc.plot.descent(results, y="score")
