"""Coloring a graph by hand."""

import time
from collections.abc import Hashable
from typing import Any

from matplotlib.figure import Figure

from kcolorlab import Coloring, textbook
from kcolorlab.core import counted, whole
from kcolorlab.plot.scene import Scene
from kcolorlab.textbook.step import Colors
from kcolorlab.widgets.widget import Json, SavableWidget, action, in_turn
from kcolorlab.widgets.worker import Job

_PROOF_SECONDS = 10


class ColorItWidget(SavableWidget):
    """What `kc.widgets.color_it` returns."""

    _view = "color-it"

    def __init__(self, graph: Any, *, pos: Any = None) -> None:
        """Color a graph by clicking its vertices, and try to use fewer colors than DSATUR.

        Args:
            graph: a `Graph`, a networkx graph or a dict of neighbors, of up to 300 vertices.
            pos: the vertices' places, as in `kc.plot.draw`.

        >>> import kcolorlab as kc
        >>> widget = kc.widgets.color_it({"a": ["b"]})
        >>> widget.paint("a", 0)
        >>> widget.paint("b", 1)
        >>> widget.result
        <Coloring of 2 vertices with 2 colors>
        >>> widget.close()
        """
        self._scene = Scene(graph, pos)
        self._graph = self._scene.graph
        self._neighbors = self._graph.to_dict()
        self._history: list[Colors] = [{}]
        self._rival = textbook.last(textbook.dsatur(self._neighbors))
        self._answer, self._asked = "", False
        self._inches = (self._scene.inches,) * 2
        setup = {"rival": self._scene.by_vertex(self._rival.colors), "rivalK": self._rival.k}
        super().__init__(self._graph, setup | self._scene.for_browser(380))

    @property
    @in_turn
    def colors(self) -> Colors:
        """The color of each vertex that has one so far, conflicts and all."""
        return dict(self._history[-1])

    @property
    @in_turn
    def result(self) -> Coloring | None:
        """The coloring, once each vertex has a color and none conflicts; until then None."""
        colors = self.colors
        clashes = any(colors.get(u) == colors[v] for v in colors for u in self._neighbors[v])
        return None if clashes or len(colors) < self._graph.n else Coloring(self._graph, colors)

    @action
    def paint(self, vertex: Hashable, color: int | None) -> None:
        """Give the vertex with this label a color, from 0, or with None take its color away."""
        if vertex not in self._neighbors:
            raise ValueError(f"{vertex!r} is not a vertex of the graph")
        colors = self.colors
        colors.pop(vertex, None)
        if color is not None:
            colors[vertex] = whole("color", color, 0, self._graph.n - 1)
        self._remember(colors)

    @action
    def reset(self) -> None:
        """Take all colors away."""
        self._remember({})

    @action
    def _click(self, vertex: int, color: int | None) -> None:
        label = self._graph.labels[vertex]
        self.paint(label, None if self.colors.get(label) == color else color)

    @action
    def _undo(self) -> None:
        self._history = self._history[:-1] or [{}]

    @action
    def _ask(self) -> None:
        self._asked = True
        self._start(self._trying_to_beat_dsatur())

    def _remember(self, colors: Colors) -> None:
        if colors != self._history[-1]:
            self._history.append(colors)

    def _trying_to_beat_dsatur(self) -> Job:
        deadline = time.monotonic() + _PROOF_SECONDS
        for step in textbook.backtracking_dsatur(self._neighbors):
            if len(step.colors) == self._graph.n and step.k < self._rival.k:
                self._answer = f"Yes: it can be done with {counted(step.k, 'color')}."
                return
            if time.monotonic() > deadline:
                self._answer = f"Unknown: {_PROOF_SECONDS} seconds did not settle it."
                return
            yield 0
        self._answer = "No: a complete search proves that DSATUR's is the best possible."

    def _for_page(self) -> Json:
        list(self._trying_to_beat_dsatur())
        return {"colors": self._scene.by_vertex(self.colors), "answer": self._answer}

    def _describe(self) -> Json:
        return {
            "colors": self._scene.by_vertex(self._history[-1]),
            "undoable": len(self._history) > 1,
            "verdict": "Searching…" if self.running else self._answer if self._asked else "",
        }

    def _draw(self, figure: Figure) -> None:
        colors = self._rival.colors if self._look["peeking"] else self.colors
        self._scene.draw(figure.subplots(), textbook.Step(colors, ""))
