"""Reading Excel workbooks, and writing CSV and Excel files in which text is never a formula."""

import csv
import datetime
import io
import itertools
import re
import warnings
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from kcolorlab.core.checks import one_of, require_memory
from kcolorlab.core.files import PathLike, atomic
from kcolorlab.io.source import OPENERS, Source, say

# Apostrophes before a formula count as part of it, so that the guard can be undone.
_FORMULA = re.compile(r"(?!'*[+-]?[\d.]*([eE][+-]?\d+)?\Z)'*(\s*[=+\-@]|[\t\r])")
_MISLEADING = re.compile(r"^[\s#%/`]|[,;|\t]")  # As if a comment or a separator.
_NOT_WRITTEN = (".xls", ".xlsm", ".ods", ".json", ".pdf", ".png", ".zip", *OPENERS)
_MAX_ROWS, _MAX_CELL_LENGTH = 1_048_576, 32_767  # Excel's own limits.

_Rows = list[tuple[int, list[str]]]


def rows_in_workbook(source: Source, usual_sheet: str | None) -> _Rows:
    """Return the numbered rows of the named sheet, or else of the only one that has a table."""
    from openpyxl import load_workbook

    sheet = source.options.get("sheet")
    try:
        with warnings.catch_warnings(action="ignore"):  # Of styles that openpyxl would drop.
            book = load_workbook(io.BytesIO(source.content), read_only=True, data_only=True)
            pages = [page for page in book.worksheets if sheet or page.sheet_state == "visible"]
            tables = {page.title: _rows(page) for page in pages}
    except MemoryError:
        raise
    except Exception as error:  # openpyxl lets through whatever its XML and zip readers raise.
        advice = "save an old or password-protected Excel file as .xlsx or CSV"
        raise source.error(f"is not an Excel workbook ({error}); {advice}") from None
    if sheet is not None:
        return tables[one_of(source.path, "sheet", sheet, tables)]
    filled = [name for name, rows in tables.items() if rows]
    wide = [name for name in filled if any(sum(map(bool, row)) > 1 for _, row in tables[name])]
    names = [name for name in filled if name.lower() == usual_sheet] or wide or filled
    if len(names) > 1:
        advice = say(sheet=...) if "sheet" in source.options else "keep only one"
        raise source.error(f"has the sheets {', '.join(map(repr, names))}; {advice}")
    return tables[names[0]] if names else []


def _rows(page: Any) -> _Rows:
    page.reset_dimensions()  # Some programs record a wrong size.
    rows, size = [], 0
    for number, cells in enumerate(itertools.islice(page.iter_rows(), _MAX_ROWS), 1):
        if any(row := [_shown(cell) for cell in cells]):
            rows.append((number, row))
            size += len(row)
            if len(rows) % 1000 == 0:
                require_memory(100 * size, f"the sheet {page.title!r}")
    return rows


def _shown(cell: Any) -> str:
    """Return a cell as the user sees it: 7 and not 7.0, and 007 if it is formatted so."""
    value = cell.value
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if type(value) is int and re.fullmatch("00+", cell.number_format or ""):
        return str(value).zfill(len(cell.number_format))
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        value = value.date()
    return "" if value is None else str(value)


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
            return _write_workbook(rows, scratch)
        text = as_csv(rows, "\t" if suffix == ".tsv" else ",")
        # Without a byte-order mark, Excel takes UTF-8 for Windows-1252.
        scratch.write_bytes(text.encode("ascii" if text.isascii() else "utf-8-sig"))


def _write_workbook(rows: Iterable[Sequence[Any]], path: Path) -> None:
    import openpyxl
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE

    book = openpyxl.Workbook()
    page = book.worksheets[0]
    for number, row in enumerate(rows, 1):
        for column, value in enumerate(row, 1):
            is_text = isinstance(value, str)
            if is_text and (len(value) > _MAX_CELL_LENGTH or ILLEGAL_CHARACTERS_RE.search(value)):
                raise ValueError(f"an Excel cell cannot hold {value[:40]!r}; write CSV")
            cell = page.cell(number, column, value)
            if is_text:
                cell.data_type = "s"  # Never a formula.
    book.save(path)


def as_csv(rows: Iterable[Sequence[Any]], separator: str = ",", quotes_text: bool = False) -> str:
    """Text that a spreadsheet would run as a formula gets an apostrophe in front."""
    plain = csv.writer(buffer := io.StringIO(), delimiter=separator)
    quoted = csv.writer(buffer, delimiter=separator, quoting=csv.QUOTE_NONNUMERIC)
    for row in rows:
        needs_quotes = any(isinstance(cell, str) and _MISLEADING.search(cell) for cell in row)
        writer = quoted if quotes_text or needs_quotes else plain
        writer.writerow(f"'{c}" if _is_formula(c) else c for c in row)
    return buffer.getvalue()


def unguarded(cell: Any) -> Any:
    """Return a cell of `as_csv` without the apostrophe that it was given."""
    return cell.removeprefix("'") if _is_formula(cell) else cell


def _is_formula(cell: Any) -> bool:
    return isinstance(cell, str) and _FORMULA.match(cell) is not None
