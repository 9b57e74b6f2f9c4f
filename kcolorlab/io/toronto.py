"""The Toronto examination files: `.stu` has a line for each student, `.crs` one for each exam."""

from __future__ import annotations

import itertools
import re
from collections import Counter
from collections.abc import Hashable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from kcolorlab._checks import warn
from kcolorlab._files import PathLike
from kcolorlab.graph import Graph
from kcolorlab.io.matrix_market import column_graph
from kcolorlab.io.text import (
    READ_ANYWAY,
    FormatError,
    excerpt,
    line_error,
    lines_of,
    read_bytes,
    text_of,
)

if TYPE_CHECKING:
    import scipy.sparse

_NUMBERS = re.compile(r"[0-9]{1,9}+(?:[\s,;]++[0-9]{1,9}+)*+[\s,;]*+")
_DIGITS = 4


class Enrollments(NamedTuple):
    """The exams in order, and a row for each student with a 1 in the column of each exam sat."""

    exams: Sequence[Hashable]
    sitting: scipy.sparse.csr_array
    read_as: str | None = None

    @classmethod
    def of(
        cls, exams: Sequence[Hashable], students: Any, sat: Any, read_as: str | None
    ) -> Enrollments:
        """`students` and `sat` hold a student's number and an exam's place for each enrollment."""
        import scipy.sparse

        students = np.unique(students, return_inverse=True)[1]
        shape = students.max() + 1, len(exams)
        sitting = scipy.sparse.csr_array((np.ones(len(sat), bool), (students, sat)), shape)
        return cls(exams, sitting.astype(np.int64), read_as)

    def to_graph(self, name: str) -> Graph:
        return column_graph(self.sitting, labels=self.exams, name=name)


def is_toronto(text: str) -> bool:
    """Whether the text starts with numbers of four digits, some padded, not just in pairs."""
    rows = [line.split() for line in text[:20_000].split("\n")[:-1] if line.strip()]
    numbers = list(itertools.chain.from_iterable(rows))
    return (
        all(len(number) == _DIGITS and number.isdecimal() for number in numbers)
        and any(number.startswith("0") for number in numbers)
        and any(len(row) != 2 for row in rows)
    )


def parse(text: str, path: str, *, allow_incomplete: bool) -> Enrollments:
    """Read a `.stu` file. A `.crs` file beside it adds the exams that nobody sits.

    If the `.crs` counts more students than the `.stu` has, that may be cut off, and is refused.
    """
    students = [list(dict.fromkeys(map(_exam, row))) for _, row in _rows(text, path)]
    if not students:
        raise FormatError(f"{path} lists no student")
    last = text[-20:].split()[-1] if text[-1].isdigit() else "0" * _DIGITS
    if len(last) < _DIGITS and last.startswith("0") and not allow_incomplete:
        line = text.count("\n") + 1
        raise line_error(path, line, f"ends in {last!r}, so it may be cut off; {READ_ANYWAY}")
    sizes = Counter(itertools.chain.from_iterable(students))
    promised = {}
    if courses := _courses_beside(Path(path).expanduser()):
        promised = _course_sizes(courses)
        exams = sorted(promised.keys() | sizes.keys())
        short = [exam for exam in exams if promised.get(exam, 0) > sizes[exam]]
        if differing := short or [exam for exam in exams if promised.get(exam, 0) < sizes[exam]]:
            exam = differing[0]
            message = (
                f"{path} has {sizes[exam]} students in exam {exam}, "
                f"and {courses.name} says {promised.get(exam, 0)}"
            )
            if short and not allow_incomplete:
                raise FormatError(f"{message}, so it may be cut off; {READ_ANYWAY}")
            warn(message)
    place = {exam: i for i, exam in enumerate(sorted(sizes.keys() | promised.keys(), key=int))}
    pairs = np.array([(i, place[exam]) for i, sat in enumerate(students) for exam in sat])
    return Enrollments.of(list(place), pairs[:, 0], pairs[:, 1], "a Toronto file")


def _exam(number: str) -> str:
    return number.lstrip("0").zfill(_DIGITS)


def _rows(text: str, path: PathLike) -> list[tuple[int, list[str]]]:
    rows = []
    for number, line in enumerate(map(str.strip, lines_of(text)), 1):
        if _NUMBERS.fullmatch(line):
            rows.append((number, re.findall("[0-9]+", line)))
        elif line and not line.startswith("#"):
            raise line_error(path, number, f"expected exam numbers, not {excerpt(line)}")
    return rows


def _courses_beside(path: Path) -> Path | None:
    stem = re.sub(r"\.stu(\.\w+)?$", "", path.name, flags=re.IGNORECASE)
    candidates = (path.with_name(stem + suffix) for suffix in (".crs", ".CRS"))
    return next((file for file in candidates if file.is_file()), None)


def _course_sizes(path: Path) -> dict[str, int]:
    sizes = {}
    for line, row in _rows(text_of(read_bytes(path), path), path):
        if len(row) != 2:
            raise line_error(path, line, "expected an exam and its number of students")
        sizes[_exam(row[0])] = int(row[1])
    return sizes
