"""Cells of a table that ask to be typeset in a certain way."""

import functools
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

__all__ = ["Cost", "Numeral", "OutOf", "Tex"]


@functools.total_ordering
@dataclass(frozen=True, repr=False)
class Tex:
    """Pieces of text, each with whether it is LaTeX. No str, since pandas would drop the mark."""

    pieces: tuple[tuple[str, bool], ...]

    def written(self, escape: Callable[[str], str]) -> str:
        return "".join(text if is_latex else escape(text) for text, is_latex in self.pieces)

    def __add__(self, other: Any) -> "Tex":
        if isinstance(other, str):
            return Tex((*self.pieces, (other, False)))
        return Tex(self.pieces + other.pieces) if isinstance(other, Tex) else NotImplemented

    def __radd__(self, other: Any) -> "Tex":
        return Tex(((other, False), *self.pieces)) if isinstance(other, str) else NotImplemented

    def __lt__(self, other: Any) -> bool:
        return str(self) < str(other)

    def __repr__(self) -> str:
        return self.written(str)


class Cost:
    """An algorithm's cost on a graph. A LaTeX table sets the lowest for each graph in bold."""

    graph: Any

    @staticmethod
    def on(graph: Any, cost: float) -> "Cost":
        """Return a number that knows its graph."""
        marked = _WholeCost(cost) if cost % 1 == 0 else _RealCost(cost)
        marked.graph = graph
        return marked


class _WholeCost(int, Cost):
    pass


class _RealCost(float, Cost):
    pass


class Numeral(str):
    """Text that stands for numbers, and so lines up on the right."""


class OutOf(Numeral):
    """A count such as 3/5. CSV gets "3 of 5", which no spreadsheet takes for a date."""
