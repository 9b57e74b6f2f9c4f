"""Who sits what, from a table in any of its usual layouts, a Toronto file or Python objects."""

import os
import re
from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from kcolorlab import FormatError
from kcolorlab.core import is_missing, numbering
from kcolorlab.io import Enrollments, enrollments_in, excerpt
from kcolorlab.problems.inputs import in_order, several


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
    rows = list(source)
    for line in (row for row in rows if isinstance(row, str)):
        raise TypeError(f"expected a pair or a list of courses, not the text {excerpt(line)}")
    rows = list(map(several, rows))
    both = {row[0] for row in rows if row} & {one for row in rows for one in row[1:]}
    widths = {*map(len, rows)}
    if widths == {2} and not both:
        return [(row[0], row[1]) for row in rows]
    if widths == {2}:
        raise ValueError(
            f"{in_order(both)[0]!r} is on both sides, so the pairs may be a student and a course, "
            "or two courses of a student; give a dict of courses by student"
        )
    # Records have one length, or start with what is no course.
    if min(widths, default=0) > 1 and len(rows) > 1 and (len(widths) == 1 or not both):
        raise ValueError(
            f"{rows[0]!r} may be a student's courses, or hold the student and more; give pairs of "
            "student and course, or a dict of courses by student"
        )
    return [(student, one) for student, row in enumerate(rows) for one in row]
