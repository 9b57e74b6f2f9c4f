"""Which columns hold the students and which the courses, by their header."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from kcolorlab.core.edge_tables import KEY, ORDINARY, vocabulary, words_of
from kcolorlab.io.roles import may_cancel, named
from kcolorlab.io.source import say
from kcolorlab.io.tables import Table, count, count_pairs, paired, share
from kcolorlab.kernels.primitives.arrays import Array

STUDENT = vocabulary("student pupil learner candidate person participant attendee roll matric")
COURSE = vocabulary("course exam examination module subject paper")
_COURSE_LIKE = COURSE | vocabulary("class unit sub option elective choice")
_STUDENT_KEY = KEY | {"roll", "matric"}
_NAME_PART = vocabulary("last middle given family surname forename")
_NAME = _NAME_PART | vocabulary("name full email mail address username")
_REGISTRATION = vocabulary("registration reg enrollment enrolment admission")
_FILLER = vocabulary("enrolled registered taken selected chosen list of first second third")
_ROLE_WORDS = STUDENT | _COURSE_LIKE | KEY | _NAME | vocabulary("dept department prefix title")
_COUNT = re.compile(r"(?i)^(num|no\b|#).*s$|count|total|^units$")
ADVICE = f"{say(student=..., course=...)}: names, numbers, a range such as '2-', or 'Dept+No'"


def usual_header(names: Sequence[str]) -> list[int]:
    students, courses = _students(names), _courses(names)
    return students + courses if students and courses else []


def _words(names: Sequence[str], allowed: frozenset[str]) -> dict[int, set[str]]:
    """Return the words of each column that has none but the `allowed`."""
    words = {i: words_of(name) - _FILLER for i, name in enumerate(names) if not _COUNT.search(name)}
    return {i: own for i, own in words.items() if own and own <= allowed}


def names_and_keys(names: Sequence[str]) -> list[int]:
    """Return the columns that may name students or courses, in which a 0 cancels nothing."""
    return [*_words(names, _ROLE_WORDS)]


def _students(names: Sequence[str]) -> list[int]:
    """Prefer a student's number to a student's name, that to a name, and that to a number."""
    words = _words(names, STUDENT | KEY | _NAME | _REGISTRATION)

    def rank(i: int) -> tuple[bool, bool]:
        is_students = bool(words[i] & (STUDENT | {"sid"}))
        return not is_students, is_students != bool(words[i] & _STUDENT_KEY)

    found = [i for i in words if words[i] & (STUDENT | _NAME | _REGISTRATION | {"id", "sid"})]
    if (best := min(found, key=rank, default=None)) is None:
        return []
    parts = [
        i for i in found if rank(i) == rank(best) and words[i] <= _NAME_PART | STUDENT | {"name"}
    ]
    has_parts = best in parts and any(words[i] & _NAME_PART for i in parts)
    return parts if has_parts else [i for i in found if words[i] == words[best]]


def _courses(names: Sequence[str]) -> list[int]:
    """Prefer a series such as `Course 1` to `Course 3`, then a course's code, then its name."""
    words = _words(names, _COURSE_LIKE | KEY | {"name", "title", "catalog"})
    series = [[j for j in words if words[j] == words[i]] for i in words if words[i] & _COURSE_LIKE]

    def rank(columns: list[int]) -> tuple[bool, ...]:
        own = words[columns[0]]
        return len(columns) < 2, not own & COURSE, not own & KEY, bool(own & {"name", "title"})

    return min(series, key=rank, default=[])


def given_names(table: Table, option: str) -> list[Any]:
    """Return the names in `student=` or `course=`. 'Dept+Number' is two, and 'row' is none."""
    given = table.option(option)
    if not isinstance(given, str | int):
        return [*(given or ())]
    is_cell = given in table.names or any(given in row for row in table.head)
    return [given] if is_cell else [] if given == "row" else str(given).split("+")


def roles(table: Table) -> tuple[list[int], list[int]]:
    """Return the students' columns and the courses'."""
    students, courses = (named(table, *given_names(table, role)) for role in ("student", "course"))
    if {*students} & {*courses}:
        raise ValueError("student= and course= must name different columns")
    free = ["" if i in students + courses else name for i, name in enumerate(table.names)]
    rest = table.others(students + courses)
    last = rest * (len(rest) == 1 and bool(students or courses))  # The user's word leaves one.
    courses = courses or _courses(free) or last
    students = students if table.option("student") else _students(free) or last
    if not courses or not (students or table.option("student")) or students == courses:
        cause = f"no header says which columns hold the {'students' if courses else 'courses'}"
        raise table.refusal(cause, ADVICE, "the student is 'row' if no column names one")
    if courses[-1] == len(table.names) - 1:  # A list may run on past the header.
        courses += [i for i in table.others(students) if i > courses[-1]]
    is_plural = not table.option("student") and re.search(
        r"(?i)[a-rt-z]s\b", table.title(students[0])
    )
    if is_plural and table.is_numeric(students[0]) and table.widths.max() <= len(table.names):
        raise table.refusal("the students seem to be counted, not listed", ADVICE)
    if not (table.option("student") and table.option("course")):
        _check_further_columns(table, students, courses)
    return students, courses


def is_listing(table: Table, students: list[int], courses: list[int]) -> bool:
    """Whether each course has one row, which lists its students."""
    name = table.title(students[0]).lower() if students else ""
    is_plural = re.search(r"(?<!s)s\b|list|[a-z] ?1$", name.replace("'s", ""))
    return bool(is_plural) and len(courses) == 1 and count(table.column(courses[0])) == len(table)


def keys_of(table: Table, students: list[int]) -> Array:
    """Return a number for each row's student, or 0. A merged cell is filled in its first row."""
    who = table.column(students[0]) if students else np.arange(len(table)) + 1
    for column in students[1:]:
        distinct, places = np.unique(paired(who, table.column(column)), return_inverse=True)
        who = (places + 1) * (distinct[places] > 0)
    return who[np.maximum.accumulate(np.arange(len(who)) * (who > 0))]


def _decides(ones: Array, others: Array) -> bool:
    """Whether rows that agree in `ones` agree in `others` too."""
    return count_pairs(ones, others) == count(ones + 1)


def _check_further_columns(table: Table, students: list[int], courses: list[int]) -> None:
    """One that may have a role must describe the student or the course, or number the rows."""
    who, first, sat = keys_of(table, students), table.column(courses[0]), table.items(courses)[1]
    is_wide = len(courses) > 1 or count(who) == len(table) > count(first)
    chosen = words_of(table.title(courses[0]))
    person = words_of(" ".join(map(table.title, students)))
    for i in (i for i in table.others(students + courses) if table.title(i)):
        title, cells = table.title(i), table.column(i)
        own, last = words_of(title), words_of(title.rpartition(" ")[2])
        if own & ORDINARY or _COUNT.search(title):
            continue
        of_course = len(courses) == 1 and _decides(first, cells)
        of_course = of_course and (count(first) < len(table) or bool(own & _COURSE_LIKE))
        is_row = person & STUDENT and own <= KEY | _REGISTRATION and count(cells) == len(table)
        is_alike = (cells != first).any() and not table.is_numeric(i) and share(cells, sat) > 0.5
        is_kind = last & COURSE and not own <= chosen | KEY | {"name", "title"}  # As `Lab Course`.
        is_course = is_alike or is_kind or (is_wide and own & _COURSE_LIKE and not of_course)
        is_explained = of_course or is_row or _decides(who, keys_of(table, [i]))
        is_finer = _decides(cells, who) and not (person & _STUDENT_KEY or may_cancel(table, i))
        is_rival = own & _ROLE_WORDS or is_finer
        if (is_rival and not is_explained) or (is_course and not table.option("course")):
            raise table.refusal(f"{table.shown([i])} may name students or courses too", ADVICE)
