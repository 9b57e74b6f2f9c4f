"""Tables as people save them, in CSV, text or Excel. Each distinct cell gets a number."""

from __future__ import annotations

import functools
import itertools
import re
from array import array
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from kcolorlab._checks import require_memory
from kcolorlab.io import _delimited, _excel
from kcolorlab.io.cells import kind_of, tidy, whole_number
from kcolorlab.io.text import READ_ANYWAY, FormatError, lines_of, text_of
from kcolorlab.kernels.arrays import Array

_HEAD_ROWS, _HEAD_CELLS = 1000, 200_000
_BULK_CHARACTERS = 4_000_000  # Below this, importing pandas takes longer than the rows do.
_PLAIN_NUMBERS = re.compile(r"(?:(?:0|[1-9][0-9]{0,17})\0)++")

Rows = Iterable[tuple[int, Sequence[str]]]


class Row(NamedTuple):
    """A row that is not blank. Its cells are stripped, and the last is not empty."""

    line: int
    cells: list[str]

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]


class Codes(dict[str, int]):
    """The number of each cell's text. A blank is 0, and cells that look the same share one."""

    def __init__(self) -> None:
        self[""], self.texts, self._unlisted = 0, [""], range(0)

    def __missing__(self, cell: str) -> int:
        if self._unlisted:
            self.update((self.texts[code], code) for code in self._unlisted)
            self._unlisted = range(0)
            return self[cell]
        if (neat := cell.strip() if cell.isascii() else tidy(cell)) == cell:
            self.texts.append(cell)
        code = self[cell] = len(self.texts) - 1 if neat == cell else self[neat]
        return code

    def of_all(self, cells: list[str]) -> Array:
        """Number many distinct cells. Neat ones enter the dict only if a new text is looked up."""
        if not (joined := "\0".join(["", *cells, ""])).isascii() or re.search(
            r"\0(?<=\s\0)|\0\s", joined
        ):
            return np.fromiter(map(self.__getitem__, cells), np.int32)
        codes = np.fromiter(map(self.get, cells, itertools.repeat(-1)), np.int32)
        start, is_new = len(self.texts), codes < 0
        self.texts += itertools.compress(cells, is_new.tolist())
        codes[is_new] = self._unlisted = range(start, len(self.texts))
        return codes

    def matrix(self, rows: Rows) -> tuple[Any, Array]:
        """Return the cells' numbers as a sparse array, and the line of each row."""
        import scipy.sparse

        codes, widths, lines = array("i"), array("i"), array("i")
        for line, cells in rows:
            codes.extend(map(self.__getitem__, cells))
            widths.append(len(cells))
            lines.append(line)
        starts = np.cumsum(np.append(0, widths), dtype=np.int32)
        columns = np.arange(len(codes), dtype=np.int32) - np.repeat(starts[:-1], widths)
        shape = len(lines), max(widths, default=0) + 1
        return scipy.sparse.csr_array((np.array(codes), columns, starts), shape), np.array(lines)


@dataclass(frozen=True)
class Table:
    """The rows that are not blank. `cells` is a sparse array of numbers from `codes`.

    Its last column is blank, and stands for all further ones.
    """

    path: str
    codes: Codes
    cells: Any
    lines: Array
    separator: str | None = None
    text: str = ""
    is_stated: bool = False  # Whether the user gave the separator.

    @classmethod
    def of(cls, path: str, rows: Rows, separator: str | None = None, text: str = "") -> Table:
        codes, rows = Codes(), iter(rows)
        head, bulk = list(itertools.islice(rows, _HEAD_ROWS + 1)), None
        if separator and len(text) > _BULK_CHARACTERS and len(head) > _HEAD_ROWS:
            start = sum(len(line) + 1 for line in itertools.islice(lines_of(text), head[-1][0] - 1))
            bulk = _delimited.in_bulk(text[start:], separator, [cells for _, cells in head])
        cells, lines = codes.matrix(head[:-1] if bulk else itertools.chain(head, rows))
        if bulk:
            count, width = bulk[0].shape
            data, steps = (
                np.append(cells.data, codes.of_all(bulk[1])[bulk[0]]),
                np.arange(count, dtype=np.int32),
            )
            columns = np.append(cells.indices, np.tile(np.arange(width, dtype=np.int32), count))
            starts = np.append(cells.indptr, cells.indptr[-1] + width * (steps + 1))
            cells = type(cells)((data, columns, starts), (len(lines) + count, width + 1))
            lines = np.append(lines, head[-1][0] + steps)
        cells.eliminate_zeros()
        return cls(path, codes, cells, lines, separator, text)[np.diff(cells.indptr) > 0]

    def __len__(self) -> int:
        return len(self.lines)

    def __getitem__(self, rows: slice | Array) -> Table:
        if not isinstance(rows, slice) and rows.all():
            return self
        return replace(self, cells=self.cells[rows], lines=self.lines[rows])

    def __iter__(self) -> Iterator[Row]:
        return map(self.row, range(len(self)))

    def row(self, index: int) -> Row:
        span, cells = slice(*self.cells.indptr[index : index + 2]), [""] * self.widths[index]
        for column, text in zip(
            self.cells.indices[span], self.texts(self.cells.data[span]), strict=True
        ):
            cells[column] = text
        return Row(int(self.lines[index]), cells)

    @functools.cached_property
    def widths(self) -> Array:
        return self.cells.indices[self.cells.indptr[1:] - 1] + 1

    @functools.cached_property
    def head(self) -> list[Row]:
        """The first rows, which suggest the readings to try."""
        count = np.searchsorted(self.cells.indptr, _HEAD_CELLS)
        return list(itertools.islice(self, int(np.clip(count, 21, _HEAD_ROWS))))

    @functools.cached_property
    def columns(self) -> list[int]:
        """The columns that are not empty."""
        return (self.distinct(self.cells.indices + 1) - 1).tolist()

    def column(self, index: int) -> Array:
        width = self.cells.shape[1] - 1
        if self.cells.nnz == len(self) * width and index < width:  # No cell is blank.
            return self.cells.data[index::width].copy()
        return self.cells[:, [min(index, width)]].toarray().ravel()

    def items(self, columns: Sequence[int]) -> tuple[Array, Array]:
        """Return the row and the number of each filled cell in these columns."""
        part = self.cells[:, [column for column in columns if column < self.cells.shape[1]]].tocoo()
        return part.row, part.data

    def split(
        self, rows: Array, codes: Array, cut: Callable[[str], list[str]]
    ) -> tuple[Array, Array]:
        """Return items in which each cell has given way to its parts."""
        distinct, places = np.unique(codes, return_inverse=True)
        parts = self.codes.matrix(enumerate(map(cut, self.texts(distinct))))[0]
        parts.eliminate_zeros()
        parts = parts[places].tocoo()
        return rows[parts.row], parts.data

    def texts(self, codes: Array) -> list[str]:
        return list(map(self.codes.texts.__getitem__, codes.tolist()))

    def distinct(self, codes: Array) -> Array:
        """Return the numbers that occur, in order and without the blank."""
        occurs = np.zeros(codes.max(initial=0) + 1, bool)
        occurs[codes] = True
        return np.flatnonzero(occurs[1:]) + 1

    def count(self, codes: Array) -> int:
        return len(self.distinct(codes))

    def cells_in(self, column: int) -> list[str]:
        """Return a column's first cells."""
        return ["".join(row.cells[column : column + 1]) for row in self.head]

    def is_numeric(self, column: int) -> bool:
        return {*map(kind_of, filter(None, self.cells_in(column)))} == {"number"}

    def counts_up(self, column: int) -> bool:
        """Whether a column only numbers the rows."""
        cells = self.cells_in(column)
        is_run = any(cells == [str(i + first) for i in range(len(cells))] for first in (0, 1))
        return is_run and self.count(self.column(column)) == len(self) > 2

    def where(self, codes: Array, test: Callable[[str], Any]) -> Array:
        """Return which of the filled cells pass a test, which sees each text once."""
        passes, distinct = np.zeros(len(self.codes.texts), bool), self.distinct(codes)
        passes[distinct] = np.fromiter(map(test, self.texts(distinct)), bool)
        return passes[codes]

    def whole_numbers(self, codes: Array) -> Array | None:
        """Return the cells' values, with 0 for a blank, if all are whole numbers."""
        values, distinct = np.zeros(len(self.codes.texts), np.int64), self.distinct(codes.ravel())
        texts = self.texts(distinct)
        if _PLAIN_NUMBERS.fullmatch(joined := "\0".join([*texts, ""])):  # Much the faster way.
            values[distinct] = np.fromstring(joined.replace("\0", " "), np.int64, sep=" ")
        elif None in map(whole_number, texts):
            return None
        else:
            values[distinct] = np.fromiter(map(whole_number, texts), np.int64)
        return values[codes]

    def check_last_row(self, whole: bool) -> None:
        """Refuse a last line that has no line break and fewer cells than all the rows above."""
        last = self.text[self.text.rfind("\n") + 1 :]
        width = max(self.widths[-1], last.count(self.separator or "") + (self.separator != " "))
        if whole and last.strip() and len(self) > 1 and width < self.widths[:-1].min():
            message = f"the last row is short, so the file may be cut off; {READ_ANYWAY}"
            raise self.error(self.lines[-1], message)

    def at(self, line: int, message: str) -> str:
        return f"{self.path}, {'row' if self.path == 'the table' else 'line'} {line}: {message}"

    def error(self, line: int, message: str) -> FormatError:
        return FormatError(self.at(line, message))


Splits = Callable[[str | None], Iterator[Table]]


def splits_of(
    content: bytes | str,
    path: str,
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    usual_sheet: str | None = None,
) -> Splits:
    """Return a function of the user's separator, which yields each way to cut a file into cells."""
    require_memory(12 * len(content), f"the table in {path}")
    if isinstance(content, bytes) and _excel.is_workbook(content):
        table = Table.of(path, _excel.rows_of(content, path, sheet, usual_sheet))
        return lambda _: iter([table])
    text = content if isinstance(content, str) else text_of(content, path, encoding)

    @functools.cache
    def split(separator: str) -> Table:
        return Table.of(path, _delimited.rows_of(text, separator, path), separator, text)

    def splits(given: str | None) -> Iterator[Table]:
        for separator in _delimited.separators_of(text, given):
            yield replace(split(separator), is_stated=True) if given else split(separator)

    return splits
