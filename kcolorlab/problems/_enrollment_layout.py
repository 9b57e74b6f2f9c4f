"""The ways to read a table's columns as enrollments, and the signs that a way is wrong."""

import functools
import itertools
import re
from collections import Counter
from typing import Any

import numpy as np

from kcolorlab.io.cells import cutter, is_placeholder, is_word, kind_of, number
from kcolorlab.io.header import Parts, find_header, named_columns
from kcolorlab.io.readings import Reading, count_pairs, paired, share
from kcolorlab.io.tables import Table
from kcolorlab.io.text import FormatError
from kcolorlab.kernels.arrays import Array
from kcolorlab.problems._inputs import several

STUDENT = {"student", "pupil", "learner", "candidate", "person", "participant", "attendee"}
STUDENT |= {"roll", "rollno", "matric", "registration", "reg"}
COURSE = {"course", "exam", "examination", "module", "subject", "paper"}
_VAGUE = {"class", "classe", "unit", "sub", "option", "elective", "choice"}
_NAME = {"name", "surname", "firstname", "lastname", "email"}
_KEY = {"id", "no", "nr", "nbr", "num", "number", "code", "sid"}
_PLAIN = COURSE | _VAGUE | _KEY | _NAME | {"title"}
_SAY_WHICH = "name the columns with student= and course= (--student, --course)"


def readings(table: Table, student: Any, course: Any, header: bool | None) -> list[Reading]:
    """A table has a row for each enrollment, for each student or for each course."""
    given = [name for names in (student, course) if names is not None for name in several(names)]
    wanted = [name for name in given if not str(name).isdecimal()]
    named = functools.partial(named_columns, wanted) if wanted else _header_columns
    parts = find_header(table, named, True if wanted else header).without_total()
    body, words = parts.body, [*map(words_of, parts.names)]
    students, courses = _students(words), _courses(parts.names, words)
    if courses[-1:] == [len(words) - 1]:  # A list may run on past the header.
        courses += [i for i in body.columns if i >= len(words)]
    if student is not None:
        students = [[*map(parts.column_of, several(student))]]
        courses = [i for i in courses if i not in students[0]]
    if course is not None:
        courses = [*map(parts.column_of, several(course))]
        students = [each for each in students if {*each}.isdisjoint(courses)]
    free = [i for i in body.columns if i not in courses and not (words[i:] and words[i] & COURSE)]
    if not (students and courses):
        return _guesses(parts, students[0] if students else [], courses, free)
    reading = _by_columns(parts, students[0], courses, len(given) > 1)
    if student is None and not _has_clash(reading):  # The column may only number the rows.
        others = students[1:] or [[i] for i in free if i not in students[0] and len(free) == 2]
        rival = next(
            filter(_has_clash, (_by_columns(parts, each, courses) for each in others)), None
        )
        if rival and words[students[0][0]] <= _KEY:
            reading = rival
        elif rival and students[1:] and body.counts_up(students[0][0]):
            return [reading, rival]
    if reading.doubts and given:  # Columns are given by number when their names are foreign.
        reading = readings(table, student, course, True)[0]
        reading.warn("took this row for a header; if it is none, put 'student, course' above it")
    elif course is None:
        _check_rivals(reading, words, courses, [*itertools.chain(*students)])
    return [reading]


def words_of(name: str) -> set[str]:
    spaced = re.sub(r"(?i)(?<=[a-z]{4})(id|name|code)$", r" \1", name)
    words = re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])", spaced)
    return {re.sub("(?<!s)s$", "", word.lower()) for word in words}


def _header_columns(cells: list[str]) -> list[int] | None:
    students, courses = _students(words := [*map(words_of, cells)]), _courses(cells, words)
    return [*students[0], *courses] if students and courses else None


def _students(words: list[set[str]]) -> list[list[int]]:
    """Return the sets of columns that may name the student, the surest first."""
    free = {i: each for i, each in enumerate(words) if each and not each & (COURSE | _VAGUE)}
    keys = [[i] for i in free if free[i] & _KEY and free[i] & STUDENT]
    keys += [[i] for i in free if free[i] & {"id", "sid"} and free[i] <= _KEY]
    names = [i for i in free if free[i] & _NAME or free[i] <= STUDENT | {"enrolled", "list"}]
    return keys + [names] * bool(names)


def _courses(names: list[str], words: list[set[str]]) -> list[int]:
    found = [i for i, each in enumerate(words) if each & (COURSE | _VAGUE)]
    found = [i for i in found if not re.search(r"(?i)^(num|no\b|#).*s$|count|total", names[i])]
    series = [i for i in found if re.search(r"\d", names[i])]
    ranks = {i: (words[i] <= _PLAIN, not words[i] & _VAGUE, bool(words[i] & _KEY)) for i in found}
    best = max(series if len(series) > 1 else found, key=ranks.__getitem__, default=0)
    return [i for i in found if words[i] == words[best]]


def _guesses(parts: Parts, who: list[int], courses: list[int], free: list[int]) -> list[Reading]:
    """Without a header that names both, the cells must bear out the choice of columns."""
    body, is_named = parts.body, bool(who)
    if courses:
        found = [_by_columns(parts, each, courses) for each in [[i] for i in free[:6]] or [[]]]
        for reading in found:
            is_catalogue = body.count(reading.pairs[:, 1]) == len(reading.pairs) > 2
            if is_catalogue or (len(body.columns) > 2 and not _has_clash(reading)):
                reading.fault(f"no column seems to hold students; {_SAY_WHICH}")
        return found
    who = who or body.columns[:1]
    courses = [i for i in body.columns if i not in who]
    reading, first = _by_columns(parts, who, courses), body.column(who[0])
    people, is_numeric = body.count(first), body.is_numeric(who[0])
    is_student = is_named or (is_numeric and len(courses) == 1) or body.counts_up(who[0])
    if not is_student and share(first, reading.pairs[:, 1]) > 0.3:
        reading.fault(f"the first column holds courses too; {_SAY_WHICH}")
        has_no_gaps = body.cells.nnz == body.widths.sum() and not parts.names
        is_plain = not is_numeric or (np.ptp(body.widths) and people < len(body))
        if has_no_gaps and is_plain and share(body[:1].cells.data, body[1:].cells.data):
            return [reading, _by_columns(parts, [], body.columns)]
    elif len(courses) > 1 and (people < 0.9 * len(body) or not _are_alike(parts, courses[:20])):
        reading.fault(f"the students and courses are not named; {_SAY_WHICH}")
        repeating = [[i] for i in free[:4] if 1 < body.count(body.column(i)) < len(body)]
        if len(free) < 7 and (people < len(body) or len(free) == 3) and body.separator != " ":
            pairs = (_by_columns(parts, *pair) for pair in itertools.permutations(repeating, 2))
            return [*filter(_has_clash, pairs), reading]
    elif len(courses) == 1 and parts.names and not _has_clash(reading):
        reading.fault(f"no column seems to hold courses; {_SAY_WHICH}")
    elif not is_named and 2 * people <= min(len(body), body.count(reading.pairs[:, 1])):
        return [reading, _by_columns(parts, courses, who)]
    return [reading]


def _are_alike(parts: Parts, columns: list[int]) -> bool:
    """Whether columns may all hold courses, unlike a year or the grades below courses' names."""
    body, cells = parts.body, [*map(parts.body.column, columns)]
    apart = [c.all() and not share(c, np.delete(cells, i, 0)) for i, c in enumerate(cells)]
    kinds = {frozenset(map(kind_of, body.texts(body.distinct(column)))) for column in cells}
    stems = {re.sub(r"\d", "", name) for name in parts.names[columns[0] :]}
    has_words = any(body.where(np.concatenate(cells), lambda cell: is_word(cell) and cell[2:]))
    return not (any(apart) and (len(kinds) > 1 or len(body) > 3)) and (len(stems) < 2 or has_words)


def _by_columns(
    parts: Parts, students: list[int], courses: list[int], certain: bool = False
) -> Reading:
    """Without a column of students, each row is one."""
    body, names = parts.body, [[*map(parts.name_of, columns)] for columns in (students, courses)]
    shown = [", ".join(map(repr, each[:3])) + ", ..." * (len(each) > 3) for each in names]
    what = f"students in column {shown[0]}" if students else "a student in each row"
    student, course = (each[0] if len(each) == 1 else each for each in names)
    rows, codes = body.items(courses)
    reading = Reading(f"enrollments, {what} and courses in {shown[1]}", parts, codes)
    reading.options = [{"student": student, "course": course}]
    is_plural = parts.names and re.search(r"[a-z]s\b|list|[a-z] ?1'", str(student).lower())
    if is_plural and len(courses) == 1 and body.count(codes) == len(body):  # A row for each course.
        listed = [
            i for i in body.columns if i in students or i >= len(parts.names) == students[-1] + 1
        ]
        rows, who = _split(reading, *body.items(listed), np.arange(len(body)), certain)
        codes = body.column(courses[0])[rows]
        if len(rows) == len(body) and body.is_numeric(students[0]):
            reading.fault("the students seem to be counted, not listed")
    else:
        who = _keys(reading, students, rows, len(courses) == 1)
        rows, codes = _split(reading, rows, codes, who, certain)
        who = who[rows]
        if len(courses) == 1 and not certain:
            codes = _with_departments(reading, courses[0], rows, who, codes)
    reading.pairs = np.column_stack([who, codes])[(codes > 0) & ~body.where(codes, is_placeholder)]
    if not len(reading.pairs):
        reading.fault("there is no student with a course")
        reading.is_miscut = True
        return reading
    reading.check_labels(reading.pairs[:, 1], "courses", named=bool(parts.names))
    reading.check_labels(who * (len(students) == 1), "students", named=True)
    reading.check_top(None if students else False)
    if reading.doubts:
        reading.doubts[0] += "; if it is none, put 'student, course' above it"
        top = body.head[0].cells
        reading.options = [{"student": top[0], "course": top[1:] if top[2:] else top[1]}]
    if not _has_clash(reading):
        lists = [re.split(r"\s*[\s/+&]\s*", name) for name in body.texts(body.distinct(codes))]
        later = {part for each in lists for part in each[1:]}
        is_plural = re.search(r"(course|exam|subject|module)s", str(course).lower())
        for each in [each for each in lists if each[1:] and (is_plural or each[0] in later)][:1]:
            reading.fault("may start a list of courses; if so, put commas between them", each[0])
            reading.is_miscut |= each[0] in later
        reading.warn("no student has two courses, so none clash")
    return reading


def _has_clash(reading: Reading) -> bool:
    students, courses = reading.pairs.T
    some = np.zeros(students.max(initial=0) + 1, int)
    some[students] = courses
    return bool((some[students] != courses).any())


def _keys(reading: Reading, students: list[int], rows: Array, is_long: bool) -> Array:
    """Return a number for each row's student. A merged cell is filled only in its first row."""
    body = reading.parts.body
    who = body.column(students[0]) if students else np.arange(len(body)) + len(body.codes.texts)
    for column in students[1:]:
        distinct, places = np.unique(paired(who, body.column(column)), return_inverse=True)
        who = (places + len(body.codes.texts)) * (distinct[places] > 0)  # Unlike any cell's.
    if len(idle := np.setdiff1d(np.flatnonzero(who), rows, assume_unique=is_long)) and is_long:
        more = f", as are {len(idle) - 1:,} more such rows" * (len(idle) > 1)
        reading.warn(f"a student without a course is left out{more}; fill merged cells", idle[0])
    who = who[np.maximum.accumulate(np.arange(len(who)) * (who > 0))]
    if len(rows) and not who[rows[0]]:
        raise FormatError(reading.said("has no student", body.row(rows[0]).filled[0]))
    return who


def _split(
    reading: Reading, rows: Array, codes: Array, who: Array, certain: bool
) -> tuple[Array, Array]:
    """Cut the cells that list several names, unless a comma or a space is part of one name."""
    body = reading.parts.body
    mark, cut = cutter(cells := body.texts(body.distinct(codes)))
    uses = Counter(part for cell in cells for part in {*cut(cell)})
    recurring = np.mean(
        [uses[p] > 1 for cell in cells if mark in cell for p in cut(cell)] or [False]
    )
    one_each = body.count(who[rows] + 1) / max(count_pairs(who[rows], codes), 1) if mark else 1
    is_list = one_each == 1 or recurring > 0.5 or (mark == "\n" and not body.text)
    if mark == " ":
        kinds = {kind_of(part) for part in uses if not is_placeholder(part)}
        is_list = kinds in ({"code"}, {"number"}, {"letter"}) and one_each > 0.5
    elif (
        mark == ","
        and recurring
        and one_each < 1
        and (one_each <= 2 / 3) == is_list
        and not certain
    ):
        name = next(cell for cell in cells if mark in cell)
        reading.fault("may be one course or several; if several, put ; between them", name)
    return body.split(rows, codes, cut) if is_list else (rows, codes)


def _with_departments(
    reading: Reading, column: int, rows: Array, who: Array, codes: Array
) -> Array:
    """Join a course's department and number, if neither names the course alone."""
    body, words = reading.parts.body, [*map(words_of, reading.parts.names)]
    departments = [
        i for i, w in enumerate(words) if w & {"dept", "department", "subject", "prefix"}
    ]
    numbers = [i for i, w in enumerate(words) if w - {"id"} and w <= _KEY | {"course", "catalog"}]
    for pair in (pair for pair in itertools.product(departments, numbers) if column in pair):
        one, other = (body.column(i)[rows] for i in pair)
        distinct, places = np.unique(paired(one, other), return_inverse=True)
        varies = min(count_pairs(who, each) for each in (one, other)) > body.count(who)
        is_bare = body.where(other, re.compile(r"\d{1,4}\w?").fullmatch).all()
        if varies and is_bare and len(distinct) > body.count(codes):
            names = zip(body.texts(distinct >> 32), body.texts(distinct % 2**32), strict=True)
            reading.what += f" with {reading.parts.names[sum(pair) - column]!r}"
            return np.array([body.codes[" ".join(name)] for name in names])[places]
    return codes


def _check_rivals(
    reading: Reading, words: list[set[str]], courses: list[int], students: list[int]
) -> None:
    """A code and a title of the course agree. A class and a subject may not."""
    (_, names, _, body), chosen = reading.parts, courses[0]
    for i in (i for i in body.columns if i not in courses + students):
        name, cells, own = (
            reading.parts.name_of(i),
            body.column(i),
            words[i] if words[i:] else set(),
        )
        is_other = (cells != body.column(chosen)).any() and not body.where(cells, number).any()
        is_core = len(courses) > 1 and own & COURSE and not body.is_numeric(i) and not own & _NAME
        if is_core or (is_other and share(cells, reading.pairs[:, 1]) > 0.5):
            reading.fault(f"the column {name!r} may hold courses too; {_SAY_WHICH}")
        elif own <= _PLAIN and own & (COURSE | _VAGUE) - words[chosen]:
            reading.warn(f"took {names[chosen]!r} for the courses, not {name!r}")
