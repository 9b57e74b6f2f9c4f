"""A bundle: what it holds, that it travels, and that any change in it is found."""

import json
import re
import runpy
import shutil
import sqlite3
import zlib
from contextlib import closing

import numpy as np
import pytest

import kcolorlab as kc
from kcolorlab import cli
from kcolorlab.experiments import bundle

GRAPHS = {"queens": kc.generators.queen(5), "names": lambda: [("a", "b"), ("b", "c"), ("c", "a")]}


def broken(graph):
    raise RuntimeError("no luck")


def briefly(problem):
    return kc.solve(problem, iterations=2, seed=1)


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    folder = tmp_path_factory.mktemp("original")
    with pytest.warns(UserWarning, match="failed"):
        algorithms = ["iterated-greedy", "branch-and-bound", broken]
        kc.sweep(GRAPHS, algorithms, iterations=50, store=folder / "store")
    (folder / "paper").mkdir()
    (folder / "paper/mine.tex").write_text("mine")
    return bundle(folder / "store", folder / "paper", graphs=GRAPHS)


@pytest.fixture
def paper(original, tmp_path):
    return shutil.copytree(original, tmp_path / "copy")


@pytest.fixture
def verify(capsys):
    def run(folder):
        status = cli.main(["verify", str(folder)])
        printed = capsys.readouterr()
        assert (status == 0) == printed.out.startswith(("valid", "partly"))
        return printed.out + printed.err

    return run


def edit_store(paper, statement, *values):
    with closing(sqlite3.connect(paper / "runs.sqlite")) as connection, connection:
        connection.execute(statement, values)


def test_a_copy_verifies_redraws_and_reruns(paper, verify, monkeypatch, capsys):
    before = sorted(paper.rglob("*"))
    assert "valid: 6 runs" in (text := verify(paper)) and "4 colorings" in text
    assert "lower bounds of 4 runs" in text and sorted(paper.rglob("*")) == before
    runpy.run_path(str(paper / "redraw.py"), run_name="__main__")
    for name in ("cost-1.png", "results.tex", "runs.csv"):
        assert (paper / "redrawn" / name).read_bytes() == (paper / "summary" / name).read_bytes()
    monkeypatch.chdir(paper)
    exec(re.search(r"```python(.*?)```", (paper / "README.md").read_text(), re.S)[1], {})
    assert len({float(k) for k in capsys.readouterr().out.split()}) == 1
    about = json.loads((paper / "bundle.json").read_text())
    assert about["machines"] and about["versions"]["numpy"] == np.__version__
    assert verify(".").startswith("valid")


@pytest.mark.parametrize("color", ["a neighbor's", "a new one"])
@pytest.mark.parametrize("where", ["file", "store", "both"])
def test_a_changed_color_names_its_run(paper, verify, color, where):
    runs = kc.experiments.read_store(paper / "runs.sqlite")
    run = runs.query("graph == 'queens' and algorithm == 'IteratedGreedy'").index[0]
    colors = json.loads((file := paper / f"colorings/{run}.json").read_text())
    colors[0] = colors[1] if color == "a neighbor's" else 99
    if where != "store":
        file.write_text(json.dumps(colors))
    if where != "file":
        packed = zlib.compress(np.array(colors, "<i4").tobytes())
        edit_store(paper, "UPDATE runs SET coloring = ? WHERE rowid = ?", packed, int(run) + 1)
    assert f"run {run} (IteratedGreedy on queens, seed 1)" in verify(paper)


@pytest.mark.parametrize(
    "pattern, old, new, words",
    [
        ("mine.tex", "mine", "yours", "mine.tex has been changed"),
        ("summary/results.tex", "5", "4", "results.tex has been changed"),
        ("graphs/*", "e 1 2\n", "", "run "),
        ("certificates/*", '"lower_bound": ', '"lower_bound": 1', "the proof shows"),
        ("bundle.json", '"format": 1', '"format": 2', "upgrade"),
        ("bundle.json", "{", "[", "fails"),
        ("bundle.json", '"mine.tex"', '"../copy/mine.tex"', "is missing"),
    ],
)
@pytest.mark.filterwarnings("ignore")
def test_any_other_change_is_found(paper, verify, pattern, old, new, words):
    file = next(paper.glob(pattern))
    file.write_text(file.read_text().replace(old, new, 1))
    assert words in verify(paper)


@pytest.mark.parametrize(
    "statements, words",
    [
        (["UPDATE runs SET k = 2, cost = 2 WHERE k"], "does not claim"),
        (["UPDATE runs SET lower_bound = 99 WHERE k"], "does not claim"),
        (["UPDATE runs SET fingerprint = '../../outside'"], "is missing"),
        (["UPDATE runs SET trace = 5, algorithm = char(27)"], r"\x1b on"),
        (["ALTER TABLE runs RENAME TO x", "CREATE VIEW Runs AS SELECT * FROM x"], "no table"),
    ],
)
def test_a_changed_store_is_found(paper, verify, statements, words):
    for statement in statements:
        edit_store(paper, statement)
    assert words in verify(paper)


def test_nothing_is_run_and_no_link_is_followed_out(paper, verify, tmp_path):
    (paper / "redraw.py").write_text(f"open({str(tmp_path / 'ran')!r}, 'w')")
    assert "redraw.py has been changed" in verify(paper) and not (tmp_path / "ran").exists()
    (paper / "graphs").rename(tmp_path / "graphs")
    (paper / "graphs").symlink_to(tmp_path / "graphs")
    assert ".col' is missing" in verify(paper)
    assert "no folder" in verify(paper / "mine.tex") and "bundle.json" in verify(tmp_path)


def test_it_is_made_again_but_never_over_a_file_of_the_user_s(paper, verify):
    kc.sweep(GRAPHS, "dsatur", store=paper / "runs.sqlite")
    bundle(paper / "runs.sqlite", paper, graphs=GRAPHS)
    assert "valid: 8 runs" in verify(paper)
    (paper / "README.md").write_text("my own")
    with pytest.raises(FileExistsError, match="README"):
        bundle(paper / "runs.sqlite", paper, graphs=GRAPHS)
    assert (paper / "README.md").read_text() == "my own"


def test_a_benchmark_is_found_and_any_other_graph_asked_for(tmp_path, shared, monkeypatch, verify):
    monkeypatch.setenv("KCOLORLAB_DATA", str(shared / "instances"))
    problem = kc.problems.Weighted(kc.load("myciel4"), range(1, 24))
    kc.sweep({"mine": "myciel3", "heavy": problem}, "greedy", store=tmp_path / "store")
    kc.sweep(kc.problems.load("bandwidth", "GEOM20"), briefly, store=tmp_path / "store")
    text = verify(bundle(tmp_path / "store", tmp_path / "paper"))
    assert "checked: 2 colorings" in text and "NOT checked: 1 colorings of Weighted" in text
    assert text.startswith("partly checked") and (tmp_path / "paper/summary/cost-3.pdf").exists()
    kc.sweep(GRAPHS["names"], "greedy", store=tmp_path / "store")
    with pytest.raises(ValueError, match="give it in graphs="):
        bundle(tmp_path / "store", tmp_path / "other")
    assert not (tmp_path / "other").exists()


def test_the_built_in_problems_are_checked(tmp_path, verify):
    graph, P = [*map(tuple, ["ba", "ac", "cb", "cd"])], kc.problems
    given = [P.Weighted(graph, {"a": 2.5}), P.Weighted(graph, {"d": 9})]
    given += [P.Bandwidth(graph, {("a", "b"): 3}), P.Equitable(graph), P.Balanced(graph, 3)]
    given += [P.LeastConflict(graph, 2), P.LeastUncolored(graph, ["day", "night"])]
    (tmp_path / "input").write_text("It is part of each problem's key.")
    kc.sweep(given, briefly, store=tmp_path / "store", depends_on=tmp_path / "input")
    paper = bundle(tmp_path / "store", tmp_path / "paper", graphs=given)
    assert "valid: 7 runs" in (text := verify(paper)) and "checked: 7 colorings" in text
    file = next(x for x in paper.glob("problems/*") if "distances" in x.read_text())
    file.write_text((original := file.read_text()).replace("3", "30"))
    assert re.search(r"run \d .*must differ by at least 30", verify(paper))
    file.write_text(original)
    edit_store(paper, "UPDATE runs SET cost = cost - 1 WHERE problem = 'Weighted'")
    assert "which it does not claim" in verify(paper)


def test_repeated_runs_stand_apart_and_no_old_file_stays(paper, tmp_path):
    for iterations in (1, 2):
        kc.sweep(GRAPHS["queens"], "iterated-greedy", iterations=iterations, store=tmp_path / "s")
    bundle(tmp_path / "s", paper, graphs=GRAPHS)
    assert "IteratedGreedy #2 k" in (paper / "summary/results.csv").read_text()
    assert len([*paper.glob("colorings/*")]) == 2 and (paper / "mine.tex").exists()


def test_a_grid_with_a_graph_that_cannot_be_made_is_bundled_as_it_was_swept(tmp_path, verify):
    graphs = kc.experiments.Grid(kc.generators.flat, n=9, p=0.5, k=[10, 3])
    with pytest.warns(UserWarning, match="1 of 2 runs failed"):
        kc.sweep(graphs, "greedy", store=tmp_path / "store")
    assert "valid: 1 runs" in verify(bundle(tmp_path / "store", tmp_path / "paper", graphs=graphs))


def test_bad_seconds_and_another_program_s_manifest_are_refused(paper):
    with pytest.raises(ValueError, match="seconds must be"):
        bundle(paper / "runs.sqlite", paper, graphs=GRAPHS, seconds=-1)
    (paper / "bundle.json").write_text('{"name": "mine"}')
    with pytest.raises(FileExistsError, match="may be yours"):
        bundle(paper / "runs.sqlite", paper, graphs=GRAPHS)
