"""Adjacency matrices: a square of numbers or marks, with or without names."""

import numpy as np

from kcolorlab.core.cells import is_no_edge, mark, number, whole_number
from kcolorlab.core.edge_tables import named_ends
from kcolorlab.io.edge_list import Reading
from kcolorlab.io.source import excerpt
from kcolorlab.io.tables import Table

_TITLE_ROWS = 10


def read(table: Table) -> Reading | None:
    """Return None if the table shows no such square, unless the user says that it has one."""
    certain = bool(table.option("format"))
    for start, row in enumerate(table.head[:_TITLE_ROWS]):
        margin = min(each.index(next(filter(None, each))) for each in table.head[start:])
        top, *rest = (each[margin:] for each in table.head[start:])
        height, counting = len(table) - start, [*map(str, range(len(top) + 1))]
        if named_ends(row) and not certain:
            break
        if names := _names_of_rows(top, rest, certain):
            return _square(table[start + 1 :], names, margin + 1, named_rows=True)
        is_words = not any(map(number, top)) and not all(map(_is_entry, top))
        are_names = top in (counting[:-1], counting[1:]) or (is_words and len({*top}) == len(top))
        if are_names and _is_bare(rest, len(top), height - 1, certain):
            return _square(table[start + 1 :], top, margin)
        if _is_bare([top, *rest], len(top), height, certain):
            return _square(table[start:], counting[:-1], margin)
        is_counts = len(top) == 2 and bool(rest) and top[0] == str(len(rest[0])) != "2"
        if len(top) > 1 and all(map(_is_entry, top)) and not is_counts:
            break
    if certain:
        raise table.source.error("has no square of numbers")
    return None


def _square(body: Table, names: list[str], first: int, named_rows: bool = False) -> Reading:
    """`first` is the column of the first entries."""
    n, vertices, error = len(names), np.arange(len(body)), body.source.error
    if named_rows:
        body.check_last_row()
        spelling = str.casefold if len({*map(str.casefold, names)}) == n else str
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
    usual = body.codes.texts[np.bincount(cells.data, minlength=1).argmax()]
    if len(pairs) >= n * (n - 1) > 6 and is_no_edge(usual):
        raise error(f"{usual} may stand for no edge; if so, write 0", body.lines[0])
    numbers = [*dict.fromkeys(map(whole_number, names))]
    labels = names if None in numbers or len(numbers) < n else numbers
    return pairs, "an adjacency matrix", range(n) if labels == [*range(n)] else labels


def _is_entry(cell: str) -> bool:
    return mark(cell) is not None


def _names_of_rows(top: list[str], rows: list[list[str]], certain: bool) -> list[str] | None:
    """Return the names in the first row, if the first column has them too, above entries."""
    firsts, cells = [row[0].casefold() for row in rows], [c for row in rows for c in row[1:]]
    has_no_corner = max(map(len, rows), default=0) > len(top) and top[0].casefold() in firsts
    names = top if has_no_corner else top[1:]  # Between spaces, a blank corner is lost.
    # One mistyped cell does not hide a matrix: it is reported with its line.
    typos = len({*firsts} - {*map(str.casefold, names)}) + [*map(mark, cells)].count(None)
    has_entries = cells or (rows and not top[0])
    if not has_entries or typos > (len(cells) > 8) or len({*names} - {""}) < len(names):
        return None
    # Rows of numbers may be edges, unless the corner is plainly not a vertex.
    is_plain = not top[0] or (has_no_corner and firsts == top) or not _is_entry(top[0])
    is_enough = len(names) > 2 or (len({*firsts}) == len(rows) == len(names) > bool(top[0]))
    return names if certain or (is_plain and is_enough) else None


def _is_bare(rows: list[list[str]], n: int, height: int, certain: bool) -> bool:
    """Whether rows of n entries hold only 0 and 1, or are a square that is unlike edges."""
    cells = {cell.lower() for row in rows for cell in row}
    if not rows or len(rows[0]) != n or not all(map(_is_entry, cells)) or (n < 3 and height != n):
        return False
    if certain or all(number(cell) in (0, 1) for cell in cells - {"true", "false", "-"}):
        return height == n or not certain
    if n < 3 or height != n or {*map(len, rows)} != {n}:
        return False
    corner = np.array(rows)[:, : len(rows)]
    signs = not any(map(mark, corner.diagonal())), bool((corner == corner.T).all())
    is_sparse = n > 4 and any([*map(mark, row)].count(False) > 1 for row in rows)
    return all(signs) or (n > 3 and any(signs)) or is_sparse  # Three may be edges and weights.
