"""Tables as people save them, in CSV, text or Excel, as rows of text."""

import functools
import itertools
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from kcolorlab._checks import require_memory
from kcolorlab._files import PathLike
from kcolorlab.io import _delimited, _excel
from kcolorlab.io.text import FormatError, line_error, read_bytes, text_of

_INVISIBLE = {0x200B: None, 0xFEFF: None, 0xA0: " ", 0x202F: " "}
_HEAD_ROWS, _HEAD_CELLS = 1000, 200_000


class Row(NamedTuple):
    """A row that is not blank. Its cells are stripped, and the last is not empty."""

    line: int
    cells: list[str]


@dataclass
class Table:
    """Rows that can be gone through more than once, without all being held in memory."""

    path: str
    raw_rows: Callable[[], Iterable[tuple[int, list[str]]]]
    text: str = ""
    separator: str | None = None

    def __iter__(self) -> Iterator[Row]:
        for line, raw in self.raw_rows():
            cells = list(map(str.strip if "".join(raw).isascii() else tidy, raw))
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                yield Row(line, cells)

    @functools.cached_property
    def head(self) -> list[Row]:
        """The first rows, from which the layout is told."""
        rows, size = [], 0
        for row in itertools.islice(self, _HEAD_ROWS):
            rows.append(row)
            size += len(row.cells)
            if size > _HEAD_CELLS and len(rows) > 20:
                break
        return rows

    def error(self, line: int, message: str) -> FormatError:
        return line_error(self.path, line, message)


def read_table(
    path: PathLike,
    *,
    sheet: str | None = None,
    separator: str | None = None,
    encoding: str | None = None,
) -> list[Row]:
    """Return the rows of a CSV, text or Excel file, each with its line and its cells as text.

    Blank rows, comments and empty columns at the left are dropped. Titles and the header stay.
    """
    return rows_in(read_bytes(path), str(path), sheet=sheet, separator=separator, encoding=encoding)


def rows_in(content: bytes, path: str, **options: str | None) -> list[Row]:
    """Do as `read_table` for a file that has been read."""
    require_memory(40 * len(content), f"the table in {path}")
    table = open_table(content, path, **options)
    rows = list(table)
    margin = left_margin(rows)
    return [Row(line, cells[margin:]) for line, cells in rows] if margin else rows


def open_table(
    content: bytes,
    path: str,
    *,
    sheet: str | None = None,
    separator: str | None = None,
    encoding: str | None = None,
    usual_sheet: str | None = None,
) -> Table:
    if _excel.is_workbook(content):
        rows = _excel.rows_of(content, path, sheet, usual_sheet)
        return Table(path, lambda: rows)
    return text_table(text_of(content, path, encoding), path, separator)


def text_table(text: str, path: str, separator: str | None = None) -> Table:
    separator = _delimited.separator_of(text, separator)
    return Table(path, lambda: _delimited.rows_of(text, separator, path), text, separator)


def left_margin(rows: Iterable[Row]) -> int:
    """Return the number of columns at the left that are empty in all these rows."""
    return min((next(i for i, cell in enumerate(row.cells) if cell) for row in rows), default=0)


def tidy(cell: str) -> str:
    """Return one spelling for cells that look the same."""
    return unicodedata.normalize("NFC", cell.translate(_INVISIBLE)).strip()
