"""Enrollments as a grid of marks, with a course heading each column, or else each row."""

import numpy as np

from kcolorlab.io.cells import is_total, number
from kcolorlab.io.header import TITLE_ROWS, Parts
from kcolorlab.io.readings import Reading
from kcolorlab.io.tables import Table
from kcolorlab.io.text import FormatError, excerpt
from kcolorlab.problems._enrollment_layout import COURSE, STUDENT, words_of

_MARKS = {
    **dict.fromkeys(("x", "y", "yes", "true", "✓"), True),
    **dict.fromkeys(("", "-", "n", "no", "false"), False),
}


def _mark(cell: str) -> bool | None:
    """Return whether a cell says yes, or None if it says neither yes nor no."""
    return bool(value) if (value := number(cell)) in (0, 1) else _MARKS.get(cell.lower())


def readings(table: Table) -> list[Reading]:
    head = table.head[:TITLE_ROWS]
    if not (
        start := next((i for i, r in enumerate(head) if i and any(map(_mark, r.cells[1:]))), 0)
    ):
        return []
    top = max(range(start), key=lambda i: (sum(map(bool, head[i].cells[1:])), i))
    parts = Parts([], head[top].cells, head[top].line, table[top + 1 :]).without_total()
    names, body, margin, cells = parts.names, parts.body, table.columns[0], parts.body.cells.tocoo()
    is_yes = body.where(cells.data, _mark)
    is_stray = body.where(cells.data, lambda cell: _mark(cell) is None)
    yeses, strays = (
        np.bincount(cells.col[each], minlength=len(names)) for each in (is_yes, is_stray)
    )
    titled = [i for i, name in enumerate(names) if name and not is_total(name)]
    # A mistyped cell does not hide a course: it is reported with its line.
    marked = [i for i in titled if strays[i] <= (i > margin) * min(yeses[i], (len(body) - 1) // 2)]
    if len(marked) < max(2, (len(names) - margin) / 2) or all(
        _mark(names[i]) is not None for i in marked
    ):
        return []
    left = set().union(*map(words_of, names[: marked[0]]))
    if left & COURSE and left & STUDENT and marked[0] > margin + 1:
        return []
    is_turned = left & COURSE and not left & STUDENT
    inside = np.isin(cells.col, [i for i in titled if marked[0] <= i <= marked[-1]])
    for i in np.flatnonzero(is_stray & inside)[:1]:
        raise body.error(
            body.lines[cells.row[i]],
            f"expected a mark such as x, 1 or 0 under {names[cells.col[i]]!r}, not "
            f"{excerpt(body.codes.texts[cells.data[i]])}; if the column is no course, delete it",
        )
    rows, columns = cells.row[is_yes & inside], cells.col[is_yes & inside]
    heads, firsts = np.array([body.codes[name] for name in names]), body.column(margin)
    if {*firsts} == {*heads[marked]} and not body.is_numeric(margin):
        raise FormatError(f"{body.path} is a matrix of conflicts; color it with kc.solve")
    pairs = np.column_stack([columns, firsts[rows]] if is_turned else [rows, heads[columns]])
    what = f"a grid of marks, with a {'row' if is_turned else 'column'} for each course"
    reading = Reading(what, parts, pairs)
    reading.check_labels(pairs[:, 1], "courses", named=True)
    return [reading] * bool(len(pairs))
