"""Runs that are worked by hand: a sheet for each student, its key, and marking a trace."""

import hashlib
import html
import itertools
import numbers
import random
import secrets
import string
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from networkx import is_connected

from kcolorlab import ByNumber, Graph, textbook
from kcolorlab.core import PathLike, as_graph, atomic, one_of, whole
from kcolorlab.course.feedback import Feedback, WrongAnswer, require
from kcolorlab.course.listings import step_table
from kcolorlab.plot import latex
from kcolorlab.plot.latex_text import escaped
from kcolorlab.plot.scene import Scene, picture, tikz
from kcolorlab.textbook import greedy, last
from kcolorlab.textbook.step import Colors, Neighbors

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
        steps = getattr(textbook, self.algorithm)(self.graph)
        return [(step.vertex, step.colors[step.vertex]) for step in steps]

    @property
    def chromatic_number(self) -> int:
        """The fewest colors that the graph needs."""
        return last(textbook.backtracking_dsatur(self.graph)).k

    def check(self, trace: Any) -> Feedback:
        """Mark a trace as `check_trace` does, accepting every tie-break."""
        return check_trace(self.graph, self.algorithm, trace)

    def to_latex(self, *, key: bool = False) -> str:
        """Return the task and the graph, or with `key` the worked answer, for tikz and booktabs."""
        heading = escaped(self._heading() + (": key" if key else ""))
        points = ByNumber(Scene.on_a_circle(self.graph).points)  # No edge crosses a vertex there.
        drawn = tikz(self.graph, dict(self.key) if key else None, pos=points)
        parts = [rf"\section*{{Worksheet {heading}}}", escaped(self.task), _centered(drawn)]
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

    def _edges(self) -> str:
        return " ".join(f"{u}{v}" for u, v in self.graph.to_networkx().edges)

    def _heading(self) -> str:
        return f"{self.code}, {self.title}" if self.title else self.code

    def __repr__(self) -> str:
        return f"Worksheet {self._heading()}. {self.task}\nEdges: {self._edges()}"

    def _repr_html_(self) -> str:
        title = f"<b>Worksheet</b> <code>{html.escape(self._heading())}</code>"
        return f"<p>{title}. {self.task}</p>{picture(Scene.on_a_circle(self.graph), {}, width=280)}"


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
        raise ValueError(f"the title shows the seed {seed!r}, which gives away the key")
    algorithm, n = _traceable(algorithm), whole("n", n, 7, 14)
    # Python promises the same random() for a seed in every version, so old keys stay right.
    rng = random.Random(str(seed))
    while True:
        edges = sorted(itertools.combinations(range(n), 2), key=lambda _: rng.random())
        graph = Graph.from_edges(edges[: 2 * n - 2], labels=string.ascii_uppercase[:n])
        sheet = Worksheet(seed, algorithm, graph, title)
        fools_greedy = graph.degrees.min() >= 2 and last(greedy(graph)).k == 4
        if fools_greedy and sheet.chromatic_number == 3 and is_connected(graph.to_networkx()):
            return sheet


def save_worksheets(sheets: Iterable[Worksheet], path: PathLike, *, key: bool = False) -> Path:
    """Write a LaTeX document with a page for each sheet, or for its key, and return its path."""
    sheets = [sheets] if isinstance(sheets, Worksheet) else list(sheets)
    if not sheets or not all(isinstance(sheet, Worksheet) for sheet in sheets):
        raise TypeError(f"expected sheets from kc.course.worksheet, not {sheets[:3]}")
    if Path(path).suffix != ".tex":
        raise ValueError(f"the worksheets are LaTeX, so the path must end in .tex: {path}")
    body = "\\newpage\n".join(sheet.to_latex(key=key) for sheet in sheets)
    with atomic(path) as scratch:
        scratch.write_text(f"{_PREAMBLE}\\begin{{document}}\n{body}\\end{{document}}\n", "utf-8")
    return Path(path).expanduser()


def _centered(body: str) -> str:
    return f"\\begin{{center}}\n{body}\\end{{center}}"


def check_trace(
    graph: Any,
    algorithm: str | Callable[..., Any],
    trace: Iterable[tuple[Hashable, Hashable]] | Mapping[Hashable, Hashable],
    *,
    order: Iterable[Hashable] | None = None,
    ties: str = "any",
) -> Feedback:
    """Check a run worked by hand, and name its first wrong step.

    Args:
        graph: a `Graph`, a networkx graph or a dict of neighbors.
        algorithm: "greedy", "dsatur" or "rlf", or that function of `kc.textbook`.
        trace: (vertex, color) pairs in the order of coloring, or a dict in that order.
            Colors count from 0 or from 1, or are names, which rank by their first use.
        order: for greedy, the order that was set. By default it is the graph's own.
        ties: for DSATUR, what must decide between equal saturations: nothing ("any"), the
            "degree", or the "uncolored" neighbors. Any tie that remains may go either way.

    >>> path = {"a": ["b"], "b": ["c"], "c": ["d"]}
    >>> check_trace(path, "dsatur", [("c", 1), ("b", 2), ("d", 2), ("a", 1)]).correct
    True
    >>> check_trace(path, "dsatur", [("a", 1), ("d", 1)])
    Not yet. Step 2 is wrong: the saturation of d is 0, but that of b is 1.
    """
    neighbors = as_graph(graph).to_dict()
    name = _traceable(algorithm)
    ties = one_of("ties", "option", ties, ("any", "degree", "uncolored"))
    if (order is not None and name != "greedy") or (ties != "any" and name != "dsatur"):
        raise ValueError(f"order= is for greedy, and ties= is for dsatur; this is {name}")
    order = list(neighbors if order is None else order)
    if len(order) != len(neighbors) or set(order) != set(neighbors):
        raise ValueError("order must list each vertex of the graph once")
    pairs = _pairs(trace)
    palette = _palette([color for _, color in pairs], len(neighbors))
    colors: Colors = {}
    for number, (vertex, written) in enumerate(pairs, 1):
        try:
            require(vertex in neighbors, f"{vertex!r} is not a vertex of the graph")
            require(vertex not in colors, f"{vertex} has a color already")
            due = min(set(range(len(neighbors))) - _seen(neighbors, colors, vertex))
            if name == "greedy":
                following = order[len(colors)]
                require(vertex == following, f"{following} comes next in the order, not {vertex}")
            elif name == "dsatur":
                _check_dsatur(neighbors, colors, vertex, ties)
            else:
                _check_rlf(neighbors, colors, vertex)
            for other in (other for other in neighbors[vertex] if other in colors):
                clash = f"{vertex} cannot take color {written}, which its neighbor {other} has"
                require(palette[colors[other]] != written, clash)
            wrong = f"{vertex} should take color {palette[due]!r}, not {written!r}"
            require(written == palette[due], wrong)
        except WrongAnswer as fault:
            return Feedback(False, f"Step {number} is wrong: {fault}.", step=number)
        colors[vertex] = due
    if left := [str(vertex) for vertex in neighbors if vertex not in colors]:
        message = f"Step {len(colors) + 1} is missing. Still uncolored: {', '.join(left)}."
        return Feedback(False, message, step=len(colors) + 1)
    return Feedback(True, f"Every step follows the rule. Colors used: {len(set(colors.values()))}.")


def _traceable(algorithm: Any) -> str:
    """Return the name of an algorithm that can be worked by hand."""
    name = getattr(algorithm, "name", getattr(algorithm, "__name__", algorithm))
    return one_of("the trace checker", "algorithm", name, _RULES)


def _pairs(trace: Any) -> list[tuple[Hashable, Hashable]]:
    """Return the vertex and the color of each step. A color such as "2" is a number."""
    pairs = list(trace.items() if isinstance(trace, Mapping) else trace)
    for pair in pairs:
        is_pair = isinstance(pair, tuple | list) and len(pair) == 2
        if not is_pair or not all(isinstance(part, Hashable) for part in pair):
            raise TypeError(f"a trace has pairs such as ('A', 0), and {pair!r} is no such pair")
    return [(v, int(str(c)) if str(c).strip().isdecimal() else c) for v, c in pairs]


def _palette(written: list[Hashable], n: int) -> Sequence[Hashable]:
    """Return the student's name for each color, lowest first."""
    if written and isinstance(written[0], numbers.Real):
        return range(1, n + 1) if written[0] == 1 else range(n)
    return [*dict.fromkeys(written), "a new one"]


def _seen(graph: Neighbors, colors: Colors, vertex: Hashable) -> set[int]:
    return {colors[other] for other in graph[vertex] if other in colors}


def _leaders(vertex: Hashable, measure: str, values: Mapping[Hashable, int]) -> list[Hashable]:
    """Return the vertices of the highest value, of which the student's must be one."""
    rival = max(values, key=lambda v: values[v])
    why = f"the {measure} of {vertex} is {values[vertex]}, but that of {rival} is {values[rival]}"
    require(values[vertex] == values[rival], why)
    return [v for v in values if values[v] == values[rival]]


def _check_dsatur(graph: Neighbors, colors: Colors, vertex: Hashable, ties: str) -> None:
    saturation = {v: len(_seen(graph, colors, v)) for v in graph if v not in colors}
    tied = _leaders(vertex, "saturation", saturation)
    if ties == "degree":
        _leaders(vertex, "degree", {v: len(graph[v]) for v in tied})
    elif ties == "uncolored":
        _leaders(vertex, "number of uncolored neighbors", _neighbors_in(graph, tied, saturation))


def _check_rlf(graph: Neighbors, colors: Colors, vertex: Hashable) -> None:
    """The earlier classes are maximal, so the vertex's class is its lowest free color."""
    left = [v for v in graph if v not in colors]
    fitting = [v for v in left if colors and max(colors.values()) not in _seen(graph, colors, v)]
    if not fitting:
        _leaders(vertex, "number of uncolored neighbors", _neighbors_in(graph, left, left))
        return
    require(vertex in fitting, f"{vertex} cannot join the open class, but {fitting[0]} still can")
    excluded = set(left) - set(fitting)
    _leaders(vertex, "number of excluded neighbors", _neighbors_in(graph, fitting, excluded))


def _neighbors_in(graph: Neighbors, vertices: list[Hashable], among: Any) -> dict[Hashable, int]:
    return {v: sum(other in among for other in graph[v]) for v in vertices}
