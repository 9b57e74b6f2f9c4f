"""The counts above a list of edges: 'n m', 'm n', 'n m k', 'n n m', 'n', or 'Vertices: n'."""

import itertools
import re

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
_EITHER = f"if it holds counts, {say(header=True)}; if it is an edge, {say(header=False)}"


def _numbers(row: Row) -> list[int]:
    is_counts = len(row.filled) < 4 and all(re.fullmatch("[0-9]{1,18}", c) for c in row.filled)
    return [*map(int, row.filled)] if is_counts else []


def stated(titles: list[Row]) -> tuple[int | None, int | None]:
    """Return the numbers of vertices and of edges that the titles give."""
    rows = [*itertools.takewhile(bool, map(_numbers, reversed(titles)))][:2]
    if bare := [number for row in reversed(rows) for number in row]:
        bare = bare[len(bare) == 3 and bare[0] == bare[1] :]
        return bare[0], bare[1] if bare[1:] else None
    text = "\n".join(" ".join(row.filled) for row in titles)
    n, m = (found and int(found[1] or found[2]) for found in (p.search(text) for p in _NAMED))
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
    if top[2:] == [found] and n == m:
        return True
    codes = np.column_stack([body.column(i)[1:] for i in body.columns[:2]])
    is_small = max(top) < min(count(codes), found) - 1
    if is_small or stated(columns.titles)[1] or (values := body.whole_numbers(codes)) is None:
        return False
    low, high, used = int(values.min()), int(values.max()), count(codes)
    needed = high + (low == 0)
    n, m = (m, n) if 2 < n == found != m and m in (needed, used) else (n, m)
    if low < 0 or needed > n:
        is_lone = not np.isin(top[:2], values).any()
        is_unclear = found in (m, top[-1]) and (found >= _FEW_ROWS or (is_lone and n == used))
    elif m in (found, 2 * found) or (found == 2 * m and count(codes[:, 0]) == used):
        is_edge_too = n != m and m <= n + 1 + (n - used)  # It leaves no more gaps than there are.
        if found >= _FEW_ROWS or not is_edge_too:
            return True
        is_unclear = True
    elif n + 1 < m <= n * (n - 1) and found > 1 and (found < m or n == needed):
        return True  # The rows are miscounted, which `numbered` reports.
    else:
        # Counts may be wrong, or be those of vertices and colors; few rows fit them by chance.
        is_sorted = n > m and bool((values[:, 0] < values[:, 1]).all())
        is_cut = 1 < found < m <= n * (n - 1) // 2 and high < m and n == needed
        is_unclear = is_cut or (found > 4 and is_sorted) or (found > 9 and high < n == needed)
    if is_unclear:
        raise columns.refusal("the first row may be counts or an edge", _EITHER)
    return False


def numbered(columns: Columns, pairs: Array) -> tuple[Array, range] | None:
    """Hold the edges to the counts. If these number the vertices, return the edges and labels."""
    body, found, (n, m) = columns.body, len(pairs), stated(columns.titles)
    source, snap = body.source, _SNAP.search(body.text, 0, 2000)
    if snap and found < int(snap[1]) != 2 * found:
        source.miscounted(int(snap[1]), found, "edges", body.text.count("\n", 0, snap.end()) + 1)
    values = body.whole_numbers(pairs) if n is not None or body.text[-1:].isdigit() else None
    if values is not None and body.text[-1:].isdigit() and ends_in_cut_number(values):
        source.cut_off("has a short last number")
    if n is None or columns.names or (n, m) == (0, 1):  # pandas calls its columns 0 and 1.
        return None
    line, used = columns.titles[-1].line, count(pairs)
    is_whole = values is not None and values.min() >= 0
    filled = values[pairs > 0] if values is not None and is_whole else None
    needed = used if filled is None else int(filled.max()) + int(filled.min() == 0)
    if m is not None and n == found != m and m in (needed, used):
        n, m = m, n
    as_an_edge = f"; if this row is an edge, {say(header=False)}"
    is_alike = len(_numbers(columns.titles[-1])) == body.widths[0]
    as_an_edge *= bool(is_alike and source.options.get("header") is None)
    if m is None and n == found != needed:
        if n > needed and not columns.option("format"):
            cause = f"{n} may count the vertices or the edges; write both counts, or neither"
            raise columns.refusal(cause, line=line)
        return None
    if needed > n and n != used and not columns.option("header"):
        cause = f"the counts say {n:,} vertices, but the rows need {needed:,}{as_an_edge}"
        advice = "if it is the size of a matrix, save that as Matrix Market" * (
            len(body.columns) > 2
        )
        raise columns.refusal(cause, advice, line=line)
    if m is not None and found not in (m, 2 * m) and m != 2 * found:
        if m < found and sum(map(bool, map(_numbers, columns.titles))) > 1:
            raise columns.refusal("the counts fit the first rows, so several graphs follow")
        source.miscounted(m, found, "edges", line, as_an_edge)
    if values is None or filled is None or needed > n:
        if n > used:
            source.warn(f"counts {n:,} vertices, and the edges name only {used:,}", line)
        return None
    source.limit_vertices(n, line)
    first = int(filled.max() == n)
    return values - first, range(first, n + first)
