"""What the text in a table's cell stands for."""

import re
import unicodedata
from collections.abc import Hashable, Sequence

_NUMBER = re.compile(r"[-+]?(?:[0-9]++(?:[.,][0-9]*+)?|[.,][0-9]++)(?:[eE][-+]?[0-9]{1,3})?")
# Not 007 or +44, which are names. A spreadsheet writes 7 as 7.0, and numpy as 7.000e+00.
_WHOLE = re.compile(r"(0|-?[1-9][0-9]{0,17})(?:\.0++)?")
_SCIENTIFIC = re.compile(r"[0-9](?:\.[0-9]{1,18})?[eE]\+(?:0[0-9]|1[0-4])")
_TOTAL = re.compile(r"(grand )?totals?(:.*)?", re.IGNORECASE)
FORMULA_ERRORS = {"#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!"}


def number(cell: str) -> float | None:
    return float(cell.replace(",", ".")) if _NUMBER.fullmatch(cell) else None


def whole_number(cell: str) -> int | None:
    if found := _WHOLE.fullmatch(cell):
        return int(found[1])
    return int(float(cell)) if _SCIENTIFIC.fullmatch(cell) and float(cell).is_integer() else None


def as_labels(cells: Sequence[str]) -> Sequence[Hashable]:
    """Return whole numbers if all the cells are distinct ones, and otherwise the text."""
    numbers = {whole_number(cell): None for cell in cells}
    return cells if None in numbers or len(numbers) < len(cells) else list(numbers)


def is_total(cell: object) -> bool:
    return _TOTAL.fullmatch(str(cell)) is not None


def look_alikes(names: Sequence[str]) -> tuple[str, str] | None:
    """Return two names that differ only in case, width of letters, spaces or a last period."""
    first_spelled: dict[str, str] = {}
    for name in names:
        plain = name if name.isascii() else unicodedata.normalize("NFKC", name)
        plain = plain.casefold().replace(" ", "").removesuffix(".")
        if len(name) > 1 and (other := first_spelled.setdefault(plain, name)) != name:
            return name, other
    return None
