"""A `Problem` goes wherever a graph does, and all that follows goes by its cost."""

import math
import multiprocessing
import pickle
import re
import shutil
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pandas as pd
import pytest

import kcolorlab as kc
from kcolorlab.experiments import Grid, compare, rank, read_store, results_table, summarize

pytestmark = pytest.mark.filterwarnings("error:.*runs failed")

QUEEN, GRAPH = kc.generators.queen(5), kc.generators.gnp(30, 0.5, seed=1)
# The 2-coloring of these two stars has the sum 12, and the best 3-coloring 11.
STARS = kc.Graph.from_edges([(0, 1), (0, 2), (0, 3), (0, 4), (1, 5), (1, 6), (1, 7)])
TWO, THREE = [0, 1, 1, 1, 1, 0, 0, 0], [1, 2, 0, 0, 0, 0, 0, 0]
CELL = """
class Sum(kc.Problem):
    def __init__(self, graph, scale=1):
        super().__init__(graph)
        self.scale = scale

    def cost(self, colors):
        return self.scale * int((colors + 1).sum())
"""


def defined(cell=CELL):
    exec(cell, notebook := {"__name__": "__main__", "kc": kc})
    return notebook["Sum"]


Sum = defined()


class Both(kc.Algorithm):
    def search(self, job):
        yield from (TWO, THREE)


def test_a_row_is_the_run_that_solve_gives_and_its_result_comes_back(tmp_path):
    options = {"iterations": 20, "store": tmp_path / "runs", "measures": {"own": lambda r: r}}
    for _ in range(2):
        runs = kc.sweep([Sum(GRAPH, 0.1), Sum(QUEEN, -1)], "iterated-greedy", seeds=2, **options)
        for row in runs.itertuples():
            result = kc.solve(row.own.problem, iterations=20, seed=row.seed)
            assert (row.problem, row.cost, row.k) == ("Sum", result.cost, result.k)
            assert (row.own.cost, str(row.own)) == (row.cost, str(result))
            assert row.lower_bound == -math.inf and not row.optimal
    assert sorted(read_store(tmp_path / "runs").cost) == sorted(runs.cost)


def test_the_target_and_the_time_to_the_best_go_by_cost():
    runs = kc.sweep(Sum(STARS), Both(), seeds=[1], target=11)
    assert runs[["k", "cost", "success", "iterations_to_best"]].values.tolist() == [
        [3, 11, True, 2]
    ]
    assert not kc.sweep(Sum(STARS), Both(), target=10).success[0]
    assert kc.sweep(Sum(STARS, -1), Both(), target=lambda problem: 12 * problem.scale).k[0] == 2


def test_summaries_go_by_cost():
    algorithms = {"two": lambda graph: TWO, "three": lambda graph: THREE}
    runs = kc.sweep(Grid(Sum, graph=STARS, scale=[1, 0.25]), algorithms)
    assert summarize(runs)["mean"].tolist() == [12, 11, 3, 2.75]
    assert compare(runs, "three", "two").wins == 2 and rank(runs).ranks["three"] == 1
    table = pickle.loads(pickle.dumps(results_table(runs)))
    table["published", "cost"] = [10, 3]
    assert re.findall(r"textbf\{(.*?)\}", kc.plot.latex(table, width="natural")) == ["10", "2.75"]


def test_a_number_of_colors_is_never_set_beside_another_cost():
    runs = kc.sweep([Sum(QUEEN), QUEEN], "greedy")
    assert runs.graph.tolist() == ["queen5_5 (Sum)", "queen5_5"] and runs.cost[1] == runs.k[1]
    assert results_table(runs)["best known"].fillna(0).tolist() == [0, 5]
    alone = kc.sweep(Sum(QUEEN), ["greedy", "iterated-greedy"], iterations=1)
    assert "best known" not in results_table(alone)
    for target in ("best_known", "hidden"):
        with pytest.warns(UserWarning, match=f"target='{target}' needs"):
            assert "best_known" not in kc.sweep(Sum(QUEEN), "greedy", target=target)
    for summary in (results_table, summarize, rank):
        with pytest.raises(ValueError, match="several problems on queen5_5"):
            summary(pd.concat([alone, runs[1:]]))


@pytest.mark.parametrize("tabu", [kc.Tabu(), Grid(kc.Tabu, k=[5, 6])])
def test_an_algorithm_that_does_not_take_a_problem_is_refused_before_any_run(tabu):
    ran = []
    with pytest.raises(TypeError, match="does not take the problem Sum"):
        kc.sweep([QUEEN, Sum(GRAPH)], [ran.append, tabu])
    assert not ran


@pytest.mark.parametrize(
    ("given", "tabu"),
    [(lambda: Sum(GRAPH), kc.Tabu()), (Sum(GRAPH), Grid(kc.Tabu, k=lambda n: n))],
)
def test_or_fails_its_runs_if_either_is_made_during_the_sweep(given, tabu):
    with pytest.warns(UserWarning, match="1 of 2 runs failed.*does not take the problem Sum"):
        kc.sweep(given, ["greedy", tabu])


def test_no_two_problems_share_a_stored_run(tmp_path):
    edited = defined(CELL.replace("colors + 1", "colors + 2"))
    problems = [STARS, Sum(STARS), Sum(STARS, 2), Sum(STARS, 10**30), edited(STARS)]
    for problem, cost in zip(problems * 2, [2, 11, 22, 11 * 10**30, 19] * 2, strict=True):
        assert kc.sweep(problem, Both(), store=tmp_path / "runs").cost[0] == cost
    kc.sweep(defined()(STARS), Both(), store=tmp_path / "runs")
    assert read_store(tmp_path / "runs").graph.nunique() == len(read_store(tmp_path / "runs")) == 5


def test_colors_keep_their_gaps_and_a_function_may_ask_for_the_problem():
    class Bounded(Sum):
        def lower_bound(self):
            return 11

    def exact(problem):
        return kc.solve(problem, Both())

    gaps = np.array(TWO) * 5
    options = {"colorings": True, "measures": {"colors_again": lambda r: r.coloring.colors}}
    runs = kc.sweep(Bounded(STARS), [lambda graph, problem: gaps, exact], **options)
    assert runs.colors[0].tolist() == runs.colors_again[0].tolist() == gaps.tolist()
    assert runs.optimal.tolist() == [False, True] and runs.iterations[1] == 2
    assert kc.sweep(Sum(STARS), lambda graph: gaps, initial=THREE).cost[0] == 11


@pytest.mark.parametrize("kind", ["processes", "dask"])
def test_a_notebooks_problem_goes_to_any_worker(kind):
    if kind == "dask":
        client = pytest.importorskip("distributed").Client
        executor = client(n_workers=1, threads_per_worker=1, dashboard_address=None)
    else:
        executor = ProcessPoolExecutor(1, multiprocessing.get_context("spawn"))
    problems = [Sum(GRAPH, 3), defined(CELL.replace("+ 1", "+ 2"))(GRAPH), GRAPH]
    with executor:
        runs = kc.sweep(problems, "greedy", executor=executor)
    assert runs.cost.tolist() == kc.sweep(problems, "greedy").cost.tolist()


def test_tuning_goes_by_cost():
    pytest.importorskip("optuna")

    def make(colors):
        return lambda graph: colors

    train, test = Sum(STARS), Sum(kc.Graph.from_edges(STARS.edges[1:], n=8))
    tuning = kc.experiments.tune(make, {"colors": [TWO, THREE]}, train=train, test=test, trials=8)
    assert tuning.parameters == {"colors": THREE} and tuning.scores == {"tuned": 11}


def test_joined_tables_keep_their_costs_apart():
    one, other = (kc.sweep(Sum(QUEEN, scale), "greedy", seeds=[scale]) for scale in (1, 2))
    with pytest.raises(ValueError, match="several problems"):
        summarize(pd.concat([one, other]))
    published = pd.DataFrame({"graph": ["queen5_5"], "algorithm": "published", "k": 5})
    runs = kc.sweep(QUEEN, "greedy")
    assert summarize(pd.concat([runs, published]))["mean"].tolist() == [runs.k[0], 5]
    own = pd.DataFrame({"k": [50, 50], "cost": [7, None]})
    assert summarize(own, by="k")["mean"].tolist() == [7]


def test_a_built_in_problem_is_resumed_by_its_data(tmp_path):
    for step in (5, 5, 7):
        problem = kc.problems.Weighted(QUEEN, {v: 1 + v % step for v in QUEEN.labels})
        kc.sweep(problem, problem.default_algorithm, iterations=3, store=tmp_path / "runs")
    assert read_store(tmp_path / "runs").graph.tolist() == ["queen5_5", "queen5_5 #2"]


@pytest.mark.parametrize(("kind", "name"), [("weighted", "r01"), ("bandwidth", "GEOM20")])
def test_a_benchmark_has_its_best_known_cost(kind, name, shared, monkeypatch, tmp_path):
    monkeypatch.setenv("KCOLORLAB_DATA", str(shared / "instances"))
    best = kc.problems.catalogue(kind)["best_known"][name]
    loaded = kc.problems.load(kind, name)
    problems = [loaded, kc.problems.read(shared / "instances" / kind / f"{name}.col")]
    options = {"iterations": 1, "store": tmp_path / "runs"}
    runs = kc.sweep(problems, loaded.default_algorithm, target="best_known", **options)
    assert runs.target.tolist() == [best, best]
    for table in (runs, read_store(tmp_path / "runs")):
        assert set(results_table(table)["best known"]) == {best}


def test_other_weights_have_no_best_known_cost_and_no_algorithm_sees_one(shared, tmp_path):
    file = shutil.copy(shared / "instances" / "weighted" / "r01.col", tmp_path)
    (tmp_path / "r01.col.w").write_text("1\n" * kc.problems.catalogue("weighted").vertices["r01"])
    assert kc.problems.read(file).best_known is None
    problem = Sum(STARS)
    problem.best_known = 11
    runs = kc.sweep(problem, lambda problem: problem.best_known or TWO, target="best_known")
    assert runs[["target", "cost"]].values.tolist() == [[11, 12]]
