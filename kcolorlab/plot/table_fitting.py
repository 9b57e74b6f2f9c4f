"""Choosing the type and the columns in which a table fits."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from kcolorlab.core import warn
from kcolorlab.plot.fonts import COMPUTER_MODERN, ems
from kcolorlab.plot.paper import POINTS_PER_INCH, Paper, width_on

# LaTeX's article class with two columns, which is narrower than most journals.
ARTICLE = Paper(column="229.5pt", text="469pt")
_ONE_COLUMN_ARTICLE = 345
_SIZES = {"": 0, r"\small": 1, r"\footnotesize": 2, r"\scriptsize": 3}  # Points below the body's.
_USUAL_GAP, _NARROW_GAP = 6, 3  # \tabcolsep, in points.
_MARGIN = 1.02  # For the error of the estimate.
_PAGE_HEIGHT = 640

Heading = tuple[int, int, str]  # The first column, the number of columns, and the LaTeX.


@dataclass(frozen=True)
class Fit:
    """`size` is a LaTeX command. A table that is `tight` has narrow gaps, stretched to `line`."""

    size: str = ""
    tight: bool = False
    across: bool = False
    line: str = r"\linewidth"


class Measure:
    """The width of a table's LaTeX, estimated from the font's metrics."""

    def __init__(
        self, columns: Sequence[Sequence[str]], headings: Sequence[Heading], paper: Paper
    ) -> None:
        self.paper, self.font = paper, paper.font or COMPUTER_MODERN
        self.rows = len(columns[0]) + 4
        self._columns = [max(map(self._ems, set(cells)), default=0) for cells in columns]
        self._headings = sorted((span, first, self._ems(text)) for first, span, text in headings)

    def points(self, size: str, gap: float) -> float:
        em = self.paper.points - _SIZES[size]
        if self.font == COMPUTER_MODERN:  # Its small sizes are drawn wider.
            em *= 1.14 if em < 8 else 1.065 if em < 9 else 1.03 if em < 10 else 1
        widths = [each * em + 2 * gap for each in self._columns]
        for span, first, needed in self._headings:
            lacking = needed * em + 2 * gap - sum(widths[first : first + span])
            widths[first + span - 1] += max(lacking, 0)
        return sum(widths) * _MARGIN

    def _ems(self, source: str) -> float:
        if source.startswith(r"\shortstack"):
            return max(map(self._ems, source.removeprefix(r"\shortstack").split(r"\\")))
        text = re.sub(r"\\ifdefined.*?\\else|\\fi\b|\\(ensuremath|text[a-z]{2}|emph)\b", "", source)
        text = re.sub(r"[{}$^\\]", "", re.sub(r"\\[a-zA-Z]+|\$-\$", "×", text))
        width = sum(ems("0" if each == "_" else each, self.font) for each in text)
        return width * (1.15 if r"\textbf" in source else 1)


def fit(measure: Measure, width: str | float | None, *, floats: bool, long: bool) -> Fit:
    """Return the largest type that fits, in one column if `width` allows and that can be."""
    paper = measure.paper
    column, text = paper.column * POINTS_PER_INCH, paper.text * POINTS_PER_INCH
    if width is None:
        natural = measure.points("", _USUAL_GAP)
        if natural <= (_ONE_COLUMN_ARTICLE if floats else text):
            return Fit()
    if width is None or width == "auto":
        # Across the page in larger type reads better than the smallest type in one column.
        choices = [(column, size) for size in list(_SIZES)[:-1] if floats]
        choices += [(text, size) for size in _SIZES]
    else:
        room = width_on(paper, width, ("auto", "natural")) * POINTS_PER_INCH
        choices = [(room, size) for size in _SIZES]
    for room, size in choices:
        if (needed := measure.points(size, _NARROW_GAP)) <= room:
            break
    else:
        advice = 'use width="double", ' if room < text else ""
        warn(
            f"the table is about {needed - room:.0f} pt too wide for {room:.0f} pt, even in "
            f"{size}; {advice}shorten its headings, or split its columns between two tables"
        )
    if not long and measure.rows * 1.2 * (paper.points - _SIZES[size]) > _PAGE_HEIGHT:
        warn("the table is taller than a page; split its rows, or use long=True in one column")
    return Fit(
        size,
        tight=measure.points(size, _USUAL_GAP) > room,
        across=room > column,
        line=r"\linewidth" if floats and room in (column, text) else f"{room:.1f}pt",
    )
