"""The tables in `released/` were written by release 0.1.

A sample of each JSON format, and of the store, lies beside the tests of its reader.
"""

from pathlib import Path

import pandas
import pytest

import kcolorlab as kc

FOLDER = Path(__file__).with_name("released")


@pytest.mark.parametrize("suffix", ["csv", "tsv", "xlsx"])
def test_a_coloring_opens(suffix):
    edges = [("=1+1", "007"), ("007", "Zoë, B."), ("Zoë, B.", "=1+1"), ("=1+1", "NA")]
    coloring = kc.read_coloring(FOLDER / f"coloring.{suffix}", edges)
    assert coloring.to_dict() == {"=1+1": 0, "007": 1, "Zoë, B.": 2, "NA": 1}


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_a_timetable_opens(suffix):
    enrollments = {"Ada": ["=art", "007"], "Bo": ["007", "Zoë, B."]}
    found = kc.problems.timetable(enrollments, previous=FOLDER / f"timetable.{suffix}")
    assert found.to_dict() == {"=art": "Tue 9", "007": "Mon 14", "Zoë, B.": "Mon 9"}
    assert found.palette == ("Mon 9", "Mon 14", "Tue 9")


def test_a_table_opens():
    saved = {"graph": ["=1+1", "NA", "Zoë, B."], "k": [3, 4, 5], "seconds": [0.1 + 0.2, None, 1e-9]}
    assert kc.plot.read_table(FOLDER / "table.csv").equals(pandas.DataFrame(saved))
