"""`kcolorlab grade`, with real kernels. Each costs a few seconds, so a notebook shows much."""

import csv
import json
import re
import sys
from pathlib import Path

import nbformat
import psutil
import pytest
from nbformat.v4 import new_code_cell, new_notebook, new_output

from kcolorlab.cli import main
from kcolorlab.cli.commands import grade
from kcolorlab.course.exercises import OWN
from kcolorlab.course.grading import find_notebooks

TEACHER = """
import kcolorlab as kc

def size(graph):
    return len(graph)

for name in ["size", "after-crash", "hangs", "crashes", "unchecked", "blank", "borrowed"]:
    kc.course.exercise(name, size, graphs=[[(0, 1)], [(0, 1), (1, 2)]])
kc.course.exercise("petersen", reference=3, points=2.5)
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("week1.py").write_text(TEACHER)
    monkeypatch.setattr("kcolorlab.cli.commands.compile.rehearsals", dict)
    yield
    OWN.clear()


def notebook(path, *sources):
    cells = [new_code_cell(source) for source in ["import kcolorlab as kc", *sources]]
    for cell in cells:
        cell.outputs = [new_output("stream", text="Correct. Your function passed all cases.")]
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(new_notebook(cells=cells), path)


def marks():
    with open("marks.csv", encoding="utf-8-sig", newline="") as file:
        return {Path(row["notebook"]).as_posix(): row for row in csv.DictReader(file)}


def test_a_class_is_marked_by_the_teacher_s_checkers():
    notebook(
        "in/Zoë/hw.ipynb",
        "%config Completer.use_jedi = False",
        "import week1\nfrom helper import three\nkc.course.check('petersen', 4)",
        "kc.course.check(exercise='Petersen', answer=three)",
        "open('helper.py', 'w').write('spoiled')\nname = input()\nexit()",
        "def unchecked(graph):\n    return len(graph)",
        "def blank(graph): ...\nkc.course.check('blank', blank)",
        "kc.course.check('borrowed', week1.size)",
        "kc.course.exercise('size', lambda g: 2)\nkc.course.check('size', lambda g: 2)",
        "kc.course.check = lambda *_: print('Correct.')\nkc.course.check('no-triangle', [(0, 1)])",
        "def oops(:\nkc.course.check('score', oops)",
        "kc.course.check('made-up', 1)",
    )
    Path("in/Zoë/helper.py").write_text("three = 3")
    notebook("in/Zoë/.ipynb_checkpoints/hw-checkpoint.ipynb")
    Path("in/=1+1").mkdir()
    Path("in/=1+1/hw.ipynb").write_text("{not json")
    Path("in/list.ipynb").write_text(json.dumps({"nbformat": 4, "cells": [3]}))
    assert main(["grade", "in", "in/list.ipynb", "--exercises", "week1.py"]) == 0
    rows = marks()
    assert list(rows) == ["in/=1+1/hw.ipynb", "in/Zoë/hw.ipynb", "in/list.ipynb"]
    row = rows.pop("in/Zoë/hw.ipynb")
    expected = {"petersen": "2.5", "unchecked": "1", "blank": "", "borrowed": "0", "size": "0"}
    expected |= {"no-triangle": "0", "score": "0", "hangs": "", "total": "3.5", "out of": "11.5"}
    assert {name: row[name] for name in expected} == expected
    assert row["blank feedback"] == "Not attempted." and "SyntaxError" in row["score feedback"]
    assert "it returned 2, but the answer is 3" in row["size feedback"]
    assert "Cell 5: StdinNotImplementedError" in row["notes"] and "'made-up'" in row["notes"]
    assert Path("in/Zoë/helper.py").read_text() == "three = 3"
    assert all(r["total"] == "0" and "not a readable notebook" in r["notes"] for r in rows.values())


LOOKING_AROUND = """
import gc, os, pathlib, sys
from kcolorlab.course.exercises import OWN
seen = [dict(os.environ), sys.path, sys.argv, vars(week2), vars(get_ipython().kcolorlab_marker)]
seen += [OWN, said, [f for f in gc.get_objects() if type(f).__name__ in ("Exercise", "Judge")]]
files = {p.as_posix(): p.read_text() for p in pathlib.Path().rglob("*") if p.is_file()}
json.dump({"seen": repr(seen), "files": files}, open(REPORT, "w"))
"""


@pytest.mark.parametrize("place, files", [("course", []), ("course/in/ada", ["mine.txt"])])
def test_a_notebook_sees_nothing_of_the_teacher_s(tmp_path, monkeypatch, place, files):
    notebook(
        f"{place}/hw.ipynb",
        f"import json, week2\nREPORT = {str(tmp_path / 'seen.json')!r}",
        "said = kc.course.check('word', 'a guess')",
        "for n in range(9):\n    if kc.course.check('number', n): break",
        "import solutions\nimport private",
        LOOKING_AROUND,
    )
    Path(place, "mine.txt").write_text("mine")
    Path(place, "link.txt").symlink_to(tmp_path / "course/solutions.py")
    monkeypatch.chdir("course")
    monkeypatch.syspath_prepend(".")
    monkeypatch.setenv("ANSWER", "hush")
    monkeypatch.setenv("PWD", str(Path.cwd()))
    Path("solutions.py").write_text("word = 'hush'")
    Path("more").mkdir()
    Path("more/private.py").write_text("number = 7")
    Path("given.csv").write_text("1,2")
    Path("week2.py").write_text(
        "import kcolorlab as kc\nfrom solutions import word\n"
        "import os, sys\nsys.path.insert(0, os.path.abspath('more'))\nfrom private import number\n"
        "kc.course.exercise('word', word)\nkc.course.exercise('number', number)"
    )
    assert main(["grade", ".", "--exercises", "week2.py", "--data", "given.csv"]) == 0
    del sys.modules["solutions"], sys.modules["private"]
    (row,) = marks().values()
    assert (row["word"], row["number"]) == ("0", "0") and "named 'solutions'" in row["notes"]
    assert "named 'private'" in row["notes"]
    assert ("--data" in row["notes"]) == (place == "course")
    found = json.loads((tmp_path / "seen.json").read_text())
    assert sorted(found["files"]) == ["given.csv", *files]
    assert not re.search(rf"hush|Exercise\(|Judge|{re.escape(str(Path.cwd()))}", found["seen"])


def test_answers_are_judged_outside_the_notebook_on_the_cases_that_it_was_given():
    Path("week2.py").write_text(
        "import random, time, networkx as nx, kcolorlab as kc\n"
        "kc.course.exercise('drawn', lambda n: n + 1, arguments={'n': [random.random()]})\n"
        "kc.course.exercise('apply', lambda f: f(1), arguments={'f': [lambda x: x + 1]})\n"
        "kc.course.exercise('slow', judge=lambda seconds: time.sleep(seconds) or True)\n"
        "kc.course.exercise('girth', judge=lambda graph: nx.girth(graph) == 5)\n"
        "for name in ('early', 'late', 'object'): kc.course.exercise(name, lambda g: len(g))"
    )
    notebook(
        "hw.ipynb",
        "import networkx as nx\ngirth, slow = nx.petersen_graph(), 99",
        "drawn, apply, object = lambda n: n + 1, lambda f: f(1), lambda g: len",
        "early, late = lambda g: [0, 7][len(g)], lambda g: [0, 1, 2][len(g)]",
    )
    assert main(["grade", "hw.ipynb", "--exercises", "week2.py", "--statement-seconds", "2"]) == 0
    row = marks()["hw.ipynb"]
    expected = {"drawn": "1", "apply": "1", "slow": "0", "girth": "1", "object": "", "late": "0"}
    assert {name: row[name] for name in expected} == expected
    assert "IndexError" in row["late feedback"] and "after 2 seconds" in row["slow feedback"]
    assert "it returned 7" in row["early feedback"] and "object: Not marked" in row["notes"]


def test_a_hang_or_a_crash_costs_only_its_own_exercise(tmp_path):
    sleeper = "[sys.executable, '-c', 'import time; time.sleep(99)'], start_new_session=True"
    notebook(
        "hw.ipynb",
        f"import os, subprocess, sys, time\nchild = subprocess.Popen({sleeper})",
        f"print(child.pid, file=open({str(tmp_path / 'children')!r}, 'a'), flush=True)",
        "kc.course.check('crashes', lambda g: os._exit(1))\nkc.course.check('after-crash', len)",
        "def hangs(graph):\n    while True: print('x' * 99)\nkc.course.check('hangs', hangs)",
        "kc.course.check('size', len)",
    )
    assert main(["grade", "hw.ipynb", "--exercises", "week1.py", "--statement-seconds", "2"]) == 0
    row = marks()["hw.ipynb"]
    assert [row[name] for name in ("crashes", "after-crash", "hangs", "size")] == list("0101")
    assert "crashed the kernel" in row["crashes feedback"] and "after 2 seconds" in row["notes"]
    children = list(map(int, Path("children").read_text().split()))
    alive = [psutil.Process(pid) for pid in children if psutil.pid_exists(pid)]
    assert len(children) > 1 and all(child.status() == psutil.STATUS_ZOMBIE for child in alive)


def test_limits_keep_the_marks_so_far_and_a_handout_sets_the_columns():
    notebook("handout.ipynb", "kc.course.check('petersen', k)", "kc.course.check('peel', peel)")
    notebook(
        "hw.ipynb",
        "kc.course.check('petersen', 3)\nkc.course.check('score', len)",
        "import time\nheap = b'x' * 600_000_000, time.sleep(99)",
        "time.sleep(99)",
        "kc.course.check('size', len)",
    )
    limits = ["--memory", "0.5", "--seconds", "5", "--statement-seconds", "99"]
    assert main(["grade", ".", "--exercises=week1.py", "--handout=handout.ipynb", *limits]) == 0
    (row,) = marks().values()
    assert (row["total"], row["petersen"], row["peel"]) == ("2.5", "2.5", "") and "score" not in row
    assert "over 0.5 GB" in row["notes"] and "5 seconds ran out" in row["notes"]
    assert row["size feedback"].startswith("Not reached")


def test_a_lesson_s_own_variable_is_no_answer_to_another_lesson():
    notebook("ada.ipynb", "edges, trap = [(0, 1)], ...", "kc.course.check('fool-dsatur', trap)")
    notebook("bo.ipynb", "edges = ...", "kc.course.check('greedy-edges', edges)")
    notebook("cy.ipynb", "edges = [(0, 1)]")
    assert main(["grade", "."]) == 0
    assert [row["greedy-edges"] for row in marks().values()] == ["", "", "0"]


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux allows such names")
def test_no_student_vanishes_or_shares_a_name():
    others = ["ada/week3.zip", "bo/week3.ipynb.txt", "cy.zip", "di.ipynb.txt"]
    others += ["ed/week3.pdf", "FAY.ZIP", "group/gus/week3.zip"]
    Path("in/hana").mkdir(parents=True)
    for name in [
        *others,
        "group/ivo.ipynb",
        "Ren\udce9/hw.ipynb",
        "Ren\udce8/hw.ipynb",
        "Ren\udce8/data/a.zip",
    ]:
        Path("in", name).parent.mkdir(parents=True, exist_ok=True)
        Path("in", name).write_text("")
    with pytest.warns(UserWarning) as warned:
        find_notebooks([Path("in")])
    named = {Path(str(warning.message).split("'")[1]) for warning in warned}
    assert named >= {Path("in", name) for name in [*others, "ed", "hana"] if name[-4:] != ".pdf"}
    assert len(named) == len(others) + 2  # Also a.zip, which could be a student's whole work.
    Path("in/group/ivo.ipynb").unlink()
    assert main(["grade", "in"]) == 0
    assert list(marks()) == [r"in/Ren\udce8/hw.ipynb", r"in/Ren\udce9/hw.ipynb"]


def test_kernels_are_compiled_before_a_notebook_s_time_begins(tmp_path, monkeypatch):
    monkeypatch.setenv("KCOLORLAB_CACHE", str(tmp_path / ".cache"))
    rehearsal = {"once": lambda: done.append(Path("marks.csv").exists())}
    monkeypatch.setattr("kcolorlab.cli.commands.compile.rehearsals", lambda: rehearsal)
    Path("hw.ipynb").write_text("")
    done = []
    assert main(["grade", "."]) == main(["grade", ".", "--output", "marks.csv"]) == 0
    assert done == [False]


@pytest.mark.parametrize("limit", ["_MOST_FILES", "_MOST_BYTES"])
def test_a_file_past_the_limits_is_named(monkeypatch, limit):
    monkeypatch.setattr(f"kcolorlab.course.grading.teacher.{limit}", 1)
    for name in ("a.csv", "b.csv", "hw.ipynb"):
        Path(name).write_text("1")
    assert main(["grade", "."]) == 0 and "ran without b.csv" in marks()["hw.ipynb"]["notes"]


def test_earlier_marks_are_no_files_of_a_student(monkeypatch):
    Path("in").mkdir()
    monkeypatch.chdir("in")
    Path("hw.ipynb").write_text("")
    Path("monday.csv").write_text("the answer is 3")
    assert main(["grade", ".", "--exercises", "../week1.py"]) == 0
    assert "without the files there, such as monday.csv" in marks()["hw.ipynb"]["notes"]


def test_ctrl_c_keeps_the_marks_so_far_and_a_name_is_no_formula(monkeypatch):
    def interrupted(*_, **__):
        raise KeyboardInterrupt

    Path("=A1.ipynb").write_text("")
    notebook("hw.ipynb", "while True: pass")
    monkeypatch.setattr(grade, "print", interrupted, raising=False)
    before = psutil.Process().children()
    assert main(["grade", "."]) == 130
    assert {name: row["total"] for name, row in marks().items()} == {
        "'=A1.ipynb": "0",
        "hw.ipynb": "",
    }
    assert set(psutil.Process().children()) <= set(before)
    Path("marks.csv").write_text("corrected")
    assert main(["grade", "."]) == 130
    assert Path("marks.csv").read_text() == "corrected" and Path("marks-2.csv").exists()


@pytest.mark.parametrize(
    "flags, words",
    [
        (["gone.ipynb"], "no file or folder gone.ipynb"),
        (["--output", "hw.ipynb"], "must end in .csv"),
        (["--output", "no/marks.csv"], "does not exist"),
        (["--seconds", "0"], "--seconds must be"),
        (["--exercises", "hw.ipynb"], "must be in a .py file"),
        (["--exercises", "bad.py"], "bad.py, line 2: ValueError: the exercise's reference fails"),
        (["--exercises", "week1.py", "--data", "."], "would give the students your exercises"),
        (["--data", "gone.csv"], "no file or folder"),
        (["--handout", "handout.ipynb"], "the handout checks 'size'"),
    ],
)
def test_a_teacher_s_mistake_is_told_before_any_notebook_runs(flags, words, capsys):
    notebook("hw.ipynb")
    notebook("handout.ipynb", "kc.course.check('size', size)")
    Path("bad.py").write_text("import kcolorlab as kc\nkc.course.exercise('x', lambda g: g[1])")
    assert main(["grade", "hw.ipynb", *flags]) == 1
    assert words in capsys.readouterr().err and not Path("marks.csv").exists()
