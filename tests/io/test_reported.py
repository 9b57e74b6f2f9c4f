"""Files that are easy to misread, with the answers that their folder lists."""

import csv
import warnings

import kcolorlab as kc


def test_each_file_is_right_or_refused(shared):
    folder, wrong = shared / "files" / "reported", {}
    with (folder / "expected.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    for row in rows:
        path = folder / row["file"]
        try:
            with warnings.catch_warnings(action="ignore"):
                if row["reader"] == "graph":
                    graph = kc.read(path)
                else:
                    graph = kc.problems.timetable(path, spread=False, iterations=0, seed=1).graph
        except kc.FormatError as error:
            if row["may_refuse"] == "no":
                wrong[path.name] = str(error)
            continue
        if (str(graph.n), str(graph.m)) != (row["vertices"], row["edges"]) or not graph.read_as:
            wrong[path.name] = graph.to_dict()
    assert len(rows) >= 44 and not wrong
