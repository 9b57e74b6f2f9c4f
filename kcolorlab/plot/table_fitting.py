"""Choosing the type and the columns in which a table fits."""

import re
from typing import Any, NamedTuple

from kcolorlab.core import warn
from kcolorlab.plot.paper import COMPUTER_MODERN, POINTS_PER_INCH, Paper, ems, width_on

# LaTeX's article class with two columns, which is narrower than most journals.
ARTICLE = Paper(column="229.5pt", text="469pt")
_ONE_COLUMN_ARTICLE = 345
_SIZES = {"": 0, r"\small": 1, r"\footnotesize": 2, r"\scriptsize": 3}  # Points below the body's.
_USUAL_GAP, _NARROW_GAP = 6, 3  # \tabcolsep, in points.
_MARGIN = 1.02  # For the error of the estimate.
_PAGE_HEIGHT = 640

Heading = tuple[int, int, str]  # The first column, the number of columns, and the LaTeX.


class Fit(NamedTuple):
    """`size` is a LaTeX command. A table that is `tight` has narrow gaps, stretched to `line`."""

    size: str = ""
    tight: bool = False
    across: bool = False
    line: str = r"\linewidth"


def fit(
    cells: list[Any], headings: list[Heading], paper: Paper, width: Any, *, floats: bool, long: bool
) -> Fit:
    """Return the largest type that fits, in one column if `width` allows and that can be."""
    font = paper.font or COMPUTER_MODERN
    columns = [max((_ems(cell, font) for cell in set(own)), default=0) for own in cells]

    def points(size: str, gap: float) -> float:
        em = paper.points - _SIZES[size]
        if font == COMPUTER_MODERN:  # Its small sizes are drawn wider.
            em *= 1.14 if em < 8 else 1.065 if em < 9 else 1.03 if em < 10 else 1
        widths = [each * em + 2 * gap for each in columns]
        for first, span, text in sorted(headings, key=lambda heading: heading[1]):
            lacking = _ems(text, font) * em + 2 * gap - sum(widths[first : first + span])
            widths[first + span - 1] += max(lacking, 0)
        return sum(widths) * _MARGIN

    column, text = paper.column * POINTS_PER_INCH, paper.text * POINTS_PER_INCH
    is_narrow = points("", _USUAL_GAP) <= (_ONE_COLUMN_ARTICLE if floats else text)
    if width == "natural" or (width is None and is_narrow):
        return Fit()
    if width is None or width == "auto":
        # Across the page in larger type reads better than the smallest type in one column.
        choices = [(column, size) for size in list(_SIZES)[:-1] if floats]
        choices += [(text, size) for size in _SIZES]
    else:
        room = width_on(paper, width, ("auto", "natural")) * POINTS_PER_INCH
        choices = [(room, size) for size in _SIZES]
    for room, size in choices:
        if (needed := points(size, _NARROW_GAP)) <= room:
            break
    else:
        advice = 'use width="double", ' if room < text else ""
        warn(
            f"the table is about {needed - room:.0f} pt too wide for {room:.0f} pt, even in "
            f"{size}; {advice}shorten its headings, or split its columns between two tables"
        )
    if not long and (len(cells[0]) + 4) * 1.2 * (paper.points - _SIZES[size]) > _PAGE_HEIGHT:
        warn("the table is taller than a page; split its rows, or use long=True in one column")
    line = r"\linewidth" if floats and room in (column, text) else f"{room:.1f}pt"
    return Fit(size, tight=points(size, _USUAL_GAP) > room, across=room > column, line=line)


def _ems(source: str, font: str) -> float:
    """Estimate the width of some LaTeX from the font's metrics."""
    if source.startswith(r"\shortstack"):
        return max(_ems(x, font) for x in source.removeprefix(r"\shortstack").split(r"\\"))
    text = re.sub(r"\\ifdefined.*?\\else|\\fi\b|\\(ensuremath|text[a-z]{2}|emph)\b", "", source)
    text = re.sub(r"[{}$^\\]", "", re.sub(r"\\[a-zA-Z]+|\$-\$", "×", text))
    width = sum(ems("0" if each == "_" else each, font) for each in text)
    return width * (1.15 if r"\textbf" in source else 1)
