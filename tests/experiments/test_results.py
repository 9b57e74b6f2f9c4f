import pickle
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import kcolorlab as kc
from kcolorlab.experiments import Grid, algorithm_of, read_store, results_table

QUEENS = [kc.generators.queen(5), kc.generators.queen(8)]


def test_the_best_known_k_is_only_a_target():
    seen = []

    def spy(graph, target):
        seen.append((graph.name, target))
        return range(graph.n)

    runs = kc.sweep({"a": QUEENS[0], "b": QUEENS[1]}, spy, target="best_known", workers=1)
    assert runs.best_known.tolist() == runs.target.tolist() == [5, 9]
    assert [target for _, target in seen] == [5, 9] and not any(name for name, _ in seen)
    with pytest.raises(ValueError, match="asks for 'best_known'"):
        kc.sweep(QUEENS, Grid(kc.Tabu, k=lambda best_known: best_known), target="best_known")


def test_a_namesake_has_no_best_known_k():
    namesake = kc.Graph.from_edges([(0, 1)], name="queen5_5")
    with pytest.warns(UserWarning, match="name and size"):
        assert kc.sweep(namesake, "greedy", target="best_known").reason[0] == "error"
    assert "best known" not in results_table(kc.sweep(namesake, "greedy"))


def test_the_time_to_the_best_is_the_first_at_the_final_k(tmp_path):
    options = {"seeds": 3, "iterations": 300, "traces": True, "store": tmp_path / "runs"}
    runs = kc.sweep(QUEENS[1], "iterated-greedy", **options)
    for row in runs.itertuples():
        first = row.trace.to_frame().query(f"k == {row.k}").iloc[0]
        assert (row.iterations_to_best, row.seconds_to_best) == (first.iteration, first.seconds)
    assert (runs.iterations_to_best < runs.iterations).all()
    assert sorted(read_store(tmp_path / "runs").seconds_to_best) == sorted(runs.seconds_to_best)
    own = kc.sweep(QUEENS[0], "greedy", measures={"seconds_to_best": lambda result: -1})
    assert own.seconds_to_best[0] == -1


def test_the_table_has_the_best_k_its_hits_and_their_time(tmp_path):
    rows = [
        ("a", 9, 1),
        ("a", 9, 2),
        ("a", 10, 50),
        ("a", None, None),
        ("b", 10, 4),
        ("c", None, None),
    ]
    runs = pd.DataFrame(rows, columns=["algorithm", "k", "seconds_to_best"])
    table = results_table(runs.assign(graph="queen8_8", n=64, m=728))
    assert table["a"].iloc[0].tolist() == [9, "2/4", 1.5]
    line = r"queen8\_8 & 64 & 728 & 9 & \textbf{9} & 2/4 & 1.50 & 10 & 1/1 & 4 & -- & 0/1 & -- \\"
    assert line in kc.plot.latex(table).splitlines()
    (path,) = kc.plot.save_table(table, tmp_path / "a.csv")
    assert kc.plot.read_table(path).loc[0, ["a k", "a hits"]].tolist() == [9, "2 of 4"]
    with pytest.raises(ValueError, match="several runs on g with the seed 1"):
        results_table(runs.assign(graph="g", n=64, m=728, seed=1))
    with pytest.raises(ValueError, match="different graphs"):
        results_table(runs.assign(graph="g", n=range(6), m=0))


def _bold(table):
    return re.findall(r"textbf\{(.*?)\}", kc.plot.latex(table, width="natural"))


def test_the_lowest_k_is_bold_however_the_table_was_changed():
    rows = [("g", "a", 9), ("g", "b", 10), ("h", "a", 21), ("h", "b", 20)]
    runs = pd.DataFrame(rows, columns=["graph", "algorithm", "k"])
    table = results_table(runs.assign(n=64, m=1, seconds_to_best=0.5))
    assert _bold(table) == _bold(table.T) == _bold(table.xs("k", axis=1, level=1)) == ["9", "20"]
    assert _bold(table.drop(columns="a", level=0)) == ["10", "20"]
    table["clique", ""] = 3
    table["published", "k"] = [8, None]
    assert _bold(table) == _bold(pickle.loads(pickle.dumps(table))) == ["8", "20"]
    assert _bold(table.T) == ["20", "8.00"]
    other = pd.DataFrame({("other", "k"): {"g": 8, "h": 19}})
    assert _bold(pd.concat([table, other], axis=1)) == ["8", "8", "19"]
    assert _bold(runs) == []


def test_a_store_of_format_1_gives_a_table_and_its_algorithms(tmp_path):
    store = tmp_path / "runs"
    store.write_bytes(Path(__file__).with_name("store-format-1.sqlite").read_bytes())
    runs = read_store(store)
    assert results_table(runs)[runs.algorithm[0], "k"].iloc[0] == 3
    assert repr(algorithm_of(runs.iloc[0])) == runs.parameters[0]


def test_a_row_gives_back_its_algorithm(tmp_path):
    mixes = [{"largest": np.float64(0.5), "reverse": 2}, "random"]
    runs = kc.sweep(QUEENS[0], Grid(kc.IteratedGreedy, mix=mixes), iterations=3)
    (path,) = kc.plot.save_table(runs, tmp_path / "runs.csv")
    for table in (runs, kc.plot.read_table(path)):
        for row, mix in zip(table.itertuples(), mixes, strict=True):
            assert kc.IteratedGreedy(mix=row.mix) == algorithm_of(row) == kc.IteratedGreedy(mix=mix)


def test_chains_and_own_functions_come_back_and_no_code_is_run():
    def smallest(classes):
        return classes.sizes

    chain = kc.Chain(kc.DSatur(), kc.Stage(kc.IteratedGreedy(mix={smallest: 1}), stall=5))
    row = {"parameters": repr(chain)}
    assert algorithm_of(row, using=[smallest]) == chain
    with pytest.raises(ValueError, match=r"using=\[smallest\]"):
        algorithm_of(row)
    for text in ("print(1)", "Greedy().search(1)", "Greedy(order=[0, ...])"):
        with pytest.raises(ValueError):
            algorithm_of({"parameters": text})


@pytest.mark.parametrize("kind", kc.ALGORITHMS.values())
def test_every_built_in_algorithm_comes_back(kind):
    assert algorithm_of({"parameters": repr(kind())}) == kind()
