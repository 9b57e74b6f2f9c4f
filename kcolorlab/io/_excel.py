"""Excel workbooks."""

import datetime
import io
import itertools
import re
import warnings
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from kcolorlab._checks import one_of, require_memory
from kcolorlab.io._compression import is_zip
from kcolorlab.io.text import FormatError, option

_MAX_ROWS, _MAX_CELL_LENGTH = 1_048_576, 32_767  # Excel's own limits.
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_SAVE_AGAIN = "save it as .xlsx or CSV"

_Rows = list[tuple[int, list[str]]]


def is_workbook(content: bytes) -> bool:
    return is_zip(content) or content.startswith(_OLD_EXCEL)


def rows_of(content: bytes, path: str, sheet: str | None, usual_sheet: str | None) -> _Rows:
    """Return the numbered rows of the named sheet, or else of the only one that has a table."""
    import openpyxl

    if content.startswith(_OLD_EXCEL):
        raise FormatError(f"{path} is an old or password-protected Excel file; {_SAVE_AGAIN}")
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # Of styles that it would drop.
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            tables = {
                page.title: _rows(page)
                for page in book.worksheets
                if sheet is not None or page.sheet_state == "visible"
            }
    except MemoryError:
        raise
    except Exception as error:  # openpyxl lets through whatever its XML and zip readers raise.
        raise FormatError(f"{path} is not an Excel workbook ({error}); {_SAVE_AGAIN}") from None
    if sheet is not None:
        return tables[one_of(path, "sheet", sheet, tables)]
    filled = [name for name, rows in tables.items() if rows]
    wide = [name for name in filled if any(sum(map(bool, row)) > 1 for _, row in tables[name])]
    names = [name for name in filled if name.lower() == usual_sheet] or wide or filled
    if len(names) > 1:
        raise FormatError(
            f"{path} has the sheets {', '.join(map(repr, names))}; "
            f"choose one, as in {option('sheet', names[0])}"
        )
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


def write(rows: Iterable[Sequence[Any]], path: Path) -> None:
    import openpyxl
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE

    book = openpyxl.Workbook()
    page = book.worksheets[0]
    for number, row in enumerate(rows, 1):
        if number > _MAX_ROWS:
            raise ValueError(f"an Excel sheet holds {_MAX_ROWS:,} rows; write CSV")
        for column, value in enumerate(row, 1):
            is_text = isinstance(value, str)
            if is_text and (len(value) > _MAX_CELL_LENGTH or ILLEGAL_CHARACTERS_RE.search(value)):
                raise ValueError(f"an Excel cell cannot hold {value[:40]!r}; write CSV")
            cell = page.cell(number, column, value)
            if is_text:
                cell.data_type = "s"  # Never a formula.
    book.save(path)
