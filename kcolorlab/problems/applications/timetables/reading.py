"""Reading a timetable's input: the enrollments, an earlier timetable, and levels of severity."""

import json
import os
import re
from collections.abc import Collection, Hashable, Iterable, Sequence
from typing import Any

import numpy as np
import scipy.sparse

from kcolorlab import FormatError, Graph
from kcolorlab.core import PathLike, is_missing, numbering, whole
from kcolorlab.io import Enrollments, Source, enrollments_in, excerpt, records, tidy, whole_number
from kcolorlab.kit import NEVER
from kcolorlab.problems.inputs import colors_by_label, in_order, is_whole, palette_of, several

ALL_SLOTS = "all slots"  # The column that makes a saved timetable one of version 2.
MOST_SLOTS = 10_000
_SEVERITY = {
    "course 1": "from|.*(1|[ _]a)",
    "course 2": "to|.*(2|[ _]b)",
    "level": "severity|priority",
}
_BY_STUDENT = "give a dict of courses by student"
_NAME_SLOTS = "name all the slots in slots= (--slots)"

Previous = tuple[dict[Hashable, Any], list[Any]]  # Each course's slot, and all slots in order.


def read_enrollments(given: Any, **options: Any) -> Enrollments:
    """The options are those of `timetable` that concern a table. The exams come sorted."""
    if isinstance(given, str | os.PathLike) or hasattr(given, "columns"):
        exams, sitting, read_as = enrollments_in(given, **options)
    elif any(options.get(name) is not None for name in ("student", "course", "where")):
        raise ValueError("student=, course= and where= name columns of a file or a DataFrame")
    else:
        exams, sitting, read_as = _from_pairs(_pairs_in(given))
    place, exams = {exam: i for i, exam in enumerate(exams)}, in_order(exams)
    return Enrollments(exams, sitting[:, [place[exam] for exam in exams]].sorted_indices(), read_as)


def _from_pairs(pairs: list[tuple[Hashable, Hashable]]) -> Enrollments:
    if not (pairs := [pair for pair in pairs if not is_missing(pair[1])]):
        raise FormatError("the input has no student with a course")
    for student, course in (pair for pair in pairs if is_missing(pair[0])):
        raise ValueError(f"the input has {student} for a student of {course!r}")
    place, number = numbering(), numbering()
    students, sat = np.array([(number[student], place[course]) for student, course in pairs]).T
    return Enrollments.of(list(place), students, sat, None)


def _pairs_in(source: Any) -> list[tuple[Hashable, Hashable]]:
    if not isinstance(source, Iterable) or hasattr(source, "is_directed"):
        raise TypeError(
            "enrollments are a path, a DataFrame, a dict of courses by student, or pairs of "
            f"student and course, not {type(source).__name__}; for a graph, see least_conflict"
        )
    if hasattr(source, "items"):
        for _, sat in source.items():
            if isinstance(sat, str) and re.search("[,;|]", sat):
                raise ValueError(f"{excerpt(sat)} may be one course or several; give a list")
        return [(student, one) for student, sat in source.items() for one in several(sat)]
    pairs = list(map(several, source))
    for row in (row for row in pairs if len(row) != 2):
        raise ValueError(f"expected a student and a course, not {row!r:.60}; {_BY_STUDENT}")
    for both in in_order({row[0] for row in pairs} & {row[1] for row in pairs}):
        raise ValueError(
            f"{both!r} is on both sides of the pairs of student and course; {_BY_STUDENT}"
        )
    return [(student, course) for student, course in pairs]


def read_previous(graph: Graph, previous: Any, slots: Sequence[Hashable] | None) -> Previous:
    """Read a `Timetable`, its frame, its file, or a dict. `slots` are those of the new one."""
    if isinstance(previous, str | os.PathLike):
        return _previous_in(previous, graph, slots)
    listed = list(getattr(previous, "palette", []))
    if hasattr(previous, "columns"):
        if not {"course", "slot"} <= set(previous.columns):
            raise ValueError("previous needs the columns 'course' and 'slot'")
        listed = previous.attrs.get(ALL_SLOTS, [])
        previous = dict(zip(previous["course"], previous["slot"], strict=True))
    old = colors_by_label(graph, previous, slots or listed)
    return old, listed if set(old.values()) <= set(listed) else _implied_slots(old.values())


def _previous_in(previous: PathLike, graph: Graph, slots: Sequence[Hashable] | None) -> Previous:
    source, courses, listed = Source(previous), _by_text(graph.labels), []
    rows = list(records(source, {"course": "", "slot": ""}, courses, optional=ALL_SLOTS))
    try:
        listed = palette_of(list(json.loads(max((row[3] for row in rows), key=len))))
    except (TypeError, ValueError):
        if rows and rows[0][3] is not None and slots is None:
            raise source.error(f"its list of slots is lost; {_NAME_SLOTS}") from None
    known, old, strays = _by_text(listed) | _by_text(slots or ()), dict[Hashable, Hashable](), []
    for line, name, text, _ in rows:
        if not name or not text:  # A course without a slot is placed as a new one is.
            continue
        slot = known.get(text, text if (count := whole_number(text)) is None else count)
        if old.setdefault(courses.get(name, name), slot) != slot:
            raise source.error(f"{excerpt(name)} has a second slot", line)
        if text not in known and (listed or isinstance(slot, str)):
            strays.append((line, text))
    if slots is None and strays and (listed or int in map(type, old.values())):
        line, text = strays[0]
        fault = f"is not among {ALL_SLOTS}" if listed else "is not a number, as others are"
        raise source.error(f"the slot {excerpt(text)} {fault}; if it is right, {_NAME_SLOTS}", line)
    return old, listed or _implied_slots(old.values())


def _implied_slots(used: Collection[Any]) -> list[Any]:
    """Return the slots of a timetable that has no list of them. Only a count has gaps to fill."""
    named = list(dict.fromkeys(used))
    if not named or not all(map(is_whole, named)):
        return named
    named = sorted(map(int, named))
    is_count = (named[0] <= 1 or len(named) == 1) and named[-1] <= MOST_SLOTS
    return list(range(min(named[0], 1), named[-1] + 1)) if is_count else named


def read_severities(courses: Sequence[Hashable], severity: Any, encoding: str | None) -> Any:
    """Return the level of each listed pair of courses, as a sparse upper triangle."""
    if isinstance(severity, str | os.PathLike):
        severity = _severities_in(Source(severity, encoding=encoding), _by_text(courses))
    elif hasattr(severity, "columns"):
        severity = severity.itertuples(index=False)
    elif hasattr(severity, "items"):
        severity = [(*pair, n) if isinstance(pair, tuple) else () for pair, n in severity.items()]
    numbers = {course: number for number, course in enumerate(courses)}
    levels = scipy.sparse.dok_array((len(courses),) * 2, dtype="int64")
    for row in severity:
        is_triple = isinstance(row, tuple | list) and len(row) == 3
        if not is_triple or len(numbers.keys() & row[:2]) < 2:
            example = "as in {('art', 'math'): 3}"
            raise ValueError(f"severity needs two of the courses and a level, {example}: {row!r}")
        pair = tuple(sorted((numbers[row[0]], numbers[row[1]])))
        levels[pair] = max(whole("a level of severity", row[2], 1, NEVER), levels[pair])
    return levels.tocsr()


def _severities_in(source: Source, courses: dict[str, Hashable]) -> Iterable[Sequence[Any]]:
    for line, one, other, level in records(source, _SEVERITY, courses):
        if (whole_number(level) or 0) < 1:
            raise source.error(f"expected two courses and a level from 1 up, not {level!r}", line)
        for name in (name for name in (one, other) if name not in courses):
            raise source.error(f"there is no course {excerpt(name)}", line)
        yield courses[one], courses[other], whole_number(level)


def _by_text(names: Sequence[Hashable]) -> dict[str, Hashable]:
    """A file may have an apostrophe before a name, or a spreadsheet may have made 007 a 7."""
    unpadded = {str(name).lstrip("0"): name for name in names if str(name).isdecimal()}
    unpadded.pop("", None)
    tidied = {tidy(str(name)): name for name in names}
    return unpadded | tidied | {f"{mark}{name}": name for mark in ("'", "") for name in names}
