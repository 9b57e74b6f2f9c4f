"""Where a table's data starts: below which titles, and below which header."""

import re
from collections.abc import Callable, Container, Iterable, Sequence
from dataclasses import replace

import numpy as np

from kcolorlab.core.cells import is_total, is_word, kind_of
from kcolorlab.core.edge_tables import twin_ends
from kcolorlab.io.source import excerpt, say
from kcolorlab.io.tables import Table, count, share
from kcolorlab.kernels.primitives.arrays import Array

COUNT_IN_WORDS = re.compile(
    r"(?i)(?:\b(vertices|nodes|edges|arcs|[nm](?= ?=))[:= ]++(\d{1,18})"
    r"|^(\d{1,18}) (vertices|nodes|edges))\b"
)
_TITLE_ROWS = 20
_NOUN = re.compile(
    r"(?i)(node|vertex|name|person|friend|user|follower|student|course|exam|city|country|state"
    r"|region|neighbou?r|item|task|character|player|team|author|gene|protein|conflict|subject"
    r"|module|actor|movie|start|end)s?([ _]?(id|name|with|code))?"
)


def below_header(
    table: Table,
    named: Callable[[list[str]], Iterable[int]],
    header: bool | None = None,
    given: Iterable[object] = (),
) -> Table:
    """`named` finds the usual names in a row, unless the user has `given` those of some columns."""
    if not (head := table.head[:_TITLE_ROWS]):
        raise table.source.error("has no rows")
    wanted = {str(name).lower() for name in given if not re.fullmatch(r"\d+(-\d*)?", str(name))}
    known = [
        [c for c in row if c.lower() in wanted] or [row[i] for i in named(row)] for row in head
    ]
    found = [i for i, names in enumerate(known) if names and header is not False]
    if len(found) > 2:  # Data such as "student 1, course 2" has the words of a header too.
        found = [i for i in found if wanted or not re.search(r"\d", "".join(known[i]))]
    for i in found:
        if found != [i, i + 1] and _are_new(table, head[i], known[i]):
            return below(table, i, True)
    start = next((i for i in range(len(head)) if not _is_title(table, i)), None)
    if start is None:
        raise table.source.error(f"{excerpt(head[0][-1])} starts no table", table.lines[0])
    if header is None:
        header = bool(wanted) or _is_header(table, head[start], table.head[start + 1 :])
    return below(table, start, header)


def below(table: Table, titles: int, has_header: bool = False) -> Table:
    """Return the table without that many titles, its header, and any copies of the header."""
    start, names = titles + has_header, table.head[titles] if has_header else []
    if not start:
        return table
    body = table[start:]
    if names and table.uses(names[-1]) > 1:
        body = body[~_copies(body, names)]
    if not len(body):
        raise table.source.error("there are no rows below this header", table.lines[start - 1])
    if table.separator == " " and np.all(body.widths == len(names) + 1) and body.counts_up(0):
        names = [""] * has_header + names  # R and pandas print row numbers without a name.
    above = [*table.titles, *([*filter(None, row)] for row in table.head[:titles])]
    return replace(body, titles=above, names=names, line_above=table.lines[start - 1])


def without_total(table: Table, labels: Container[str] = ()) -> Table:
    last = next(filter(None, table.row(len(table) - 1)))
    return table[:-1] if len(table) > 1 and is_total(last) and last not in labels else table


def check_top(table: Table, first: Array, rest: Array) -> None:
    """Refuse data among the titles, and a first row that may be a header as well as data.

    `first` has the labels of that row, and `rest` all the others.
    """
    titles = [row for row in table.titles if row and not COUNT_IN_WORDS.match(" ".join(row))]
    used = [row for row in titles if table.codes[row[0]] in np.append(first, rest)]
    if any(row[1:] and is_word(row[-1]) for row in used) or 2 < len(used) > len(titles) / 2:
        raise table.refusal("the rows above hold data too, so the file has several tables")
    if table.names or table.option("header") is not None:
        return
    cells = table.values(first)
    is_of_pandas = cells == ["0", "1"] and table.separator != " " and not table.uses("2")
    has_word = len(cells) > 1 and {*map(kind_of, cells)} - {"number", "code"}
    if (has_word or is_of_pandas) and not share(first, rest) and count(rest) < np.sum(rest > 0):
        raise table.refusal(
            "nothing in the first row comes again, so it may be a header",
            f"if it is, {say(header=True)}; if not, {say(header=False)}",
        )


def _copies(table: Table, row: list[str]) -> Array:
    """Joined files and printed reports repeat their header."""
    same = [table.column(i) == table.codes[cell] for i, cell in enumerate(row[:4])]
    return np.all([*same, table.widths == len(row)], axis=0)


def _are_new(table: Table, row: list[str], cells: Sequence[str]) -> bool:
    """Whether these cells of a row occur in no other row."""
    uses = {table.uses(cell) / row.count(cell) for cell in cells if cell}
    return uses <= {1} or uses == {_copies(table, row).sum()}


def _is_title(table: Table, i: int) -> bool:
    """Whether a row is one cell, counts in words, a sentence, or a remark such as 'Year,2024'."""
    row, after = table.head[i], table.head[min(i + 1, len(table.head) - 1)]
    if len([*filter(None, row)]) == 1 or COUNT_IN_WORDS.match(" ".join(row)):
        return True
    if row[0].endswith(":") and not table.head[-1][0].endswith(":"):
        return True
    has_digits = [bool(re.search(r"\d", "".join(cells))) for cells in (row[:1], row, after)]
    is_remark = has_digits == [False, True, False] and _are_new(table, after, after[:2])
    is_remark = is_remark and len(table) > i + 3  # It stands above a header and its rows.
    is_long = table.separator == " " and len(row) > table.widths[len(table) // 2 :].max()
    is_sentence = is_long and "".join(row[:2]).isalpha()
    return bool(is_remark or is_sentence) and _are_new(table, row, row[:3])


def _is_header(table: Table, row: list[str], rest: list[list[str]]) -> bool:
    """Whether a row has a blank corner, a word above numbers or codes, or a header's words."""
    if not rest:
        return all(map(_NOUN.fullmatch, row))
    if not row[0] and all(other[0] for other in rest):
        return True
    if "number" in map(kind_of, row) or not _are_new(table, row, [*filter(None, row)][:2]):
        return False
    for i, kind in enumerate(map(kind_of, row[:_TITLE_ROWS])):
        kinds = {kind_of(other[i]) for other in rest[:-1] or rest if "".join(other[i : i + 1])}
        if row[i] and (kinds == {"number"} or (kinds == {"code"} != {kind} and len(rest) > 1)):
            return True
    cells = {cell for other in rest for cell in other} - {*row}
    if any(map(_NOUN.fullmatch, row)):
        return not any(map(_NOUN.fullmatch, cells))
    stems = [re.escape(row[one][:-1]) + r"(\d+|.)" for one, _ in twin_ends(row)]
    return bool(stems) and not any(re.fullmatch(stems[0], cell) for cell in cells)
