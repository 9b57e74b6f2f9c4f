"""Writing CSV and Excel files in which text is never a formula."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from kcolorlab._files import PathLike, atomic
from kcolorlab.io import _excel
from kcolorlab.io._compression import OPENERS

# Apostrophes before a formula count as part of it, so that the guard can be undone.
_FORMULA = re.compile(r"(?!'*[+-]?[\d.]*([eE][+-]?\d+)?\Z)'*(\s*[=+\-@]|[\t\r])")
_MISLEADING = re.compile(r"^[\s#%/`]|[,;|\t]")  # As if a comment or a separator.
_NOT_WRITTEN = (".xls", ".xlsm", ".ods", ".json", ".pdf", ".png", ".zip", *OPENERS)


def table_suffix(path: PathLike) -> str:
    """Return the suffix of a table to be written, unless it promises a format that we lack."""
    if (suffix := Path(path).suffix.lower()) in _NOT_WRITTEN:
        raise ValueError(f"cannot write {path}: a table is .csv, .tsv or .xlsx, not {suffix}")
    return suffix


def write_table(rows: Iterable[Sequence[Any]], path: PathLike) -> None:
    """Write rows as Excel if the path ends in `.xlsx`, else as CSV."""
    suffix = table_suffix(path)
    with atomic(path) as scratch:
        if suffix == ".xlsx":
            return _excel.write(rows, scratch)
        text = as_csv(rows, "\t" if suffix == ".tsv" else ",")
        # Without a byte-order mark, Excel takes UTF-8 for Windows-1252.
        scratch.write_bytes(text.encode("ascii" if text.isascii() else "utf-8-sig"))


def as_csv(rows: Iterable[Sequence[Any]], separator: str = ",") -> str:
    """Text that a spreadsheet would run as a formula gets an apostrophe in front."""
    plain = csv.writer(buffer := io.StringIO(), delimiter=separator)
    quoted = csv.writer(buffer, delimiter=separator, quoting=csv.QUOTE_NONNUMERIC)
    for row in rows:
        needs_quotes = any(isinstance(cell, str) and _MISLEADING.search(cell) for cell in row)
        (quoted if needs_quotes else plain).writerow(f"'{c}" if _is_formula(c) else c for c in row)
    return buffer.getvalue()


def unguarded(cell: Any) -> Any:
    """Return a cell of `as_csv` without the apostrophe that it was given."""
    return cell.removeprefix("'") if _is_formula(cell) else cell


def _is_formula(cell: Any) -> bool:
    return isinstance(cell, str) and _FORMULA.match(cell) is not None
