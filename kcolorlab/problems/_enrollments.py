"""Who sits what, from a table in any of its usual layouts, a Toronto file or Python objects."""

import itertools
import os
import re
from collections.abc import Hashable, Iterable
from pathlib import Path
from typing import Any, NamedTuple

from kcolorlab._checks import warn
from kcolorlab.io import toronto
from kcolorlab.io.cells import FORMULA_ERRORS, is_total, look_alikes, number
from kcolorlab.io.tables import rows_in, tidy
from kcolorlab.io.text import FormatError, decode, excerpt, read_bytes, text_of
from kcolorlab.io.toronto import Enrollments
from kcolorlab.problems._enrollment_layout import TITLE_ROWS, Cells, Layout, find_layout, is_course
from kcolorlab.problems._inputs import in_order, several

_MARKS = {
    **dict.fromkeys(("x", "y", "yes", "true", "✓"), True),
    **dict.fromkeys(("", "-", "n", "no", "false"), False),
}

Pairs = list[tuple[Hashable, Hashable]]


class _Sheet(NamedTuple):
    """Rows of equal width. `lines` has a file's number for each; a DataFrame has none."""

    source: str
    rows: list[Cells]
    lines: list[int] | None = None

    def place(self, row: int) -> str:
        return f"{self.source}, " + (f"line {self.lines[row]}" if self.lines else f"row {row}")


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
        is_named_so = ".stu" in (suffix.lower() for suffix in Path(source).suffixes)
        if is_named_so or toronto.is_toronto(decode(content[:20_000])):
            text = text_of(content, path, encoding)
            return toronto.parse(text, path, allow_incomplete=allow_incomplete)
        found = rows_in(content, path, sheet=sheet, encoding=encoding)
        width = max((len(cells) for _, cells in found), default=0)
        rows = [cells + [""] * (width - len(cells)) for _, cells in found]
        return _from_sheet(_Sheet(path, rows, [line for line, _ in found]), student, course)
    if hasattr(source, "columns"):
        is_plain = source.index.name is None and source.index.dtype.kind in "iu"
        table = source if is_plain and source.index.is_unique else source.reset_index()
        cells = table.convert_dtypes().astype(object).to_numpy(na_value="").tolist()
        rows = [[_plain(cell) for cell in row] for row in [table.columns, *cells]]
        return _from_sheet(_Sheet("the table", rows), student, course)
    if student is not None or course is not None:
        raise ValueError("student= and course= name columns, so they need a file or a DataFrame")
    return _gathered(_from_objects(source), "the input")


def _plain(cell: Any) -> Any:
    """Return a DataFrame's cell as a file would have it, or as a list if it holds several."""
    if isinstance(cell, str):
        return tidy(cell)
    return list(cell) if isinstance(cell, Iterable) and not isinstance(cell, tuple) else cell


def _gathered(pairs: Pairs, source: str) -> Enrollments:
    taken: dict[Hashable, dict[Hashable, None]] = {}
    for student, course in pairs:
        if _is_missing(course):
            continue
        if _is_missing(student):
            raise ValueError(f"{source} has {student} for a student of {course!r}")
        taken.setdefault(student, {})[course] = None
    if not taken:
        raise FormatError(f"{source} has no student with a course")
    students = [list(courses) for courses in taken.values()]
    return Enrollments(in_order(itertools.chain.from_iterable(students)), students)


def _is_missing(name: Any) -> bool:
    """None, NaN and pandas.NA are what a blank cell becomes."""
    return not isinstance(name, str | tuple) and str(name) in ("None", "nan", "<NA>")


def _from_objects(source: Any) -> Pairs:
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


def _from_sheet(sheet: _Sheet, student: Any, course: Any) -> Enrollments:
    """Read a row for each enrollment, a row for each student, or a grid of marks."""
    source, rows, lines = sheet
    if not rows or len(rows[0]) < 2:
        raise FormatError(f"{source} needs a column of students and a column of courses")
    if len(rows) > 1 and is_total(next((cell for cell in rows[-1] if cell != ""), "")):
        rows.pop()
    wide = (i for i, row in enumerate(rows) if row.count("") < len(row) - 1)
    top = next(wide, 0) if lines else 0
    if course is not None or not (pairs := _from_marks(sheet, top)):
        layout = find_layout(rows, top, student, course, source, titled=not lines)
        pairs = _from_columns(sheet, layout)
    enrollments = _gathered(pairs, source)
    students = dict.fromkeys(who for who, _ in pairs if isinstance(who, tuple))
    names = {
        "courses": [exam for exam in enrollments.exams if isinstance(exam, str)],
        "students": [", ".join(map(str, who)) for who in students],
    }
    for things in names:
        if alike := look_alikes(names[things]):
            warn(f"{source}: {excerpt(alike[0])} and {excerpt(alike[1])} are read as two {things}")
    return enrollments


def _from_columns(sheet: _Sheet, layout: Layout) -> Pairs:
    header = sheet.rows[layout.first - 1] if layout.first else None
    key, pairs, idle = None, Pairs(), []
    for i, row in enumerate(sheet.rows[layout.first :], layout.first):
        if row == header:  # Printed reports repeat it on each page.
            continue
        names = [row[column] for column in layout.students]
        courses = [row[column] for column in layout.courses if row[column] != ""]
        for cell in filter(FORMULA_ERRORS.__contains__, map(str, names + courses)):
            raise FormatError(f"{sheet.place(i)}: {cell} is a formula's error, not a name")
        # A merged cell is filled only in its first row.
        if names.count("") < len(names):
            key = tuple(names)
            idle += [i] * (not courses)
        elif courses and key is None:
            raise FormatError(f"{sheet.place(i)}: {excerpt(str(courses[0]))} has no student")
        pairs += [(key, course) for course in courses]
    if pairs and idle and len(layout.courses) == 1:
        others = f", as are {len(idle) - 1:,} more such rows" if len(idle) > 1 else ""
        warn(
            f"{sheet.place(idle[0])}: a student without a course is left out{others}; "
            "if the courses are merged cells, fill them down"
        )
    is_one_row_each = len({student for student, _ in pairs}) == len(pairs)
    return [
        (student, one)
        for student, cell in pairs
        for one in (_split(cell) if is_one_row_each or isinstance(cell, list) else [cell])
    ]


def _split(cell: Any) -> list[Any]:
    if not isinstance(cell, str):
        return several(cell)
    parts = re.split(r"[;|\n]" if re.search(r"[;|\n]", cell) else ",", cell)
    return [part.strip() for part in parts if part.strip()]


def _from_marks(sheet: _Sheet, top: int) -> Pairs:
    """Read a grid with a course heading each column, or return nothing if it is not one."""
    rows = sheet.rows
    above = itertools.takewhile(
        lambda i: i == top or not any(map(_mark, rows[i])), range(top, len(rows))[:TITLE_ROWS]
    )
    first = min(above, key=lambda i: (rows[i][1:].count(""), -i)) + 1
    header, body = rows[first - 1], rows[first:]
    columns = {
        i: _marks(cells)
        for i, cells in enumerate(zip(*body, strict=True))
        if header[i] != "" and not is_total(header[i])
    }
    marked = [i for i in columns if _are_marks(columns[i], exactly=i == 0)]
    if len(marked) < max(2, len(header) / 2) or all(_mark(header[i]) is not None for i in marked):
        return []
    if any(map(is_course, header[: marked[0]])):
        return []
    marks = {i: columns[i] for i in columns if marked[0] <= i <= marked[-1]}
    for i in (i for i in marks if None in marks[i]):
        row = first + marks[i].index(None)
        raise FormatError(
            f"{sheet.place(row)}: expected a mark such as x, 1 or 0 under {header[i]!r}, not "
            f"{excerpt(str(rows[row][i]))}; if the column is no course, delete it"
        )
    return [(who, header[i]) for who in range(len(body)) for i in marks if marks[i][who]]


def _are_marks(column: list[bool | None], *, exactly: bool) -> bool:
    """A mistyped cell does not hide a course: it is reported with its line."""
    strays = column.count(None)
    return not strays or (not exactly and strays <= column.count(True) and 2 * strays < len(column))


def _marks(cells: Iterable[Any]) -> list[bool | None]:
    texts = list(map(str, cells))
    meaning = {text: _mark(text) for text in set(texts)}
    return [meaning[text] for text in texts]


def _mark(cell: Any) -> bool | None:
    """Return whether a cell says yes, or None if it says neither yes nor no."""
    value = number(text := str(cell).lower())
    return bool(value) if value in (0, 1) else _MARKS.get(text)
