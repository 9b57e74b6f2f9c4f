"""LaTeX's usual fonts, from the files that come with matplotlib."""

import atexit
import functools
import logging
import shutil
import tempfile
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.font_manager import FontEntry, FontProperties, findfont, fontManager, get_font
from matplotlib.ft2font import LoadFlags

from kcolorlab.core import one_of

COMPUTER_MODERN, TIMES = "Computer Modern", "Times"
_STIX = "STIXGeneral"  # Drawn to match Times, and it has Greek and the signs.
_MENDED = "Computer Modern (kcolorlab)"
_FACES = {"cmr10": ("normal", 400), "cmb10": ("normal", 700), "cmti10": ("italic", 400)}
# In TeX's own encoding, these codes hold other glyphs: an underscore would print as a dot.
_MISPLACED = '"<>\\_{|}'


def font_named(name: str) -> str:
    installed = sorted({entry.name for entry in fontManager.ttflist})
    return one_of("this computer", "font", name, [COMPUTER_MODERN, TIMES, *installed])


def font_settings(font: str | None) -> dict[str, Any]:
    """Return matplotlib's settings for a font. Later families supply what earlier ones lack."""
    if font is None:
        return {}
    if font == COMPUTER_MODERN:
        return {"font.family": [_computer_modern(), _STIX, "DejaVu Sans"], "mathtext.fontset": "cm"}
    return {
        "font.family": [_STIX if font == TIMES else font, "DejaVu Sans"],
        "mathtext.fontset": "stixsans" if "Sans" in font else "stix",
    }


@functools.cache
def ems(character: str, font: str) -> float:
    """Return a character's width, as a multiple of the size of the type."""
    family = {COMPUTER_MODERN: "cmr10", TIMES: _STIX}.get(font, font)
    face = get_font(findfont(FontProperties(family=[family])))
    if not character.isascii() or not face.get_char_index(ord(character)):
        return 0.8
    face.set_size(10, 72)
    return face.load_char(ord(character), LoadFlags.NO_HINTING).linearHoriAdvance / 65536 / 10


@functools.cache
def _computer_modern() -> str:
    """Register copies of the font without its misplaced characters, and return their family."""
    from fontTools.ttLib import TTFont

    # These files' dates are odd, which would be logged each time that one is embedded.
    dates = logging.getLogger("fontTools.ttLib.tables._h_e_a_d")
    dates.addFilter(lambda record: "timestamp" not in record.getMessage())
    folder = Path(tempfile.mkdtemp(prefix="kcolorlab-fonts-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    for name, (style, weight) in _FACES.items():
        source, path = Path(matplotlib.get_data_path(), "fonts", "ttf"), folder / f"{name}.ttf"
        with TTFont(source / path.name, recalcTimestamp=False) as font:
            for table in font["cmap"].tables:
                table.cmap = {
                    code: glyph
                    for code, glyph in table.cmap.items()
                    if 32 <= code < 127 and chr(code) not in _MISPLACED
                }
            font.save(path)
        fontManager.ttflist.append(
            FontEntry(fname=str(path), name=_MENDED, style=style, weight=weight, size="scalable")
        )
    return _MENDED
