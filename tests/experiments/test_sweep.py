import gc
import itertools
import subprocess
import sys
import threading
import time
import weakref
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext
from dataclasses import dataclass
from types import SimpleNamespace

import networkx as nx
import pandas as pd
import pytest

import kcolorlab as kc
from kcolorlab.experiments import Grid, plan, traces

GRAPH = kc.generators.gnp(40, 0.5, seed=1)
PLANTED = Grid(kc.generators.equipartite, n=60, p=0.5, k=[3, 4], seed=[1, 2])


def test_each_row_is_the_run_that_solve_gives():
    table = kc.sweep(
        PLANTED,
        Grid(kc.IteratedGreedy, mix=["reverse", "random"]),
        seeds=[5, 7],
        iterations=3,
        colorings=True,
        traces=True,
    )
    assert len(table) == 16
    for row in table.itertuples():
        graph = kc.generators.equipartite(row.n, row.p, row.graph_k, seed=row.graph_seed)
        result = kc.solve(graph, kc.IteratedGreedy(mix=row.mix), iterations=3, seed=row.seed)
        assert (row.graph, row.m, row.k) == (graph.name, graph.m, result.k)
        assert (row.iterations, row.reason) == (result.iterations, result.reason)
        assert row.colors.tolist() == result.coloring.colors.tolist()
        pd.testing.assert_frame_equal(
            row.trace.to_frame().drop(columns="seconds"), result.trace.drop(columns="seconds")
        )


def test_traces_follow_their_rows_through_a_filter():
    table = kc.sweep(GRAPH, kc.IteratedGreedy(), seeds=3, iterations=30, traces=True)
    last = traces(table[table.seed > 1]).groupby("run").last()
    assert last.seed.to_dict() == {1: 2, 2: 3}
    assert last.k.tolist() == table.k[1:].tolist()
    with pytest.raises(ValueError, match="traces=True"):
        traces(table.drop(columns="trace"))


def test_graphs_come_in_every_form(tmp_path, shared, monkeypatch):
    monkeypatch.setenv("KCOLORLAB_DATA", str(shared / "instances"))
    kc.write(GRAPH, tmp_path / "mine.col")
    unnamed = [nx.cycle_graph(5), nx.cycle_graph(6)]
    graphs = [*unnamed, "myciel3", tmp_path / "mine.col", {"K4": nx.complete_graph(4)}]
    table = kc.sweep([*graphs, Grid(nx.wheel_graph, n=6)], "dsatur")
    assert table.graph.tolist() == [
        "graph",
        "graph #2",
        "myciel3",
        "mine",
        "K4",
        "wheel_graph(n=6)",
    ]
    assert table.n.tolist() == [5, 6, 11, 40, 4, 6]


def test_every_algorithm_sees_the_same_graph_even_from_a_generator_without_a_seed():
    table = kc.sweep(
        lambda: kc.generators.gnp(30, 0.5),
        ["greedy", "dsatur"],
        seeds=4,
        workers=3,
        measures={"edges": lambda result: result.graph.fingerprint},
    )
    assert table.edges.nunique() == 1
    assert kc.sweep(Grid(kc.generators.gnp, n=9, p=0.5), "greedy").graph_seed.tolist() == [1]


def _returns_a_result(graph):
    return kc.solve(graph, kc.DSatur())


def _fails(graph):
    raise RuntimeError("no coloring")


class _Endless(kc.Algorithm):
    def search(self, job):
        while True:
            yield list(range(job.graph.n))


@pytest.mark.filterwarnings("ignore:.*runs failed")
@pytest.mark.parametrize("executor", [nullcontext, lambda: ThreadPoolExecutor(1)])
@pytest.mark.parametrize("algorithm", [kc.IteratedGreedy(), _Endless, _returns_a_result, _fails])
def test_graphs_are_made_late_and_freed_early_without_the_collector(algorithm, executor):
    made, alive = [], []

    def make(seed):
        alive.append(sum(neighbors() is not None for neighbors in made))
        graph = kc.generators.gnp(30, 0.5, seed=seed)
        made.append(weakref.ref(graph.csr[1]))
        return graph

    options = {"seeds": 2, "iterations": 2, "workers": 1}
    kc.sweep(Grid(kc.generators.gnp, n=30, p=0.5), algorithm, **options)  # Compiling keeps frames.
    gc.disable()
    try:
        with executor() as pool:
            kc.sweep(Grid(make, seed=range(4)), algorithm, executor=pool, **options)
    finally:
        gc.enable()
    assert max(alive) <= (pool is not None)  # A pool's thread may not yet have dropped the last.


def test_a_matrix_or_a_table_of_edges_is_one_graph():
    cycle = nx.cycle_graph(5)
    kinds = [nx.to_numpy_array, nx.to_scipy_sparse_array, nx.to_pandas_edgelist]
    graphs = [*(kind(cycle) for kind in kinds), lambda: list(cycle.edges)]
    assert kc.sweep(graphs, "dsatur")[["n", "m", "k"]].values.tolist() == [[5, 5, 3]] * 4
    with pytest.raises(TypeError, match="lambda: edges"):
        kc.sweep(list(cycle.edges), "dsatur")


def test_traces_say_what_was_run_in_any_order_of_columns():
    table = kc.sweep(GRAPH, "dsatur", traces=True)[["k", "algorithm", "trace"]]
    assert traces(table).algorithm.tolist() == ["DSatur"]


def test_a_dicts_keys_are_an_axis():
    assert len(Grid(kc.generators.gnp, n={10: "small", 20: "large"}.keys(), p=0.5)) == 2


def test_limits_and_algorithms_can_depend_on_the_cell():
    def chain(k):
        return kc.Chain(kc.DSatur(), kc.Stage(kc.IteratedGreedy(), target=k))

    table = kc.sweep(
        Grid(kc.generators.equipartite, n=[60, 80], p=0.5, size=20, k=lambda n, size: n // size),
        {"chain": Grid(chain, k=lambda k: k), "own": kc.Stage(kc.IteratedGreedy(), iterations=1)},
        iterations=lambda n, algorithm: 10 * n,
        target="hidden",
    )
    assert table.target.tolist() == table.graph_k.tolist() == [3, 3, 4, 4]
    assert table.max_iterations.tolist() == [600, 1, 800, 1]
    assert table.algorithm_k[::2].tolist() == [3, 4]
    assert "target=4" in table.parameters[2]


def test_a_run_that_misses_its_target_at_a_limit_is_capped():
    algorithms = [kc.IteratedGreedy(), kc.Greedy()]
    table = kc.sweep(GRAPH, algorithms, iterations=5, target=3)
    assert table.capped.tolist() == [True, False]
    assert not table.success.any()
    assert not kc.sweep(GRAPH, algorithms, iterations=5).capped.any()


def test_initial_and_proximity_reach_the_run():
    table = kc.sweep(PLANTED, kc.Greedy(), initial=lambda graph: graph.hidden)
    assert (table.k == table.hidden_k).all()
    table = kc.sweep([PLANTED, GRAPH], "iterated-greedy", iterations=9, proximity=True, traces=True)
    assert ["proximity" in trace.to_frame() for trace in table.trace] == [True] * 4 + [False]


def test_plain_functions_join_like_any_algorithm():
    def outside(graph, strategy):
        assert graph.hidden is None
        return nx.greedy_color(graph.to_networkx(), strategy)

    def nested(graph, seed, iterations=1):
        return kc.solve(graph, kc.IteratedGreedy(), seed=seed, iterations=iterations)

    graph = kc.generators.equipartite(40, 0.5, 9, seed=1)
    algorithms = [Grid(outside, strategy=["DSATUR"]), nested, kc.IteratedGreedy()]
    table = kc.sweep(graph, algorithms, seeds=[4], iterations=20, colorings=True)
    assert table.algorithm.tolist() == ["outside(strategy=DSATUR)", "nested", "IteratedGreedy"]
    assert table.k[0] == len(set(nx.greedy_color(graph.to_networkx(), "DSATUR").values()))
    assert table.iterations.tolist() == [1, 20, 20]
    assert table.colors[1].tolist() == table.colors[2].tolist()


def test_a_function_can_wrap_a_program():
    def program(graph):
        command = [sys.executable, "-S", "-c", f"print(*range({graph.n}))"]
        return subprocess.run(command, capture_output=True, check=True).stdout.split()

    assert kc.sweep(GRAPH, program).k.tolist() == [GRAPH.n]


def test_runs_do_not_share_an_algorithms_state():
    both_started = threading.Barrier(2, timeout=30)

    class Stateful(kc.Algorithm):
        def search(self, job):
            self.mine = mine = job.rng.permutation(job.graph.n)
            both_started.wait()
            job.details["kept"] = self.mine is mine
            yield self.mine

    table = kc.sweep(GRAPH, Stateful(), seeds=2, workers=2, measures=lambda result: result.details)
    assert table.kept.all()


@dataclass(frozen=True)
class Raises(kc.Algorithm):
    def search(self, job):
        yield 1 / 0


@pytest.mark.parametrize(
    ("algorithm", "message"),
    [
        (Raises(), "ZeroDivisionError"),
        (lambda graph: [0] * graph.n, "have the same color"),
        (lambda graph: None, "returned None"),
        (lambda graph: sys.exit(3), "SystemExit: 3"),
        (lambda graph: kc.Greedy(), "returned an algorithm"),
        (Grid(kc.IteratedGreedy, kempe_every=lambda n: -n), "kempe_every must be"),
    ],
)
def test_a_failing_run_is_recorded_and_the_sweep_goes_on(algorithm, message):
    with pytest.warns(UserWarning, match=f"1 of 2 runs failed.*{message}"):
        table = kc.sweep(GRAPH, [algorithm, "greedy"], workers=1)
    assert table.reason.tolist() == ["error", "finished"]
    assert table.k.isna().tolist() == [True, False]


def test_a_graph_that_cannot_be_made_fails_only_its_own_runs():
    with pytest.warns(UserWarning, match="2 of 4 runs failed.*k must be"):
        table = kc.sweep(Grid(kc.generators.flat, n=9, p=0.5, k=[10, 3]), "greedy", seeds=2)
    assert table.error.isna().tolist() == [False, False, True, True]


def test_a_failing_measure_keeps_the_run():
    with pytest.warns(UserWarning, match="in a measure: KeyError"):
        table = kc.sweep(GRAPH, "greedy", measures={"x": lambda result: result.details["x"]})
    assert table.reason[0] == "finished"


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"graphs": []}, "at least one graph"),
        ({"graphs": 3}, "takes graphs"),
        ({"graphs": "DSJC250.6"}, "did you mean"),
        ({"graphs": "absent.col"}, "no graph file"),
        ({"graphs": Grid(kc.generators.gnp, n=3)}, "needs a value for p"),
        ({"algorithms": {}}, "at least one algorithm"),
        ({"algorithms": "dsatr"}, "did you mean 'dsatur'"),
        ({"algorithms": None}, "takes algorithms"),
        ({"algorithms": lambda graph, depth: 0}, "needs a value for 'depth'"),
        ({"algorithms": Grid(kc.IteratedGreedy, kempe_every=[1, -1])}, "kempe_every must be"),
        ({"seeds": 0}, "seeds must be"),
        ({"seeds": 10**10}, "more than 10,000,000 runs"),
        ({"seeds": range(10**30)}, "more than 10,000,000 runs"),
        ({"graphs": Grid(nx.path_graph, n=range(10**5)), "seeds": 1000}, "more than 10,000,000"),
        ({"depends_on": "absent.txt"}, "does not exist"),
        ({"depends_on": 3}, "takes files and folders"),
        ({"seeds": []}, "no values"),
        ({"seeds": [1, 1]}, "given twice"),
        ({"seconds": -1}, "seconds must be"),
        ({"target": "best"}, "'hidden'"),
        ({"target": lambda k: k}, "asks for 'k'; it can have graph, problem, n, m"),
        ({"measures": ["k"]}, "dict of functions"),
        ({"measures": {"k": lambda result: 1}}, "name of a column"),
        ({"workers": 0}, "workers must be"),
        ({"executor": 4}, "executor must be"),
    ],
)
def test_bad_input_is_refused_with_its_cause(change, message):
    with pytest.raises((ValueError, TypeError, FileNotFoundError), match=message):
        kc.sweep(**{"graphs": GRAPH, "algorithms": "greedy", **change})


def test_a_grid_refuses_misspelled_and_empty_axes():
    with pytest.raises(ValueError, match="did you mean 'kempe_every'"):
        Grid(kc.IteratedGreedy, kempe_evry=[1])
    with pytest.raises(ValueError, match="no values"):
        Grid(kc.generators.gnp, n=[], p=0.5)


@pytest.mark.parametrize("values", [range(10**10), range(2**16), itertools.repeat(1)])
def test_a_huge_grid_is_refused(values):
    with pytest.raises(ValueError, match="more than 10,000,000 runs"):
        Grid(kc.generators.equipartite, n=values, p=values, k=values, seed=values)


def test_time_left_is_judged_by_the_runs_done_and_not_by_those_stored(monkeypatch, tmp_path):
    options = {"store": tmp_path / "runs", "workers": 1}
    kc.sweep(GRAPH, "greedy", seeds=50, **options)
    shown, plans, carry_out = [], [], plan.Plan.carry_out

    def look(result):
        shown.append(plans[0]._progress())
        return {}

    monkeypatch.setattr(plan, "time", SimpleNamespace(monotonic=lambda: 30 * len(shown)))
    monkeypatch.setattr(plan.Plan, "carry_out", lambda *x: plans.append(x[0]) or carry_out(*x))
    kc.sweep(GRAPH, "greedy", seeds=99, measures=look, **options)
    assert shown[59] == ("59 of 99 runs, about 0:20:00 left", 59 / 99)


def test_no_graph_is_made_while_the_others_fill_their_share_of_memory(monkeypatch):
    monkeypatch.setattr(plan, "free_memory", lambda: 0)
    monkeypatch.setattr(plan, "usable_cores", lambda: 1)
    running, company = set(), []

    def slow(graph):
        running.add(graph.n)
        time.sleep(0.05)
        company.append(len(running))
        running.remove(graph.n)
        return range(graph.n)

    kc.sweep(Grid(nx.path_graph, n=[3, 4, 5]), slow, workers=3)
    assert company == [1, 1, 1]


def test_a_long_sweep_shows_its_bar(monkeypatch, capsys):
    monkeypatch.setattr("kcolorlab.search.progress._DELAY", 0)
    kc.sweep(GRAPH, lambda graph: time.sleep(0.2) or range(graph.n), progress=True)
    assert "of 1 runs" in capsys.readouterr().err
