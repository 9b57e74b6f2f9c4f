"""Marking text as LaTeX, and breaking labels into lines."""

import re
from typing import Any

from kcolorlab.experiments.marks import Tex


def tex(source: str) -> Tex:
    r"""Mark text as LaTeX, for a cell, a heading, a caption, a note or an algorithm's label.

    All other text is printed as typed, also where `+` joins it to this. A figure can set only
    the formulas between dollar signs.

    >>> import pandas, kcolorlab as kc
    >>> table = pandas.DataFrame({tex("$k^*$") + " in 5% of runs": [17]})
    >>> print(kc.plot.latex(table).splitlines()[2])
    $k^*$ in 5\% of runs \\
    """
    if isinstance(source, Tex):
        return source
    if not isinstance(source, str):
        raise TypeError(f"tex takes text, not {type(source).__name__}")
    return Tex(((source, True),))


def in_lines(label: object, length: int) -> list[Any]:
    """Break a long label after spaces and opening brackets. LaTeX is left whole."""
    if isinstance(label, Tex):
        return [label]
    lines = [""]
    for word in re.split(r"(?<=[ (])", str(label)):
        if lines[-1] and len(lines[-1] + word.rstrip()) > length:
            lines.append("")
        lines[-1] += word
    return [line.rstrip() for line in lines]
