"""Which columns of a table hold the students and the courses, and below which header."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

from kcolorlab._checks import one_of, warn, whole
from kcolorlab.io.text import FormatError
from kcolorlab.problems._inputs import several

_STUDENT = {"student", "pupil", "learner", "candidate", "person", "participant", "attendee"}
_NAME = {"name", "surname", "firstname", "lastname", "email"}
_COURSE = {"course", "exam", "examination", "module", "subject", "class", "classe", "unit", "paper"}
_KEY = {"id", "no", "nr", "number", "code", "sid", "studentid"}
_PLAIN = _COURSE | _KEY | _NAME | {"title"}
_VAGUE = {"class", "classe", "unit"}  # These may be groups of students.
TITLE_ROWS = 20
_SAY_WHICH = "name the columns with student= and course= (--student, --course)"

Cells = list[Any]


class Layout(NamedTuple):
    first: int  # The first row of data.
    students: list[int]
    courses: list[int]


def find_layout(
    rows: list[Cells], top: int, student: Any, course: Any, source: str, *, titled: bool
) -> Layout:
    """`top` is the first row with several cells. `titled` means that it is surely a header."""
    return _by_header(rows, student, course, source) or _guessed(rows, top, source, titled)


def is_course(name: Any) -> bool:
    """Whether a column's name is just a word for a course."""
    return len(words := _words(name)) == 1 and words <= _COURSE


def _by_header(rows: list[Cells], student: Any, course: Any, source: str) -> Layout | None:
    for i, row in enumerate(rows[:TITLE_ROWS]):
        students, courses = _columns(row, student, course)
        # Data such as "student 1, course 2" looks like a header, but so does the row below.
        is_data = any(all(_columns(below, student, course)) for below in rows[i + 1 : i + 2])
        if students and courses and not is_data:
            if course is None:
                _warn_of_rivals(row, courses, source)
            return Layout(i + 1, students, courses)
        if students and courses:
            break
    if student is None and course is None:
        return None
    names = [str(cell) for cell in max(rows[:TITLE_ROWS], key=lambda row: -row.count(""))]
    students, courses = (
        [_numbered(name, names, source) for name in several(given)] if given is not None else []
        for given in (student, course)
    )
    others = [i for i in range(len(names)) if i not in students + courses]
    top = next(i for i, row in enumerate(rows) if list(map(str, row)) == names)
    has_header = any(not str(name).isdecimal() for name in (student, course) if name is not None)
    layout = Layout(top + has_header, students or others[:1], courses or others)
    return layout if has_header else _below_header(rows, layout, source)


def _warn_of_rivals(header: Cells, courses: list[int], source: str) -> None:
    """A code and a title of the course agree. A class and a subject may not."""
    chosen = header[courses[0]]
    for cell in header:
        if _words(cell) <= _PLAIN and _words(cell) & _COURSE - _words(chosen):
            message = f"{source}: took {chosen!r} for the courses, not {cell!r}; or {_SAY_WHICH}"
            warn(message)
            return


def _numbered(name: Any, names: list[str], source: str) -> int:
    if str(name).isdecimal():
        return whole("a column's number", int(name), 1, len(names)) - 1
    return names.index(one_of(source, "column", name, filter(None, names)))


def _columns(row: Cells, student: Any, course: Any) -> tuple[list[int], list[int]]:
    """Return the columns that a row names as those of the student and of the courses."""
    words = [_words(cell) for cell in row]
    courses = [i for i, each in enumerate(words) if each & _COURSE]
    if course is not None:
        courses = _named(row, course)
    elif len(series := [i for i in courses if re.search(r"\d", str(row[i]))]) > 1:
        courses = [i for i in courses if words[i] == words[series[0]]]
    else:
        ranks = {
            i: (words[i] <= _PLAIN, not words[i] & _VAGUE, bool(words[i] & _KEY)) for i in courses
        }
        best = [max(ranks, key=ranks.__getitem__)] if ranks else []
        courses = [i for i in courses if words[i] == words[best[0]]]
        if len(courses) == 1 and all(cell == "" for cell in row[courses[0] + 1 :]):
            courses = list(range(courses[0], len(row)))  # A list may run on past the header.
    if student is not None:
        return _named(row, student), courses
    free = [i for i, each in enumerate(words) if i not in courses and not each & _COURSE]
    keys = [i for i in free if words[i] & _KEY and words[i] & _STUDENT]
    keys += [i for i in free if words[i] & {"id", "sid", "studentid"} and words[i] <= _KEY]
    names = [i for i in free if words[i] & _NAME or (words[i] and words[i] <= _STUDENT)]
    return keys[:1] or names, courses


def _named(row: Cells, names: Any) -> list[int]:
    cells = [str(cell).lower() for cell in row]
    wanted = [str(name).lower() for name in several(names)]
    return [cells.index(name) for name in wanted] if set(wanted) <= set(cells) else []


def _words(cell: Any) -> set[str]:
    words = re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])", str(cell))
    return {re.sub("(?<!s)s$", "", word.lower()) for word in words}


def _guessed(rows: list[Cells], top: int, source: str, titled: bool) -> Layout:
    """Without a header that we know, the students are the first column."""
    students, others = [row[0] for row in rows[top:]], list(range(1, len(rows[0])))
    if len(others) > 1 and len(set(students)) < len(students):
        raise FormatError(f"{source}: which columns hold students and courses? {_SAY_WHICH}")
    if len(others) == 1 and len(set(students)) < len({str(row[1]) for row in rows[top:]}) / 2:
        message = f"{source}: took the first column for the students; if not, {_SAY_WHICH}"
        warn(message)
    layout = Layout(top + titled, [0], others)
    return layout if titled else _below_header(rows, layout, source)


def _below_header(rows: Sequence[Cells], layout: Layout, source: str) -> Layout:
    """Skip the first row if nothing in it comes again, in a table where every other course does."""
    first, *body = rows[layout.first :]
    takers = Counter(row[i] for row in body for i in layout.courses if row[i] != "")
    students = {row[layout.students[0]] for row in body}
    is_new = first[layout.students[0]] not in students and takers.keys().isdisjoint(first)
    has_digits = any(re.search(r"\d", str(first[i])) for i in layout.students)
    if not is_new or has_digits or takers.total() < 2 * len(takers) or not body:
        return layout
    warn(
        f"{source}: took {', '.join(filter(None, map(str, first)))} for a header; "
        "if it is not, put the header 'student, course' above it"
    )
    return layout._replace(first=layout.first + 1)
