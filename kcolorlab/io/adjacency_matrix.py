"""Adjacency matrices: a square of numbers or marks, with or without names."""

import itertools
import re

import numpy as np

from kcolorlab.core.edge_tables import named_ends
from kcolorlab.io.cells import mark, number, whole_number
from kcolorlab.io.source import excerpt, say
from kcolorlab.io.tables import Pairs, Table

_DIGITS = re.compile("[01]{3,}")
_MAX_TITLE_ROWS = 10
_MAX_EDGE_COLUMNS = 5
_UNCLEAR = (
    f"the square of numbers may be a matrix; if it is, {say(format='adjacency-matrix')}; "
    f"if its rows are edges with weights, {say(format='edges')}; "
    f"if each is a vertex and its neighbors, {say(format='adjacency-list')}"
)

_Rows = list[list[str]]


def read(table: Table, certain: bool) -> Pairs | None:
    """Return None if the table has no such square, unless the user is `certain` that it has."""
    if len(table) > 2 and all(_DIGITS.fullmatch(" ".join(row.cells)) for row in table.head[1:]):
        cut = ((n, [*c[0]] if _DIGITS.fullmatch(" ".join(c)) else c) for n, c, _ in table)
        table = Table.of(table.source, cut)
    for start in range(min(len(table), _MAX_TITLE_ROWS)):
        margin = min(row.cells.index(row.filled[0]) for row in table.head[start:])
        top, *rest = rows = [row.cells[margin:] for row in table.head[start:]]
        if named_ends(top) and not certain:
            return None
        if names := _names_of_rows(top, rest, certain):
            table[start + 1 :].check_last_row()
            return _square(table[start + 1 :], len(names), names, margin + 1, named_rows=True)
        if _names_only_columns(top, rest, certain):
            return _square(table[start + 1 :], len(top), top, margin)
        if (is_sure := _is_bare(rows, certain)) is not None:
            if not is_sure and start and len(table.head[start - 1].cells) > 2:
                return None  # It has a header.
            if not is_sure:
                raise table.source.error(_UNCLEAR, table.lines[start])
            return _square(table[start:], len(top), [], margin)
        below = len(rest[0]) if rest else 0
        is_header = len(top) == below and not certain and table.separator != " "
        is_counts = len(top) == 2 < below and top[0] == str(below)
        if len(top) > 1 and (all(map(_is_entry, top)) or is_header) and not is_counts:
            break
    if certain:
        raise table.source.error("has no square of numbers")
    return None


def _square(body: Table, n: int, names: list[str], first: int, named_rows: bool = False) -> Pairs:
    """`first` is the column of the first entries."""
    vertices, error = np.arange(len(body)), body.source.error
    if named_rows:
        spelling = str.casefold if len({*map(str.casefold, names)}) == len(names) else str
        unseen = {spelling(name): i for i, name in enumerate(names)}
        for at, name in enumerate(body.texts(body.column(first - 1))):
            if (vertex := unseen.pop(spelling(name), -1)) < 0:
                raise error(f"{excerpt(name)} has a second row, or no column", body.lines[at])
            vertices[at] = vertex
    sizes, cells = body.widths - first, body.cells[:, first:].tocoo()
    for row in np.flatnonzero(sizes > n if named_rows else sizes != n):
        raise error(f"expected a matrix row of {n} entries, not {sizes[row]}", body.lines[row])
    for i in np.flatnonzero(~body.where(cells.data, _is_entry)):
        found = excerpt(body.codes.texts[cells.data[i]])
        raise error(f"expected a number in the matrix, not {found}", body.lines[cells.row[i]])
    if len(body) != n:
        raise error(f"is cut off, or is no adjacency matrix: it has {n} columns, {len(body)} rows")
    pairs = np.column_stack([vertices[cells.row], cells.col])[body.where(cells.data, mark)]
    numbers = [*dict.fromkeys(map(whole_number, names))]
    labels = (names or range(n)) if None in numbers or len(numbers) < n else numbers
    usual = body.codes.texts[np.bincount(cells.data, minlength=1).argmax()]
    if len(pairs) >= n * (n - 1) > 6 and re.fullmatch(r"-1|9{3,}|10{4,}|2147483647", usual):
        raise error(f"{usual} may stand for no edge; if so, write 0", body.lines[0])
    return Pairs(body, pairs, "an adjacency matrix", labels)


def _is_entry(cell: str) -> bool:
    return mark(cell) is not None


def _are_entries(rows: _Rows) -> bool:
    """One mistyped cell does not hide a matrix: it is reported with its line."""
    cells = [cell for row in rows[:20] for cell in row[1:]]
    return bool(rows) and sum(not _is_entry(cell) for cell in cells) <= (len(cells) > 8)


def _names_of_rows(top: list[str], rows: _Rows, certain: bool) -> list[str] | None:
    """Return the names in the first row, if the first column has them too."""
    firsts, width = [row[0] for row in rows], max(map(len, rows), default=0)
    if not _are_entries(rows) or len({*firsts}) < len(firsts) or (top[0] and width < 2):
        return None
    for names in (top[1:], top):
        is_too_wide = width > len(names) + 1 and (len(names) < 3 or firsts != names)
        if len({*names} - {""}) < len(names) or is_too_wide:
            continue
        strangers = {first.casefold() for first in firsts} - {name.casefold() for name in names}
        # Rows of numbers may be edges, unless the corner is plainly not a vertex.
        corner = len(names) < len(top) and not (top[0] and _is_entry(top[0]))
        plain = corner or not all(map(_is_entry, firsts))
        plain = plain or (len(names) > 2 and firsts == names and width == len(top) + 1)
        enough = len(names) > 2 or (len(firsts) == len(names) and (len(names) == 2 or not top[0]))
        if len(strangers) <= (len(firsts) > 3) and (certain or (plain and enough)):
            return names
    return None


def _names_only_columns(top: list[str], rows: _Rows, certain: bool) -> bool:
    n, has_entries = len(top), _are_entries(rows) and all(_is_entry(row[0]) for row in rows)
    counting = top in ([str(i + first) for i in range(n)] for first in (0, 1))
    are_names = counting or not (any(map(number, top)) or all(map(_is_entry, top)))
    if not (has_entries and are_names and max(map(len, rows)) == n == len({*top} - {""})):
        return False
    is_square = len(rows) == n
    is_large = n > _MAX_EDGE_COLUMNS or (is_square and n > 2)
    return (is_square and certain) or (is_large and _looks_adjacent(rows))


def _is_bare(rows: _Rows, certain: bool) -> bool | None:
    """Return whether the rows surely are a matrix without names, or None if they are none."""
    n = len(rows[0])
    if n == 1 < len(rows) or not all(_is_entry(cell) for row in rows[:20] for cell in row):
        return None
    is_square, (is_binary, *signs) = len(rows) == n and {*map(len, rows)} == {n}, _signs(rows)
    if certain or (is_binary and (is_square or n > 2)):
        return True
    if n < 3 or any(len(row) != n for row in rows[:-1]):
        return None
    if (is_square and all(signs)) or (n > 3 and len(rows) <= n and _looks_adjacent(rows)):
        return True
    return False if is_square and (n > 3 or any(signs)) else None


def _looks_adjacent(rows: _Rows) -> bool:
    is_binary, *signs = _signs(rows)  # Three weighted edges can show one of the two by chance.
    return is_binary or (any(signs) if len(rows) > 3 else all(signs))


def _signs(rows: _Rows) -> tuple[bool, bool, bool]:
    """Return whether the entries are 0 and 1, the diagonal is empty, and the rows are symmetric."""
    cells = {cell.lower() for row in rows for cell in row} - {"true", "false", "-"}
    pairs = [*itertools.combinations(range(min(len(rows), 30, *map(len, rows))), 2)]
    is_hollow = not any(mark(row[i]) for i, row in enumerate(rows) if i < len(row))
    is_symmetric = len(pairs) > 1 and all(rows[i][j] == rows[j][i] for i, j in pairs)
    return all(number(cell) in (0, 1) for cell in cells), is_hollow, is_symmetric
