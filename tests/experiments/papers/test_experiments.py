"""Every experiment runs, and lines up with its published table."""

import math
import shutil

import pandas
import pytest

import kcolorlab as kc
from kcolorlab.core.files import shipped
from kcolorlab.experiments import Grid, papers
from kcolorlab.experiments.papers.statistics import descents, effort, median_runs


def test_every_figure_and_table_is_declared():
    expected = {f"culberson-figure-{i}" for i in range(2, 12)} | {"lewandowski-figure-1"}
    expected |= {"culberson-section-10-1", "lewandowski-section-4-1-4", "lewandowski-section-4-3-3"}
    expected |= {f"later-{question}" for question in ("ridge", "handoff", "mix", "growth")}
    for paper, tables in {
        "culberson": 16,
        "lewandowski": 8,
        "kirovski": 4,
        "chiarandini": 3,
    }.items():
        expected |= {f"{paper}-table-{i}" for i in range(1, tables + 1)}
    expected |= {path.stem for path in (shipped("data") / "published").glob("*.csv")}
    assert set(papers.EXPERIMENTS) == expected


@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize("id", papers.EXPERIMENTS)
def test_tiny_run_writes_its_files(id, local_graphs, tmp_path):
    run = papers.reproduce(id, preset="tiny", offline=True, workers=1)
    assert len(run.data)
    assert "Tiny preset" in str(run)
    written = {path.name for path in run.save(tmp_path)}
    suffixes = ("csv", "json", *(("pdf", "png") if run.experiment.draw else ("tex",)))
    assert {f"{id}.{suffix}" for suffix in suffixes} <= written
    assert list(run.data) == list(papers.recorded(id).data) or id.startswith("kirovski")


def test_quick_run_is_near_the_paper_and_says_that_it_is_quick():
    run = papers.reproduce("culberson-table-6")
    table = run.side_by_side()
    assert (table["iterations_mean"] / table["paper_iterations_mean"]).between(0.5, 2).all()
    assert run.title.endswith("(quick preset)")
    assert "Quick preset" in run._repr_html_()


def test_own_experiment_is_stored_and_its_text_stays_text(tmp_path):
    @papers.experiment("mine")
    def mine(lab):
        """Costs <b>100% & $5."""
        lab.note("a_b <i>")
        graphs = Grid(
            kc.generators.gnp, n=lab.pick([50, 60], quick=[20]), p=0.5, seed=lab.repeats(4)
        )
        return lab.sweep(graphs, kc.DSatur())[["n", "k", "seconds"]]

    store = tmp_path / "runs.sqlite"
    assert len(papers.reproduce(mine).data) == 3
    full = papers.reproduce(mine, preset="full", store=store)
    assert full.data["n"].tolist() == [50] * 4 + [60] * 4
    assert papers.reproduce(mine, preset="full", store=store).data.equals(full.data)
    assert "<i>" not in full._repr_html_()
    full.save(tmp_path)
    assert r"100\% \& " in (tmp_path / "mine.tex").read_text(encoding="utf-8")
    assert full.scores().empty


def test_graphs_that_cannot_be_had_are_named(shared, tmp_path, monkeypatch):
    shutil.copy(shared / "instances" / "anna.col", tmp_path)
    monkeypatch.setenv("KCOLORLAB_DATA", str(tmp_path))
    lab = papers.Lab("full", offline=True)
    assert list(lab.graphs(["anna", "cacheline.1", "wap02a"])) == ["anna"]
    assert "cacheline.1" in lab.notes[0]
    assert "wap02a" in lab.notes[1]


def test_no_graph_at_all_is_an_error(monkeypatch):
    monkeypatch.delenv("KCOLORLAB_DATA", raising=False)
    with pytest.raises(OSError, match="KCOLORLAB_DATA"):
        papers.reproduce("kirovski-table-3", offline=True)


def test_failed_runs_are_noted():
    def picky(graph):
        return range(graph.n) if graph.n < 6 else 1 / 0

    lab = papers.Lab("full")
    with pytest.warns(UserWarning, match="1 of 2 runs failed"):
        runs = lab.sweep(Grid(kc.generators.gnp, n=[5, 6], p=0.9), picky)
    assert runs["n"].tolist() == [5]
    assert "ZeroDivisionError" in lab.notes[0]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: papers.reproduce("culberson-tabel-6"), "did you mean 'culberson-table-6'"),
        (lambda: papers.reproduce("culberson-table-6", preset="huge"), "no preset 'huge'"),
        (lambda: papers.recorded("culberson-table-6").plot(), "is a table"),
        (lambda: papers.experiment("../up"), "names files"),
        (lambda: papers.scorecard(by="year"), "by must be"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()


RUNS = pandas.DataFrame(
    {
        "case": [*"aaaa", "b"],
        "iterations": [30, 5, 10, 20, 7],
        "seconds": 1,
        "k": 3,
        "success": [True, False, True, True, False],
    }
)


def test_capped_runs_are_counted_and_rank_last():
    table = effort(papers.Lab(), RUNS, ["case"], "capped", "iterations_mean", "iterations_median")
    assert table["capped"].tolist() == [1, 1]
    assert table["iterations_mean"].tolist() == [20, math.inf]
    assert table["iterations_median"].tolist() == [25, math.inf]
    assert median_runs(RUNS, "case")["iterations"].tolist() == [20, 7]


def test_descents_run_from_the_first_coloring_to_the_last_iteration():
    graph = kc.generators.gnp(60, 0.5, seed=1)
    runs = kc.sweep(graph, kc.IteratedGreedy(), iterations=500, traces=True)
    steps = descents(runs, ["seed"])
    assert steps["iteration"].iloc[[0, -1]].tolist() == [0, 500]
    assert steps["colors"].is_monotonic_decreasing
    assert steps["colors"].iloc[-1] == runs["k"].iloc[0]
