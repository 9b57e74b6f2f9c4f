"""Where a table's data starts: below which titles, and below which header."""

import re
from collections.abc import Callable, Iterable, Sequence

import numpy as np

from kcolorlab.core.edge_tables import twin_ends
from kcolorlab.io.cells import kind_of
from kcolorlab.io.columns import Columns, matching
from kcolorlab.io.source import excerpt, say
from kcolorlab.io.tables import Row, Table, count, share
from kcolorlab.kernels.primitives.arrays import Array

TITLE_ROWS = 20
_COUNT = re.compile(r"(?i)[-+.,0-9]+|vertices|nodes|edges")
_NOUNS = re.compile(
    r"(node|vertex|name|person|friend|user|follower|student|course|exam|city|country|state|region"
    r"|neighbou?r|item|task|character|player|team|author|gene|protein|conflict|subject|module"
    r"|actor|movie)s?([ _]?(id|name|with|code))?",
    re.IGNORECASE,
)


def named_columns(names: Sequence[str], cells: list[str]) -> list[int] | None:
    """Return where a row has all these patterns of names, if it has each just once."""
    found = [matching(cells, name) for name in names]
    return [choices[0][0] for choices in found] if {*map(len, found)} == {1} else None


def find_header(
    table: Table,
    named: Callable[[list[str]], Sequence[int] | None],
    header: bool | None = None,
    given: Iterable[object] = (),
) -> Columns:
    """`named` finds the usual names in a row, unless the user has `given` those of some columns."""
    head, source = table.head, table.source
    if not head:
        raise source.error("has no rows")
    wanted = {str(name).lower() for name in given if not re.fullmatch(r"\d+(-\d*)?", str(name))}

    def known(cells: list[str]) -> Sequence[int]:
        return [i for i, c in enumerate(cells) if c.lower() in wanted] or named(cells) or ()

    def is_new(row: Row, cells: list[str]) -> bool:
        uses = {table.uses(cell) / row.cells.count(cell) for cell in cells if cell}
        return uses <= {1} or (len(uses) == 1 and uses == {_copies(table, row).sum()})

    def below(i: int, has_header: bool) -> Columns:
        body, names = table[i + has_header :], head[i].cells * has_header
        if names and table.uses(names[-1]) > 1:
            body = body[~_copies(body, head[i])]
        if not len(body):
            raise source.error("there are no rows below this header", head[i].line)
        if table.separator == " " and np.all(body.widths == len(names) + 1) and body.counts_up(0):
            names = [""] * bool(known(names)) + names  # R and pandas print row numbers unnamed.
        return Columns(head[:i], names, head[i].line, body)

    # Data such as "student 1, course 2" has the words of a header, but so have the other rows.
    matches = {i: row.cells for i, row in enumerate(head[:TITLE_ROWS]) if known(row.cells)}
    kinds = [[*map(kind_of, cells)] for cells in matches.values()]
    for i, cells in matches.items() if header is not False else ():
        is_data = kinds.count([*map(kind_of, cells)]) > 1 and re.search(r"\d", "".join(cells))
        is_title = [*matches] == [i, i + 1]
        if not (is_data or is_title) and is_new(head[i], [cells[j] for j in known(cells)]):
            return below(i, True)
    if not (wide := [i for i, row in enumerate(head[:TITLE_ROWS]) if len(row.filled) > 1]):
        raise source.error(f"{excerpt(head[0].filled[0])} starts no table", head[0].line)

    found = None  # Rows unlike the rest are titles, and the last of them may be the header.
    while len(wide) > 1:
        row, rest = head[wide[0]], head[max(wide[1], min(len(head) // 2, TITLE_ROWS)) :]
        is_index = not row.cells[0] and all(other.cells[0] for other in head[wide[1] :])
        is_remark = row.cells[0].endswith(":") and not rest[0].cells[0].endswith(":")
        is_counts = not is_index and {*map(kind_of, row.filled)} == {"number"}
        is_apart = _is_unlike(row.cells, rest) and (is_counts or is_new(row, row.filled[:2]))
        is_edge = header is False and len(row.cells) == len(head[wide[1]].cells)
        is_edge |= kind_of(row.cells[0]) == "number" and not is_counts
        if is_edge or not (is_index or is_remark or is_apart):
            break
        found, wide = None if is_counts or is_remark or header is False else wide[0], wide[1:]
    if found is not None:
        return below(found, True)
    row, rest = head[wide[0]], head[wide[0] + 1 :]
    if header is None and (rest or all(map(_NOUNS.fullmatch, row.cells))):
        cells_below = {cell for other in rest for cell in other.cells}
        header = _has_header_words(row.cells, cells_below) and is_new(row, row.filled[:2])
        header = header or bool(wanted)
    return below(wide[0], bool(header))


def check_top(columns: Columns, used: Sequence[int], labels: Array, rows: Array) -> None:
    """Refuse data among the titles, and a first row that may be a header as well as data.

    `rows` has the row of each of the `labels`.
    """
    titles, names, _, body = columns
    is_used = [body.codes[row.filled[0]] in labels for row in titles]
    is_data = [len(row.cells) > 1 and not _COUNT.fullmatch(row.cells[-1]) for row in titles]
    if any(map(min, is_used, is_data)) or (sum(is_used) > 2 and not all(is_used[1:])):
        raise columns.refusal("the rows above hold data too, so the file has several tables")
    if columns.option("header") is not None:
        return
    first = [n for i, n in enumerate(names) if i in used and n] or body.names(labels[rows == 0])
    kinds = {*map(kind_of, first)}
    if names:
        is_unclear = "number" in kinds and len(kinds) > 1
    else:
        is_of_pandas = first == ["0", "1"] and body.separator != " " and not body.uses("2")
        is_unclear = len(first) > 1 and (is_of_pandas or not {"number", "code"} & kinds)
        is_unclear = is_unclear and not share(labels[rows == 0], labels[rows > 0])
        is_unclear = is_unclear and count(labels[rows > 0]) < len(labels[rows > 0].nonzero()[0])
    if is_unclear:
        raise columns.refusal(
            "nothing in the first row comes again, so it may be a header",
            f"if it is, {say(header=True)}; if not, {say(header=False)}",
        )


def _copies(table: Table, row: Row) -> Array:
    """Joined files and printed reports repeat their header."""
    same = [table.column(i) == table.codes[cell] for i, cell in enumerate(row.cells[:4])]
    return np.all([*same, table.widths == len(row.cells)], axis=0)


def _is_unlike(cells: list[str], rest: list[Row]) -> bool:
    """Whether a word stands above numbers or codes, or no cell below is written as these are."""
    rest = rest[: min(100, max(2, len(rest) - 1))]  # The last row may be a remark.
    kinds = {i: kind_of(cell) for i, cell in enumerate(cells[:TITLE_ROWS]) if cell}
    below = {i: {kind_of(c) for row in rest for c in row.cells[i : i + 1] if c} for i in kinds}
    is_other = {*[*kinds.values()][:2]}.isdisjoint(kind_of(c) for r in rest for c in r.filled[:9])
    if any(kinds[i] != "number" and below[i] == {"number"} for i in kinds):
        return True
    if all(kinds[i] == "number" and below[i] and "number" not in below[i] for i in kinds):
        return True
    lacks_digits = any(kinds[i] not in ("number", "code") and below[i] == {"code"} for i in kinds)
    return (is_other or lacks_digits) and (len(rest) > 1 or "number" in kinds.values())


def _has_header_words(cells: list[str], below: set[str]) -> bool:
    if any(map(_NOUNS.fullmatch, cells)) and not any(map(_NOUNS.fullmatch, below - {*cells})):
        return True
    if twins := twin_ends(cells):
        stem = re.escape(cells[twins[0]][:-1])
        return not any(re.fullmatch(stem + r"(\d+|.)", cell) for cell in below - {*cells})
    return False
