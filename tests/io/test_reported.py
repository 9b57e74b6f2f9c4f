"""Files that are easy to misread, with the answers that their folder lists."""

import csv
import re
import warnings

import pytest

import kcolorlab as kc

# What a refusal must say, and the options that then read the file.
REFUSED = {
    "pairs.stu": ("student=", {"student": 1, "course": 2}),
    "clash-counts.csv": ("student=", {"student": "row"}),
    "dash-in-a-cell.csv": ("'Sigla'.*course=", {"student": "Número", "course": "Sigla"}),
    "course-first.csv": ("course=", {"student": 2, "course": 1}),
    "dropped.csv": ("where=", {"where": {"status": "enrolled"}}),
    "region-code-neighbors.csv": ("columns=(?!.*format=)", {"columns": ("code", "neighbors")}),
    "zero-shared.csv": ("where=", {"where": {"Shared students": "!=0"}}),
    "class-and-options.csv": ("course=", {"course": ["Option 1", "Option 2"]}),
    "student-colon.txt": ("student=", {"student": 1, "course": 2}),
    "no-student-column.txt": ("'row'", {"student": "row", "course": "1-"}),
    "department-and-number.csv": ("course=", {"course": "Dept+Course No"}),
    "curricula.ctt": ("ITC 2007", None),
    "competition.exam": ("ITC 2007", None),
    "harwell-boeing.psa": ("Harwell-Boeing", None),
    "ring.gal": ("GAL", None),
}


def exams(path, **options):
    return kc.problems.timetable(path, spread=False, iterations=0, seed=1, **options).graph


@pytest.mark.parametrize(("name", "least"), [("reported", 44), ("guessed", 22)])
def test_each_file_is_right_or_refused(shared, name, least):
    folder = shared / "files" / name
    with (folder / "expected.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert len(rows) >= least
    for row in rows:
        path, read = folder / row["file"], kc.read if row["reader"] == "graph" else exams
        try:
            with warnings.catch_warnings(action="ignore"):
                graph = read(path)
        except kc.FormatError as error:
            said, options = REFUSED.get(path.name, ("", None))
            assert row["may_refuse"] == "yes" and re.search(said, str(error)), str(error)
            if options is None:
                assert not re.search(r"\(--[a-z-]+( [^.]|\))", str(error)), "no option reads it"
                continue
            graph = read(path, **options)
        assert (str(graph.n), str(graph.m)) == (row["vertices"], row["edges"]), path.name
        assert graph.read_as
