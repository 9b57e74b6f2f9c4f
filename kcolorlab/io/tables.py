"""Tables as people save them, in CSV, text or Excel. Each distinct cell gets a number."""

import functools
import itertools
import re
from array import array
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

import numpy as np

from kcolorlab.core.checks import require_memory
from kcolorlab.io import delimited
from kcolorlab.io.cells import kind_of, tidy, whole_number
from kcolorlab.io.source import Source
from kcolorlab.io.spreadsheets import rows_in_workbook
from kcolorlab.kernels.primitives.arrays import Array

_HEAD_ROWS, _HEAD_CELLS = 1000, 200_000
_BULK_CHARACTERS = 4_000_000  # Below this, importing pandas takes longer than the rows do.
_PLAIN_NUMBERS = re.compile(r"(?:(?:0|[1-9][0-9]{0,17})\0)++")

Rows = Iterable[tuple[int, Sequence[str]]]


class Row(NamedTuple):
    """A row that is not blank. Its cells are stripped, and the last is not empty."""

    line: int
    cells: list[str]
    filled: list[str]


class Pairs(NamedTuple):
    """A graph as pairs of cells, with 0 for none, or else as pairs of places in `labels`."""

    table: "Table"
    pairs: Array
    read_as: str
    labels: Sequence[Any] | None = None


class Codes(dict[str, int]):
    """The number of each cell. A blank is 0. Cells that look the same share one, unless `kept`."""

    def __init__(self, kept: Container[str] = ()) -> None:
        self[""], self.texts, self._kept = 0, [""], kept

    def __missing__(self, cell: str) -> int:
        neat = cell.strip() if cell.isascii() else tidy(cell)
        if neat != cell and cell not in self._kept:
            return self.setdefault(cell, self[neat])
        self.texts.append(cell)
        return self.setdefault(cell, len(self.texts) - 1)

    def of_rows(self, rows: Rows) -> tuple[Array, Array, Array]:
        """Return the numbers of all the cells, and the width and the line of each row."""
        codes, widths, lines = array("i"), array("i"), array("i")
        for line, cells in rows:
            codes.extend(map(self.__getitem__, cells))
            widths.append(len(cells))
            lines.append(line)
        return np.asarray(codes), np.asarray(widths), np.asarray(lines)


def _sparse(codes: Array, widths: Array) -> Any:
    import scipy.sparse

    starts = np.cumsum(np.append(0, widths), dtype=np.int32)
    columns = np.arange(len(codes), dtype=np.int32) - np.repeat(starts[:-1], widths)
    shape = len(widths), widths.max(initial=0) + 1
    cells = scipy.sparse.csr_array((codes, columns, starts), shape)
    cells.eliminate_zeros()
    return cells


@dataclass(frozen=True)
class Table:
    """The rows that are not blank, as a sparse array of numbers from `codes`.

    The last column of `cells` is blank, and stands for all further ones.
    """

    source: Source
    codes: Codes
    cells: Any
    lines: Array
    separator: str | None
    text: str  # Empty for a workbook or a DataFrame.

    @classmethod
    def of(cls, source: Source, rows: Rows, separator: Any = None, kept: Any = ()) -> Self:
        codes, rows, text = Codes(kept), iter(rows), source.text if separator else ""
        if delimited.has_na_of_r(text):
            codes["NA"] = 0
        head = list(itertools.islice(rows, _HEAD_ROWS + 1))
        is_large = len(text) > _BULK_CHARACTERS and len(head) > _HEAD_ROWS
        bulk = delimited.in_bulk(source, separator, head) if is_large else None
        numbers, widths, lines = codes.of_rows(head[:-1] if bulk else itertools.chain(head, rows))
        if bulk:
            places, known = bulk[0], np.fromiter(map(codes.__getitem__, bulk[1]), np.int32)
            numbers = np.append(numbers, known[places])
            widths = np.pad(widths, (0, len(places)), constant_values=places.shape[1])
            lines = np.append(lines, head[-1][0] + np.arange(len(places), dtype=np.int32))
        cells = _sparse(numbers, widths)
        return cls(source, codes, cells, lines, separator, text)[np.diff(cells.indptr) > 0]

    def __len__(self) -> int:
        return len(self.lines)

    def __getitem__(self, rows: slice | Array) -> Self:
        if not isinstance(rows, slice) and rows.all():
            return self
        return replace(self, cells=self.cells[rows], lines=self.lines[rows])

    def __iter__(self) -> Iterator[Row]:
        return map(self.row, range(len(self)))

    def row(self, index: int) -> Row:
        span, cells = slice(*self.cells.indptr[index : index + 2]), [""] * self.widths[index]
        filled = self.texts(self.cells.data[span])
        for column, text in zip(self.cells.indices[span], filled, strict=True):
            cells[column] = text
        return Row(int(self.lines[index]), cells, filled)

    @functools.cached_property
    def widths(self) -> Array:
        return self.cells.indices[self.cells.indptr[1:] - 1] + 1

    @functools.cached_property
    def head(self) -> list[Row]:
        """The first rows, which show the table's syntax."""
        count = np.searchsorted(self.cells.indptr[:_HEAD_ROWS], _HEAD_CELLS)
        return list(itertools.islice(self, int(np.clip(count, 21, _HEAD_ROWS))))

    @functools.cached_property
    def columns(self) -> list[int]:
        """The columns that are not empty."""
        return (distinct(self.cells.indices + 1) - 1).tolist()

    def column(self, index: int) -> Array:
        width = self.cells.shape[1] - 1
        if self.cells.nnz == len(self) * width and index < width:  # No cell is blank.
            return self.cells.data[index::width].copy()
        return self.cells[:, [min(index, width)]].toarray().ravel()

    def items(self, columns: Sequence[int]) -> tuple[Array, Array]:
        """Return the row and the number of each filled cell in these columns."""
        part = self.cells[:, [column for column in columns if column < self.cells.shape[1]]].tocoo()
        return part.row, part.data

    def split(self, rows: Array, codes: Array, cut: Callable[[str], Any]) -> tuple[Array, Array]:
        """Return items in which each cell has given way to its parts."""
        unique, places = np.unique(codes, return_inverse=True)
        numbers, widths, _ = self.codes.of_rows(enumerate(map(cut, self.texts(unique))))
        parts = _sparse(numbers, widths)[places].tocoo()
        return rows[parts.row], parts.data

    def texts(self, codes: Array) -> list[str]:
        return list(map(self.codes.texts.__getitem__, codes.tolist()))

    def names(self, codes: Array) -> list[str]:
        """Return the texts that occur, each once."""
        return self.texts(distinct(codes))

    def uses(self, cell: str) -> int:
        return int(np.count_nonzero(self.cells.data == self.codes[cell]))

    def cells_in(self, column: int) -> list[str]:
        """Return a column's first cells."""
        return ["".join(row.cells[column : column + 1]) for row in self.head]

    def is_numeric(self, column: int) -> bool:
        return {*map(kind_of, filter(None, self.cells_in(column)))} == {"number"}

    def counts_up(self, column: int) -> bool:
        """Whether a column only numbers the rows."""
        cells = self.cells_in(column)
        is_run = any(cells == [str(i + first) for i in range(len(cells))] for first in (0, 1))
        return is_run and count(self.column(column)) == len(self) > 2

    def where(self, codes: Array, test: Callable[[str], Any]) -> Array:
        """Return which of the filled cells pass a test, which sees each text once."""
        passes, used = np.zeros(len(self.codes.texts), bool), distinct(codes)
        passes[used] = np.fromiter(map(test, self.texts(used)), bool)
        return passes[codes]

    def whole_numbers(self, codes: Array) -> Array | None:
        """Return the cells' values, with 0 for a blank, if all are whole numbers."""
        values, used = np.zeros(len(self.codes.texts), np.int64), distinct(codes)
        texts = self.texts(used)
        if _PLAIN_NUMBERS.fullmatch(joined := "\0".join([*texts, ""])):  # Much the faster way.
            values[used] = np.fromstring(joined.replace("\0", " "), np.int64, sep=" ")
        elif None in map(whole_number, texts):
            return None
        else:
            values[used] = np.fromiter(map(whole_number, texts), np.int64)
        return values[codes]

    def check_last_row(self) -> None:
        """Refuse a last line that has no line break and fewer cells than all the rows above."""
        last = self.text[self.text.rfind("\n") + 1 :]
        width = max(self.widths[-1], last.count(self.separator or "") + (self.separator != " "))
        if last.strip() and len(self) > 1 and width < self.widths[:-1].min():
            self.source.cut_off("the last row is short", self.lines[-1])


def table_in(source: Source, usual_sheet: str | None = None, kept: Any = ()) -> Table:
    """Return the cells of a workbook's sheet, or of a text file with any separator."""
    require_memory(12 * len(source.content), f"the table in {source.path}")
    if source.is_workbook:
        return Table.of(source, rows_in_workbook(source, usual_sheet), None, kept)
    separator = delimited.separator_of(source)
    return Table.of(source, delimited.rows_of(source, separator), separator, kept)


def distinct(codes: Array) -> Array:
    """Return the numbers that occur, in order and without the blank."""
    occurs = np.zeros(codes.max(initial=0) + 1, bool)
    occurs[codes] = True
    return np.flatnonzero(occurs[1:]) + 1


def count(codes: Array) -> int:
    """Return how many different codes there are."""
    return len(distinct(codes))


def share(codes: Array, among: Array) -> float:
    """Return the share of the filled cells that also occur among the others."""
    return float(np.isin(codes[codes > 0], among).mean()) if codes.any() else 0.0


def paired(ones: Array, others: Array) -> Array:
    """Return one number for each pair."""
    return ones.astype(np.int64) << 32 | others


def count_pairs(ones: Array, others: Array) -> int:
    """Return the number of distinct pairs."""
    return int(np.count_nonzero(np.diff(np.sort(paired(ones, others)), prepend=-1)))
