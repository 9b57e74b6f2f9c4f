"""Published results, sets of graphs, and the uncertainty of a difference."""

import numpy as np
import pandas
import pytest
import scipy

import kcolorlab as kc
from kcolorlab.core import shipped
from kcolorlab.experiments import compare, results_table


@pytest.fixture(scope="module")
def runs():
    graphs = {"queen11_11": kc.generators.queen(11), "queen5_5": kc.generators.queen(5)}
    return kc.sweep(graphs | {"queen12_12": kc.generators.queen(4)}, {"TabuCol": "dsatur"})


def test_published_results_stand_beside_ours(runs):
    table = results_table(runs, published=["tabucol", "PartialCol", "POP-S", "CLICOL"])
    row = table.loc["queen11_11"]
    assert row["TabuCol (published)"].tolist() == [12, "20/20", 0]
    assert row["PartialCol"].tolist() == [11, "1/20", 1303]
    assert table.loc["queen5_5", "POP-S"].to_dict() == {"k": 5, "lower": 5, "seconds": 0}
    assert list(table["CLICOL"]) == ["seconds"] and pandas.isna(
        table["PartialCol", "k"]["queen5_5"]
    )
    assert table.loc["queen12_12", ["PartialCol", "POP-S"]].isna().all()  # It has only the name.
    text = kc.plot.latex(table, width="natural", notes="Mine.")
    assert r"\textbf{11} & 1/20 & 1303" in text and r"\textbf{12}" not in text
    assert all(x in text for x in ("Mine.", "other hardware", r"gcp\_ahead", "2 h on one core"))
    assert "hardware" not in kc.plot.latex(results_table(runs))
    with pytest.raises(ValueError, match=r"did you mean 'HEAD\+TabuCol'"):
        results_table(runs, published="HEAD+Tabu")


def test_published_colors_are_not_set_beside_another_cost():
    runs = kc.sweep(kc.problems.Weighted(kc.generators.queen(11), [2] * 121), "greedy")
    assert results_table(runs, published="PartialCol")["PartialCol"].isna().all(axis=None)


def test_the_published_results_are_whole_and_fit_the_catalogue():
    folder = shipped("data") / "results"
    table = pandas.read_csv(folder / "results.csv").merge(pandas.read_csv(folder / "methods.csv"))
    heuristics = table[table["source"].str.endswith("gcp_ahead")]
    assert heuristics.groupby("method")["graph"].nunique().tolist() == [31] * 18
    best = table["graph"].map(kc.catalogue()["best_known"])
    assert not (table["k"] < best).any() and not (table["lower"] > best).any()
    assert set(kc.catalogue("hard").index) == set(heuristics["graph"]) & set(kc.catalogue().index)


def test_a_sweep_takes_a_set(shared, monkeypatch):
    monkeypatch.setenv("KCOLORLAB_DATA", str(shared / "instances"))
    runs = kc.sweep("mycielski", "greedy")
    assert runs["graph"].tolist() == [f"myciel{i}" for i in range(3, 8)]
    assert set(runs["family"]) == {"mycielski"}
    with pytest.raises(ValueError, match="did you mean 'queens'"):
        kc.catalogue("queen")


def test_a_sweep_takes_a_folder_or_a_glob(tmp_path):
    (folder := tmp_path / "my [graphs]").mkdir()
    (tmp_path / "empty").mkdir()
    for side in (3, 2):
        kc.write(kc.generators.queen(side), folder / f"{side}.col")
    (folder / "path.csv").write_text("source,target\na,b\nb,c\n")
    for name in ("README.txt", ".DS_Store", "2.col.res"):
        (folder / name).write_text("no graph")
    assert kc.sweep(folder, "greedy")["n"].tolist() == [4, 9, 3]
    assert kc.sweep({"mine": f"{tmp_path}/**/*.col"}, "greedy")["n"].tolist() == [4, 9]
    with pytest.raises(ValueError, match="no graph ''"):
        kc.sweep("", "greedy")
    for nothing in (tmp_path / "empty", f"{tmp_path}/*.col"):
        with pytest.raises(FileNotFoundError, match="no graph file"):
            kc.sweep(nothing, "greedy")


def test_a_comparison_has_intervals():
    a, b = np.array([10, 12, 15, 11, 30]), np.array([14, 13, 20, 19, 33])
    runs = pandas.DataFrame({"graph": [*"vwxyz"] * 2, "algorithm": [*"aaaaabbbbb"]})
    runs = runs.assign(k=[*a, *b], seconds=[*a, *b])
    test = compare(runs, "a", "b", confidence=0.9)
    assert test.interval == pytest.approx(scipy.stats.ttest_rel(a, b).confidence_interval(0.9))
    logs = scipy.stats.ttest_rel(np.log(a), np.log(b)).confidence_interval(0.9)
    assert test.ratio_interval == pytest.approx(np.exp(logs))
    assert test.ratio == pytest.approx(scipy.stats.gmean(a / b))
    assert "difference -4.2 (90% interval -6.67 to -1.73)" in str(test)
    assert "ratio 0.764 (95% interval" in str(compare(runs, "a", "b", "seconds"))
    capped = compare(runs.assign(success=[False] + [True] * 9), "a", "b", "seconds")
    assert np.isnan([*capped.interval, *capped.ratio_interval]).all()
    assert "interval" not in str(capped)
    assert np.isnan(compare(runs.assign(k=runs["k"] - 10), "a", "b").ratio)
