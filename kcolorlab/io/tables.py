"""Tables as people save them, in CSV, text or Excel. Each distinct cell gets a number."""

import functools
import re
from array import array
from collections.abc import Callable, Container, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from kcolorlab.core.cells import number, tidy, whole_number
from kcolorlab.core.checks import require_memory
from kcolorlab.io import delimited
from kcolorlab.io.source import FormatError, Source, excerpt
from kcolorlab.io.spreadsheets import rows_in_workbook
from kcolorlab.kernels.primitives.arrays import Array

_HEAD_ROWS, _SHOWN = 50, 30
_BULK_CHARACTERS = 1_000_000  # Below this, compiling takes longer than the rows do.
_PLAIN_NUMBERS = re.compile(r"(?:(?:0|[1-9][0-9]{0,17})\0)++")


class Codes(dict[str, int]):
    """The number of each cell. A blank is 0. Cells that look the same share one, unless `kept`."""

    def __init__(self, kept: Container[str] = ()) -> None:
        self[""], self.texts, self._kept = 0, [""], kept

    def __missing__(self, cell: str) -> int:
        neat = cell.strip() if cell.isascii() else tidy(cell)
        if neat != cell and cell not in self._kept and cell.removeprefix("'") not in self._kept:
            return self.setdefault(cell, self[neat])
        self[cell] = code = len(self.texts)
        self.texts.append(cell)
        return code

    def of_rows(self, rows: Iterable[tuple[int, Sequence[str]]]) -> tuple[Any, Array]:
        """Return numbered rows as a sparse array, and their numbers."""
        codes, widths, lines = array("i"), array("i"), array("i")
        for line, cells in rows:
            codes.extend(map(self.__getitem__, cells))
            widths.append(len(cells))
            lines.append(line)
        return _sparse(np.asarray(codes), np.asarray(widths)), np.asarray(lines)


def _sparse(codes: Array, widths: Array) -> Any:
    import scipy.sparse

    starts = np.insert(widths, 0, 0).cumsum(dtype=np.int32)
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
    separator: str | None = None  # None for a workbook or a DataFrame.
    titles: Sequence[list[str]] = ()  # The filled cells of each row above the header.
    names: Sequence[str] = ()  # The header.
    line_above: int | None = None  # Of the header, or else of the last title.

    @classmethod
    def of(cls, source: Source, rows: Iterable[tuple[int, Sequence[str]]], kept: Any = ()) -> Self:
        codes = Codes(kept)
        return cls(source, codes, *codes.of_rows(rows)).without_blank_rows()

    def without_blank_rows(self) -> Self:
        return self if (sizes := np.diff(self.cells.indptr)).all() else self[sizes > 0]

    def __len__(self) -> int:
        return len(self.lines)

    def __getitem__(self, rows: slice | Array) -> Self:
        return replace(self, cells=self.cells[rows], lines=self.lines[rows])

    def option(self, name: str) -> Any:
        return self.source.options.get(name)

    @property
    def text(self) -> str:
        return self.source.text if self.separator else ""

    def row(self, index: int) -> list[str]:
        return self.texts(self.cells[[index]].toarray()[0, : self.widths[index]])

    @functools.cached_property
    def head(self) -> list[list[str]]:
        """The first rows, which show the table's syntax. Each ends in a filled cell."""
        rows = zip(self.cells[:_HEAD_ROWS].toarray(), self.widths, strict=False)
        return [self.texts(row[:width]) for row, width in rows]

    @functools.cached_property
    def widths(self) -> Array:
        return self.cells.indices[self.cells.indptr[1:] - 1] + 1

    def others(self, used: Iterable[int] = ()) -> list[int]:
        """Return the columns that are neither empty nor `used`."""
        is_full = self.cells.nnz == len(self) * (width := self.cells.shape[1] - 1)
        filled = range(width) if is_full else (distinct(self.cells.indices + 1) - 1).tolist()
        return sorted({*filled}.difference(used))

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
        parts = self.codes.of_rows(enumerate(map(cut, self.texts(unique))))[0][places].tocoo()
        return rows[parts.row], parts.data

    def texts(self, codes: Array) -> list[str]:
        return list(map(self.codes.texts.__getitem__, codes.tolist()))

    def values(self, codes: Array) -> list[str]:
        """Return the texts that occur, each once."""
        return self.texts(distinct(codes))

    def uses(self, cell: str) -> int:
        return int(np.count_nonzero(self.cells.data == self.codes[cell]))

    def is_numeric(self, column: int) -> bool:
        cells = [cell for row in self.head for cell in row[column : column + 1] if cell]
        return bool(cells) and None not in map(number, cells)

    def counts_up(self, column: int) -> bool:
        """Whether a column only numbers the rows."""
        cells = ["".join(row[column : column + 1]) for row in self.head]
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
        is_plain = _PLAIN_NUMBERS.fullmatch("\0".join([*texts, ""]))  # Much the faster way.
        if not is_plain and None in map(whole_number, texts):
            return None
        values[used] = np.fromiter(map(int if is_plain else whole_number, texts), np.int64)
        return values[codes]

    def title(self, column: int) -> str:
        return "".join(self.names[column : column + 1])

    def shown(self, columns: Sequence[int], joint: str = ", ") -> str:
        """Return columns as a user would give them: by name, or by number from 1."""
        is_unique = [self.title(i) and self.names.count(self.title(i)) == 1 for i in columns]
        names = [self.title(i) if ok else i + 1 for i, ok in zip(columns, is_unique, strict=True)]
        return joint.join([*map(repr, names[:_SHOWN])] + ["..."] * (len(names) > _SHOWN))

    def account(self, what: str, used: Iterable[int]) -> str:
        """Return the text of `read_as`."""
        where, ignored = self.option("where"), self.others(used)
        what += f", in the rows where {where}" if where else ""
        return f"{what}; ignored: {self.shown(ignored)}" if ignored else what

    def refusal(self, cause: str, *advice: str, line: int | None = None) -> FormatError:
        """Return an error that lists the columns."""
        cells = self.names or self.head[0]
        listed = ", ".join([*map(excerpt, cells[:_SHOWN])] + ["..."] * (len(cells) > _SHOWN))
        seen = f"the columns {'are' if self.names else 'start with'} {listed}"
        line = line or (self.line_above if self.names else self.lines[0])
        return self.source.error("; ".join([cause, seen, *filter(None, advice)]), line)

    def refusal_of(self, label: str, sign: str, *advice: str) -> FormatError:
        """Return a refusal that is placed at the first row with this label."""
        if not (holds := self.cells.data == self.codes[label]).any():
            holds = self.where(self.cells.data, lambda cell: label in cell)
        line = self.lines[self.cells.tocoo().row[holds.argmax()]]
        return self.refusal(f"{excerpt(label)} {sign}", *advice, line=line)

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
        return Table.of(source, rows_in_workbook(source, usual_sheet), kept)
    text, separator, codes = source.text, delimited.separator_of(source), Codes(kept)
    if delimited.has_na_of_r(text):
        codes["NA"] = 0
    is_plain = separator in ",;|\t" or (separator == " " and text.isascii() and '"' not in text)
    if is_plain and len(text) > _BULK_CHARACTERS and (bulk := delimited.in_bulk(text, separator)):
        places, texts, widths = bulk
        cells = _sparse(np.fromiter(map(codes.__getitem__, texts), np.int32)[places], widths)
        lines = np.arange(1, len(widths) + 1, dtype=np.int32)
    else:
        cells, lines = codes.of_rows(delimited.rows_of(source, separator))
    return Table(source, codes, cells, lines, separator).without_blank_rows()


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


def is_mutual(ones: Array, others: Array) -> bool:
    """Whether each pair also occurs the other way round."""
    return bool(np.isin(paired(others, ones), paired(ones, others)).all())


def count_pairs(ones: Array, others: Array) -> int:
    """Return the number of distinct pairs."""
    return int(np.count_nonzero(np.diff(np.sort(paired(ones, others)), prepend=-1)))
