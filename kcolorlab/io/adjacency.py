"""Tables with a row for each vertex: adjacency matrices and adjacency lists."""

import itertools
import re
from array import array
from collections.abc import Hashable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from kcolorlab._checks import require_memory
from kcolorlab._edge_tables import named_ends, numbering
from kcolorlab.graph import Graph
from kcolorlab.io._delimited import SPACES
from kcolorlab.io._truncation import check_last_row
from kcolorlab.io.cells import as_labels, number, whole_number
from kcolorlab.io.edge_list import labelled_graph
from kcolorlab.io.tables import Row, Table, left_margin
from kcolorlab.io.text import FormatError, excerpt, option
from kcolorlab.kernels.arrays import Array

_NO_EDGE = {"", "0", "-", ".", "false", "no", "nan", "na", "inf"}
_EDGE = {"1", "x", "true", "yes", "✓"}
_DIGITS = re.compile("[01]{3,}")
_MAX_TITLE_ROWS = 10
_MAX_EDGE_COLUMNS = 5
_AS_EDGES = option("format", "edges")
_AS_MATRIX = option("format", "adjacency-matrix")


class Matrix(NamedTuple):
    """Where an adjacency matrix lies in a table."""

    first_line: int
    first_column: int
    n: int
    names: list[str] | None = None
    named_rows: bool = False


def find_matrix(table: Table, *, certain: bool = False) -> Matrix | None:
    """Return the table's matrix, or None if it holds something else. `certain` rules that out."""
    head = table.head
    for start in range(min(len(head), _MAX_TITLE_ROWS)):
        margin = left_margin(head[start:])
        rows = [Row(row.line, row.cells[margin:]) for row in head[start:]]
        if named_ends(rows[0].cells) and not certain:
            return None
        if matrix := _with_names(rows, certain) or _bare(table, rows, certain):
            return matrix._replace(first_column=matrix.first_column + margin)
        top = rows[0].cells
        is_header = len(rows) > 1 and len(top) == len(rows[1].cells) and not certain
        if len(top) > 1 and (all(map(_is_entry, top)) or (is_header and table.separator != SPACES)):
            break
    if certain:
        raise FormatError(f"{table.path} has no square of numbers")
    return None


def _entry(cell: str) -> bool | None:
    """Return whether a cell marks an edge, or None if it is no entry of a matrix."""
    if (word := cell.lower()) in _NO_EDGE or word in _EDGE:
        return word in _EDGE
    return None if (value := number(cell)) is None else value != 0


def _is_entry(cell: str) -> bool:
    return _entry(cell) is not None


def _with_names(rows: list[Row], certain: bool) -> Matrix | None:
    """Find a matrix whose first row names the columns, and whose first column may name the rows."""
    top, body = rows[0].cells, rows[1:]
    cells = [cell for row in body[:20] for cell in row.cells[1:]]
    # One mistyped cell or name does not hide a matrix: it is reported with its line.
    if not body or sum(not _is_entry(cell) for cell in cells) > (len(cells) > 8):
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
            return Matrix(body[0].line, 1, len(names), names, named_rows=True)
    n = len(top)
    counting = top in ([str(i + first) for i in range(n)] for first in (0, 1))
    if width != n or len(set(top) - {""}) < n or (not counting and any(map(number, top))):
        return None
    if all(map(_is_entry, firsts)) and (counting or not all(map(_is_entry, top))):
        square = len(body) == n and (certain or (n > 2 and _looks_adjacent(body)))
        if square or (n > _MAX_EDGE_COLUMNS and _looks_adjacent(body)):
            return Matrix(body[0].line, 0, n, top)
    return None


def _bare(table: Table, rows: list[Row], certain: bool) -> Matrix | None:
    n = len(rows[0].cells)
    if not all(_is_entry(cell) for row in rows[:20] for cell in row.cells):
        return None
    if n == 1 and len(rows) > 1:
        return None
    matrix = Matrix(rows[0].line, 0, n)
    if certain:
        return matrix
    square = len(rows) == n and all(len(row.cells) == n for row in rows)
    if _binary(rows) and (square or n > 2):
        return matrix
    if n < 3 or any(len(row.cells) != n for row in rows[:-1]):
        return None
    empty_diagonal, symmetric = _empty_diagonal(rows), square and _symmetric(rows)
    if (empty_diagonal and symmetric) or (n > 3 and len(rows) <= n and _looks_adjacent(rows)):
        return matrix
    if (square and (n > 3 or empty_diagonal or symmetric)) or n > _MAX_EDGE_COLUMNS:
        raise table.error(
            rows[0].line,
            f"rows of {n} numbers may be an adjacency matrix, or edges with weights; "
            f"say {_AS_MATRIX} or {_AS_EDGES}",
        )
    return None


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


def spread_digits(table: Table) -> Table:
    """Give each digit a cell of its own, if the rows are written as in 0110."""
    if len(table.head) < 3 or not all(_DIGITS.fullmatch(" ".join(r.cells)) for r in table.head[1:]):
        return table

    def rows() -> Iterator[tuple[int, list[str]]]:
        for line, cells in table:
            yield line, list(cells[0]) if _DIGITS.fullmatch(" ".join(cells)) else cells

    return Table(table.path, rows)


def read_matrix(table: Table, matrix: Matrix, name: str, *, allow_incomplete: bool) -> Graph:
    if not allow_incomplete:
        check_last_row(table, [row for row in table.head if row.line >= matrix.first_line])
    n, column = matrix.n, matrix.first_column
    names = matrix.names or []
    spelling = str.casefold if len({*map(str.casefold, names)}) == len(names) else str
    unseen = {spelling(label): i for i, label in enumerate(names)}
    pieces: list[Array] = []
    size = 0
    for line, cells in table:
        if line < matrix.first_line:
            continue
        vertex, entries = len(pieces), cells[column:]
        if vertex == n:
            raise table.error(
                line, f"a matrix of {n} columns has no more rows; for edges, say {_AS_EDGES}"
            )
        if matrix.named_rows:
            label = "".join(cells[column - 1 : column])
            if (vertex := unseen.pop(spelling(label), -1)) < 0:
                raise table.error(line, f"{excerpt(label)} has a second row, or has no column")
        if len(entries) > n or (len(entries) < n and not matrix.named_rows):
            raise table.error(line, f"expected a matrix row of {n} entries, not {len(entries)}")
        meaning = {cell: _entry(cell) for cell in dict.fromkeys(entries)}
        if wrong := [cell for cell in meaning if meaning[cell] is None]:
            raise table.error(line, f"expected a number in the matrix, not {excerpt(wrong[0])}")
        neighbors = np.flatnonzero(np.fromiter(map(meaning.get, entries), bool, len(entries)))
        pieces.append(np.column_stack([np.full_like(neighbors, vertex), neighbors]))
        require_memory(76 * (size := size + len(neighbors)), f"the edges of {table.path}")
    if len(pieces) < n:
        raise FormatError(
            f"{table.path} is cut off, or is no adjacency matrix: it has {n} columns and "
            f"{len(pieces)} rows; for edges with more columns, say {_AS_EDGES}"
        )
    labels: Sequence[Hashable] = as_labels(matrix.names) if matrix.names else range(n)
    return Graph.from_edges(np.concatenate(pieces), labels=labels, name=name)


def has_colons(table: Table) -> bool:
    """Whether the rows are written as in 'a: b c'."""
    first = [re.match(r"[^\s:]+ ?:(\s|$)", " ".join(row.cells[:2])) for row in table.head]
    return bool(first) and all(first)


def lists_all_neighbors(table: Table) -> bool:
    """Whether each vertex has one row, and the rows differ in length as weighted edges do not."""
    rows = [row.cells for row in table.head]
    vertices, widths = {cells[0] for cells in rows}, {len(cells) for cells in rows[1:]}
    closed = len(vertices) == len(rows) and all(vertices.issuperset(cells) for cells in rows)
    return closed and any(len(cells) > 1 for cells in rows) and (1 in widths or len(widths) > 2)


def read_lists(table: Table, name: str, *, header: bool | None) -> Graph:
    """Read rows that each give a vertex and then its neighbors."""
    colons, vertex, ends = has_colons(table), numbering(), array("i")
    rows = iter(table)
    top = table.head[0].cells
    is_count = len(top) == 1 and whole_number(top[0]) == sum(1 for _ in table) - 1
    if header or (header is None and is_count):
        next(rows)
    for _, cells in rows:
        if colons:
            label, _, rest = "\n".join(cells).partition(":")
            cells = [label.strip(), *map(str.strip, re.split("[\n,]", rest))]
        first, *neighbors = (vertex[cell] for cell in [*filter(None, cells)] or [""])
        for neighbor in neighbors:
            ends.extend((first, neighbor))
    return labelled_graph(np.array(ends, np.int32).reshape(-1, 2), list(map(str, vertex)), name)
