"""The counts above a list of edges: 'n m', 'm n', 'n m k', 'n n m', 'n', or 'Vertices: n'."""

import itertools
import re
import sys

import numpy as np

from kcolorlab.io.columns import Columns
from kcolorlab.io.dimacs import ends_in_cut_number
from kcolorlab.io.source import say
from kcolorlab.io.tables import Row, count
from kcolorlab.kernels.primitives.arrays import Array

_SNAP = re.compile(r"^# *Nodes: *[0-9]+\s+Edges: *([0-9]{1,18})", re.I | re.M)
_NAMED = [
    re.compile(
        rf"(?im)(?:\b{noun} ?[:=] ?|^{noun} (?=[0-9]+$))([0-9]{{1,18}})\b|^([0-9]{{1,18}}) {noun}\b"
    )
    for noun in ("(?:vertices|nodes|n(?= ?=))", "(?:edges|arcs|m(?= ?=))")
]
_FEW_ROWS = 20  # With more, an edge hardly counts the rows below it by chance.
_AS_AN_EDGE = f"if the row is an edge, {say(header=False)}"
_EITHER = f"if it holds counts, {say(header=True)}; {_AS_AN_EDGE}"


def _numbers(row: Row) -> list[int]:
    is_counts = len(row.filled) < 4 and all(re.fullmatch("[0-9]{1,18}", c) for c in row.filled)
    return [*map(int, row.filled)] if is_counts else []


def stated(titles: list[Row], found: int = -1) -> tuple[int | None, int | None]:
    """Return the numbers of vertices and of edges that the titles give, above `found` rows."""
    rows = [*itertools.takewhile(bool, map(_numbers, reversed(titles)))]
    if len(rows) < 3 and (bare := [number for row in reversed(rows) for number in row]):
        bare = bare[len(bare) == 3 and bare[0] == bare[1] != found :]
        return bare[0], bare[1] if bare[1:] else None
    text = "\n".join(" ".join(row.filled) for row in titles)
    n, m = (hit and int(hit[1] or hit[2]) for hit in (named.search(text) for named in _NAMED))
    return n, m


def without_false_header(columns: Columns) -> Columns:
    """Move counts in words, and a header that is counts or a cut-up title, to the titles."""
    (titles, names, line, body), header = columns, Row(columns.line, columns.names, columns.names)
    is_prose = body.separator == " " and len(names) > body.widths.max()
    if is_prose or any(stated([header])):
        titles, names, line = [*titles, header], [], body.lines[0]
    while not (names or _numbers(row := body.row(0))) and len(body) > 1 and any(stated([row])):
        titles, line, body = [*titles, row], body.lines[1], body[1:]
    return Columns(titles, names, line, body)


def above_the_edges(columns: Columns) -> Columns:
    """Move the first row to the titles if it holds counts."""
    body, top = columns.body, _numbers(columns.body.head[0])
    if len(top) < 2 or len(body) < 2 or columns.option("header") is not None:
        return columns
    if (body.widths[1:] != body.widths[0]).all() or _counts_and_is_no_edge(columns, top):
        return Columns([*columns.titles, body.head[0]], [], body.lines[1], body[1:])
    return columns


def _counts_and_is_no_edge(columns: Columns, top: list[int]) -> bool:
    """Judge a first row that is as wide as the others. Refuse it if it fits both ways."""
    body, (n, m), found = columns.body, top[:2], len(columns.body) - 1
    codes = np.column_stack([body.column(i)[1:] for i in body.columns[:2]])
    is_small = max(top) < min(used := count(codes), found) - 1
    if is_small or stated(columns.titles)[1] or (values := body.whole_numbers(codes)) is None:
        return False
    if top[2:] == [found] and (values <= (n, m)).all():
        return True  # The size of a matrix.
    high, needed = int(values.max()), _needed(values)
    n, m = (m, n) if 2 < n == found != m and m in (needed, used) else (n, m)
    if needed > n:
        is_lone = not np.isin(top[:2], values).any()
        is_unclear = m == found and (found >= _FEW_ROWS or (is_lone and n == used))
    elif _holds(m, codes):
        # As an edge, it would leave no more gaps among the vertices than there are.
        is_unclear = found < _FEW_ROWS and n != m and m <= n + 1 + (n - used)
        if not is_unclear:
            return True
    else:  # The file may be cut off, or the second number may be that of the colors.
        is_sorted = n > m and bool((values[:, 0] < values[:, 1]).all())
        is_cut = 1 < found < m <= n * (n - 1) and high < m and (n == needed or n + 1 < m)
        if is_cut and n + 1 < m:
            return True
        is_apart = high < m or high < n == needed
        is_unclear = is_cut or (found > 4 and is_sorted) or (found > 9 and is_apart)
    if is_unclear:
        raise columns.refusal("the first row may be counts or an edge", _EITHER)
    return False


def _needed(values: Array) -> int:
    """Return how many vertices, from 0 or from 1, these numbers take."""
    return int(values.max()) + int(values.min() == 0) if values.min() >= 0 else sys.maxsize


def _holds(m: int, pairs: Array) -> bool:
    """Whether m counts the edges. Some files count each twice, and some list each twice."""
    is_twice = len(pairs) == 2 * m and count(pairs[:, 0]) == count(pairs[:, 1]) == count(pairs)
    return m in (len(pairs), 2 * len(pairs)) or is_twice


def numbered(columns: Columns, pairs: Array) -> tuple[Array, range] | None:
    """Hold the edges to the counts. If these number the vertices, return the edges and labels."""
    body, found, (n, m) = columns.body, len(pairs), stated(columns.titles, len(pairs))
    source, snap = body.source, _SNAP.search(body.text, 0, 2000)
    if snap and found < int(snap[1]) != 2 * found:
        source.miscounted(int(snap[1]), found, "edges", body.text.count("\n", 0, snap.end()) + 1)
    values = body.whole_numbers(pairs) if n is not None or body.text[-1:].isdigit() else None
    if values is not None and body.text[-1:].isdigit() and ends_in_cut_number(values):
        source.cut_off("has a short last number")
    if n is None or columns.names or (n, m) == (0, 1):  # pandas calls its columns 0 and 1.
        return None
    line, used, is_declared = columns.titles[-1].line, count(pairs), columns.option("header")
    needed = used if values is None else _needed(values[pairs > 0])
    top = _numbers(columns.titles[-1])
    n, m = (m, n) if m is not None and n == found != m and m in (needed, used) else (n, m)
    if m is None and n == found != needed:
        if n > needed and not columns.option("format"):
            cause = f"{n} may count the vertices or the edges; write both counts, or neither"
            raise columns.refusal(cause, line=line)
        return None
    is_matrix = len(body.columns) > 2 and top[2:] == [found] and top[0] != top[1]
    is_wrong = needed > n != used or (m is not None and m < found and not _holds(m, pairs))
    if (is_matrix or is_wrong) and not is_declared:
        advice = f"to read the edges even so, {say(header=True)}"
        if len(body.columns) > 2:
            advice = "if they are the size of a matrix, save that as Matrix Market"
        cause = f"the counts do not fit the {found:,} rows below them, with their {used:,} vertices"
        raise columns.refusal(cause, advice, line=line)
    if m is not None and not _holds(m, pairs):
        is_alike = len(top) == body.widths[0] and is_declared is None
        source.miscounted(m, found, "edges", line, f"; {_AS_AN_EDGE}" * bool(is_alike))
    if values is None or needed > n:
        if n > used:
            source.warn(f"counts {n:,} vertices, and the edges name only {used:,}", line)
        return None
    source.limit_vertices(n, line)
    first = int(values.max() == n)
    return values - first, range(first, n + first)
