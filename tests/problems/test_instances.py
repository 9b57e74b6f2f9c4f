import json

import pytest

import kcolorlab as kc
from kcolorlab import problems
from kcolorlab.cli import main

PATH = "p edge 4 3\ne 1 2\ne 2 3\ne 3 4\n"
WEIGHTS = "n 1 10\nn 2 1\nn 3 1\nn 4 10\n"
BAND = "p band 3 4\ne 1 1 10\ne 3 2 3\ne 1 2 2\ne 1 3 4\nn 1 7\n"


def saved(folder, text, weights=None):
    if weights is not None:
        (folder / "g.col.w").write_bytes(weights.encode())
    (folder / "g.col").write_bytes(text.encode())
    return folder / "g.col"


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("text", "weights"),
    [
        (PATH + WEIGHTS, None),
        (PATH, "10\n1\n1\n10\n"),
        (PATH + WEIGHTS, "\ufeff10.0\r\n 1\r\n1\r\n1e1\r\n\r\n"),
        ((PATH + WEIGHTS).upper().replace(" ", ";"), None),
    ],
)
def test_weights_are_read_from_lines_or_from_the_file_beside(tmp_path, text, weights):
    problem = problems.read(saved(tmp_path, text, weights))
    assert problem.weights.tolist() == [10, 1, 1, 10]
    assert (problem.graph.name, problem.graph.m, problem.graph.labels[0]) == ("g", 3, 1)


@pytest.mark.filterwarnings("error")
def test_distances_follow_their_edges_and_loops_are_ignored(tmp_path):
    assert problems.read(saved(tmp_path, BAND)).distances.tolist() == [2, 4, 3]
    twice = saved(tmp_path, "p edge 2 2\ne 1 2 5\ne 2 1 3\n")
    assert problems.read(twice, "bandwidth").distances.tolist() == [5]


@pytest.mark.parametrize(
    ("text", "weights", "message"),
    [
        (PATH, None, "kc.read takes a plain graph"),
        ("a b\nb c\n", None, "not a DIMACS graph"),
        (BAND, "1\n2\n3\n", "both 'p band' and weights"),
        (PATH + "n 1 10\n", None, "no 'n' line for vertex 2"),
        (PATH + WEIGHTS + "n 1 9\n", None, "line 9: vertex 1 has a second weight"),
        (PATH + WEIGHTS + "n 5 9\n", None, "line 9: expected 'n', a vertex"),
        (PATH + WEIGHTS, "10\n1\n2\n10\n", "disagree on vertex 3"),
        (PATH, "10\n1\n1\n", "3 weights for 4 vertices"),
        (PATH, "10\n-1\n1\n1\n", "line 2: expected one weight"),
        (PATH, "10\n1,5\n1\n1\n", "line 2: expected one weight"),
        ("p band 3 2\ne 1 2 2\ne 2 3\n", None, "line 3: expected 'e', two vertices and a"),
        ("p band 3 2\ne 1 2 2\ne 2 3 0.5\n", None, "line 3: expected 'e', two vertices and a"),
        ("p band 3 2\ne 1 2 2\n2 3\n", None, "edges without an 'e'"),
        ("p band 3 3\ne 1 2 2\n", None, "cut off"),
    ],
)
def test_an_ambiguous_or_incomplete_file_is_refused(tmp_path, text, weights, message):
    with pytest.raises(kc.FormatError, match=message):
        problems.read(saved(tmp_path, text, weights))


def test_the_plain_reader_points_here(tmp_path):
    with pytest.warns(UserWarning, match=r"kc\.problems\.read"):
        kc.read(saved(tmp_path, "p band 2 1\ne 1 2 3\n"))


@pytest.mark.parametrize("suffix", ["csv", "json", "xlsx", "res"])
def test_a_saved_coloring_keeps_its_gaps_and_is_checked(tmp_path, suffix):
    problem, path = problems.read(saved(tmp_path, BAND)), tmp_path / f"colors.{suffix}"
    kc.write_coloring(problem.verified([2 * 10**9, 5, 0]), path)
    assert kc.read_coloring(path, problem).colors.tolist() == [2 * 10**9, 5, 0]
    with pytest.raises(kc.ColoringError, match="must differ by at least 6"):
        kc.read_coloring(path, problems.Bandwidth(problem.graph, {(2, 3): 6}))


def test_of_several_results_the_cheapest_is_read(tmp_path):
    problem, path = problems.read(saved(tmp_path, PATH + WEIGHTS)), tmp_path / "g.res"
    for colors in ([0, 1, 2, 0], [0, 1, 0, 1]):
        kc.write_coloring(problem.verified(colors), path)
    assert kc.read_coloring(path, problem).colors.tolist() == [0, 1, 2, 0]


@pytest.mark.parametrize(
    ("text", "problem", "cost", "words"),
    [(PATH + WEIGHTS, "weighted", 12, "cost 12"), (BAND, "bandwidth", 6, "span 6")],
)
def test_the_command_line_solves_and_verifies(tmp_path, capsys, text, problem, cost, words):
    path, output = str(saved(tmp_path, text)), str(tmp_path / "colors.csv")
    main(["solve", path, "--problem", problem, "--target", str(cost), "--output", output, "--json"])
    assert json.loads(capsys.readouterr().out)["cost"] == cost
    main(["verify", path, output, "--problem", problem])
    assert capsys.readouterr().out.endswith(f"3 colors, {words}\n")


@pytest.mark.parametrize(
    ("problem", "name"), [("weighted", "r01"), ("weighted", "GEOM20"), ("bandwidth", "GEOM20")]
)
def test_a_benchmark_is_loaded_and_solved(shared, monkeypatch, problem, name):
    monkeypatch.setenv("KCOLORLAB_DATA", str(shared / "instances"))
    entry, loaded = problems.catalogue(problem).loc[name], problems.load(problem, name)
    assert (loaded.graph.name, loaded.graph.n, loaded.graph.m) == (
        name,
        entry.vertices,
        entry.edges,
    )
    result = kc.solve(loaded, target=entry.best_known, iterations=100, seed=1)
    assert result.lower_bound <= result.cost == entry.best_known


def test_an_unknown_benchmark_gets_a_hint():
    with pytest.raises(ValueError, match="did you mean 'GEOM20b'"):
        problems.load("bandwidth", "GEOM20bb")
