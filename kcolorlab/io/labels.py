"""Signs that the cells taken for vertices, students or courses are not just their names."""

import itertools
import re

from kcolorlab.io.cells import FORMULA_ERRORS, is_compound, look_alikes
from kcolorlab.io.columns import Columns
from kcolorlab.io.source import FormatError, excerpt
from kcolorlab.kernels.primitives.arrays import Array

_STRAY = re.compile(
    r"^[^(\[{]*+[)\]}]|[(\[{][^)\]}]*+$|^\{|[:,;]$|\t|^[-=>]+$|^[\d.]++([ ,;]++[\d.]++)+$"
)
_NAME_AND_MARK = re.compile(r"(.+?)(?::|=|->| - | \[)")
_SAMPLE = 5000


def about(columns: Columns, label: str, sign: str, *advice: str) -> FormatError:
    """Return a refusal that is placed at the first row with this label."""
    body = columns.body
    if not (holds := body.cells.data == body.codes[label]).any():
        holds = body.where(body.cells.data, lambda cell: label in cell)
    line = body.lines[body.cells.tocoo().row[holds.argmax()]]
    return columns.refusal(f"{excerpt(label)} {sign}", *advice, line=line)


def checked_words(columns: Columns, codes: Array, nouns: str, declare: str | None) -> list[str]:
    """Check the labels, and return those that are not plain numbers.

    `declare` tells how to say that labels are meant as they stand. It is None if that was said.
    """
    body = columns.body
    words = list(itertools.filterfalse(str.isdecimal, names := body.names(codes)))
    odd = [name for name in words if not (name.isalnum() and name.isascii())]
    for name in sorted(FORMULA_ERRORS.intersection(odd)):
        raise about(columns, name, "is a formula's error")
    known = set(names if columns.names or not odd else names + body.names(body.cells.data))
    for name in itertools.filterfalse(str.isascii, odd):
        meant = name.encode("cp1252", "replace").decode(errors="replace")
        if meant in known and not {"?", "\ufffd"} & {*meant}:
            raise about(columns, name, f"is {meant!r} in a second encoding; save the file in one")
    if odd and not columns.option("separator"):
        _check_cut(columns, odd, known, min(len(names), _SAMPLE) / 4, nouns, declare)
    if alike := look_alikes(words):
        sign = f"and {excerpt(alike[1])} may be one name; if so, spell them alike"
        if declare:
            raise about(columns, alike[0], sign, f"if they are two {nouns}, {declare}")
        body.source.warn(f"has the two {nouns} {excerpt(alike[0])} and {excerpt(alike[1])}")
    return words


def _check_cut(
    columns: Columns, odd: list[str], known: set[str], many: float, nouns: str, declare: str | None
) -> None:
    """A few odd labels may be meant. Many show that the rows were cut in the wrong places."""
    body = columns.body
    is_bare = body.separator == " " and '"' not in body.text
    stray = [n for n in odd if _STRAY.search(n) or (is_bare and re.search("[,;|]", n))]
    compound = [name for name in odd[:_SAMPLE] if is_compound(name, known)]
    for found, few, sign in (
        (stray, many if columns.names else 0, f"holds a separator or a bracket, as {nouns} do not"),
        (compound, len(odd[:_SAMPLE]) / 10, f"may be more than a name of one of the {nouns}"),
    ):
        if len(found) > (few if declare else many):
            advice = f"if it is a name, {declare}" * (len(stray + compound) < many / 3)
            raise about(columns, found[0], sign, advice * ("{" not in found[0]))
    keys = [key[1] for row in body.head if (key := _NAME_AND_MARK.match(row.filled[0]))]
    if not columns.names and len(keys) == len({*keys}) > max(1, 0.6 * len(body.head)):
        raise columns.refusal("each first cell holds a name, a mark and more")
