"""What the text in a table's cell stands for."""

import re
import unicodedata
from collections.abc import Callable, Sequence

_NUMBER = re.compile(r"[-+]?(?:[0-9]++(?:[.,][0-9]*+)?|[.,][0-9]++)(?:[eE][-+]?[0-9]{1,3})?")
# Not 007 or +44, which are names. A spreadsheet writes 7 as 7.0, and numpy as 7.000e+00.
_WHOLE = re.compile(r"(0|-?[1-9][0-9]{0,17})(?:\.0++)?")
_SCIENTIFIC = re.compile(r"[0-9](?:\.[0-9]{1,18})?[eE]\+(?:0[0-9]|1[0-4])")
is_total = re.compile(r"(?i)(grand )?totals?(:.*)?").fullmatch
FORMULA_ERRORS = {"#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!"}
_NOTHING = ("-", "--", "–", "—", "?", "n/a", "none", "nan", "nil")
is_no_edge = re.compile(r"(-1|9{3,}|10{4,}|2147483647)(\.0*)?").fullmatch  # In some matrices.
is_placeholder = {*_NOTHING, *map(str.upper, _NOTHING), "None", "NaN"}.__contains__
MAYBE_BLANK = frozenset(("NA", "null", "NULL"))  # Places are called so, too.
_MARKS = dict.fromkeys(("x", "y", "yes", "true", "✓", "ja", "oui"), True)
_MARKS |= dict.fromkeys(("", *"-.n", "no", "nein", "non", "false", "nan", "na", "inf"), False)
_INVISIBLE = {0x200B: None, 0xFEFF: None, 0xA0: " ", 0x202F: " "}


def tidy(cell: str) -> str:
    """Return one spelling for cells that look the same."""
    return unicodedata.normalize("NFC", cell.translate(_INVISIBLE)).strip()


def kind_of(cell: str) -> str:
    """Return how a cell is written. The cells of one column are mostly of one kind."""
    if re.search(r"\d", cell):
        return "code" if number(cell) is None else "number"
    case = "lower" if cell.islower() else "upper" if cell.isupper() else "mixed"
    return "letter" if len(cell) == 1 else case


def number(cell: str) -> float | None:
    """Return the number in a cell, with a decimal point or comma, or else None."""
    return float(cell.replace(",", ".")) if _NUMBER.fullmatch(cell) else None


def whole_number(cell: str) -> int | None:
    """Return the whole number in a cell, also if it is written as a float, or else None."""
    if found := _WHOLE.fullmatch(cell):
        return int(found[1])
    return int(float(cell)) if _SCIENTIFIC.fullmatch(cell) and float(cell).is_integer() else None


def mark(cell: str) -> bool | None:
    """Return whether a cell of a grid or a matrix says yes, or None if it is no mark or number."""
    return _MARKS.get(cell.lower()) if (value := number(cell)) is None else value != 0


def tick(cell: str) -> bool | None:
    """Return whether a cell says yes, or None if it says neither yes nor no."""
    return mark(cell) if number(cell) in (None, 0, 1) else None


def is_decimal(cell: str) -> bool:
    return number(cell) is not None and whole_number(cell) is None and bool({*".,"} & {*cell})


def cutter(cells: list[str], keys: Sequence[str] = ()) -> tuple[str, Callable[[str], list[str]]]:
    """Return what separates the names listed in these cells, if no key has it, and how to cut."""
    joined, taken = "".join(cells), "".join(keys)
    gap = next((m for m in "\n;|, " if m in joined and 10 * taken.count(m) <= len(keys)), "")
    period = "." * (len(cells) > 1 and all(cell.endswith(".") for cell in cells))
    has_brackets = all(re.fullmatch(r"(\[.*\]|\{.*\}|\(.*\)),?", cell) for cell in cells)

    def cut(cell: str) -> list[str]:
        cell = cell.rstrip(",")[1:-1] if has_brackets else cell.removesuffix(period)
        parts = re.split("[;|\n]" if gap in ";|\n" else gap, cell) if gap else [cell]
        return [re.sub(r"""^(['"])(.*)\1$""", r"\2", part.strip()) for part in parts]

    return gap, cut


def is_word(cell: str) -> bool:
    return not _NUMBER.fullmatch(cell)
