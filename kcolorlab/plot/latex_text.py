"""Any text as LaTeX that prints it, with no package and no bitmap font.

pylatexenc would need packages: it writes commands such as \\k and \\cyrd, which stop pdfLaTeX.
"""

import re
import unicodedata

from kcolorlab.experiments.marks import Tex

__all__ = ["escaped"]

_MATH = {
    "$": r"\mathdollar",
    "\\": r"\backslash",
    "{": r"\{",
    "}": r"\}",
    "<": "<",
    ">": ">",
    "|": "|",
    "×": r"\times",
    "±": r"\pm",
    "−": "-",
    "·": r"\cdot",
    "≤": r"\leq",
    "≥": r"\geq",
    "≠": r"\neq",
    "≈": r"\approx",
    "∞": r"\infty",
    "→": r"\rightarrow",
    "←": r"\leftarrow",
    "†": r"\dagger",
    "‡": r"\ddagger",
    "°": r"^\circ",
    "²": "^2",
    "³": "^3",
    "\N{MICRO SIGN}": r"\mu",
}
_TEXT = {
    **{character: f"\\{character}" for character in "&%#_"},
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    '"': r"\texttt{\char34}",
    "`": r"\texttt{\char18}",
    # After \\ or a rule, these two would be read as the start of an option.
    "[": "{[}",
    "*": "{*}",
}
_KNOWN_TO_PDFLATEX = "ßæÆœŒøØłŁ–—…¡¿“”\u2018\u2019\u0131"
_PLAIN_ACCENTS = "\u0300\u0301\u0302\u0303\u0308\u030a\u030c\u0327"
_GREEK_CAPITALS = "ΓΔΘΛΞΠΣΥΦΨΩ"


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
    if character in _TEXT:
        return _TEXT[character]
    if command := _MATH.get(character) or _greek(character):
        return rf"\ensuremath{{{command}}}"
    if " " <= character <= "~" or character in _KNOWN_TO_PDFLATEX or _is_accented(character):
        return character
    code = f"{{[}}U+{ord(character):04X}]"
    if not character.isprintable():
        return code
    # XeLaTeX and LuaLaTeX take any character; pdfLaTeX would stop, so it gets the number.
    return rf"\ifdefined\Umathcode {character}\else{code}\fi{{}}"


def _greek(character: str) -> str | None:
    name = unicodedata.name(character, "").rpartition(" ")[2].replace("LAMDA", "LAMBDA")
    if character in _GREEK_CAPITALS:
        return f"\\{name.title()}"
    if "α" <= character <= "ω":
        return "o" if name == "OMICRON" else f"\\{name.lower()}"
    return None


def _is_accented(character: str) -> bool:
    letter, *accents = list(unicodedata.normalize("NFD", character))
    is_latin = letter.isascii() and ord(character) < 0x180
    return is_latin and len(accents) == 1 and accents[0] in _PLAIN_ACCENTS
