"""Signs that the cells taken for vertices, students or courses are not just their names."""

import itertools
import re
import unicodedata

from kcolorlab.core.cells import FORMULA_ERRORS, is_word
from kcolorlab.io.source import excerpt
from kcolorlab.io.tables import Table
from kcolorlab.kernels.primitives.arrays import Array

_STRAY = re.compile(
    r"^[^(\[{]*+[)\]}]|[(\[{][^)\]}]*+$|^\{|[:,;]$|\t|^[-=>]+$|^[\d.]++([ ,;]++[\d.]++)+$"
)
_SAMPLE = 5000


def checked_words(table: Table, codes: Array, nouns: str, declare: str | None) -> list[str]:
    """Check the labels, and return those that are not plain numbers.

    `declare` tells how to say that labels are meant as they stand. It is None if that was said.
    """
    words = list(itertools.filterfalse(str.isdecimal, names := table.values(codes)))
    odd = [name for name in words if not (name.isalnum() and name.isascii())]
    known = set(names if table.names or not odd else names + table.values(table.cells.data))
    for name in sorted(FORMULA_ERRORS.intersection(odd)):
        raise table.refusal_of(name, "is a formula's error")
    for name in itertools.filterfalse(str.isascii, odd):
        meant = name.encode("cp1252", "replace").decode(errors="replace")
        if meant in known and not {"?", "\ufffd"} & {*meant}:
            raise table.refusal_of(name, f"is {meant!r} in a second encoding; save the file in one")
    # A few odd labels may be meant. Many show that the rows were cut in the wrong places.
    odd, many = [] if table.option("separator") else odd[:_SAMPLE], min(len(names), _SAMPLE) / 4
    is_bare = odd and table.separator == " " and '"' not in table.text
    stray = [n for n in odd if _STRAY.search(n) or (is_bare and re.search("[,;|]", n))]
    compound = [name for name in odd if _is_compound(name, known)]
    for found, few, sign in (
        (stray, many if table.names else 0, f"holds a separator or a bracket, as {nouns} do not"),
        (compound, len(odd) / 10, f"may be more than a name of one of the {nouns}"),
    ):
        if len(found) > (few if declare else many):
            is_rare = len(stray + compound) < many / 3 and "{" not in found[0]
            raise table.refusal_of(found[0], sign, f"if it is a name, {declare}" * is_rare)
    if not table.option("format") and (alike := _look_alikes(words)):
        sign = f"and {excerpt(alike[1])} may be one name; if so, spell them alike"
        if declare:
            raise table.refusal_of(alike[0], sign, f"if they are two {nouns}, {declare}")
        table.source.warn(f"has the two {nouns} {excerpt(alike[0])} and {excerpt(alike[1])}")
    return words


def _look_alikes(names: list[str]) -> tuple[str, str] | None:
    """Return two names that differ only in case, width of letters, spaces or a last period."""
    joined, first_spelled = "\0".join([*names, ""]), dict[str, str]()
    plains = unicodedata.normalize("NFKC", joined).casefold().replace(" ", "").replace(".\0", "\0")
    for name, plain in zip(names * (plains != joined), plains.split("\0"), strict=False):
        if len(name) > 1 and (other := first_spelled.setdefault(plain, name)) != name:
            return name, other
    return None


def _is_compound(name: str, known: set[str]) -> bool:
    """Whether a label is a known one and a weight or a list, or starts and ends with known ones."""
    gaps = [*re.finditer(r"[\s,;|:=/(]+", name[:300])]
    starts = [gap for gap in gaps if name[: gap.start()] in known]
    for gap in (gap for gap in starts if gap[0].strip()):
        if re.search("[,;|:]", gap[0]) or not is_word(name[gap.end() :].rstrip(")")):
            return True
    return bool(starts) and any(name[gap.end() :] in known for gap in gaps)
