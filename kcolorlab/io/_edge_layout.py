"""Where the edges lie in a table: below which titles and header, and in which two columns."""

import itertools
import re
from collections.abc import Sequence
from typing import NamedTuple

from kcolorlab._checks import one_of, warn
from kcolorlab._edge_tables import end_columns, is_attribute, named_ends, twin_ends
from kcolorlab.io._delimited import SPACES
from kcolorlab.io.cells import number
from kcolorlab.io.tables import Row, Table, left_margin
from kcolorlab.io.text import FormatError, excerpt, option

_MAX_TITLE_ROWS = 20
_ARROWS = {"-", "--", "->", "-->", "<->", "=>", "→", "–"}
_NOUNS = re.compile(
    r"(node|vertex|name|person|friend|user|follower|student|course|exam|city|country|state|region"
    r"|neighbou?r|item|task|character|player|team|author|gene|protein|conflict)"
    r"s?([ _](id|name|with))?",
    re.IGNORECASE,
)
_ENROLLMENTS = re.compile(r"student.*(course|exam|class|module|subject)", re.IGNORECASE)


class Layout(NamedTuple):
    titles: list[Row]
    header: Row | None
    body: list[Row]  # Its first rows.
    ends: tuple[int, int]


def find_layout(
    table: Table, *, header: bool | None, columns: Sequence[str | int] | None, certain: bool
) -> Layout:
    """`certain` means that the user has said that the table holds edges."""
    head = table.head
    if columns is not None and (isinstance(columns, str) or len(columns) != 2):
        raise ValueError(f"columns must be two names, or two numbers from 1, not {columns!r}")
    top = None if header is False else _named_header(head, columns)
    if top is None:
        start = _first_of_table(table)
        if header is None:
            by_name = any(not str(column).isdecimal() for column in columns or ())
            header = by_name or _is_header(head[start:]) or _over_numbers(head, start)
            start -= header and not by_name and _over_numbers(head, start)
        elif header and _over_numbers(head, start):
            start -= 1
    else:
        start, header = top, True
    names, body = head[start] if header else None, head[start + header :]
    if not body:
        raise table.error(head[start].line, "there are no edges below this header")
    if columns is not None:
        ends = _chosen_ends(table, names, body, columns)
    elif names is None or (table.separator == SPACES and len(names.cells) > _width(body)):
        ends = _first_ends(table, body, certain)
    else:
        ends = _ends_by_name(table, names, body, certain)
    return Layout(head[:start], names, body, ends)


def _width(rows: list[Row]) -> int:
    return max(len(row.cells) for row in rows)


def _filled(row: Row) -> list[str]:
    return [cell for cell in row.cells if cell]


def _named_header(head: list[Row], columns: Sequence[str | int] | None) -> int | None:
    wanted = {str(name).lower() for name in columns or () if not str(name).isdecimal()}
    for i, row in enumerate(head[:_MAX_TITLE_ROWS]):
        if wanted and wanted <= {cell.lower() for cell in row.cells}:
            return i
        if not wanted and (ends := named_ends(row.cells)):
            # 'start' and 'end' may be vertices, and a title may say 'from' and 'to'.
            names, others = {row.cells[end] for end in ends}, head[:i] + head[i + 1 :]
            recurs = any(names & {*other.cells} for other in others if other.cells != row.cells)
            above = i and i + 1 < len(head) and named_ends(head[i + 1].cells)
            if not recurs and not above:
                return i
    return None


def _first_of_table(table: Table) -> int:
    """Return the index of the first row that is no title."""
    head = table.head
    wide = [i for i, row in enumerate(head[:_MAX_TITLE_ROWS]) if len(_filled(row)) > 1]
    if not wide:
        found = excerpt(" ".join(head[0].cells))
        raise table.error(
            head[0].line,
            f"{found} starts no graph in a format that kcolorlab reads; if it is an edge, "
            f"name what separates its ends, as in {option('separator', ':')}",
        )
    if table.separator == SPACES:  # Here a title is cut into cells too.
        numeric = [all(number(cell) is not None for cell in row.cells[:2]) for row in head]
        start = next((i for i in wide if numeric[i]), None)
        if start is not None and len(head) > 2 * start and all(numeric[start:-1]):
            above = [
                row.cells[:2] for row in head[:start] if len(row.cells) == _width(head[start:])
            ]
            if all(number(cell) is None for cells in above for cell in cells):
                return start
    return wide[0]


def _over_numbers(head: list[Row], start: int) -> bool:
    """Whether the last of the rows taken for titles has a word for each column below it."""
    return start > 0 and len(head[start - 1].cells) == len(head[start].cells) > 1


def _is_header(rows: list[Row]) -> bool:
    top, body = rows[0].cells, [row.cells for row in rows[1:]]
    below = {cell for cells in body if cells != top for cell in cells}
    if not body or any(number(cell) is not None for cell in top) or below & {*top} - {""}:
        return False
    if any(itertools.compress(top, _numeric_columns(rows[1:], len(top)))):
        return True
    if any(map(_NOUNS.fullmatch, top)) and not any(map(_NOUNS.fullmatch, below)):
        return True
    if len(top) > 2 and any(is_attribute(name) for name in top[2:] if name):
        return True
    if twins := twin_ends(top):
        stem = top[twins[0]][:-1]
        return not any(re.fullmatch(re.escape(stem) + r"(\d+|.)", cell) for cell in below)
    return _ENROLLMENTS.match(" ".join(top)) is not None


def _numeric_columns(body: list[Row], width: int) -> list[bool]:
    columns = [[row.cells[i] for row in body if any(row.cells[i : i + 1])] for i in range(width)]
    return [bool(cells) and None not in map(number, cells) for cells in columns]


def _chosen_ends(
    table: Table, header: Row | None, body: list[Row], columns: Sequence[str | int]
) -> tuple[int, int]:
    names, width = header.cells if header else [], _width(body)
    ends = []
    for column in columns:
        if column in names or (names and not str(column).isdecimal()):
            name = column if column in names else one_of(table.path, "column", column, names)
            ends.append(names.index(str(name)))
        elif str(column).isdecimal() and 1 <= int(column) <= width:
            ends.append(int(column) - 1)
        else:
            raise FormatError(f"{table.path} has the columns 1 to {width}, not {column!r}")
    if ends[0] == ends[1]:
        raise ValueError(f"columns must be two different ones, not {columns!r}")
    return ends[0], ends[1]


def _ends_by_name(table: Table, header: Row, body: list[Row], certain: bool) -> tuple[int, int]:
    margin = left_margin([header, *body])
    names = header.cells[margin:]
    numeric = _numeric_columns(body, len(header.cells))[margin:]
    if not (ends := end_columns(names, numeric)):
        example = tuple(_filled(header)[:2])
        raise table.error(
            header.line,
            f"cannot tell which two of the columns {', '.join(map(repr, names[:10]))} hold the "
            f"vertices; name them, as in {option('columns', example)}",
        )
    if not certain and _ENROLLMENTS.match(" ".join(names[end] for end in ends)):
        warn(
            f"{table.path}: each row is read as an edge between a student and a course; to "
            "schedule the courses, see kc.problems or 'kcolorlab timetable'"
        )
    return ends[0] + margin, ends[1] + margin


def _first_ends(table: Table, body: list[Row], certain: bool) -> tuple[int, int]:
    """Take the first two columns of a table without a header, unless it may mean another thing."""
    margin = left_margin(body)
    rows = [row.cells[margin:] for row in body]
    if all(len(cells) > 2 and cells[1] in _ARROWS for cells in rows):
        return margin, margin + 2
    if not certain and (wide := _doubtful_row(rows, table.separator == SPACES)) is not None:
        raise table.error(
            body[wide].line,
            f"{excerpt(' '.join(rows[wide]))} may be an edge and its attributes, or a vertex and "
            f"its neighbors; say {option('format', 'edges')} or 'adjacency-list', and put "
            "quotes around a name that holds the separator",
        )
    return margin, margin + 1


def _doubtful_row(rows: list[list[str]], spaced: bool) -> int | None:
    """Return a row whose third cell may be a vertex."""
    rows = [cells[:2] if "".join(cells[2:3])[:1] in ("{", "#") else cells for cells in rows]
    wide = [i for i, cells in enumerate(rows) if len(cells) > 2]
    if not wide:
        return None
    extras = {cell for cells in rows for cell in cells[2:] if cell}
    vertices = {cell for cells in rows for cell in cells[:2]}
    neighbors = {cells[0]: set(cells[1:]) for cells in rows}
    ragged = len({len(cells) for cells in rows}) > 1
    if None in map(number, extras):
        return wide[0] if extras & vertices or (spaced and ragged) or len(rows) == 1 else None
    if len(neighbors) < len(rows) or not all(re.fullmatch("[0-9]+", cell) for cell in extras):
        return None
    if any(number(cell) is None for cell in vertices):
        return None
    listed = [(u, v) for u in neighbors for v in neighbors[u] if v in neighbors]
    mutual = len(listed) > len(rows) and all(u in neighbors[v] for u, v in listed)
    only_first_differs = all(len(cells) == 2 for cells in rows[1:]) and len(rows[0]) == 3
    return wide[0] if mutual or (ragged and not only_first_differs) else None
