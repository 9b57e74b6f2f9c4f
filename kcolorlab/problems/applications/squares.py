"""Sudoku and latin squares, as precoloring."""

from __future__ import annotations

import functools
import itertools
import math
import re
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from kcolorlab import Graph
from kcolorlab.core import require_memory, whole
from kcolorlab.kit import Array
from kcolorlab.problems.applications.units import cover_units
from kcolorlab.problems.assignment import Assignment
from kcolorlab.problems.errors import ImpossibleError
from kcolorlab.problems.limits import Limits
from kcolorlab.problems.variants.demand import Demand, Words, in_conflict
from kcolorlab.problems.variants.feasibility import meet
from kcolorlab.problems.variants.lists import Precoloring, fix
from kcolorlab.search import Job, Steps

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_WORDS = Words("cell", "cells", "number", "must all differ", "solution")
_BLANKS = (".", "_", "*", "?", "", None)


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Square(Assignment):
    """The number in each (row, column), all counted from 1."""

    _given: Array
    _box: tuple[int, int] | None

    @property
    def grid(self) -> Array:
        """The numbers, as an array of rows."""
        return self.colors.reshape(self._given.shape) + 1

    def plot(self, *, ax: Axes | None = None) -> Axes:  # type: ignore[override]
        """Draw the square, with the given numbers in bold."""
        from kcolorlab.problems.pictures import draw_square

        return draw_square(self.grid, self._given > 0, self._box, ax)

    def __str__(self) -> str:
        width = len(str(len(self.palette)))
        return "\n".join(" ".join(f"{number:{width}}" for number in row) for row in self.grid)

    def __repr__(self) -> str:
        return str(self)


def sudoku(
    puzzle: Any,
    *,
    box: tuple[int, int] | None = None,
    seconds: float | None = None,
    iterations: int | None = None,
    seed: int | None = None,
) -> Square:
    """Solve a Sudoku of any size. If it has several solutions, this is one of them.

    `puzzle` is text, or rows of numbers; a blank is 0, a dot or None. `box` is the height and
    width of a box: by default as square as can be, and wider than high.

    >>> sudoku("1... ..2. .3.. ...4")
    1 2 4 3
    3 4 2 1
    4 3 1 2
    2 1 3 4
    """
    limits, given = Limits(seconds, iterations, seed), _grid(puzzle)
    order = len(given)
    if box is None:
        height = max(size for size in range(1, math.isqrt(order) + 1) if order % size == 0)
        if height == 1 < order:
            raise ValueError(f"a grid of {order} by {order} has no boxes; see latin_square")
        box = height, order // height
    if np.shape(box) != (2,) or whole("box", box[0], 1) * whole("box", box[1], 1) != order:
        raise ValueError(f"box must be a height and a width whose product is {order}, not {box}")
    return _complete(given, (int(box[0]), int(box[1])), limits)


def latin_square(
    partial: Any,
    *,
    seconds: float | None = None,
    iterations: int | None = None,
    seed: int | None = None,
) -> Square:
    """Complete a square so that each row and column has each number once.

    `partial` is written as for `sudoku`, or is the order of an empty square.

    >>> latin_square([[1, 0, 0], [0, 3, 0], [0, 0, 0]])
    1 2 3
    2 3 1
    3 1 2
    """
    if isinstance(partial, int | np.integer):
        order = whole("the order", partial, 1, 1000)
        partial = np.zeros((order, order), int)
    limits = Limits(seconds, iterations, seed)
    return _complete(_grid(partial), None, limits)


class _Filling(Precoloring):
    def __init__(self, graph: Graph, fixed: Array, units: Array) -> None:
        super().__init__(graph, {}, range(1, units.shape[1] + 1))
        self.fixed, self.units, self._words = fixed, units, _WORDS

    def _meet(self, job: Job, palette: Sequence[Hashable]) -> Steps:
        demand = Demand.free(self.graph, palette, _WORDS)
        fix(demand, self.fixed)
        return (yield from meet(demand, job, decide=functools.partial(cover_units, self.units)))


def _complete(given: Array, box: tuple[int, int] | None, limits: Limits) -> Square:
    order = len(given)
    cells = np.arange(order**2).reshape(order, order)
    units = [cells, cells.T]
    if box:
        units.append(cells.reshape(-1, box[0], box[0], box[1]).swapaxes(1, 2).reshape(order, order))
    pairs = np.concatenate(units)[:, np.column_stack(np.triu_indices(order, 1))].reshape(-1, 2)
    graph = Graph.from_edges(pairs, labels=itertools.product(range(1, order + 1), repeat=2))
    colors = given.ravel() - 1
    for u, v in graph.edges[in_conflict(graph, colors)][:1]:
        raise ImpossibleError(
            f"the cells {graph.labels[u]} and {graph.labels[v]} must differ, "
            f"and are both given {colors[u] + 1}"
        )
    result = _Filling(graph, colors, np.concatenate(units))._met(limits)
    return Square._of(result, _given=given, _box=box)


def _grid(puzzle: Any) -> Array:
    """Return the square's numbers, with 0 for a blank."""
    if isinstance(puzzle, str):
        cells = _cells_of_text(puzzle)
    else:
        try:
            rows = [_cells_of_row(row) for row in getattr(puzzle, "values", puzzle)]
        except TypeError:
            raise TypeError(f"a puzzle is text or rows of numbers, not {puzzle!r:.60}") from None
        for number, row in enumerate(rows, 1):
            if len(row) != len(rows):
                raise ValueError(
                    f"there are {len(rows)} rows, but row {number} has {len(row)} cells"
                )
        cells = list(itertools.chain(*rows))
    order = math.isqrt(len(cells))
    if not cells or order**2 != len(cells):
        raise ValueError(f"{len(cells)} cells do not make a square; a usual Sudoku has 81")
    require_memory(120 * order**3, f"a square of order {order}")
    numbers = [_number(cell, divmod(place, order), order) for place, cell in enumerate(cells)]
    return np.array(numbers).reshape(order, order)


def _cells_of_row(row: Any) -> list[Any]:
    return _cells_of_text(row) if isinstance(row, str) else list(row)


def _cells_of_text(text: str) -> list[str]:
    """Words are cells if they are short; otherwise each character is one."""
    words = re.sub(r"[-|+=,;\u2500-\u257f]", " ", text).split()
    is_spelled_out = len(words) >= 10 and all(len(word) <= 2 for word in words)
    return words if is_spelled_out else list("".join(words))


def _number(cell: Any, place: tuple[int, int], order: int) -> int:
    if isinstance(cell, str) and cell.isdecimal():
        cell = int(cell)
    elif (
        isinstance(cell, str) and len(cell) == 1 and cell.isascii() and cell.isalpha() and order > 9
    ):
        cell = int(cell, 36)
    elif cell in _BLANKS or (isinstance(cell, float) and math.isnan(cell)):
        return 0
    return whole(f"the cell ({place[0] + 1}, {place[1] + 1})", cell, 0, order)
