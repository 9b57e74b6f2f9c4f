"""The measures and the font of the paper that a figure or a table goes into."""

import atexit
import functools
import logging
import re
import shutil
import subprocess
import tempfile
import unicodedata
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.font_manager import FontEntry, FontProperties, findfont, fontManager, get_font
from matplotlib.ft2font import LoadFlags

from kcolorlab.core import PathLike, one_of, real, warn

COMPUTER_MODERN, TIMES = "Computer Modern", "Times"
_STIX = "STIXGeneral"  # Drawn to match Times, and it has Greek and the signs.
_MENDED = "Computer Modern (kcolorlab)"
_FACES = {"cmr10": ("normal", 400), "cmb10": ("normal", 700), "cmti10": ("italic", 400)}
# In TeX's own encoding, these codes hold other glyphs: an underscore would print as a dot.
_MISPLACED = '"<>\\_{|}'
POINTS_PER_INCH = 72.27  # TeX's points.
_INCHES = {"in": 1, "cm": 1 / 2.54, "mm": 1 / 25.4, "pt": 1 / POINTS_PER_INCH, "bp": 1 / 72}
# The starts of LaTeX's names for each family and its clones.
_FAMILIES = {COMPUTER_MODERN: ("cmr", "lmr"), TIMES: ("ptm", "txr", "ntx", "qtm", "stix", "Temp")}
_PROBE = r"""\begin{document}\makeatletter\normalsize
\typeout{measures \the\columnwidth\space\the\textwidth\space\f@size\space\f@family}
\end{document}
"""


@dataclass(frozen=True, kw_only=True)
class Paper:
    r"""The page that `save_figure`, `save_table` and `latex` make their output for.

    Attributes:
        column, text: LaTeX's `\columnwidth` and `\textwidth`: inches, or text such as "252pt"
            or "8.5cm".
        font: "Computer Modern", "Times", or an installed family. None keeps a figure's own.
        points: the size of the body text. Figures are lettered two points smaller.

    >>> Paper(column="8.5cm", text="17.8cm", font="times").font
    'Times'
    """

    column: Any = 3.35
    text: Any = 7.0
    font: str | None = None
    points: float = 10

    def __post_init__(self) -> None:
        for name in ("column", "text"):
            object.__setattr__(self, name, _inches(name, getattr(self, name)))
        if self.column > self.text:
            raise ValueError(f"column must be at most text, {self.text:.2f} in; give both")
        object.__setattr__(self, "points", real("points", self.points, 7, 40))
        if self.font is not None:
            fonts = [COMPUTER_MODERN, TIMES, *sorted(fontManager.get_font_names())]
            object.__setattr__(self, "font", one_of("this computer", "font", self.font, fonts))

    @classmethod
    def slides(cls) -> "Paper":
        """Return the measures of a wide slide, 13.33 by 7.5 in: large type, and thick lines."""
        return cls(column=10, text=12.5, font="DejaVu Sans", points=20)

    @classmethod
    def of(cls, path: PathLike, *, font: str | None = None, engine: str = "pdflatex") -> "Paper":
        """Return the measures of a LaTeX document, by running `engine` on its preamble.

        Computer Modern and Times are recognized. Name any other with `font`.
        """
        path = Path(path).expanduser()
        engine = one_of("Paper.of", "engine", engine, ("pdflatex", "xelatex", "lualatex"))
        content = path.read_bytes()
        if not (start := re.search(rb"(?m)^(?:\\.|[^%\n])*?(\\begin\s*\{document\})", content)):
            raise ValueError(rf"{path} has no \begin{{document}}; name the paper's main file")
        if not shutil.which(engine):
            raise FileNotFoundError(
                f"{engine} is not installed; give the measures yourself, as in "
                "Paper(column='252pt', text='516pt', font='Times')"
            )
        with tempfile.TemporaryDirectory() as scratch:
            probe = Path(scratch, "probe.tex")
            probe.write_bytes(content[: start.start(1)] + _PROBE.encode())
            flags = ["-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape"]
            log = subprocess.run(
                [engine, *flags, f"-output-directory={scratch}", probe.as_posix()],
                cwd=path.parent,
                stdin=subprocess.DEVNULL,
                capture_output=True,
                timeout=300,
            ).stdout.decode(errors="replace")
        if not (found := re.search(r"(?m)^measures (\S+pt) (\S+pt) (\S+) (\S+)", log)):
            causes = re.findall(r"(?m)^! (.*)", log) or ["it gave no measures"]
            raise ValueError(f"{engine} failed on the preamble of {path}: {causes[0].strip()}")
        column, text, points, family = found.groups()
        font = font or next((f for f, names in _FAMILIES.items() if family.startswith(names)), None)
        if font is None:
            warn(f"figures cannot have the font {family!r} of {path}, and get Times; pass font=")
        return cls(column=column, text=text, font=font or TIMES, points=float(points))


def checked_paper(paper: Any) -> Paper:
    if not isinstance(paper, Paper):
        raise TypeError(f"paper must be a kc.plot.Paper, such as Paper.of('a.tex'), not {paper!r}")
    return paper


def width_on(paper: Paper, width: str | float, also: tuple[str, ...] = ()) -> float:
    """Return the inches of "single", "double" or a length. `also` are the caller's own names."""
    if isinstance(width, str) and width[:1].isalpha():
        name = one_of("the paper", "width", width, ("single", "double", *also))
        return paper.column if name == "single" else paper.text
    return _inches("width", width)


def _inches(name: str, length: Any) -> float:
    if isinstance(length, str):
        if not (parts := re.fullmatch(r"\s*(\d+\.?\d*)\s*(in|cm|mm|pt|bp)\s*", length)):
            raise ValueError(f"{name} must be inches, or a length such as '252pt', not {length!r}")
        length = float(parts[1]) * _INCHES[parts[2]]
    return real(name, length, 1, 50)


def font_settings(font: str | None) -> dict[str, Any]:
    """Return matplotlib's settings for a font. Later families supply what earlier ones lack."""
    if font is None:
        return {}
    spare = ["DejaVu Sans", *matplotlib.rcParams["font.family"][1:]]
    if font == COMPUTER_MODERN:
        return {"font.family": [_computer_modern(), _STIX, *spare], "mathtext.fontset": "cm"}
    return {
        "font.family": [_STIX if font == TIMES else font, *spare],
        "mathtext.fontset": "stixsans" if "Sans" in font else "stix",
    }


@functools.cache
def ems(character: str, font: str) -> float:
    """Return a character's width, as a multiple of the size of the type."""
    family = {COMPUTER_MODERN: "cmr10", TIMES: _STIX}.get(font, font)
    face = get_font(findfont(FontProperties(family=[family])))
    if not character.isascii() or not face.get_char_index(ord(character)):
        return 1 if unicodedata.east_asian_width(character) == "W" else 0.8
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
