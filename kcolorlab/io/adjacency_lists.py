"""Adjacency lists: a row for each vertex, with its neighbors in further cells or in one."""

import re

import numpy as np

from kcolorlab.core.edge_tables import named_ends, twin_ends
from kcolorlab.io.cells import MAYBE_NOTHING, cutter, is_decimal, is_placeholder, kind_of, number
from kcolorlab.io.columns import Columns
from kcolorlab.io.delimited import ARROWS
from kcolorlab.io.header import check_top
from kcolorlab.io.labels import about, checked_words
from kcolorlab.io.source import say
from kcolorlab.io.tables import Pairs, Table, count, count_pairs, paired, share
from kcolorlab.kernels.primitives.arrays import Array

NEIGHBORS = re.compile(r"neighbo|adj|border|conflict|clash|friend|links|connect", re.IGNORECASE)
_TITLE = re.compile(r"graph|list|edges|nodes|vertices|adj", re.IGNORECASE)
_AS_EDGES = f"if two columns hold the vertices, {say(columns=(..., ...))}"
_AS_LISTS = say(format="adjacency-list")


def read(table: Table, columns: Columns, ends: list[int] | None) -> Pairs | None:
    """Return None if the rows have the syntax of edges. `ends` are the columns, if known."""
    is_declared, is_given = bool(columns.option("format")), bool(columns.option("columns"))
    body = _with_lone_rows(table, columns)
    key, *others = ends or body.columns
    if not others:
        return None
    if others[-1] == len(columns.names) - 1:  # A list may run on past the header.
        others += [i for i in body.columns if i > others[-1]]
    is_named = bool(NEIGHBORS.search(columns.title(others[0])))
    is_stated = is_declared or table.separator == ":" or (is_named and len(others) > 1)
    keys, titles = body.column(key), [columns.title(key), columns.title(others[0])]
    is_of_edges = count(keys) < 0.9 * len(body) - 1 or named_ends(titles) or twin_ends(titles)
    if is_of_edges and not (is_stated or (is_named and count(keys) > len(body) / 2)):
        return None
    is_counted = str(len(body) - 1) in body.head[0].cells and body.widths[0] not in body.widths[1:]
    if is_counted and not is_stated and len({*body.widths.tolist()}) == 2 and body.widths[0] < 4:
        return None
    rows, codes = body.items(others)
    gap, cut = cutter(cells := body.names(codes), body.cells_in(key))
    is_weight = any(cell[0] in "{#" or is_decimal(cell) for cell in cells) and len(others) > 1
    if not is_stated and (is_weight or (len(others) == 1 and not gap)):
        return None
    if table.separator == ":" and keys.all():  # Python prints its strings in quotes.
        keys = body.split(keys, keys, lambda cell: [cell.strip("'") or cell])[1]
    parts = body.split(rows, codes, cut)
    is_cut = len(others) == 1 and (gap in ",;|" or table.separator == ":")
    if is_cut := is_cut or share(parts[1], keys) > share(codes, keys):
        rows, codes = parts
    kept = ~body.where(codes, is_placeholder) | np.isin(codes, keys)
    rows, codes, what = rows[kept], codes[kept], "an adjacency list"
    sizes, starts = np.bincount(rows, minlength=len(body)), np.unique(rows, return_index=True)[1]
    if len(starts) > 2 and body.texts(codes[starts]) == [str(size - 1) for size in sizes if size]:
        rows, codes, what = np.delete(rows, starts), np.delete(codes, starts), f"{what} and degrees"
    closed, is_mutual = share(codes, keys), _is_mutual(keys[rows], codes)
    is_listed, is_ragged = is_cut and bool(gap), np.ptp(sizes) > 0
    is_even = not (is_listed or is_ragged or (is_mutual and not any(keys[rows] == codes)))
    if not is_stated and (is_even or (sizes.max() < 2 and (closed < 1 or sizes.min()))):
        return None

    columns, used = columns._replace(body=body), [key, *others]
    declare = None if is_declared or is_given else _AS_LISTS
    words = checked_words(columns, np.append(keys, codes), "vertices", declare)
    if not keys.all():
        raise columns.refusal("the row names no vertex", line=body.lines[keys.argmin()])
    if not is_declared:
        for name in MAYBE_NOTHING.intersection(words).difference(body.names(keys)):
            raise about(columns, name, "may stand for no neighbor; if so, delete it")
        _check_neighbors(columns, keys, rows, codes, is_named or is_given, is_listed)
    check_top(columns, used, np.append(keys, codes), np.append(np.arange(len(keys)), rows))
    belongs, counts = columns.picked(used)
    rows, codes = rows[counts[rows]], codes[counts[rows]]
    places = np.searchsorted(rows, np.arange(len(keys)))
    lone = np.outer(keys * belongs, [1, 0])
    pairs = np.insert(np.column_stack([keys[rows], codes]), places, lone, axis=0)
    return Pairs(body, pairs, columns.account(what, used))


def _check_neighbors(
    columns: Columns, keys: Array, rows: Array, codes: Array, is_named: bool, is_listed: bool
) -> None:
    """Refuse neighbors that carry weights, or that too seldom have a row of their own."""
    body, sizes = columns.body, np.bincount(rows, minlength=len(keys))
    closed, is_mutual = share(codes, keys), _is_mutual(keys[rows], codes)
    has_numbers, is_numeric = body.where(codes, number).any(), body.where(keys, number).all()
    in_twos = has_numbers and not ((sizes % 2).any() or is_mutual) and sizes.max() > 2
    is_long = np.ptp(sizes) and np.count_nonzero(sizes) > 4
    is_weighted = in_twos and (is_long or _is_mutual(keys[rows[::2]], codes[::2]))
    if is_weighted or (has_numbers and closed and not body.where(keys, number).any()):
        raise columns.refusal("the neighbors seem to carry weights; delete those")
    if body.separator in (":", *ARROWS) or not len(codes):
        return
    # Numbers in rows of one or two lengths may be edges, some with a weight.
    is_plain = np.ptp(sizes) or len(body) > 4 if is_mutual else not sizes.min() or len({*sizes}) > 2
    is_plain = is_plain or is_listed or is_named or not is_numeric
    if not is_plain or closed < (0.3 if is_named else 1 if is_numeric else 0.8):
        is_sound = is_listed or (closed > 0.2 and count_pairs(rows, codes) == len(codes))
        advice = f"if they do, {_AS_LISTS}; " * is_sound + _AS_EDGES
        cause = "the rows may list neighbors, but too few are listed back to be sure"
        raise columns.refusal(cause, advice)


def by_line(columns: Columns) -> Pairs | None:
    """Read rows that hold only the neighbors of vertex 0, 1, ..., if each is listed back."""
    body = columns.body
    if columns.names or body.widths.max() < 3 or not 3 < len(body) <= len(body.codes.texts):
        return None
    rows, codes = body.items(body.columns)
    others = body.whole_numbers(codes)
    for first in (0, 1):
        ones = (body.lines - body.lines[0])[rows] + first
        if others is not None and (ones != others).all() and _is_mutual(ones, others):
            pairs, labels = np.column_stack([ones, others]) - first, range(first, ones[-1] + 1)
            return Pairs(body, pairs, "an adjacency list, a line for each number", labels)
    return None


def _is_mutual(ones: Array, others: Array) -> bool:
    return bool(np.isin(paired(others, ones), paired(ones, others)).all())


def _with_lone_rows(table: Table, columns: Columns) -> Table:
    """Return the body without counts, and with first vertices that were taken for titles."""
    body, start, kinds = (
        columns.body,
        len(columns.titles),
        {*map(kind_of, columns.body.cells_in(0))},
    )
    while start and not columns.names and len(cells := columns.titles[start - 1].cells) == 1:
        is_vertex = kind_of(cells[0]) in kinds and cells[0] != str(len(table) - start)
        if table.separator in (":", *ARROWS):
            line = table.text.split("\n", columns.titles[start - 1].line)[-2]
            is_vertex = table.separator.strip() in line
        if not is_vertex or _TITLE.search(cells[0]):
            break
        start -= 1
    n, listed = len(body) - 1, body.cells.nnz - len(body) - 1
    has_counts = n > 2 and body.head[0].cells in ([f"{n}", f"{listed / k:g}"] for k in (1, 2))
    return table[start:] if start < len(columns.titles) else body[1:] if has_counts else body
