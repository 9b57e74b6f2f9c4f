"""What the stored notebooks must hold. nbval checks that running them gives the same."""

import re
from pathlib import Path

import nbformat
import pytest

import kcolorlab as kc
from kcolorlab.course.exercises import CHECKERS

FOLDER = Path(__file__).parents[2] / "notebooks"
LESSONS = sorted(path.name for path in FOLDER.glob("[0-9][0-9]-*.ipynb"))


def cells(name, kind):
    return [cell for cell in nbformat.read(FOLDER / name, 4).cells if cell.cell_type == kind]


def code(name):
    return "\n".join(cell.source for cell in cells(name, "code"))


def verdicts(name):
    """Return each exercise's name, or None for a worksheet, with its stored verdict."""
    found = {}
    for cell in cells(name, "code"):
        if call := re.search(r'\.check\((?:"([a-z-]+)")?', cell.source):
            found[call[1]] = cell.outputs[-1].data["text/plain"]
    return found


@pytest.mark.parametrize("name", LESSONS)
def test_each_exercise_is_open_in_the_lesson_and_solved_in_the_solutions(name):
    asked, solved = verdicts(name), verdicts(f"solutions/{name}")
    assert 2 <= len(asked) <= 4 and list(asked) == list(solved)
    assert all(verdict.startswith("Not yet.") for verdict in asked.values())
    assert all(verdict.startswith("Correct.") for verdict in solved.values())


@pytest.mark.parametrize("name", LESSONS)
def test_a_lesson_can_be_read_without_a_kernel(name):
    prose = "\n".join(cell.source for cell in cells(name, "markdown"))
    assert all(cell.execution_count for cell in cells(name, "code"))
    outputs = [output for cell in cells(name, "code") for output in cell.outputs]
    assert any("image/png" in output.get("data", {}) for output in outputs)
    assert all(output.get("name") != "stderr" for output in outputs)
    for widget in re.findall(r"kc\.widgets\.(\w+)", code(name)):
        assert re.search(rf"!\[A still of .*\(pictures/{widget.replace('_', '-')}", prose)
    for link in re.findall(r"\]\(([^)]+)\)", prose):
        assert (FOLDER / link).is_file()


def test_the_course_uses_every_algorithm_widget_and_checker():
    everything = "\n".join(map(code, LESSONS))
    calls = [f"kc.{algorithm.__name__}(" for algorithm in kc.ALGORITHMS.values()]
    calls += [f"kc.widgets.{widget}(" for widget in kc.widgets.__all__]
    calls += [f'check("{exercise}"' for exercise in CHECKERS]
    assert [call for call in calls if call not in everything] == []


def test_the_tour_and_the_teacher_s_plan_list_every_lesson():
    tour = "\n".join(cell.source for cell in cells(LESSONS[0], "markdown"))
    plan = (FOLDER.parent / "docs/teaching.md").read_text("utf-8")
    assert [name for name in LESSONS[1:] if f"({name}) |" not in tour] == []
    assert [name for name in LESSONS if f"/{name}) |" not in plan] == []


def test_the_notebooks_stay_small():
    assert sum(path.stat().st_size for path in FOLDER.rglob("*.ipynb")) < 8_000_000


def test_each_picture_of_a_widget_belongs_to_one_lesson():
    prose = "\n".join(cell.source for name in LESSONS for cell in cells(name, "markdown"))
    pictures = [path.name for path in (FOLDER / "pictures").glob("*.png")]
    assert sorted(re.findall(r"\(pictures/(.*)\)", prose)) == sorted(pictures)
