"""Who sits what, from a table in any of its usual layouts, a Toronto file or Python objects."""

import itertools
import os
import re
from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from kcolorlab import FormatError
from kcolorlab.core import numbering
from kcolorlab.io import (
    FORMATS,
    Enrollments,
    Source,
    Table,
    excerpt,
    format_of,
    table_in,
    tidy,
    toronto,
)
from kcolorlab.problems.applications.timetables import enrollment_layout
from kcolorlab.problems.inputs import in_order, is_list, several


def read_enrollments(given: Any, **options: Any) -> Enrollments:
    """The options are those of `timetable` that concern a table."""
    if isinstance(given, str | os.PathLike):
        return _from_file(Source(given, **options))
    if hasattr(given, "columns"):
        return _from_frame(Source("the table", b"", **options), given)
    if any(options.get(name) is not None for name in ("student", "course", "where")):
        raise ValueError("student=, course= and where= name columns of a file or a DataFrame")
    return _from_pairs(_pairs_in(given))


def _from_file(source: Source) -> Enrollments:
    has_columns = any(source.options.get(name) for name in ("student", "course", "where"))
    if not has_columns and format_of(source) is FORMATS["toronto"]:
        return toronto.enrollments_in(source)
    return _from_table(table_in(source), source.options.get("header"), {})


def _from_frame(source: Source, frame: Any) -> Enrollments:
    is_plain = frame.index.name is None and frame.index.dtype.kind in "iu" and frame.index.is_unique
    frame, objects = (frame if is_plain else frame.reset_index()).convert_dtypes(), {}

    def text(cell: Any) -> str:
        if isinstance(cell, str):
            return cell
        if is_list(cell) and not isinstance(cell, tuple):
            return "".join(f"{text(item)}\n" for item in cell if not _is_missing(item))
        objects[str(cell)] = cell
        return str(cell)

    cells = (map(text, c.astype(object).to_numpy(na_value="")) for _, c in frame.items())
    rows = itertools.chain([[*map(text, frame.columns)]], zip(*cells, strict=True))
    table = Table.of(source, enumerate(rows))
    return _from_table(table, True, {tidy(text): x for text, x in objects.items()})


def _from_table(table: Table, header: bool | None, objects: Any) -> Enrollments:
    """`objects` has a DataFrame's cells by their text."""
    _, pairs, read_as, _ = enrollment_layout.read(table, header)
    codes, places = np.unique(pairs[:, 1], return_inverse=True)
    names = [objects.get(name, name) for name in table.texts(codes)]
    place = {name: i for i, name in enumerate(in_order(names))}
    sat, counts = np.array([place[name] for name in names])[places], pairs[:, 0] >= 0
    return Enrollments.of(list(place), pairs[counts, 0], sat[counts], read_as)


def _from_pairs(pairs: list[tuple[Hashable, Hashable]]) -> Enrollments:
    if not (pairs := [pair for pair in pairs if not _is_missing(pair[1])]):
        raise FormatError("the input has no student with a course")
    for student, course in (pair for pair in pairs if _is_missing(pair[0])):
        raise ValueError(f"the input has {student} for a student of {course!r}")
    place, number = {c: i for i, c in enumerate(in_order(c for _, c in pairs))}, numbering()
    students, sat = np.array([(number[student], place[course]) for student, course in pairs]).T
    return Enrollments.of(list(place), students, sat, None)


def _is_missing(name: Any) -> bool:
    """None, NaN and pandas.NA are what a blank cell becomes."""
    return not isinstance(name, str | tuple) and str(name) in ("None", "nan", "<NA>")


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
