"""Which columns hold the students and which the courses, by their header."""

import re

import numpy as np

from kcolorlab.io import (
    KEY,
    ORDINARY,
    Columns,
    count,
    count_pairs,
    paired,
    say,
    share,
    vocabulary,
    words_of,
)
from kcolorlab.kit import Array
from kcolorlab.problems.inputs import several

STUDENT = vocabulary("student pupil learner candidate person participant attendee roll matric")
COURSE = vocabulary("course exam examination module subject paper")
_VAGUE = vocabulary("class unit sub option elective choice")
_NAME_PART = vocabulary("first last middle given family surname forename")
_NAME = _NAME_PART | vocabulary("name full email mail address username")
_REGISTRATION = vocabulary("registration reg enrollment enrolment admission")
_FILLER = vocabulary("enrolled registered taken selected chosen list of first second third")
_DEPARTMENT = vocabulary("dept department subject prefix")
_COUNT = re.compile(r"(?i)^(num|no\b|#).*s$|count|total|^units$")
ADVICE = f"{say(student=..., course=...)}: names, numbers, or a range such as '2-'"

Choices = list[list[int]]


def usual_header(names: list[str]) -> list[int] | None:
    students, courses = _students(names), _courses(names)
    return [*students[0][0], *courses[0]] if students and courses else None


def names_and_keys(names: list[str]) -> list[int]:
    """Return all the columns that may name students or courses."""
    return [i for rank in (*_students(names), _courses(names)) for choice in rank for i in choice]


def _words(names: list[str]) -> dict[int, set[str]]:
    return {
        i: w for i, name in enumerate(names) if (w := words_of(name)) and not _COUNT.search(name)
    }


def _series(names: list[str], found: list[int]) -> Choices:
    """`Course 1` to `Course 3` share a role."""
    stems = {i: frozenset(words_of(names[i]) - _FILLER) for i in found}
    return [[i for i in found if stems[i] == stem] for stem in dict.fromkeys(stems.values())]


def _students(names: list[str]) -> list[Choices]:
    """Return the choices by rank: a student's number, a student's name, a name, a number."""
    words = _words(names)
    own = [i for i, w in words.items() if w <= STUDENT | KEY | _NAME | _REGISTRATION | _FILLER]
    keys = [i for i in own if words[i] & (KEY | {"roll", "matric"})]
    people = [i for i in own if i not in keys and words[i] & (STUDENT | _NAME)]
    parts = [i for i in people if words[i] & _NAME_PART]
    parts += [
        i for i in people if len(parts) == 1 and words[i] ^ (words[parts[0]] & STUDENT) == {"name"}
    ]
    named = [sorted(parts)] * bool(parts) + _series(names, [i for i in people if i not in parts])
    ranks = (
        _series(names, [i for i in keys if words[i] & (STUDENT | {"sid"})]),
        [each for each in named if words[each[0]] & STUDENT],
        [each for each in named if not words[each[0]] & STUDENT],
        [[i] for i in keys if words[i] & (_REGISTRATION | {"id"}) and not words[i] & STUDENT],
    )
    return [*filter(None, ranks)]


def _courses(names: list[str]) -> Choices:
    """Return the choices, the plainest first."""
    words, plain = _words(names), COURSE | _VAGUE | KEY | _FILLER | {"name", "title", "catalog"}
    found = _series(names, [i for i, w in words.items() if w <= plain and w & (COURSE | _VAGUE)])

    def rank(choice: list[int]) -> tuple[bool, ...]:
        own = words[choice[0]]
        return len(choice) < 2, not own & COURSE, not own & KEY, bool(own & {"name", "title"})

    return sorted(found, key=rank)


def given_names(columns_or_none: object) -> list[str]:
    """Return the names in `student=` or `course=`, and the parts of any such as 'Dept+Number'."""
    names = [] if columns_or_none is None else [*map(str, several(columns_or_none))]
    return [*names, *(part.strip() for name in names if "+" in name for part in name.split("+"))]


def roles(columns: Columns) -> tuple[list[int], list[int], bool]:
    """Return the students' columns, the courses', and whether these are joined into one name."""
    names, (student, course) = columns.names, map(columns.option, ("student", "course"))
    is_by_row = student == "row" and "row" not in names
    is_joined = isinstance(course, str) and "+" in course and course not in names
    students, courses = (
        [] if given is None else [i for name in several(given) for i in columns.named(name)]
        for given in (None if is_by_row else student, course.split("+") if is_joined else course)
    )
    if {*students} & {*courses}:
        raise ValueError("student= and course= must name different columns")
    free = ["" if i in students + courses else name for i, name in enumerate(names)]
    rest = columns.others(students + courses)
    # The user's word on one of two columns leaves one choice.
    last = [rest] * (len(rest) == 1 and bool(students or courses))
    advice = f"{ADVICE}; the student is 'row' if no column names one"
    courses = courses or columns.role("the courses", _courses(free)[:1] or last, advice)
    ranks = _students(free)
    if not is_by_row:
        students = students or columns.role("the students", ranks[0][:1] if ranks else last, advice)
    if courses[-1] == len(names) - 1 and not is_joined:  # A list may run on past the header.
        courses += [i for i in columns.others(students) if i > courses[-1]]
    who, title = keys_of(columns, students), columns.title(students[0]) if students else ""
    is_counted = re.search(r"(?i)[a-rt-z]s\b", title) and columns.body.is_numeric(students[0])
    if is_counted and student is None and columns.body.widths.max() <= len(names):
        raise columns.refusal("the students seem to be counted, not listed", ADVICE)
    if student is None and not is_listing(columns, students, courses):
        _check_student_rivals(columns, students, courses, who, ranks)
    if course is None or not names:
        _check_course_rivals(columns, students, courses, who)
    return students, courses, is_joined


def is_listing(columns: Columns, students: list[int], courses: list[int]) -> bool:
    """Whether each course has one row, which lists its students."""
    name = columns.title(students[0]).lower() if students else ""
    is_plural = re.search(r"(?<!s)s\b|list|[a-z] ?1$", name.replace("'s", ""))
    is_once = count(columns.body.column(courses[0])) == len(columns.body)
    return bool(is_plural) and len(courses) == 1 and is_once


def keys_of(columns: Columns, students: list[int]) -> Array:
    """Return a number for each row's student, or 0. A merged cell is filled in its first row."""
    body = columns.body
    who = body.column(students[0]) if students else np.arange(len(body)) + 1
    for column in students[1:]:
        distinct, places = np.unique(paired(who, body.column(column)), return_inverse=True)
        who = (places + 1) * (distinct[places] > 0)
    return who[np.maximum.accumulate(np.arange(len(who)) * (who > 0))]


def _decides(ones: Array, others: Array) -> bool:
    """Whether rows that agree in `ones` agree in `others` too."""
    return count_pairs(ones, others) == count(ones + 1)


def _check_student_rivals(
    columns: Columns, students: list[int], courses: list[int], who: Array, ranks: list[Choices]
) -> None:
    """Refuse if another column may name the students, and groups the rows in another way."""
    body, words = columns.body, set().union(*(words_of(columns.title(i)) for i in students))
    rivals = [c for c in (ranks[0][1:] if ranks else []) if not _agree(who, keys_of(columns, c))]
    is_long = len(courses) == 1 and count(who) < len(body)
    is_long &= count(body.column(courses[0])) < len(body) or len(body) < 4
    for i in columns.others(students + courses) if not words & (KEY | {"roll", "matric"}) else ():
        own, cells = words_of(columns.title(i)), keys_of(columns, [i])
        is_number = all(
            re.search(r"\d.|.\d|@", cell) or own & KEY for cell in filter(None, body.cells_in(i))
        )
        is_part = bool(own & _NAME_PART) and own <= _NAME | STUDENT
        rivals += [[i]] * (is_part and not _decides(who, cells))
        if not own or own & (ORDINARY | COURSE | _VAGUE) or not is_number or _agree(who, cells):
            continue
        # A number that differs in each row is the row's, unless the name may be anyone's.
        is_of_rows = count(cells) == len(body) and is_long and (words & STUDENT or not own & KEY)
        is_key = bool(own & {"id"}) and own <= KEY and not words & STUDENT
        rivals += [[i]] * (is_key or (_decides(cells, who) and not is_of_rows))
    if (is_blank := body.column(students[0])[1:] == 0).any():  # As if merged with the cell above.
        others = (choice for rank in ranks for choice in rank)
        rivals += [c for c in others if np.diff(keys_of(columns, c))[is_blank].any()]
    columns.role("the students", [students, *rivals], ADVICE)


def _agree(ones: Array, others: Array) -> bool:
    return _decides(ones, others) and _decides(others, ones)


def _check_course_rivals(
    columns: Columns, students: list[int], courses: list[int], who: Array
) -> None:
    """A code and a title of the course agree. A class and a subject may not."""
    body, chosen = columns.body, words_of(columns.title(courses[0]))
    sat, first, plain = body.items(courses)[1], body.column(courses[0]), _courses(columns.names)
    is_bare = body.where(first, re.compile(r"\d{1,4}\w?").fullmatch).all()
    for i in columns.others(students + courses):
        own, cells = words_of(columns.title(i)), body.column(i)
        is_rival = (cells != first).any() and not body.is_numeric(i) and share(cells, sat) > 0.5
        is_about = own & COURSE and not own & ORDINARY and not _COUNT.search(columns.title(i))
        is_plain = any(i in choice for choice in plain)
        is_kind = words_of(columns.title(i).rpartition(" ")[2]) & COURSE  # As `Lab Course` is.
        if len(courses) > 1 or (is_kind and not is_plain):
            is_rival |= is_plain or bool(is_about and not body.is_numeric(i))
        elif own & _DEPARTMENT and is_bare and not _decides(first, cells):
            joined = f"{columns.title(i)}+{columns.title(courses[0])}"
            cause = f"{columns.shown([i])} may be part of a course's name"
            advice = f"if it is, {say(course=joined)}; if not, {say(course=...)}"
            raise columns.refusal(cause, advice)
        elif count(who) == len(body) and count(first) < len(body):  # A row for each student.
            is_rival |= is_plain and not _decides(first, cells)
        elif not _decides(who, cells):  # What is the same for all a student's rows is no course.
            is_part = own and own <= KEY | {"catalog", "title"} and count(cells) < len(body)
            is_rival |= bool(is_plain or is_about or is_part) and not _decides(first, cells)
            is_other = not own & chosen & (COURSE | _VAGUE) or count(first) == len(body) > 3
            is_rival |= is_plain and is_other and not _decides(cells, first)
        if is_rival:
            raise columns.refusal(f"{columns.shown([i])} may hold courses too", ADVICE)
