"""Small graphs to color by hand, one for each student, with their keys."""

import hashlib
import html
import itertools
import random
import secrets
import string
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import networkx

from kcolorlab import ByNumber, Graph, textbook
from kcolorlab.core import PathLike, atomic, whole
from kcolorlab.course.feedback import Feedback
from kcolorlab.course.step_tables import step_table
from kcolorlab.course.trace import check_trace, traceable
from kcolorlab.plot import latex
from kcolorlab.plot.latex_text import escaped
from kcolorlab.plot.scene import Scene, picture
from kcolorlab.plot.tikz_picture import tikz

_RULES = {
    "greedy": "Color this graph greedily: take the vertices in alphabetical order, and give each "
    "the lowest free color.",
    "dsatur": "Color this graph by DSATUR: always take a vertex of the highest saturation, and "
    "give it the lowest free color. Break ties as you like.",
    "rlf": "Color this graph by RLF. Open each class with a vertex that has the most uncolored "
    "neighbors, and fill it with candidates that have the most excluded neighbors. Break ties "
    "as you like.",
}
_PREAMBLE = "\\documentclass{article}\n\\usepackage{booktabs,tikz}\n\\pagestyle{empty}\n"


@dataclass(frozen=True, repr=False)
class Worksheet:
    """A graph to color by hand. Its notebook view shows the task, and not the key.

    Attributes:
        seed: the number or text that the graph was drawn from. Only the key shows it.
        algorithm: "greedy", "dsatur" or "rlf".
        graph: the graph to color.
        title: the words that follow the code in the heading, such as a student's name.
    """

    seed: int | str
    algorithm: str
    graph: Graph
    title: str = ""

    @property
    def code(self) -> str:
        """Six characters that pair a sheet with its key. They come from the edges, not the seed."""
        return hashlib.sha256(self._edges().encode()).hexdigest()[:6].upper()

    @property
    def task(self) -> str:
        """What the student is asked to do, in words."""
        return f"{_RULES[self.algorithm]} List the vertices in turn with their colors, from 0."

    @property
    def key(self) -> list[tuple[Hashable, int]]:
        """One right trace, as (vertex, color) pairs. Other tie-breaks give others."""
        steps = getattr(textbook, self.algorithm)(self.graph.to_dict())
        return [(step.vertex, step.colors[step.vertex]) for step in steps]

    @property
    def chromatic_number(self) -> int:
        """The fewest colors that the graph needs."""
        return textbook.last(textbook.backtracking_dsatur(self.graph.to_dict())).k

    def check(self, trace: Any) -> Feedback:
        """Mark a trace as `check_trace` does, accepting every tie-break."""
        return check_trace(self.graph, self.algorithm, trace)

    def to_latex(self, *, key: bool = False) -> str:
        """Return the task and the graph, or with `key` the worked answer, for tikz and booktabs."""
        parts = [
            rf"\section*{{Worksheet {escaped(self._heading())}{': key' if key else ''}}}",
            escaped(self.task),
            _centered(
                tikz(
                    self.graph, dict(self.key) if key else None, pos=ByNumber(self._scene().points)
                )
            ),
        ]
        if key:
            steps = step_table(self.graph, self.algorithm)
            if self.algorithm == "rlf":  # The page has room only for its scores.
                steps = steps[["vertex", "color", "k", "score"]]
            parts += [
                _centered(r"\setlength{\tabcolsep}{4pt}" + "\n" + latex(steps, width="natural")),
                f"The chromatic number is {self.chromatic_number}.",
                f"The seed is {escaped(str(self.seed))}.",
            ]
        return "\n\n".join(parts) + "\n"

    def _scene(self) -> Scene:
        # On a circle no edge passes through a vertex, so the picture can be read in one way only.
        return Scene.on_a_circle(self.graph)

    def _edges(self) -> str:
        return " ".join(f"{u}{v}" for u, v in self.graph.to_networkx().edges)

    def _heading(self) -> str:
        return f"{self.code}, {self.title}" if self.title else self.code

    def __repr__(self) -> str:
        return f"Worksheet {self._heading()}. {self.task}\nEdges: {self._edges()}"

    def _repr_html_(self) -> str:
        title = f"<b>Worksheet</b> <code>{html.escape(self._heading())}</code>"
        return f"<p>{title}. {self.task}</p>{picture(self._scene(), {}, width=280)}"


def worksheet(
    seed: int | str | None = None, algorithm: Any = "dsatur", *, n: int = 9, title: str = ""
) -> Worksheet:
    """Return a random graph to color by hand.

    All sheets of one `n` are equally much work: they are connected, have 2n - 2 edges, and can
    be colored with three colors but not with two. Greedy in alphabetical order needs four.

    Args:
        seed: a number or a text. The same seed gives the same graph, whatever the algorithm,
            and so its key too. By default it is drawn anew, and nobody can guess it.
        algorithm: "greedy", "dsatur" or "rlf".
        n: the number of vertices, from 7 to 14.
        title: words for the heading, such as a student's name. They must not hold the seed.

    >>> sheet = worksheet(1)
    >>> sheet.graph.m, sheet.chromatic_number, sheet.check(sheet.key).correct
    (16, 3, True)
    """
    seed = secrets.token_hex(12) if seed is None else seed
    seed, title = seed if isinstance(seed, str) else whole("seed", seed), str(title)
    if title and str(seed).casefold() in title.casefold():
        raise ValueError(
            f"the title shows the seed {seed!r}, from which a student can print the key; "
            "leave the seed out, to get a secret one"
        )
    algorithm, n = traceable(algorithm), whole("n", n, 7, 14)
    # Python promises the same random() for a seed in every version, so old keys stay right.
    rng = random.Random(str(seed))
    while True:
        edges = sorted(itertools.combinations(range(n), 2), key=lambda _: rng.random())
        graph = Graph.from_edges(edges[: 2 * n - 2], labels=string.ascii_uppercase[:n])
        sheet = Worksheet(seed, algorithm, graph, title)
        if (
            graph.degrees.min() >= 2
            and textbook.last(textbook.greedy(graph.to_dict())).k == 4
            and sheet.chromatic_number == 3
            and networkx.is_connected(graph.to_networkx())
        ):
            return sheet


def save_worksheets(sheets: Iterable[Worksheet], path: PathLike, *, key: bool = False) -> Path:
    """Write a LaTeX document with a page for each sheet, or for its key, and return its path."""
    pages = []
    for sheet in [sheets] if isinstance(sheets, Worksheet) else sheets:
        if not isinstance(sheet, Worksheet):
            raise TypeError(f"expected sheets from kc.course.worksheet, not {sheet!r}")
        pages.append(sheet.to_latex(key=key))
    if not pages:
        raise ValueError("there are no worksheets to save")
    if Path(path).suffix != ".tex":
        raise ValueError(f"the worksheets are LaTeX, so the path must end in .tex: {path}")
    body = "\\newpage\n".join(pages)
    with atomic(path) as scratch:
        scratch.write_text(f"{_PREAMBLE}\\begin{{document}}\n{body}\\end{{document}}\n", "utf-8")
    return Path(path).expanduser()


def _centered(body: str) -> str:
    return f"\\begin{{center}}\n{body}\\end{{center}}"
