"""The Toronto examination files: `.stu` has a line for each student, `.crs` one for each exam."""

import itertools
import re
from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple, Self

import numpy as np

from kcolorlab.core.graph import Graph
from kcolorlab.io.matrix_market import column_graph
from kcolorlab.io.source import Source, excerpt, say

_NUMBERS = re.compile(r"[0-9]{1,9}+(?:[\s,;]++[0-9]{1,9}+)*+[\s,;]*+")


class Enrollments(NamedTuple):
    """The exams in order, and a row for each student with a 1 in the column of each exam sat."""

    exams: Sequence[Hashable]
    sitting: Any  # A sparse array.
    read_as: str | None = None

    @classmethod
    def of(cls, exams: Sequence[Hashable], students: Any, sat: Any, read_as: str | None) -> Self:
        """`students` and `sat` hold a student's number and an exam's place for each enrollment."""
        import scipy.sparse

        students = np.unique(students, return_inverse=True)[1]
        shape = students.max() + 1, len(exams)
        sitting = scipy.sparse.csr_array((np.ones(len(sat), bool), (students, sat)), shape)
        return cls(exams, sitting.astype(np.int64), read_as)


def is_toronto(text: str) -> bool:
    """Whether the text starts with numbers of four digits, some padded, not just in pairs."""
    rows = [line.split() for line in text[:20_000].split("\n")[:-1] if line.strip()]
    numbers = list(itertools.chain.from_iterable(rows))
    is_padded = all(re.fullmatch("[0-9]{4}", x) for x in numbers) and min(numbers or "1") < "1"
    return is_padded and any(len(row) != 2 for row in rows)


def has_numbers(text: str) -> bool:
    """Whether the text starts with an exam's number, and not with a student's name or a header."""
    return bool(re.match(r"(?:\s*+#.*+)*+\s*+[0-9]++(?![^\s,;])", text))


def parse(source: Source, name: str) -> Graph:
    found = enrollments_in(source)
    return column_graph(found.sitting, labels=found.exams, name=name)


def enrollments_in(source: Source) -> Enrollments:
    """A `.crs` file beside the `.stu` adds the exams that nobody sits, and checks the counts."""
    path = Path(source.path).expanduser()
    if ".crs" in map(str.lower, path.suffixes):
        raise source.error("only counts each exam's students; read the .stu file beside it")
    rows = [row for _, row in _rows(source)]
    students, later = [*map(set, rows)], {exam for row in rows for exam in row[1:]}
    is_keyed = {*map(len, rows)} == {2} or all(row[1:] and row[0] not in later for row in rows)
    if is_keyed and len(rows) > 2 and not source.options.get("format"):
        starts, does_not = say(student=1, course="2-"), say(student="row", course="1-")
        if "format" in source.options:
            starts, does_not = "see 'kcolorlab timetable'", say(format="toronto")
        advice = f"if so, {starts}; if not, {does_not}"
        raise source.error(f"may start each line with a student; {advice}")
    if not students:
        raise source.error("lists no student")
    if last := re.search(r"\s(0[0-9]{0,2})\Z", source.text[-4:]):
        source.cut_off(f"ends in {last[1]!r}", source.text.count("\n") + 1)
    sizes, promised = Counter(itertools.chain.from_iterable(students)), Counter[int]()
    beside = (re.sub(r"(?i)(\.stu(\.\w+)?)?$", end, path.name, count=1) for end in (".crs", ".CRS"))
    if file := next(filter(Path.is_file, map(path.with_name, beside)), None):
        for line, row in _rows(courses := Source(file)):
            if len(row) != 2:
                raise courses.error("expected an exam and its number of students", line)
            promised[row[0]] = row[1]
        if differing := promised - sizes or sizes - promised:
            exam = min(differing)
            tell = source.cut_off if sizes[exam] < promised[exam] else source.warn
            found = f"has {sizes[exam]} students in exam {exam:04}"
            tell(f"{found}, and {file.name} says {promised[exam]}")
    place = {exam: i for i, exam in enumerate(sorted(sizes.keys() | promised.keys()))}
    who, sat = np.array([(i, place[exam]) for i, row in enumerate(students) for exam in row]).T
    return Enrollments.of([f"{exam:04}" for exam in place], who, sat, "a Toronto file")


def _rows(source: Source) -> Iterator[tuple[int, list[int]]]:
    for number, line in source.lines():
        if _NUMBERS.fullmatch(line := line.strip()):
            yield number, [*map(int, re.findall("[0-9]+", line))]
        elif line and not line.startswith("#"):
            raise source.error(f"expected exam numbers, not {excerpt(line)}", number)
