"""The ends of the edges in a table's rows: by numpy where the rows are plain, else one by one."""

import contextlib
import itertools
import re
import warnings
from array import array
from collections.abc import Iterator

import numpy as np

from kcolorlab._checks import require_memory, warn
from kcolorlab._edge_tables import numbering
from kcolorlab.io._bulk_cells import Irregular, numbered_cells
from kcolorlab.io._delimited import SPACES
from kcolorlab.io._edge_layout import Layout
from kcolorlab.io.cells import whole_number
from kcolorlab.io.tables import Table, tidy
from kcolorlab.io.text import excerpt, lines_of
from kcolorlab.kernels.arrays import Array

_BLOCK_LINES = 200_000
_BYTES_PER_LINE = 100
_BULK_CHARACTERS = 1_000_000  # Below this, importing pandas takes longer than the rows do.


def whole_numbers(table: Table, layout: Layout) -> Array | None:
    """Return the ends if all rows are plain and all labels are whole numbers."""
    first = layout.body[0].cells
    if any(whole_number(first[end]) is None for end in layout.ends if end < len(first)):
        return None
    separators = re.escape(f"\n\t {table.separator or ''}")
    if not _is_plain(table, layout) or re.search(f'[{separators}"](?:\\+|-?0[0-9])', table.text):
        return None
    if re.match(r"\+|-?0[0-9]", table.text):
        return None
    try:
        return np.concatenate(list(_blocks_of_numbers(table, layout)))
    except (ValueError, DeprecationWarning):
        return None


def labelled_ends(table: Table, layout: Layout) -> tuple[Array, list[str]]:
    """Return the edges as 0-based vertices, and the text that names each vertex."""
    if len(table.text) >= _BULK_CHARACTERS and _is_plain(table, layout):
        with contextlib.suppress(Irregular):
            return _in_bulk(table, layout)
    return _row_by_row(table, layout)


def _in_bulk(table: Table, layout: Layout) -> tuple[Array, list[str]]:
    start = _start_of_body(table, layout)
    ends, cells = numbered_cells(table.text, start, str(table.separator), layout.ends)
    unquoted = (cell[1:-1] if cell[:1] == '"' == cell[-1] else cell for cell in cells)
    names = [cell.strip() if cell.isascii() else tidy(cell) for cell in unquoted]
    odd = {"", *(layout.header.cells if layout.header else ())}
    if not odd.isdisjoint(names) or '"' in "".join(names):
        raise Irregular
    if names != cells:
        tidied = numbering()
        ends = np.fromiter(map(tidied.__getitem__, names), np.int32)[ends]
        names = list(map(str, tidied))
    return ends.reshape(-1, 2), names


def _start_of_body(table: Table, layout: Layout) -> int:
    above = itertools.islice(lines_of(table.text), layout.body[0].line - 1)
    return sum(len(line) + 1 for line in above)


def _is_plain(table: Table, layout: Layout) -> bool:
    """Whether the table is text with no comment among its edges."""
    if table.separator is None:
        return False
    require_memory(_BYTES_PER_LINE * table.text.count("\n"), f"the edges of {table.path}")
    start = _start_of_body(table, layout)
    has_mark = any(table.text.find(mark, start) >= 0 for mark in "#%/`")
    return not (has_mark and re.compile(r"\n[^\S\n]*+[#%/`]").search(table.text, start))


def _blocks_of_numbers(table: Table, layout: Layout) -> Iterator[Array]:
    lines = itertools.islice(lines_of(table.text), layout.body[0].line - 1, None)
    separator = None if table.separator == SPACES else table.separator
    quoted = '"' in table.text
    while block := list(itertools.islice(lines, _BLOCK_LINES)):
        if quoted and (separator is None or any(line.count('"') % 2 for line in block)):
            raise ValueError("a cell may run over several lines")
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "loadtxt: input contained no data")
            warnings.filterwarnings("error", "loadtxt", DeprecationWarning)  # It would round 1.5.
            ends = np.loadtxt(
                block, np.int64, None, separator, usecols=layout.ends, ndmin=2, quotechar='"'
            )
        yield ends


def _row_by_row(table: Table, layout: Layout) -> tuple[Array, list[str]]:
    number, ends, alone = numbering(), array("i"), []
    header = layout.header.cells if layout.header else None
    first_line = layout.body[0].line
    for line, cells in table:
        if line < first_line or cells == header:  # Joined files repeat the header.
            continue
        names = [cells[end] for end in layout.ends if end < len(cells) and cells[end]]
        vertices = [number[name] for name in names]
        if len(vertices) == 2:
            ends.extend(vertices)
        elif vertices:
            alone.append((line, names[0]))
        else:
            raise table.error(line, f"expected two vertices, not {excerpt(' '.join(cells))}")
    if alone:
        line, name = alone[0]
        others = f", as are {len(alone) - 1} more such rows" if len(alone) > 1 else ""
        warn(
            f"{table.path}, line {line}: {excerpt(name)} stands alone, so it is read as a vertex "
            f"and not as an edge{others}"
        )
    return np.array(ends, np.int32).reshape(-1, 2), list(map(str, number))
