"""Adjacency matrices: a square of numbers or marks, with or without names."""

import itertools
import re
from typing import NamedTuple

import numpy as np

from kcolorlab._edge_tables import named_ends
from kcolorlab.io.cells import as_labels, number
from kcolorlab.io.header import Parts
from kcolorlab.io.readings import Reading
from kcolorlab.io.tables import Row, Table
from kcolorlab.io.text import FormatError, excerpt

_NO_EDGE = {"", "0", "-", ".", "false", "no", "nan", "na", "inf"}
_EDGE = {"1", "x", "true", "yes", "✓"}
_DIGITS = re.compile("[01]{3,}")
_MAX_TITLE_ROWS = 10
_MAX_EDGE_COLUMNS = 5


class _Square(NamedTuple):
    n: int
    names: list[str] | None = None  # In the row above the entries.
    named_rows: bool = False
    is_sure: bool = True


def readings(table: Table, *, certain: bool, whole: bool) -> list[Reading]:
    """Return the table's matrix, if it has one. `whole` refuses a file that is cut off."""
    if len(table) > 2 and all(_DIGITS.fullmatch(" ".join(row.cells)) for row in table.head[1:]):
        rows = ((n, [*c[0]] if _DIGITS.fullmatch(" ".join(c)) else c) for n, c in table)
        table = Table.of(table.path, rows)
    head = table.head
    for start in range(min(len(head), _MAX_TITLE_ROWS)):
        margin = min(next(i for i, cell in enumerate(row.cells) if cell) for row in head[start:])
        rest = [Row(row.line, row.cells[margin:]) for row in head[start:]]
        if named_ends(top := rest[0].cells) and not certain:
            return []
        if square := _with_names(rest, certain) or _bare(rest, certain):
            body = table[start + bool(square.names) :]
            body.check_last_row(whole and square.named_rows)
            return [_read(body, square, margin + square.named_rows)]
        below = len(rest[1].cells) if len(rest) > 1 else 0
        is_header = len(top) == below and not certain and table.separator != " "
        is_counts = len(top) == 2 < below and top[0] == str(below)
        if len(top) > 1 and (all(map(_is_entry, top)) or is_header) and not is_counts:
            break
    if certain:
        raise FormatError(f"{table.path} has no square of numbers")
    return []


def _read(body: Table, square: _Square, first: int) -> Reading:
    n, names, vertices = square.n, square.names or [], np.arange(len(body))
    if square.named_rows:
        spelling = str.casefold if len({*map(str.casefold, names)}) == len(names) else str
        unseen = {spelling(name): i for i, name in enumerate(names)}
        for row, name in enumerate(body.texts(body.column(first - 1))):
            if (vertex := unseen.pop(spelling(name), -1)) < 0:
                raise body.error(body.lines[row], f"{excerpt(name)} has a second row, or no column")
            vertices[row] = vertex
    sizes, cells = body.widths - first, body.cells[:, first:].tocoo()
    for row in np.flatnonzero((sizes > n) | ((sizes < n) & (not square.named_rows)))[:1]:
        raise body.error(body.lines[row], f"expected a matrix row of {n} entries, not {sizes[row]}")
    for i in np.flatnonzero(~body.where(cells.data, _is_entry))[:1]:
        found = excerpt(body.codes.texts[cells.data[i]])
        raise body.error(body.lines[cells.row[i]], f"expected a number in the matrix, not {found}")
    if len(body) != n:
        raise FormatError(
            f"{body.path} is cut off, or is no adjacency matrix: it has {n} columns and "
            f"{len(body)} rows"
        )
    is_edge = body.where(cells.data, _entry)
    pairs = np.column_stack([vertices[cells.row[is_edge]], cells.col[is_edge]])
    parts, options = Parts([], names, body.lines[0], body), [{"format": "adjacency-matrix"}]
    reading = Reading("an adjacency matrix", parts, pairs, options)
    reading.labels = as_labels(names) if names else range(n)
    usual = body.codes.texts[np.bincount(cells.data, minlength=1).argmax()]
    if len(pairs) >= n * (n - 1) > 6 and re.fullmatch(r"-1|9{3,}|10{4,}|2147483647", usual):
        reading.fault("may stand for no edge; if so, write 0", usual)
    if not square.is_sure:
        reading.doubt("the numbers may be a matrix, or edges with weights")
    return reading


def _entry(cell: str) -> bool | None:
    """Return whether a cell marks an edge, or None if it is no entry of a matrix."""
    if (word := cell.lower()) in _NO_EDGE or word in _EDGE:
        return word in _EDGE
    return None if (value := number(cell)) is None else value != 0


def _is_entry(cell: str) -> bool:
    return _entry(cell) is not None


def _with_names(rows: list[Row], certain: bool) -> _Square | None:
    """Find a matrix whose first row names the columns, and whose first column may name the rows."""
    top, body = rows[0].cells, rows[1:]
    cells = [cell for row in body[:20] for cell in row.cells[1:]]
    # One mistyped cell or name does not hide a matrix: it is reported with its line.
    if (
        not body
        or (top[0] and not cells)
        or sum(not _is_entry(cell) for cell in cells) > (len(cells) > 8)
    ):
        return None
    firsts = [row.cells[0] for row in body]
    width = max(len(row.cells) for row in body)
    for names in (top[1:], top):
        if len(set(names)) < len(names) or "" in names or len(set(firsts)) < len(firsts):
            continue
        if width > len(names) + 1 and (len(names) < 3 or firsts != names):
            continue
        strangers = {first.casefold() for first in firsts} - {name.casefold() for name in names}
        # Rows of numbers may be edges, unless the corner is plainly not a vertex.
        corner = len(names) < len(top) and not (top[0] and _is_entry(top[0]))
        plain = corner or not all(map(_is_entry, firsts))
        plain = plain or (len(names) > 2 and firsts == names and width == len(top) + 1)
        enough = len(names) > 2 or (len(firsts) == len(names) and (len(names) == 2 or not top[0]))
        if len(strangers) <= (len(firsts) > 3) and (certain or (plain and enough)):
            return _Square(len(names), names, named_rows=True)
    n = len(top)
    counting = top in ([str(i + first) for i in range(n)] for first in (0, 1))
    if width != n or len(set(top) - {""}) < n or (not counting and any(map(number, top))):
        return None
    if all(map(_is_entry, firsts)) and (counting or not all(map(_is_entry, top))):
        square = len(body) == n and (certain or (n > 2 and _looks_adjacent(body)))
        if square or (n > _MAX_EDGE_COLUMNS and _looks_adjacent(body)):
            return _Square(n, top)
    return None


def _bare(rows: list[Row], certain: bool) -> _Square | None:
    n = len(rows[0].cells)
    if n == 1 < len(rows) or not all(_is_entry(cell) for row in rows[:20] for cell in row.cells):
        return None
    square = len(rows) == n and all(len(row.cells) == n for row in rows)
    if certain or (_binary(rows) and (square or n > 2)):
        return _Square(n)
    if n < 3 or any(len(row.cells) != n for row in rows[:-1]):
        return None
    signs = _empty_diagonal(rows), square and _symmetric(rows)
    if all(signs) or (n > 3 and len(rows) <= n and _looks_adjacent(rows)):
        return _Square(n)
    return _Square(n, is_sure=False) if square and (n > 3 or any(signs)) else None


def _looks_adjacent(rows: list[Row]) -> bool:
    if len(rows) <= 3:  # So few weighted edges can show one of the signs by chance.
        return _binary(rows) or (len(rows) > 1 and _empty_diagonal(rows) and _symmetric(rows))
    return _binary(rows) or _empty_diagonal(rows) or _symmetric(rows)


def _binary(rows: list[Row]) -> bool:
    cells = {cell.lower() for row in rows for cell in row.cells} - {"true", "false", "-"}
    return all(number(cell) in (0, 1) for cell in cells)


def _empty_diagonal(rows: list[Row]) -> bool:
    return not any(_entry(row.cells[i]) for i, row in enumerate(rows) if i < len(row.cells))


def _symmetric(rows: list[Row]) -> bool:
    size = min(len(rows), 30, *(len(row.cells) for row in rows))
    pairs = itertools.combinations(range(size), 2)
    return size > 2 and all(rows[i].cells[j] == rows[j].cells[i] for i, j in pairs)
