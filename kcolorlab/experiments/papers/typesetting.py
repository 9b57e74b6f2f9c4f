"""A reproduced table as text, and as LaTeX in pieces that fit a page."""

import math
from collections.abc import Iterator, Sequence

import pandas

from kcolorlab.plot import latex

PAPER_PREFIX = "paper_"

_SMALL = r"\centering\footnotesize\setlength{\tabcolsep}{3pt}"
_LINE_POINTS, _CHARACTER_POINTS, _GAP_POINTS = 435, 3.6, 6
_MOST_ROWS = 48


def as_text(table: pandas.DataFrame) -> pandas.DataFrame:
    """Return a side-by-side table with each published value in parentheses after ours."""
    table = table.map(_cell)
    for name in [name for name in table if name.startswith(PAPER_PREFIX)]:
        theirs, own = table.pop(name), name.removeprefix(PAPER_PREFIX)
        table[own] = (table[own] + (" (" + theirs + ")").where(theirs != "", "")).str.strip()
    return table.rename(columns=_heading)


def as_latex(
    table: pandas.DataFrame, keys: Sequence[str], caption: str, notes: Sequence[str]
) -> str:
    """Return floats for a line of 6.5 inches. The `keys` are repeated in each."""
    height = math.ceil(len(table) / math.ceil(len(table) / _MOST_ROWS)) if len(table) else 1
    pieces = [
        table[columns].iloc[top : top + height]
        for columns in _column_groups(table, keys)
        for top in range(0, max(len(table), 1), height)
    ]
    floats = []
    for number, piece in enumerate(pieces, 1):
        part = f", part {number} of {len(pieces)}" if len(pieces) > 1 else ""
        labels = [_label(name, table) for name in piece]
        piece = piece.set_axis(pandas.MultiIndex.from_tuples(labels), axis=1)
        if not any(side for _, side in labels):
            piece = piece.droplevel(1, axis=1)
        digits = {label: _digits(column) for label, column in piece.items()}
        below = notes if number == len(pieces) else ()
        text = latex(
            piece, caption=f"{caption}{part}.", notes=below, digits=digits, width="natural"
        )
        floats.append(text.replace(r"\centering", _SMALL, 1))
    return "\n".join(floats)


def _column_groups(table: pandas.DataFrame, keys: Sequence[str]) -> Iterator[list[str]]:
    def beside(name: str) -> list[str]:
        return [each for each in (name, PAPER_PREFIX + name) if each in table]

    def points(name: str) -> float:
        cells = [max([5, *table[each].map(_cell).map(len)]) + 1.5 for each in beside(name)]
        return _CHARACTER_POINTS * max(sum(cells), len(name) + _GAP_POINTS / _CHARACTER_POINTS)

    group: list[str] = []
    for name in [x for x in table if x not in keys and not x.startswith(PAPER_PREFIX)]:
        if group and sum(map(points, [*keys, *group, name])) > _LINE_POINTS:
            yield [each for own in (*keys, *group) for each in beside(own)]
            group = []
        group.append(name)
    yield [each for own in (*keys, *group) for each in beside(own)]


def _label(name: str, table: pandas.DataFrame) -> tuple[str, str]:
    own = name.removeprefix(PAPER_PREFIX)
    return _heading(own), "paper" if own != name else "ours" if PAPER_PREFIX + own in table else ""


def _heading(name: str) -> str:
    return name.replace("_", " ")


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
