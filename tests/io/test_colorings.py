import subprocess
import sys
from pathlib import Path

import pytest

import kcolorlab as kc

STORED = Path(__file__).with_name("coloring-format-1.json")
PATH = kc.Graph.from_edges([(0, 1), (1, 2)], labels=["007", "São Paulo", "=A1"])
ABC = kc.Graph.from_edges([(0, 1), (1, 2)], labels="abc")


def test_version_1_is_read_and_written(tmp_path):
    coloring = kc.read_coloring(STORED, PATH)
    assert coloring.to_dict() == {"007": 0, "São Paulo": 1, "=A1": 0}
    kc.write_coloring(coloring, tmp_path / "a.json")
    assert (tmp_path / "a.json").read_text() == STORED.read_text()


def test_a_later_version_is_refused(saved):
    with pytest.raises(kc.FormatError, match=r"version 2.*upgrade"):
        kc.read_coloring(saved(STORED.read_text().replace('"version": 1', '"version": 2')), PATH)


def test_a_label_is_never_a_formula(tmp_path):
    kc.write_coloring(kc.Coloring(PATH, [0, 1, 0]), tmp_path / "a.csv")
    assert (tmp_path / "a.csv").read_text("utf-8-sig").splitlines()[-1] == "'=A1,0"
    assert kc.read_coloring(tmp_path / "a.csv", PATH).colors.tolist() == [0, 1, 0]


@pytest.mark.parametrize(
    "text",
    [
        "c,5\nb,7\na,5\n",
        "My coloring\r\n\r\nVERTEX;COLOR;\r\na;blue;\r\nb;red;\r\nc;blue;\r\n",
        "vertex,color\na,4\nb,9\nc,4\n",
        "vertex,color\nb,1\na,0\nc,0\n",
        "a 0\nb  1\nc 0.0",
        "[0, 1, 0]",
        "1\n2\n1\n",
        "exam,period\na,0\nb,1\nc,0\n",
        "Colour,Node\n0,a\n1,b\n0,c\n",
        '{"c": 0, "b": 1, "a": 0}',
        '{"n": 3, "colors": [0, 1, 0]}',
    ],
)
def test_colorings_as_people_save_them(saved, text):
    assert kc.read_coloring(saved(text), ABC).colors.tolist() == [0, 1, 0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a,0\nb,0\nc,1\n", "'a' and 'b' are neighbors"),
        ("a,0\nb,n/a\nc,0\n", "line 2: the color 'n/a' is not a number"),
        ("a,0\nb,1\n", "'c' has no color"),
        ("a,0\nb,1\nd,0\n", "line 3: the graph has no vertex 'd'"),
        ("a,0\nb,1\na,0\n", "line 3: vertex 'a' is listed twice"),
        ("a,1,0\nb,2,1\nc,3,0\n", "no header says which columns hold the vertex"),
        ("a,0\nb\nc,0\n", "line 2: expected a vertex and a color"),
        ('{"colors": [0, 1', "not valid JSON"),
    ],
)
def test_a_wrong_coloring_is_named(saved, text, message):
    with pytest.raises(ValueError, match=f"wrong.txt.*{message}"):
        kc.read_coloring(saved(text, "wrong.txt"), ABC)


RESULTS = """CLRS 3 FROM BACKTRACK DSATUR cpu =  0.00 pid = 1
  1   2   3
CLRS  2 FROM GREEDY cpu = 0.01 pid = 2
  2   1
  2
CLRS 3 FROM TABU cpu = 0.01 pid = 3
  3   2   1
"""


def test_the_best_of_culbersons_results_is_read(saved):
    assert kc.read_coloring(saved(RESULTS), ABC).colors.tolist() == [1, 0, 1]
    assert kc.read_coloring(saved(RESULTS), ABC, index=-1).colors.tolist() == [2, 1, 0]
    with pytest.warns(UserWarning, match="passed over 1 of 3 results; line 6: .*the coloring 2"):
        assert kc.read_coloring(saved(RESULTS[:-3]), ABC).k == 2


def test_a_result_is_added_to_the_earlier_ones(saved):
    path = saved(RESULTS, "a.col.res")
    kc.write_coloring(kc.solve(ABC, "dsatur"), path)
    *earlier, heading, colors = path.read_text().splitlines()
    assert (earlier, colors) == (RESULTS.splitlines(), "  2   1   2 ")
    assert heading.startswith("CLRS 2 FROM KCOLORLAB DSATUR cpu = ")


def test_two_processes_that_add_results_lose_none(tmp_path):
    script = """
import sys, kcolorlab as kc
coloring = kc.Coloring(kc.Graph.from_edges([(0, 1)]), [0, 1])
print(flush=True), input()
for _ in range(100):
    kc.write_coloring(coloring, sys.argv[1])
"""
    command = [sys.executable, "-c", script, str(tmp_path / "a.res")]
    pair = [subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) for _ in "ab"]
    for process in pair:
        process.stdout.readline()
    for process in pair:  # Both are ready, and start together.
        process.stdin.write(b"\n")
        process.stdin.flush()
    for process in pair:
        process.communicate()
    assert (tmp_path / "a.res").read_text().count("CLRS") == 200


def test_zeros_lost_in_a_spreadsheet_are_pointed_out(saved):
    with pytest.raises(kc.ColoringError, match=r"line 2: .*dropped the zeros of '007'"):
        kc.read_coloring(saved("vertex,color\n7,0\nSão Paulo,1\n=A1,0\n"), PATH)
