"""Who sits what, from a table in any of its usual layouts, a Toronto file or Python objects."""

import itertools
import os
import re
from collections.abc import Hashable, Iterable
from pathlib import Path
from typing import Any

import numpy as np

from kcolorlab._words import counted
from kcolorlab.io import toronto
from kcolorlab.io.cells import tidy
from kcolorlab.io.readings import settle
from kcolorlab.io.tables import Splits, Table, splits_of
from kcolorlab.io.text import FormatError, decode, excerpt, read_bytes, text_of
from kcolorlab.io.toronto import Enrollments
from kcolorlab.problems import _enrollment_grid, _enrollment_layout
from kcolorlab.problems._inputs import in_order, is_list, several


def read_enrollments(
    source: Any,
    *,
    student: Any,
    course: Any,
    sheet: str | None,
    encoding: str | None,
    allow_incomplete: bool,
) -> Enrollments:
    if isinstance(source, str | os.PathLike):
        if Path(source).suffix.lower() == ".crs":
            raise FormatError(f"{source} has only the sizes of the exams; give the .stu file")
        content, path = read_bytes(source), str(source)
        if re.match(r"\s*\[Exams:\d", start := decode(content[:20_000])):
            raise FormatError(f"{path} is in the format of ITC 2007; list students and courses")
        if ".stu" in map(str.lower, Path(source).suffixes) or toronto.is_toronto(start):
            lines = text_of(content, path, encoding)
            return toronto.parse(lines, path, allow_incomplete=allow_incomplete)
        return _from_table(
            splits_of(content, path, sheet=sheet, encoding=encoding), student, course
        )
    if hasattr(source, "columns"):
        is_plain = source.index.name is None and source.index.dtype.kind in "iu"
        frame = source if is_plain and source.index.is_unique else source.reset_index()
        objects: dict[str, Any] = {}

        def text(cell: Any) -> str:
            if is_list(cell) and not isinstance(cell, tuple):
                return "".join(f"{text(item)}\n" for item in cell if not _is_missing(item))
            if not isinstance(cell, str):
                objects[tidy(str(cell))] = cell
            return str(cell)

        def texts(column: Any) -> list[str]:
            if column.dtype == object:  # Its cells may be lists, which have no hash.
                return [*map(text, column.to_numpy(na_value=""))]
            codes, cells = column.factorize()
            return np.array([*map(text, cells.astype(object)), ""], object)[codes].tolist()

        body = zip(*(texts(column) for _, column in frame.convert_dtypes().items()), strict=True)
        rows = itertools.chain([[*map(text, frame.columns)]], map(list, body))
        table = Table.of("the table", enumerate(rows))
        return _from_table(lambda _: iter([table]), student, course, objects)
    if student is not None or course is not None:
        raise ValueError("student= and course= name columns, so they need a file or a DataFrame")
    return _from_pairs(_pairs_in(source))


def _from_table(splits: Splits, student: Any, course: Any, objects: Any = None) -> Enrollments:
    """`objects` has a DataFrame's cells by their text."""
    reading = settle(
        splits,
        lambda table, **options: (
            (options["course"] is None and _enrollment_grid.readings(table))
            or _enrollment_layout.readings(table, **options)
        ),
        {"student": student, "course": course, "header": None if objects is None else True},
        certain=student is not None and course is not None,
        size=lambda reading: counted(len(np.unique(reading.pairs[:, 1])), "course"),
    )
    codes, places = np.unique(reading.pairs[:, 1], return_inverse=True)
    names = [(objects or {}).get(name, name) for name in reading.parts.body.texts(codes)]
    place = {name: i for i, name in enumerate(in_order(names))}
    sat = np.array([place[name] for name in names])[places]
    return Enrollments.of(
        list(place), reading.pairs[:, 0], sat, reading.what if objects is None else None
    )


def _from_pairs(pairs: list[tuple[Hashable, Hashable]]) -> Enrollments:
    courses = in_order(
        course for course in {course for _, course in pairs} if not _is_missing(course)
    )
    if not courses:
        raise FormatError("the input has no student with a course")
    place, students = {course: i for i, course in enumerate(courses)}, dict[Hashable, int]()
    pairs = [pair for pair in pairs if pair[1] in place]
    rows = [students.setdefault(student, len(students)) for student, _ in pairs]
    for student in filter(_is_missing, students):
        course = pairs[rows.index(students[student])][1]
        raise ValueError(f"the input has {student} for a student of {course!r}")
    return Enrollments.of(courses, rows, [place[course] for _, course in pairs], None)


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
        return [(student, one) for student, sat in source.items() for one in several(sat)]
    rows = list(source)
    for line in (row for row in rows if isinstance(row, str)):
        raise TypeError(f"expected a pair or a list of courses, not the text {excerpt(line)}")
    rows = list(map(several, rows))
    if all(len(row) == 2 for row in rows):
        if not (both := {row[0] for row in rows} & {row[1] for row in rows}):
            return [(row[0], row[1]) for row in rows]
        raise ValueError(
            f"{in_order(both)[0]!r} is on both sides, so the pairs may be a student and a course, "
            "or two courses of a student; give a dict of courses by student"
        )
    return [(student, one) for student, row in enumerate(rows) for one in row]
