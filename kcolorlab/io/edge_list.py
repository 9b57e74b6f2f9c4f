"""Edge lists and edge tables: a row for each edge, perhaps below a header or counts.

Counts are 'n m', 'm n', 'n m k', 'n n m', 'n', or words such as 'Vertices: n'.
"""

import itertools
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from kcolorlab.core.cells import MAYBE_BLANK, is_decimal, is_placeholder, is_total, is_word
from kcolorlab.core.edge_tables import ENROLLMENTS, named_ends, open_columns, twin_ends
from kcolorlab.io.dimacs import check_count, ends_in_cut_number
from kcolorlab.io.header import COUNT_IN_WORDS, below, check_top
from kcolorlab.io.labels import checked_words
from kcolorlab.io.roles import picked
from kcolorlab.io.source import excerpt, say
from kcolorlab.io.tables import Table, count, count_pairs, is_mutual, share
from kcolorlab.kernels.primitives.arrays import Array

Reading = tuple[Array, str, Sequence[Any] | None]
_AS_EDGES = say(format="edges")
_SNAP = re.compile(r"^# *Nodes: *[0-9]+\s+Edges: *([0-9]{1,18})", re.I | re.M)
_FEW_ROWS = 20  # With more, an edge hardly counts the rows below it by chance.


def advice(table: Table) -> str:
    text = f"if two of them hold the vertices, {say(columns=(..., ...))}"
    text *= bool(table.names or table.widths.min() > 1)  # A lone number may start a second table.
    keys, rest = table.column(table.others()[0]), table.others()[1:]
    is_keyed = not table.names and count(keys) == len(table)
    if is_keyed and (np.ptp(table.widths) or share(table.items(rest)[1], keys) > 0.3):
        text += f"; if each row is a vertex and only its neighbors, {say(format='adjacency-list')}"
    if len(table) == table.widths.max() > 2 and table.is_numeric(0):
        text += f"; if the rows are a matrix, {say(format='adjacency-matrix')}"
    return text.removeprefix("; ")


def read(table: Table, ends: list[int] | None) -> Reading:
    """Without `ends`, the rows must be bare pairs, which weights may follow."""
    table, is_declared = _below_counts(table), table.option("format") or table.option("columns")
    if len(ends := ends or [table.others()[0], table.others()[0] + 1]) != 2:
        raise table.refusal(f"an edge has two ends, not {table.shown(ends)}")
    pairs = np.column_stack([*map(table.column, ends)])
    if (is_blank := table.where(pairs[:, 1], is_placeholder)).any() and not table.option("format"):
        pairs[is_blank & ~np.isin(pairs[:, 1], pairs[:, 0]), 1] = 0
    words = checked_words(table, pairs.ravel(), "vertices", None if is_declared else _AS_EDGES)
    table.check_last_row()
    filled = (pairs[:, 0] > 0) + np.int8(pairs[:, 1] > 0)
    if not filled.all() or (len(table) > 1 and not (pairs[:, 0].any() and pairs[:, 1].any())):
        raise table.refusal("expected two vertices", line=table.lines[filled.argmin()])
    if not is_declared:
        _check_further_columns(table, ends, pairs)
        _check_ends(table, [*map(table.title, ends)], pairs, words)
    if not table.option("format"):
        _check_strays(table, pairs, words)
    check_top(table, pairs[0], pairs[1:].ravel())
    belongs, is_edge = picked(table, ends)
    for row in np.flatnonzero(filled == 1)[:1]:
        name = excerpt(table.codes.texts[pairs[row].max()])
        message = f"{name} stands alone, so it is a vertex without an edge, as is any other such"
        table.source.warn(message, table.lines[row])
    what = f"an edge table, columns {table.shown(ends, ' and ')}"
    if numbered := _numbered(table, pairs):
        what = table.account(f"{what}, below the counts", ends)
        return numbered[0][is_edge & (filled == 2)], what, numbered[1]
    if not is_edge.all():
        pairs = np.vstack([pairs[is_edge], np.outer(pairs[belongs & ~is_edge], [1, 0])])
    return pairs, table.account(what, ends), None


def _check_further_columns(table: Table, ends: list[int], pairs: Array) -> None:
    """A column without a name must hold weights, and one with an unknown name no vertices."""
    names, others = table.names, table.others(ends)
    for i in [] if named_ends(names) else sorted({*open_columns(names)} & {*others}):
        is_weight = table.is_numeric(i) and (i > ends[1] or table.counts_up(i))
        is_key = is_weight and is_mutual(table.column(i).repeat(2), pairs.ravel())
        if is_key or (not is_weight and share(table.column(i), pairs) > 0.5):
            raise table.refusal(f"column {table.shown([i])} may hold vertices too", advice(table))
    rows, codes = table.items(unnamed := [i for i in others if i >= len(names)])
    is_text = table.where(codes, is_word)
    is_unclear = is_text.any() or len(unnamed) > 2 or (len(unnamed) == 2 and len(table) in (2, 4))
    if unnamed and table.whole_numbers(codes) is not None and not _stated(table)[1]:
        is_ragged = len(codes) < len(unnamed) * len(table)
        is_spread = share(codes, pairs) > 0.3 and 3 * count(codes) > count(pairs)
        is_numbered = table.counts_up(ends[0]) or (share(codes, pairs) and not share(*pairs.T))
        values = table.whole_numbers(both := np.append(pairs, codes))
        fills_gaps = values is not None and np.ptp(values[: pairs.size]) >= count(pairs)
        fills_gaps = fills_gaps and np.ptp(np.asarray(values)) + 1 == count(both)
        is_unclear = any((is_unclear, is_ragged, is_spread, is_numbered, fills_gaps))
    if is_unclear or (unnamed and len(table) == 3 and table.head[0][0] == "0"):
        row = rows[is_text.argmax()]
        cause = f"{excerpt(' '.join(table.row(row)))} has more than the two ends of an edge"
        spaces = "if names hold spaces, put commas between the cells"
        spaces *= bool(table.separator == " " and is_text.any())
        raise table.refusal(cause, spaces, advice(table), line=table.lines[row])


def _check_ends(table: Table, names: list[str], pairs: Array, words: list[str]) -> None:
    """Refuse two columns that may hold something else than edges."""
    ones, others = pairs.T
    if len(table) > 3 and count(pairs) == 2 and {*table.values(pairs)} == {"0", "1"}:
        raise table.refusal("the cells are marks, but not those of a square matrix")
    if ENROLLMENTS.match(" ".join(names)):
        raise table.refusal("these are enrollments, for 'kcolorlab timetable'", advice(table))
    top = int((np.bincount(pairs.ravel())[others] > 1).argmax()) if words else 0
    is_legend = count(ones[:top]) == top > 2 and table.where(others[:top], is_word).all()
    if is_legend and np.isin(pairs[top:], ones[:top]).all() and count(pairs[top:]) > 0.7 * top:
        cause = "the rows above seem to name the vertices, so that the file has two tables"
        raise table.refusal(cause, line=table.lines[top])
    if named_ends(names) or twin_ends(names) or len("".join(names)) == 2:
        return
    is_unlike = table.where(ones[:1], is_word) != table.where(others[:1], is_word)
    signs = any(names), len(table.names) > 2, is_unlike.any(), count(ones) == len(table)
    if sum(signs) > 1 and len(table) > 1 and not share(ones, others):
        raise table.refusal("each row may describe one thing, and join no two", advice(table))
    for name in filter(is_decimal, () if table.option("separator") else words[:1000]):
        raise table.refusal_of(name, "is a decimal number, as vertices are not", advice(table))


def _check_strays(table: Table, pairs: Array, words: list[str]) -> None:
    """Refuse a word among numbers, a total, a mark of the end, and what may stand for nothing."""
    texts = [*itertools.islice(filter(is_word, words), 4)]
    first, last = table.texts(pairs[[0, -1], 0])
    strays = texts if 0 < len(texts) < 4 and 3 * len(texts) <= count(pairs) else []
    strays = [text for text in strays if not (pairs == table.codes[text]).any(axis=0).all()]
    for name in sorted(MAYBE_BLANK.intersection(words)):
        beside = pairs[pairs[:, 1] == table.codes[name], 0]
        is_lone = np.isin(pairs, beside).sum() == len(beside)  # Those have no other edge.
        strays += [name] * bool(is_lone and table.codes[name] not in pairs[:, 0])
    if len(table) > 2 and last in ("-1", "0") and np.ptp(pairs[-1]) == 0 and table.uses(last) == 2:
        strays.append(last)
    strays += [n for n in (first, last) if is_total(n.partition(" ")[0]) and table.uses(n) == 1]
    for name in strays:
        sign = "may be a remark, or stand for nothing; if so, delete it"
        raise table.refusal_of(name, sign, f"if it is a vertex, {_AS_EDGES}" * (not is_total(name)))


def _numbers(row: Sequence[str]) -> list[int]:
    is_counts = len(row) < 4 and all(re.fullmatch("[0-9]{1,18}", cell) for cell in row)
    return [*map(int, row)] if is_counts else []


def _stated(table: Table) -> tuple[int | None, int | None]:
    """Return the numbers of vertices and of edges that the titles give."""
    if bare := [number for row in table.titles[-2:] for number in _numbers(row)]:
        bare = bare[len(bare) == 3 and bare[0] == bare[1] != len(table) :]
        return bare[0], bare[1] if bare[1:] else None
    hits = (hit for row in table.titles for hit in COUNT_IN_WORDS.finditer(" ".join(row)))
    found = {(hit[1] or hit[4])[0].lower() in "vn": int(hit[2] or hit[3]) for hit in hits}
    return found.get(True), found.get(False)


def _below_counts(table: Table) -> Table:
    """Move the header or the first row to the titles if it holds counts."""
    if _numbers(table.names):
        is_counts = table.names[0] != "0"  # pandas calls its columns 0 and 1.
        return replace(table, titles=[*table.titles, [*table.names] * is_counts], names=())
    top = _numbers(table.head[0])
    if table.names or len(top) < 2 or len(table) < 2 or table.option("header") is not None:
        return table
    is_unlike = table.widths[0] != table.widths[1] and np.ptp(table.widths[1:]) == 0
    is_unlike = is_unlike or all(is_word(row[0]) for row in table.head[1:])
    return below(table, 1) if is_unlike or _counts_and_is_no_edge(table, top) else table


def _counts_and_is_no_edge(table: Table, top: list[int]) -> bool:
    """Judge a first row that is written as the others are. Refuse it if it fits both ways."""
    (n, m), found = top[:2], len(table) - 1
    codes = np.column_stack([table.column(0), table.column(1)])[1:]
    is_small = max(top) < min(used := count(codes), found) - 1
    if is_small or _stated(table)[1] or (values := table.whole_numbers(codes)) is None:
        return False
    high, needed = int(values.max()), _needed(values)
    n, m = (m, n) if 2 < n == found != m and m in (needed, used) else (n, m)
    if top[2:] == [found] and (values <= top[:2]).all():
        return True  # The size of a matrix.
    if needed > n:
        is_lone = not np.isin(top[:2], values).any()
        is_unclear = m == found and (found >= _FEW_ROWS or (n == used and is_lone))
    elif found in (m, m / 2) or (found == 2 * m and is_mutual(*codes.T)):
        # As an edge, it would leave no more gaps among the vertices than there are.
        if not (is_unclear := found < _FEW_ROWS and n != m and m <= n + 1 + (n - used)):
            return True
    elif 1 < found < m <= n * (n - 1) and n + 1 < m:
        return True  # The file is cut off.
    else:  # It may be cut off, or the second number may be that of the colors.
        is_sorted = found > 4 and n > m and (values[:, 0] < values[:, 1]).all()
        is_apart = found > 9 and (high < m or high < n == needed)
        is_unclear = any((is_sorted, is_apart, max(high, found) < m and n == needed > 2))
    if is_unclear:
        either = f"if it holds counts, {say(header=True)}; if an edge, {say(header=False)}"
        raise table.refusal("the first row may be counts or an edge", either)
    return False


def _needed(values: Array) -> float:
    """Return how many vertices, from 0 or from 1, these numbers take."""
    return int(values.max()) + int(values.min() == 0) if values.min() >= 0 else np.inf


def _numbered(table: Table, pairs: Array) -> tuple[Array, range] | None:
    """Hold the edges to the counts. If these number the vertices, return the edges and labels."""
    source, found, (n, m), line = table.source, len(pairs), _stated(table), table.line_above
    if (snap := _SNAP.search(table.text, 0, 2000)) and found < int(snap[1]):
        source.miscounted(int(snap[1]), found, "edges", table.text.count("\n", 0, snap.end()) + 1)
    ends_in_digit = table.text[-1:].isdigit()
    values = table.whole_numbers(pairs) if n is not None or ends_in_digit else None
    if values is not None and ends_in_digit and ends_in_cut_number(values):
        source.cut_off("has a short last number")
    if n is None or line is None or table.names:
        return None
    used, top, edges = count(pairs), _numbers(table.titles[-1]), count_pairs(*np.sort(pairs).T)
    needed = used if values is None else _needed(values[pairs > 0])
    n, m = (m, n) if m is not None and n == found != m and m in (needed, used) else (n, m)
    if m is None and n == found != needed:
        if n > needed and not table.option("format"):
            cause = f"{n} may count the vertices or the edges; write both counts, or neither"
            raise table.refusal(cause, line=line)
        return None
    is_matrix = table.widths[0] > 2 and top[2:] == [found] and top[0] != top[1]
    is_low = is_matrix or needed > n != used or (m or edges) < edges
    if is_low and table.option("header") is None:
        cause = f"the counts do not fit the {found:,} rows below them, with their {used:,} vertices"
        remedy = f"if each of those rows is an edge, {say(header=len(top) > 1)}"
        if table.widths[0] > 2 and len(top) > 1:
            remedy = "if they are the size of a matrix, save that as Matrix Market"
        raise table.refusal(cause, remedy, line=line)
    if m is not None:
        doubt = f"; if the row is an edge, {say(header=False)}" * (len(top) == len(table.head[0]))
        check_count(source, pairs if values is None else values, n, m, line, (edges,), doubt)
    if values is None or needed > n:
        if n > used:
            source.warn(f"counts {n:,} vertices, and the edges name only {used:,}", line)
        return None
    source.limit_vertices(n, line)
    first = int(values.max() == n)
    return values - first, range(first, n + first)
