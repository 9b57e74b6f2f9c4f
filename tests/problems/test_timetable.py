import itertools
import json
from collections import Counter

import openpyxl
import pandas
import pytest
from hypothesis import given
from hypothesis import strategies as st

from kcolorlab.cli import main
from kcolorlab.problems import ImpossibleError, timetable

QUICK = {"iterations": 6, "seed": 1}
TORONTO = {
    "hec-s-92": (81, 1363, 17),
    "sta-f-83": (139, 1381, 13),
    "ute-s-92": (184, 1430, 10),
    "yor-f-83": (181, 4706, 19),
    "ear-f-83": (190, 4793, 22),
    "tre-s-92": (261, 6131, 20),
    "lse-f-91": (381, 4531, 17),
    "kfu-s-93": (461, 5893, 19),
}
SAT = {"Ada": ["art", "math"], "Bo": ["math", "NA"], "Cy": ["NA", "art", "007"], "Di": ["math"]}
PAIRS = [(student, course) for student, courses in SAT.items() for course in courses]
schools = st.lists(
    st.sets(st.sampled_from("abcdef"), min_size=1, max_size=4), min_size=1, max_size=8
)


def pairs_apart(students, slots, gap):
    pairs = (pair for sat in students for pair in itertools.combinations(sat, 2))
    return sum(abs(slots[one] - slots[other]) == gap for one, other in pairs)


def all_timetables(students, k):
    courses = sorted(set().union(*students))
    choices = itertools.product(range(1, k + 1), repeat=len(courses))
    return [dict(zip(courses, slots, strict=True)) for slots in choices]


def most_seats(students, slots):
    return max(Counter(slots[course] for sat in students for course in sat).values())


@pytest.mark.parametrize("name", TORONTO)
def test_toronto(applications, name):
    path = applications / f"{name}.stu"
    found = timetable(path, spread=False, iterations=40, seed=1)
    assert (found.graph.n, found.graph.m) == TORONTO[name][:2] and found.k <= TORONTO[name][2]
    assert pairs_apart(map(str.split, path.read_text().splitlines()), found, 0) == 0


@given(schools, st.integers(1, 3), st.integers(2, 12))
def test_the_least_clashes_within_the_seats(students, k, seats):
    options = [each for each in all_timetables(students, k) if most_seats(students, each) <= seats]
    if not options:
        with pytest.raises(ImpossibleError):
            timetable(dict(enumerate(students)), k, seats=seats, seed=1)
        return
    found = timetable(dict(enumerate(students)), k, seats=seats, spread=False, seed=1)
    least = min(pairs_apart(students, each, 0) for each in options)
    assert found.lower_bound <= found.cost == pairs_apart(students, found, 0) == least
    assert most_seats(students, found) == max(found.seats.values()) <= seats
    assert found.clashes["students"].sum() == least and bool(found.note) == bool(least)


@given(schools)
def test_the_fewest_back_to_back(students):
    options = [each for each in all_timetables(students, 4) if not pairs_apart(students, each, 0)]
    if options:
        found = timetable(dict(enumerate(students)), 4, **QUICK)
        least = min(pairs_apart(students, each, 1) for each in options)
        assert found.back_to_back == pairs_apart(students, found, 1) == least


def test_a_night_is_a_break():
    assert timetable({"Ada": ["a", "b"]}, 2, **QUICK).back_to_back == 1
    assert timetable({"Ada": ["a", "b"]}, 2, per_day=1, **QUICK).back_to_back == 0


def test_all_rules_hold_together_on_real_data(applications):
    rules = {"fixed": {"0001": 3, "0002": 12}, "forbidden": {"0003": range(1, 9)}, "seats": 1000}
    found = timetable(applications / "ute-s-92.stu", **rules, iterations=60, seed=1)
    assert (found["0001"], found["0002"]) == (3, 12) and found["0003"] >= 9
    assert max(found.seats.values()) <= 1000 and not found.conflicts
    assert found.lower_bound == 12 <= len(found.palette) <= 13


def test_one_severe_clash_outweighs_all_mild_ones():
    students = [["a", "b"]] + 5 * [["a", "c"], ["b", "c"]]
    sat = dict(enumerate(students))
    assert timetable(sat, 2, **QUICK).conflicts == [("a", "b")]
    found = timetable(sat, 2, severity={("b", "a"): 3, ("a", "c"): 2}, **QUICK)
    assert found.clashes.to_numpy().tolist() == [["b", "c", found["b"], 5, 1]]
    assert found.students_with_clashes == 5 and "'a', 'b', 'c' clash with" in found.note


def test_a_new_clash_does_not_reshuffle(applications, tmp_path):
    lines = (applications / "sta-f-83.stu").read_text().splitlines()
    students = dict(enumerate(map(str.split, lines)))
    old = timetable(students, 15, **QUICK)
    old.save(tmp_path / "old.xlsx")
    students["late"] = max(old.classes().values(), key=len)[:2]
    for previous in (old, tmp_path / "old.xlsx", old.to_frame()):
        new = timetable(students, previous=previous, seed=1)
        assert not new.conflicts and 1 <= len(new.moved) <= 2 and len(new.palette) <= 15
        assert set(new.moved) == {course for course in old if old[course] != new[course]}


@pytest.mark.parametrize(
    ("rules", "cause"),
    [
        ({"fixed": {"art": 1, "math": 1}}, "both fixed to slot 1"),
        ({"fixed": {"art": 1}, "forbidden": {"art": 1}}, "both fixed and forbidden"),
        ({"slots": 2, "forbidden": {"art": [1, 2]}}, "'art' is allowed no slot"),
        ({"seats": 2}, "'math' needs 3 seats"),
        ({"slots": 2, "seats": 3}, "8 seats are needed"),
        ({"fixed": {"007": 1, "math": 1}, "seats": 3}, "need more than its 3 seats"),
    ],
)
def test_impossible_rules_name_their_cause(rules, cause):
    with pytest.raises(ImpossibleError, match=cause):
        timetable(SAT, **rules)


def lines(rows, separator=","):
    return "\n".join(separator.join(row) for row in rows) + "\n"


COURSES = ["007", "NA", "art", "math"]
LAYOUTS = {
    "long": "student,course\n" + lines(PAIRS),
    "title, semicolons": "Exams of June\n\nSTUDENT;EXAM\n" + lines(PAIRS, ";"),
    "more columns": "Course title,Course code,Student name,Student ID,Grade\n"
    + lines(("Some title", c, "Same Name", s, "A") for s, c in PAIRS),
    "merged cells": "student,course\n" + lines((s * (c == SAT[s][0]), c) for s, c in PAIRS),
    "wide": "Name,Course 1,Course 2,Course 3\n" + lines((s, *c) for s, c in SAT.items()),
    "wide, alike": "Name,Course,Course,Course\n" + lines((s, *c) for s, c in SAT.items()),
    "wide, short header": "student,courses\n" + lines((s, *c) for s, c in SAT.items()),
    "lists": "student,courses\n" + lines((s, f'"{", ".join(c)}"') for s, c in SAT.items()),
    "marks": lines([("", *COURSES)])
    + lines((s, *("x" * (c in sat) for c in COURSES)) for s, sat in SAT.items()),
}
LAYOUTS["total"] = LAYOUTS["long"] + "Total,8\n"
LAYOUTS["marks, two headers, totals"] = (
    ",Arts,,,Science,\n"
    + lines([("", *COURSES, "Total")])
    + lines((s, *(f"{c in sat:.1f}" for c in COURSES), str(len(sat))) for s, sat in SAT.items())
    + "Total,1,2,2,3,8\n"
)


def assert_is_the_school(found):
    expected = timetable(SAT, **QUICK)
    assert found.graph.to_dict() == expected.graph.to_dict()
    assert found.to_frame().equals(expected.to_frame())


@pytest.mark.parametrize("layout", LAYOUTS)
def test_tables_as_people_keep_them(layout, tmp_path):
    (tmp_path / "t.csv").write_text(LAYOUTS[layout], "utf-16")
    assert_is_the_school(timetable(tmp_path / "t.csv", **QUICK))


def test_a_workbook_whose_header_has_a_rival_column(tmp_path):
    table = pandas.DataFrame(
        [(s, "7b", c) for s, c in PAIRS], columns=["Pupil", "Class", "Subject"]
    )
    table.to_excel(tmp_path / "t.xlsx", startrow=2, startcol=1, index=False)
    assert_is_the_school(timetable(tmp_path / "t.xlsx", **QUICK))


def test_a_slot_is_added_to_an_old_timetable_only_if_it_must_be():
    old = {"a": 1, "b": 2, "c": 1}
    new = timetable({"Ada": ["a", "b", "c"]}, previous=old, seed=1)
    assert new.palette == (1, 2, 3) and list(new.moved.values()) == [(1, 3)] and new.optimal
    from_zero = {course: slot - 1 for course, slot in old.items()}
    assert timetable({"Ada": ["a", "b"], "Bo": ["b", "c"]}, previous=from_zero) == from_zero


def test_tables_in_memory():
    long = pandas.DataFrame(PAIRS + PAIRS[:2], columns=["pupil", "exam"])
    marks = pandas.crosstab(long["pupil"], long["exam"]).clip(upper=1)
    lists = pandas.DataFrame({"student": list(SAT), "courses": list(SAT.values())})
    for source in (PAIRS, long, long.set_index("pupil"), marks, lists):
        assert_is_the_school(timetable(source, **QUICK))
    unnamed = long.set_axis(["who", "what"], axis=1)
    with pytest.raises(ValueError, match=r"'who', 'what'.*student="):
        timetable(unnamed)
    assert_is_the_school(timetable(unnamed[["what", "who"]], student="who", **QUICK))


@pytest.mark.parametrize(
    "sat",
    [
        [("Ada", "art", "2026"), ("Ada", "math", "2026"), ("Bo", "art", "2026")],
        [("Ada", "art", "math"), ("Bo", "art")],
        [("art", "math"), ("latin",)],
        {"Ada": "art, math", "Bo": "art"},
    ],
)
def test_values_that_fit_two_meanings_are_refused(sat):
    with pytest.raises(ValueError, match=r"; give a (dict|list)"):
        timetable(sat)


def test_a_table_that_reads_two_ways_names_the_option(tmp_path):
    path = tmp_path / "t.csv"
    path.write_text("Note,Kurs,Matrikel\n" + lines(("1", c, s) for s, c in PAIRS))
    with pytest.raises(ValueError, match=r"'Note', 'Kurs', 'Matrikel'.*student=.* and course="):
        timetable(path)
    with pytest.raises(ValueError, match="did you mean 'Kurs'"):
        timetable(path, student="Matrikel", course="Kurz")
    assert_is_the_school(timetable(path, student="Matrikel", course="kurs", **QUICK))
    with pytest.raises(ValueError, match="on both sides"):
        timetable([("art", "math"), ("math", "latin")])


def test_the_command_keeps_formulas_as_text(tmp_path, capsys):
    source = tmp_path / "in.csv"
    source.write_text("student,course\nAda,=1+1\nAda,<b>$x$\nBo,<b>$x$\n")
    for name in ("out.csv", "out.xlsx"):
        command = ["timetable", str(source), "--slots", "Mon,Tue", "--json"]
        assert main([*command, "--fixed", "=1+1=Tue", "--output", str(tmp_path / name)]) == 0
        assert main([*command, "--previous", str(tmp_path / name)]) == 0
        for line in capsys.readouterr().out.splitlines():
            assert json.loads(line)["timetable"] == {"=1+1": "Tue", "<b>$x$": "Mon"}
    assert "\n'=1+1,Tue" in (tmp_path / "out.csv").read_text()
    cell = openpyxl.load_workbook(tmp_path / "out.xlsx").active["A3"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")
    assert "<b>$x$" not in timetable(source)._repr_html_()


def test_the_command_tells_of_clashes_and_of_bad_input(tmp_path, capsys):
    source, levels = tmp_path / "in.csv", tmp_path / "levels.csv"
    source.write_text(LAYOUTS["long"])
    levels.write_text("one,other,level\nart,NA,3\nart,math,2\n")
    assert main(["timetable", str(source), "--slots", "2", "--severity", str(levels)]) == 0
    out, err = capsys.readouterr()
    assert "2 clashing pairs" in out and "clash with each other" in err
    for bad in (["--fixed", "art"], ["--seats", "2"], ["--slots", "0"], ["--output", str(source)]):
        assert main(["timetable", str(source), *bad]) == 1
        assert capsys.readouterr().err.count("\n") == 1


@pytest.mark.parametrize(
    ("argument", "text", "message"),
    [
        ("enrollments", ",a,b,c\nAda,x?,x,\nBo,x,,x\nCy,,x,x\n", "line 2: expected a mark .* 'a'"),
        ("enrollments", ",a,b,c\nAda,x,,\nBo,x,?,x\nCy,,,x\n", "line 3: expected a mark .* 'b'"),
        ("enrollments", "student,course\nAda,art\n#N/A,law\n", "line 3: '#N/A' is a formula's"),
        ("enrollments", "student,course\n,art\nAda,law\n", "line 2: 'art' has no student"),
        ("severity", "one,other,level\nart,NA,high\nart,math,2\n", "line 2: expected two courses"),
        ("severity", "art,NA,1\nart,maths,2\n", "line 2: there is no course 'maths'"),
        ("previous", "course,slot\nart,1\nNA,n/a\n", "line 3: the slot 'n/a' is not a number"),
        ("previous", "course,slot\nart,1\nart,2\n", "line 3: 'art' has a second slot"),
    ],
)
def test_a_bad_cell_is_reported_with_its_line(tmp_path, argument, text, message):
    (tmp_path / "t.csv").write_text(text)
    with pytest.raises(ValueError, match=message):
        timetable(**{"enrollments": SAT, argument: tmp_path / "t.csv"})


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("Ada,MATH 101\nBo,Math101\n", "'Math101' and 'MATH 101' may be one name.*course="),
        ("Ada,art\nADA,law\n", "'ADA' and 'Ada' may be one name.*student="),
    ],
)
def test_a_likely_slip_is_refused(tmp_path, rows, message):
    (tmp_path / "t.csv").write_text("student,course\n" + rows)
    with pytest.raises(ValueError, match=message):
        timetable(tmp_path / "t.csv", **QUICK)


def test_other_tables_that_have_been_through_a_spreadsheet(tmp_path):
    old, levels = tmp_path / "old.csv", tmp_path / "levels.csv"
    old.write_text("June\nSlot;Course\n3.0;7\n1.0;art\n2.0;NA\n;math\n")
    found = timetable(SAT, previous=old, seed=1)
    assert found == {"007": 3, "art": 1, "NA": 2, "math": 3} and not found.moved
    levels.write_text("June\nLevel,One,Other,Why\n3.0,7,math,one teacher\n")
    assert timetable(SAT, 1, severity=levels).clashes.iloc[0].tolist() == ["007", "math", 1, 0, 3]


def test_another_encoding(tmp_path):
    (tmp_path / "t.csv").write_text("student,course\nAda,Физика\n", "cp1251")
    assert list(timetable(tmp_path / "t.csv", encoding="cp1251")) == ["Физика"]


def test_blanks_are_no_courses_and_lines_are_no_students():
    assert list(timetable({"Ada": ["art", None, float("nan"), pandas.NA], "Bo": None})) == ["art"]
    with pytest.raises(ValueError, match=r"expected a student and a course, not .'Ada,art"):
        timetable(["Ada,art\n", "Ada,law\n"])
