"""The measures and the font of the paper that a figure or a table goes into."""

import re
import shutil
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from kcolorlab.core import PathLike, one_of, real, warn
from kcolorlab.plot.fonts import COMPUTER_MODERN, TIMES, font_named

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
        object.__setattr__(self, "font", None if self.font is None else font_named(self.font))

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
