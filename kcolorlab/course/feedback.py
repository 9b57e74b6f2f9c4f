"""What a checker says."""

import html
from dataclasses import dataclass, field
from typing import Any

from kcolorlab import Graph
from kcolorlab.plot.scene import Scene, picture
from kcolorlab.textbook.step import Colors

_MOST_DRAWN = 20


@dataclass(frozen=True, repr=False)
class Feedback:
    """A verdict on an answer. It is true if the answer is right.

    Attributes:
        correct: whether the answer is right.
        message: what was checked, or what went wrong.
        graph: the smallest graph on which a function failed, if there is one.
        step: the first wrong step of a trace, counted from 1, if there is one.
        colors: the colors that the function was given with `graph`, if any.
        attempted: False if the answer is still the blank that was handed out.
    """

    correct: bool
    message: str
    graph: Graph | None = None
    step: int | None = None
    colors: Colors | None = field(default=None, hash=False)
    attempted: bool = True

    def __bool__(self) -> bool:
        return self.correct

    def __repr__(self) -> str:
        return f"{'Correct' if self.correct else 'Not yet'}. {self.message}"

    def _repr_html_(self) -> str | None:
        if self.graph is None or self.graph.n > _MOST_DRAWN:
            return None
        text = f'<pre style="white-space:pre-wrap">{html.escape(repr(self))}</pre>'
        return text + picture(Scene(self.graph), self.colors or {}, width=220, legend=True)


class WrongAnswer(Exception):
    """Raised inside a checker, with the reason for the student, and perhaps a graph to draw."""

    def __init__(self, message: str, graph: Any = None, colors: Colors | None = None) -> None:
        super().__init__(message)
        self.graph, self.colors = graph, colors


class NoAnswer(WrongAnswer):
    """The answer is still the blank that was handed out."""


def require(condition: Any, reason: str, graph: Any = None, colors: Colors | None = None) -> None:
    """Turn the answer down unless the condition holds. The reason is a clause, as in an error."""
    if not condition:
        raise WrongAnswer(reason, graph, colors)
