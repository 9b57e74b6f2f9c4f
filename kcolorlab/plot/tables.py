"""Tables for a paper: booktabs LaTeX, and CSV.

pandas' Styler has no rules under spanning headings, and cannot stretch a table to a column.
"""

import inspect
import itertools
import math
import numbers
import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas

from kcolorlab.core import PathLike, whole
from kcolorlab.experiments.columns import column
from kcolorlab.experiments.marks import Cost, Numeral, Tex
from kcolorlab.plot.csv_tables import flattened
from kcolorlab.plot.latex_text import escaped
from kcolorlab.plot.outputs import Outputs, stem_and_formats
from kcolorlab.plot.paper import Paper, checked_paper
from kcolorlab.plot.style import in_lines
from kcolorlab.plot.table_fitting import ARTICLE, Heading, fit

# Headings of numbers that may be lower than every result, but are none themselves.
_NO_RESULT = re.compile(
    r"(?i)lower|clique|degree|density|second|time|iteration|hits|runs|gap|best known|\b(lb|n|m|ω)\b"
)


def save_table(
    table: pandas.DataFrame,
    path: PathLike,
    *,
    formats: str | Sequence[str] | None = None,
    **options: Any,
) -> list[Path]:
    """Write `path`.tex and `path`.csv, or only the `formats` given, and return their paths.

    The CSV has the numbers in full. A file that you did not name, by its suffix or in `formats`,
    is replaced only if it was saved for this table and has not been edited. The `options` are
    those of `latex`: `caption`, `label`, `notes`, `digits`, `long`, `width` and `paper`.
    """
    stem, named = stem_and_formats("save_table", path, formats, ("tex", "csv"))
    inspect.signature(latex).bind(table, **options)
    text = latex(table, **options) if named != ["csv"] else ""
    files = {"tex": text, "csv": flattened(table)}
    return Outputs(stem, "tex", named, text).write({each: files[each] for each in named or files})


def latex(
    table: pandas.DataFrame,
    *,
    caption: str | Tex | None = None,
    label: str | None = None,
    notes: str | Tex | Sequence[str | Tex] = (),
    digits: int | Mapping[Any, int] = 2,
    long: bool = False,
    width: str | float | None = None,
    paper: Paper | None = None,
) -> str:
    r"""Return a table as LaTeX for the booktabs package. Only `tex` text is not escaped.

    Args:
        table: a DataFrame. An index with a name or with text becomes the first columns, and
            levels of columns become spanning headings.
        caption: with one, the table is a float; without, a bare `tabular`.
        label: for `\ref`. It needs a caption.
        notes: paragraphs of small print below the table.
        digits: the decimals, or a dict of them by column. A column of whole numbers has none,
            and a value too small for them is shown by its first two digits.
        long: break across pages, with the longtable package.
        width: the room: "single", "double" (a `table*` across both columns), a length, or
            "auto" for the narrower of those two that will do. The type shrinks until the table
            fits, or a warning says that it cannot. "natural" leaves the table as it is. The
            default is "auto" for a wide table, a `results_table`, or with `paper`.
        paper: the page's measures; by default those of LaTeX's article with two columns.

    >>> print(latex(pandas.DataFrame({"graph": ["le450_5a"], "colors": [5.25]})), end="")
    \begin{tabular}{lr}
    \toprule
    graph & colors \\
    \midrule
    le450\_5a & 5.25 \\
    \bottomrule
    \end{tabular}
    """
    table = flattened(table)
    if width is None:
        width = table.attrs.get("width", None if paper is None else "auto")
    paper = ARTICLE if paper is None else checked_paper(paper)
    if not len(table.columns):
        raise ValueError("the table has no columns")
    if label is not None and (caption is None or not re.fullmatch(r"[\w:.+/-]+", label, re.ASCII)):
        raise ValueError(f"a label needs a caption, and only letters, digits and :._+/-: {label!r}")
    if isinstance(digits, Mapping):
        digits = {column(table, name): count for name, count in digits.items()}
    cells = [_cells(values, name, digits) for name, values in table.items()]
    for row, place in _lowest_costs(table):
        cells[place][row] = rf"\textbf{{{cells[place][row]}}}"
    layout = "".join("r" if any(map(_aligns_right, x.dropna())) else "l" for _, x in table.items())
    levels = _headings(table.columns, wraps=width not in (None, "natural"))
    head = [r"\toprule", *_heading_lines(levels), r"\midrule"]
    body = [*map(_row, zip(*cells, strict=True)), r"\bottomrule"]
    title = [] if caption is None else [rf"\caption{{{escaped(caption)}}}"]
    title += [] if label is None else [rf"\label{{{label}}}"]
    small_print = [
        rf"\par\smallskip{{\footnotesize\raggedright\noindent {escaped(note)}\par}}"
        for given in (notes, table.attrs.get("notes", ()))
        for note in ([given] if isinstance(given, str | Tex) else given)
    ]
    floats = bool(title) and not long
    chosen = fit(cells, [*itertools.chain(*levels)], paper, width, floats=floats, long=long)
    # Stretched gaps start narrower than was estimated, in case the font is wider.
    gap = rf"\setlength{{\tabcolsep}}{{{3 if long else 2}pt}}"
    setup = [chosen.size + gap * chosen.tight] if chosen.size or chosen.tight else []
    if long:
        first = [*title, r"\\"] if title else []
        lines = [rf"\begin{{longtable}}{{{layout}}}", *first, *head, r"\endfirsthead", *head]
        lines += [r"\endhead", *body, r"\end{longtable}", *small_print]
    elif chosen.tight:
        layout = rf"@{{\extracolsep{{\fill}}}}{layout}"
        begin = rf"\noindent\begin{{tabular*}}{{{chosen.line}}}{{{layout}}}"
        lines = [begin, *head, *body, r"\end{tabular*}", *small_print]
    else:
        lines = [rf"\begin{{tabular}}{{{layout}}}", *head, *body, r"\end{tabular}", *small_print]
    if floats:
        kind = "table*" if chosen.across else "table"
        lines = [rf"\begin{{{kind}}}", r"\centering", *title, r"\smallskip", *setup, *lines]
        lines.append(rf"\end{{{kind}}}")
    elif setup:
        lines = [r"\begingroup", *setup, *lines, r"\endgroup"]
    return "\n".join(lines) + "\n"


def _lowest_costs(table: pandas.DataFrame) -> Iterator[tuple[int, int]]:
    """Yield the row and column of each graph's lowest cost in a `results_table`, as it stands."""
    cells, names = table.to_numpy(object), table.columns.to_frame().to_numpy(object).tolist()
    graphs = [{x.graph for x in row if isinstance(x, Cost)} for row in cells]
    if not any(graphs):
        return
    if is_turned := any(len(own) > 1 for own in graphs):  # The graphs are its columns.
        cells, names = cells.T, [[x for x in row if type(x) in (str, Tex)] for row in cells]
    rivals = _rivals(cells.T, [[part for part in name if part != ""] for name in names])
    for line, values in enumerate(cells):
        costs = {place: values[place] for place in rivals if _is_finite(values[place])}
        for place, cost in costs.items():
            if math.isclose(cost, min(costs.values()), rel_tol=1e-14):  # Sums round by their order.
                yield (place, line) if is_turned else (line, place)


def _rivals(columns: Any, headings: list[list[Any]]) -> list[int]:
    """Return the places of the algorithms' costs, and of the results that a user has added."""
    ours = [p for p, cells in enumerate(columns) if any(isinstance(x, Cost) for x in cells)]
    is_whole = [all(x % 1 == 0 for x in cells if _is_finite(x)) for cells in columns]
    subheadings = [headings[place][1:] for place in ours]

    def is_rival(place: int) -> bool:
        if headings[place][1:]:
            return headings[place][1:] in subheadings
        is_alike = is_whole[place] or not all(is_whole[own] for own in ours)
        return place > ours[0] and is_alike and not _NO_RESULT.search(str(headings[place]))

    return [place for place in range(len(columns)) if place in ours or is_rival(place)]


def _headings(columns: pandas.Index, *, wraps: bool) -> list[list[Heading]]:
    """Return the headings of each level. With `wraps`, a long spanning one takes several lines."""
    names = [name if columns.nlevels > 1 else (name,) for name in columns]
    # A heading with nothing under it belongs on the last line, beside the others.
    names = [(*name[1:], name[0]) if set(name[1:]) == {""} else name for name in names]
    levels = []
    for level in range(1, columns.nlevels):
        headings, first = [], 0
        for prefix, group in itertools.groupby(name[:level] for name in names):
            span = len(list(group))
            lines = in_lines(prefix[-1], max(6 * span, 18)) if wraps else [prefix[-1]]
            text = r"\\".join(map(escaped, lines))
            headings.append((first, span, rf"\shortstack{{{text}}}" if lines[1:] else text))
            first += span
        levels.append(headings)
    return [*levels, [(first, 1, escaped(name[-1])) for first, name in enumerate(names)]]


def _heading_lines(levels: list[list[Heading]]) -> Iterator[str]:
    for headings in levels[:-1]:
        yield _row([rf"\multicolumn{{{span}}}{{c}}{{{text}}}" for _, span, text in headings])
        named = [(first + 1, first + span) for first, span, text in headings if text]
        yield " ".join(rf"\cmidrule(lr){{{first}-{last}}}" for first, last in named)
    yield _row([text for *_, text in levels[-1]])


def _row(cells: Sequence[str]) -> str:
    line = " & ".join(cells) + r" \\"
    return "{}" + line if line.startswith(("(", "[", "*")) else line  # Or it is read as an option.


def _is_number(value: Any) -> bool:
    return isinstance(value, numbers.Real) and not isinstance(value, bool)


def _is_finite(value: Any) -> bool:
    return _is_number(value) and math.isfinite(value)


def _aligns_right(value: Any) -> bool:
    return _is_number(value) or isinstance(value, Numeral)


def _cells(values: pandas.Series, name: Any, digits: int | Mapping[Any, int]) -> list[str]:
    if isinstance(digits, Mapping) and name in digits:
        places = whole("digits", digits[name], 0, 20)
    else:
        places = 2 if isinstance(digits, Mapping) else whole("digits", digits, 0, 20)
        if all(x % 1 == 0 for x in values if _is_finite(x)):
            places = 0
    return [_cell(value, places) for value in values]


def _cell(value: Any, places: int) -> str:
    if pandas.api.types.is_scalar(value) and pandas.isna(value):
        return "--"
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if not _is_number(value):
        return escaped(value)
    size = abs(value)
    if math.isinf(size):
        text = r"$\infty$"
    elif isinstance(value, numbers.Integral):
        text = str(size)
    elif places and 0 < size < 0.5 * 10.0**-places:
        text = re.sub(r"e-0*(\d+)", r"$\\times 10^{-\1}$", f"{size:.2g}")
    else:
        text = f"{size:.{places}f}"
    return f"$-${text}" if value < 0 and text.strip("0.") else text
