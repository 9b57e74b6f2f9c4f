"""Adjacency lists: a row for each vertex, with its neighbors in further cells or in one."""

import re

import numpy as np

from kcolorlab.core.cells import MAYBE_BLANK, cutter, is_placeholder, is_word, kind_of
from kcolorlab.core.edge_tables import NEIGHBORS, named_ends, twin_ends
from kcolorlab.io.edge_list import Reading, advice
from kcolorlab.io.header import check_top
from kcolorlab.io.labels import checked_words
from kcolorlab.io.roles import picked
from kcolorlab.io.source import say
from kcolorlab.io.tables import Table, count, count_pairs, is_mutual, share
from kcolorlab.kernels.primitives.arrays import Array

_TITLE = re.compile(r"graph|list|edges|nodes|vertices|adj", re.IGNORECASE)
_WITH_ROWS = 0.8  # The share of the neighbors that have a row, in a table that lists them.


def read(table: Table, ends: list[int] | None) -> Reading | None:
    """Return None if the rows have the syntax of edges. `ends` are the columns, if known."""
    is_declared, is_given = table.option("format"), table.option("columns")
    if not (ends or is_declared) and (found := by_line(table)):
        return found
    n, listed = len(table) - 1, table.cells.nnz - len(table) - 1
    if n > 2 and table.head[0] in ([f"{n}", f"{listed / k:g}"] for k in (1, 2)):
        table = table[1:]  # The counts.
    key, *others = ends or table.others()
    if not others:
        return None
    if others[-1] == len(table.names) - 1:  # A list may run on past the header.
        others += [i for i in table.others() if i > others[-1]]
    keys, titles = table.column(key), [table.title(key), table.title(others[0])]
    is_named = NEIGHBORS.search(titles[1]) or is_given
    is_stated = is_declared or table.separator == ":" or (is_named and len(others) > 1)
    is_once = count(keys) >= (0.5 if is_named else 0.9) * len(table) - 1 and titles != ["a", "b"]
    if not is_stated and (not is_once or named_ends(titles) or twin_ends(titles)):
        return None
    rows, codes = table.items(others)
    gap, cut = cutter(table.values(codes), table.texts(keys[:1000]))
    if table.separator == ":" and keys.all():  # Python prints its strings in quotes.
        keys = table.split(keys, keys, lambda cell: [cell.strip("'") or cell])[1]
    lone = np.array([table.codes[row[0]] for row in table.titles if _is_vertex(table, row)], int)
    vertices, parts = np.append(lone, keys), table.split(rows, codes, cut)
    is_cut = len(others) == 1 and (gap in ",;|" or table.separator == ":")
    if is_cut := is_cut or share(parts[1], vertices) > share(codes, vertices):
        rows, codes = parts
    kept = ~table.where(codes, is_placeholder) | np.isin(codes, vertices)
    rows, codes = rows[kept], codes[kept]
    if is_stated or np.ptp(table.widths) or table.widths[0] > 3:  # Shorter rows may be edges.
        rows, codes = _without_degrees(table, keys, rows, codes)
    is_in_cell = is_cut and bool(gap) and len(others) == 1
    if not (is_stated or is_in_cell or _are_lists(table, vertices, keys[rows], codes)):
        return None

    declare = None if is_declared or is_given else say(format="adjacency-list")
    words = checked_words(table, np.append(vertices, codes), "vertices", declare)
    if not keys.all():
        raise table.refusal("the row names no vertex", line=table.lines[keys.argmin()])
    if not is_declared:
        for name in sorted(MAYBE_BLANK.intersection(words).difference(table.values(keys))):
            raise table.refusal_of(name, "may stand for no neighbor; if so, delete it")
        _check_numbers(table, keys, rows, codes)
        is_marked = not len(codes) or table.separator not in (None, *",;|\t ")
        if not is_marked and share(codes, vertices) < (0.2 if is_named else _WITH_ROWS):
            cause = "the rows may list neighbors, but too few of those have a row"
            raise table.refusal(cause, f"if they do, {say(format='adjacency-list')}", advice(table))
    if not len(lone):
        check_top(table, np.append(keys[0], codes[rows == 0]), np.append(keys[1:], codes[rows > 0]))
    belongs, counts = picked(table, [key, *others])
    rows, codes = rows[counts[rows]], codes[counts[rows]]
    places = np.append(0 * lone, np.searchsorted(rows, np.arange(len(keys))))
    alone = np.outer(np.append(lone, keys * belongs), [1, 0])
    pairs = np.insert(np.column_stack([keys[rows], codes]), places, alone, axis=0)
    return pairs, table.account("an adjacency list", [key, *others]), None


def _is_vertex(table: Table, title: list[str]) -> bool:
    """Whether a row of one cell, above the others, is a vertex without a list."""
    if title[1:] or table.names or _TITLE.search(title[0]):
        return False
    if table.separator not in (None, *",;|\t "):
        return bool(re.search(rf"(?m)^\W*{re.escape(title[0])}\W*?[:>=-]", table.text[:9999]))
    is_count = title is table.titles[0] and title[0] == str(len(table) + len(table.titles) - 1)
    return not is_count and kind_of(title[0]) in {kind_of(row[0]) for row in table.head}


def _are_lists(table: Table, vertices: Array, ones: Array, others: Array) -> bool:
    """Whether neighbors have a row each, and are listed back or in rows of unlike lengths."""
    has_rows, widths = share(others, vertices), table.widths
    if count(vertices) < len(vertices) or (ones == others).any():
        return False
    is_ragged = has_rows >= _WITH_ROWS and widths.min() < widths.max() > 3
    is_closed = has_rows == 1 and (widths.min() == 1 or is_mutual(ones, others))
    return (is_ragged or is_closed) and count_pairs(ones, others) == len(ones)


def _without_degrees(table: Table, keys: Array, rows: Array, codes: Array) -> tuple[Array, Array]:
    """Drop the length that starts each list, if the rest are listed back. Else refuse it."""
    _, starts, sizes = np.unique(rows, return_index=True, return_counts=True)
    has_degrees = len(sizes) > 2 and table.texts(codes[starts]) == [*map(str, sizes - 1)]
    if has_degrees and not is_mutual(keys[rows], codes):
        rows, codes = np.delete(rows, starts), np.delete(codes, starts)
        if not (len(rows) and is_mutual(keys[rows], codes)):
            raise table.refusal("the lists seem to start with their length; delete that")
    return rows, codes


def _check_numbers(table: Table, keys: Array, rows: Array, codes: Array) -> None:
    """Refuse lists that carry weights."""
    is_number, sizes = ~table.where(codes, is_word), np.bincount(rows, minlength=len(keys))
    if not is_number.any() or is_mutual(keys[rows], codes):
        return
    is_long = np.ptp(sizes) and np.count_nonzero(sizes) > 4
    in_twos = not (sizes % 2).any() and (is_long or is_mutual(keys[rows[::2]], codes[::2]))
    if in_twos or (share(codes, keys) and table.where(keys, is_word).all()):
        raise table.refusal("the lists seem to carry weights; delete those")


def by_line(table: Table) -> Reading | None:
    """Read rows that hold only the neighbors of vertex 0, 1, ..., if each is listed back."""
    if table.names or not 3 < len(table) <= len(table.codes.texts) or np.all(table.widths == 2):
        return None
    rows, codes = table.items(table.others())
    others = table.whole_numbers(codes)
    for first in (0, 1):
        ones = (table.lines - table.lines[0])[rows] + first
        if others is not None and (ones != others).all() and is_mutual(ones, others):
            pairs, labels = np.column_stack([ones, others]) - first, range(first, ones[-1] + 1)
            return pairs, "an adjacency list, a line for each number", labels
    return by_line(table[1:]) if table.head[0] == [str(len(table) - 1)] else None
