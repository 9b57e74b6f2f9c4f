"""Tables for a paper: booktabs LaTeX, and CSV."""

import itertools
import math
import numbers
import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas

from kcolorlab._checks import whole
from kcolorlab._files import PathLike
from kcolorlab.plot.csv_tables import csv_text
from kcolorlab.plot.latex_text import escaped
from kcolorlab.plot.outputs import stem_and_formats, write_all
from kcolorlab.plot.run_columns import column


def save_table(
    table: pandas.DataFrame,
    path: PathLike,
    *,
    formats: str | Sequence[str] | None = None,
    caption: str | None = None,
    label: str | None = None,
    notes: str | Sequence[str] = (),
    digits: int | Mapping[Any, int] = 2,
    long: bool = False,
) -> list[Path]:
    """Write `path`.tex and `path`.csv, or only the `formats` given, and return their paths.

    The CSV has the numbers in full. The other arguments are those of `latex`.
    """
    stem, chosen = stem_and_formats("save_table", path, formats, ("tex", "csv"))
    contents = {}
    if "tex" in chosen:
        contents["tex"] = latex(
            table, caption=caption, label=label, notes=notes, digits=digits, long=long
        )
    if "csv" in chosen:
        contents["csv"] = csv_text(flattened(table))
    return write_all(stem, contents)


def latex(
    table: pandas.DataFrame,
    *,
    caption: str | None = None,
    label: str | None = None,
    notes: str | Sequence[str] = (),
    digits: int | Mapping[Any, int] = 2,
    long: bool = False,
) -> str:
    r"""Return a table as LaTeX for the booktabs package. All text is printed as typed.

    Args:
        table: a DataFrame. An index with a name or with text becomes the first columns, and
            levels of columns become spanning headings.
        caption: with one, the table is a float; without, a bare `tabular`.
        label: for `\ref`. It needs a caption.
        notes: paragraphs of small print below the table.
        digits: the decimals, or a dict of them by column. A column of whole numbers has none,
            and a value too small for them is shown by its first two digits.
        long: break across pages, with the longtable package.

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
    if not len(table.columns):
        raise ValueError("the table has no columns")
    if label is not None and (caption is None or not re.fullmatch(r"[\w:.+/-]+", label, re.ASCII)):
        raise ValueError(f"a label needs a caption, and only letters, digits and :._+/-: {label!r}")
    if isinstance(digits, Mapping):
        digits = {column(table, name): count for name, count in digits.items()}
    cells = [_cells(values, name, digits) for name, values in table.items()]
    layout = "".join("r" if _holds_numbers(values) else "l" for _, values in table.items())
    head = [r"\toprule", *_headings(table.columns), r"\midrule"]
    body = [*map(_row, zip(*cells, strict=True)), r"\bottomrule"]
    title = [] if caption is None else [rf"\caption{{{escaped(caption)}}}"]
    title += [] if label is None else [rf"\label{{{label}}}"]
    small_print = [
        rf"\par\smallskip{{\footnotesize\raggedright\noindent {escaped(note)}\par}}"
        for note in ([notes] if isinstance(notes, str) else notes)
    ]
    if long:
        first = [*title, r"\\"] if title else []
        lines = [rf"\begin{{longtable}}{{{layout}}}", *first, *head, r"\endfirsthead", *head]
        lines += [r"\endhead", *body, r"\end{longtable}", *small_print]
    else:
        lines = [rf"\begin{{tabular}}{{{layout}}}", *head, *body, r"\end{tabular}", *small_print]
        if title:
            lines = [r"\begin{table}", r"\centering", *title, r"\smallskip", *lines, r"\end{table}"]
    return "\n".join(lines) + "\n"


def flattened(table: Any) -> pandas.DataFrame:
    """Return a table with its index as columns, unless that only numbers the rows."""
    if isinstance(table, pandas.Series):
        table = table.to_frame()
    if not isinstance(table, pandas.DataFrame):
        raise TypeError(f"expected a DataFrame, not {type(table).__name__}")
    if table.index.names == [None] and table.index.dtype.kind in "iu":
        return table
    names = ["" if name is None else name for name in table.index.names]
    return table.reset_index(names=names, allow_duplicates=True)


def _headings(columns: pandas.Index) -> Iterator[str]:
    names = [name if columns.nlevels > 1 else (name,) for name in columns]
    # A heading with nothing under it belongs on the last line, beside the others.
    names = [(*name[1:], name[0]) if set(name[1:]) == {""} else name for name in names]
    for level in range(1, columns.nlevels):
        cells, rules, start = [], [], 1
        for prefix, group in itertools.groupby(name[:level] for name in names):
            span = len(list(group))
            cells.append(rf"\multicolumn{{{span}}}{{c}}{{{escaped(str(prefix[-1]))}}}")
            if prefix[-1] != "":
                rules.append(rf"\cmidrule(lr){{{start}-{start + span - 1}}}")
            start += span
        yield _row(cells)
        yield " ".join(rules)
    yield _row([escaped(str(name[-1])) for name in names])


def _row(cells: Sequence[str]) -> str:
    line = " & ".join(cells) + r" \\"
    return "{}" + line if line.startswith("(") else line  # It would be \cmidrule's trim.


def _is_number(value: Any) -> bool:
    return isinstance(value, numbers.Real) and not isinstance(value, bool)


def _holds_numbers(values: pandas.Series) -> bool:
    return any(map(_is_number, values.dropna()))


def _cells(values: pandas.Series, name: Any, digits: int | Mapping[Any, int]) -> list[str]:
    if isinstance(digits, Mapping) and name in digits:
        places = whole("digits", digits[name], 0, 20)
    else:
        places = 2 if isinstance(digits, Mapping) else whole("digits", digits, 0, 20)
        if all(x % 1 == 0 for x in values if _is_number(x) and math.isfinite(x)):
            places = 0
    return [_cell(value, places) for value in values]


def _cell(value: Any, places: int) -> str:
    if pandas.api.types.is_scalar(value) and pandas.isna(value):
        return "--"
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if not _is_number(value):
        return escaped(str(value))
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
