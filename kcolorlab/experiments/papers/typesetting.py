"""A reproduced table as text, and as LaTeX in pieces that fit a page."""

import math
from collections.abc import Iterable, Sequence

import numpy as np
import pandas

from kcolorlab.plot import latex

PAPER_PREFIX = "paper_"

_MOST_ROWS, _MOST_COLUMNS = 42, 9


def as_text(table: pandas.DataFrame) -> pandas.DataFrame:
    """Return a side-by-side table with each published value in parentheses after ours."""
    table = table.map(_cell)
    for name in [name for name in table if name.startswith(PAPER_PREFIX)]:
        theirs, own = table.pop(name), name.removeprefix(PAPER_PREFIX)
        table[own] = (table[own] + (" (" + theirs + ")").where(theirs != "", "")).str.strip()
    return table.rename(columns=lambda name: name.replace("_", " "))


def as_latex(
    table: pandas.DataFrame, keys: Sequence[str], caption: str, notes: Sequence[str]
) -> str:
    """Return floats for a line of 6.5 inches. The `keys` are repeated in each."""
    own = [name for name in table if name not in keys and not name.startswith(PAPER_PREFIX)]
    across = math.ceil((len(table.columns) - len(keys)) / _MOST_COLUMNS)
    pieces = [
        beside(table, [*keys, *names.tolist()]).iloc[rows]
        for names in np.array_split(own, across or 1)
        for rows in np.array_split(np.arange(len(table)), math.ceil(len(table) / _MOST_ROWS) or 1)
    ]
    floats = []
    for number, piece in enumerate(pieces, 1):
        title = f"{caption}, part {number} of {len(pieces)}." if pieces[1:] else f"{caption}."
        labels = pandas.MultiIndex.from_tuples([_label(name, table) for name in piece])
        piece = piece.set_axis(labels if any(labels.levels[1]) else labels.droplevel(1), axis=1)
        digits = {label: _digits(column) for label, column in piece.items()}
        below = notes if number == len(pieces) else ()
        floats.append(latex(piece, caption=title, notes=below, digits=digits, width="6.5in"))
    return "\n".join(floats)


def beside(table: pandas.DataFrame, names: Iterable[str]) -> pandas.DataFrame:
    """Return these columns, each followed by the paper's, if there is one."""
    return table.filter([side + name for name in names for side in ("", PAPER_PREFIX)])


def _label(name: str, table: pandas.DataFrame) -> tuple[str, str]:
    own = name.removeprefix(PAPER_PREFIX)
    side = "paper" if own != name else "ours" if PAPER_PREFIX + own in table else ""
    return own.replace("_", " "), side


def _digits(column: pandas.Series) -> int:
    values = [x for x in column if isinstance(x, int | float) and math.isfinite(x)]
    for places in range(4):  # A published value keeps all its digits.
        if all(x == round(x, places) for x in values):
            return places
    return 1 if max(values) >= 20 else 2 if max(values) >= 0.5 else 3


def _cell(value: object) -> str:
    if not isinstance(value, int | float):
        return "" if pandas.isna(value) else str(value)
    if not math.isfinite(value):
        return "" if math.isnan(value) else "never"
    if value == int(value) or abs(value) >= 1000:
        return f"{value:,.0f}"
    return f"{value:.1f}" if abs(value) >= 10 else f"{value:.3g}"
