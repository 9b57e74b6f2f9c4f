"""CSV that a spreadsheet shows as it was written, and in which text is never taken for a number."""

import io
import re
from pathlib import Path
from typing import Any

import numpy as np
import pandas

from kcolorlab.core import PathLike
from kcolorlab.experiments.columns import exact_series
from kcolorlab.experiments.marks import OutOf
from kcolorlab.io import as_csv, unguarded

_QUOTED = re.compile(r'(?<![^,\r\n])"((?:[^"]|"")*+)"')
_INTEGER = re.compile(r"0|-?[1-9][0-9]*")
_FLOAT = re.compile(r"-?((0|[1-9][0-9]*)(\.(0|[0-9]*[1-9]))?([eE][+-][0-9]+)?|inf)")
_WORDS = {"": None, "True": True, "False": False, "TRUE": True, "FALSE": False}


def flattened(table: Any) -> pandas.DataFrame:
    """Return a table with its index as columns, unless that only numbers the rows."""
    if isinstance(table, pandas.Series):
        table = table.to_frame()
    if not isinstance(table, pandas.DataFrame):
        raise TypeError(f"expected a DataFrame, not {type(table).__name__}")
    if table.index.names == [None] and table.index.dtype.kind in "iu":
        return table
    names = ["" if name is None else name for name in table.index.names]
    return table.reset_index(names=names, allow_duplicates=True)


def csv_text(table: pandas.DataFrame) -> str:
    """Return a DataFrame without its index, with its text in quotes and every digit kept."""
    columns = [
        [None if missing else _cell(cell) for cell, missing in zip(c.array, c.isna(), strict=True)]
        for _, c in table.items()
    ]
    heading = as_csv([list(map(_joined, table.columns))])
    return heading + as_csv(zip(*columns, strict=True), quotes_text=True)


def read_table(path: PathLike) -> pandas.DataFrame:
    """Read a CSV file of `save_table` or `save_figure`, with its text and numbers as they were."""
    text = Path(path).expanduser().read_bytes().decode("utf-8-sig")
    # pandas does not say which cells had quotes, so each of those is made to keep its first one.
    marked = _QUOTED.sub(lambda cell: f'"""{cell[1]}"', text)
    table = pandas.read_csv(io.StringIO(marked), dtype=object, na_filter=False)
    columns = {_text(name): _column(cells.tolist()) for name, cells in table.items()}
    return pandas.DataFrame(columns)


def _column(cells: list[str]) -> pandas.Series:
    values: dict[str, Any]
    try:
        values = {cell: _value(cell) for cell in set(cells)}
    except ValueError:  # Release 0.1 left most text without quotes.
        values = {cell: _text(cell) or None for cell in set(cells)}
    return exact_series([np.nan if values[cell] is None else values[cell] for cell in cells])


def _value(cell: str) -> Any:
    if cell.startswith('"'):
        return _text(cell) or None
    if cell in _WORDS:
        return _WORDS[cell]
    if not _FLOAT.fullmatch(cell):
        raise ValueError(f"no number is written as {cell}")
    return int(cell) if _INTEGER.fullmatch(cell) else float(cell)


def _text(cell: str) -> str:
    return unguarded(cell.removeprefix('"'))


def _joined(name: Any) -> str:
    parts = name if isinstance(name, tuple) else (name,)
    return " ".join(str(part) for part in parts if part != "")


def _cell(cell: Any) -> Any:
    if isinstance(cell, np.ndarray):  # Its own text would leave out the middle.
        return " ".join(map(str, cell.ravel().tolist()))
    if isinstance(cell, OutOf):
        return cell.replace("/", " of ")
    return cell if isinstance(cell, int | float | np.number | np.bool_) else str(cell)
