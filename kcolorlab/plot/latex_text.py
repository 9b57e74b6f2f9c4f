"""Any text as LaTeX that prints it, with no package and no bitmap font.

pylatexenc would need packages: it writes commands such as \\k and \\cyrd, which stop pdfLaTeX.
"""

import json
import re
import unicodedata

from kcolorlab.core import shipped
from kcolorlab.experiments.marks import Tex

__all__ = ["escaped"]

_CHARACTERS = json.loads((shipped("data") / "latex-characters.json").read_bytes())
_PLAIN_ACCENTS = "\u0300\u0301\u0302\u0303\u0308\u030a\u030c\u0327"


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


def escaped(text: object) -> str:
    """Return LaTeX that prints the text as it is typed. What `tex` has marked stays LaTeX."""
    return text.written(_escaped) if isinstance(text, Tex) else _escaped(str(text).strip())


def _escaped(text: str) -> str:
    text = unicodedata.normalize("NFC", re.sub(r"\s+", " ", text))
    return re.sub(r"-(?=-)", "-{}", "".join(map(_character, text)))


def _character(character: str) -> str:
    if character in _CHARACTERS or " " <= character <= "~" or _is_accented(character):
        return _CHARACTERS.get(character, character)
    code = f"{{[}}U+{ord(character):04X}]"
    if not character.isprintable():
        return code
    # XeLaTeX and LuaLaTeX take any character; pdfLaTeX would stop, so it gets the number.
    return rf"\ifdefined\Umathcode {character}\else{code}\fi{{}}"


def _is_accented(character: str) -> bool:
    letter, *accents = list(unicodedata.normalize("NFD", character))
    is_latin = letter.isascii() and ord(character) < 0x180
    return is_latin and len(accents) == 1 and accents[0] in _PLAIN_ACCENTS
