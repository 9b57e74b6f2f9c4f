"""Edge lists and edge tables: a row for each edge, perhaps below counts or a header."""

import collections
import itertools
import re
from collections.abc import Sequence

import numpy as np

from kcolorlab._checks import warn
from kcolorlab._edge_tables import renumbered
from kcolorlab.graph import MAX_VERTICES, Graph
from kcolorlab.io import _edge_rows
from kcolorlab.io._edge_layout import Layout, find_layout
from kcolorlab.io._truncation import check_last_row, ends_in_cut_number
from kcolorlab.io.cells import FORMULA_ERRORS, is_total, look_alikes, whole_number
from kcolorlab.io.tables import Table
from kcolorlab.io.text import READ_ANYWAY, FormatError, excerpt, option
from kcolorlab.kernels.arrays import Array

_SNAP_COUNTS = re.compile(r"^# *Nodes: *[0-9]+\s+Edges: *([0-9]{1,18})", re.I | re.M)


def read(
    table: Table,
    name: str,
    *,
    header: bool | None,
    columns: Sequence[str | int] | None,
    certain: bool,
    allow_incomplete: bool,
) -> Graph:
    layout = find_layout(table, header=header, columns=columns, certain=certain)
    if not allow_incomplete:
        check_last_row(table, layout.body)
    names: list[str] = []
    if (ends := _edge_rows.whole_numbers(table, layout)) is None:
        ends, names = _edge_rows.labelled_ends(table, layout)
    if not allow_incomplete:
        _check_comment_count(table, len(ends))
    numbers = _whole_numbers(names)
    if numbers is None:
        if not certain:
            _check_footer(table, ends, names)
            _check_spellings(table, names)
        if header is None and layout.header is None:
            _doubt_first_row(table, layout, ends, names)
        return Graph.from_edges(ends, labels=names, name=name)
    ends = numbers[ends] if names else ends
    counted = layout.header is None and header is not False
    if counted and (found := _counts(table, layout, ends, allow_incomplete)):
        ends, n = found
        first = int(ends.max(initial=0) == n)
        if not names or first <= numbers.min() <= numbers[2:].max(initial=first) < n + first:
            return Graph.from_edges(ends - first, labels=range(first, n + first), name=name)
    if table.text[-1:].isdigit() and not allow_incomplete and ends_in_cut_number(ends):
        raise FormatError(f"{table.path} seems cut off in its last number; {READ_ANYWAY}")
    return _numbered_graph(ends, numbers, name)


def labelled_graph(ends: Array, names: list[str], name: str) -> Graph:
    """Return the graph whose labels are these names, as numbers if they all are whole ones."""
    if (numbers := _whole_numbers(names)) is None:
        return Graph.from_edges(ends, labels=names, name=name)
    return _numbered_graph(numbers[ends], numbers, name)


def _whole_numbers(names: list[str]) -> Array | None:
    numbers = []
    for name in names:
        if (number := whole_number(name)) is None:
            return None
        numbers.append(number)
    return np.array(numbers, np.int64)


def _numbered_graph(ends: Array, more_labels: Array, name: str) -> Graph:
    vertices, labels = renumbered(np.concatenate([ends.ravel(), more_labels]))
    return Graph.from_edges(vertices[: ends.size].reshape(-1, 2), labels=labels, name=name)


def _check_comment_count(table: Table, found: int) -> None:
    counts = _SNAP_COUNTS.search(table.text, 0, 2000)
    if counts and found < int(counts[1]) != 2 * found:
        raise table.error(
            table.text.count("\n", 0, counts.start()) + 1,
            f"promises {int(counts[1]):,} edges, but the file has {found:,}, so it may be cut "
            f"off; {READ_ANYWAY}",
        )


def _check_footer(table: Table, ends: Array, names: list[str]) -> None:
    """Refuse a last row that is a remark below the edges, rather than one of them."""
    if len(ends) < 3 or (first_new := int(ends[:-1].max()) + 1) == len(names):
        return
    words_below_numbers = _whole_numbers(names[:first_new]) is not None and all(
        whole_number(name) is None for name in names[first_new : first_new + 1]
    )
    is_sum = any(map(is_total, names[first_new].split()[:2]))
    if (words_below_numbers and ends[-1, 0] == first_new) or is_sum:
        line, cells = collections.deque(table, 1)[0]
        raise table.error(
            line,
            f"{excerpt(' '.join(cells))} may be a remark or an edge; delete it, or say "
            f"{option('format', 'edges')}",
        )


def _check_spellings(table: Table, names: list[str]) -> None:
    """Point out a label that is more likely a slip than a vertex of its own."""

    def line_of(name: str) -> int:
        return next(line for line, cells in table if name in cells)

    def doubt(name: str, what: str) -> None:
        place, advice = f"{table.path}, line {line_of(name)}", option("format", "edges")
        warn(f"{place}: {excerpt(name)} {what}; if that is right, say {advice}")

    if failed := next(filter(FORMULA_ERRORS.__contains__, names), None):
        raise table.error(line_of(failed), f"{failed} is a formula's error, not a vertex")
    words = list(itertools.islice((name for name in names if not name.isdecimal()), 3))
    if 0 < len(words) < min(3, len(names) / 4):
        doubt(words[0], "is read as a vertex, though the others are numbers")
    if alike := look_alikes(names):
        doubt(alike[0], f"and {excerpt(alike[1])} are read as two vertices")


def _doubt_first_row(table: Table, layout: Layout, ends: Array, names: list[str]) -> None:
    if len(ends) > 1 and ends[1:].min() > 1:
        warn(
            f"{table.path}, line {layout.body[0].line}: {names[0]!r} and {names[1]!r} occur "
            f"nowhere else, and are read as an edge; if they are a header, say "
            f"{option('header', True)}, and if not, {option('header', False)}"
        )


def _counts(
    table: Table, layout: Layout, ends: Array, allow_incomplete: bool
) -> tuple[Array, int] | None:
    """Find the numbers of vertices and edges above the edges: as 'n m', 'n n m', 'n' or 'n', 'm'.

    Return the true edges and the number of vertices.
    """
    if len(ends) == 0 or ends.min() < 0:
        return None
    above = [whole_number(row.cells[0]) for row in layout.titles[-2:] if len(row.cells) == 1]
    counts = [count for count in above if count is not None]
    line, top = layout.body[0]
    in_first_row = not counts
    if in_first_row:
        n, m = ends[0].tolist()
        if n == m and len(top) == 3:
            m = whole_number(top[2]) or 0
        elif len(top) != 2:
            return None
        ends = ends[1:]
    else:
        line, n, m = layout.titles[-len(counts)].line, counts[0], [*counts, len(ends)][1]
    high, found = int(ends.max(initial=-1)), len(ends)
    if high > n or (high == n and ends.min() == 0) or not found:
        return None
    m_is_vertex = in_first_row and len(top) == 2 and m <= high
    as_edge = f"; if it is an edge, say {option('header', False)}" * in_first_row
    if found not in (m, 2 * m) and m != 2 * found:
        if in_first_row and ((m_is_vertex and (n == high or m < found)) or m > n * n):
            return None
        message = f"promises {m:,} edges, but the file has {found:,}"
        if m > found and not allow_incomplete:
            raise table.error(line, f"{message}, so it may be cut off{as_edge}; {READ_ANYWAY}")
        warn(f"{table.path}, line {line}: {message}{as_edge}")
    elif m_is_vertex:
        if found != m:
            return None
        warn(f"{table.path}, line {line}: read as the numbers of vertices and edges{as_edge}")
    if n > MAX_VERTICES:
        message = f"{n:,} vertices are over the limit of {MAX_VERTICES:,}"
        raise table.error(line, message + as_edge)
    return ends, n
