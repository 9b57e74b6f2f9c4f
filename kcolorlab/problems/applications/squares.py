"""Sudoku and latin squares, as precoloring."""

import itertools
import math
import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, Unpack

import numpy as np

from kcolorlab import Graph
from kcolorlab.core import require_memory, whole
from kcolorlab.kit import Array, Ledger
from kcolorlab.problems.assignment import Assignment
from kcolorlab.problems.errors import ImpossibleError, Words
from kcolorlab.problems.variant import Allowance, Limits, rounds, searching
from kcolorlab.problems.variants.demand import Demand
from kcolorlab.problems.variants.lists import Precoloring
from kcolorlab.proofs import SatSolver
from kcolorlab.search import Job, Steps

_WORDS = Words("cell", "cells", "number", "must all differ", "solution")
_BLANKS = (".", "_", "*", "?", "", None)
_MOST_CLAUSES = 3_000_000
_WORK_A_ROUND = 17_000_000


class Square(Assignment, picture="square"):
    """The number in each (row, column), all counted from 1.

    `plot` draws the square, with the given numbers in bold.
    """

    @property
    def grid(self) -> Array:
        """The numbers, as an array of rows."""
        return self.colors.reshape(-1, len(self.palette)) + 1

    def __str__(self) -> str:
        width = len(str(len(self.palette)))
        return "\n".join(" ".join(f"{number:{width}}" for number in row) for row in self.grid)

    __repr__ = __str__


@searching
def sudoku(puzzle: Any, *, box: tuple[int, int] | None = None, **limits: Unpack[Limits]) -> Square:
    """Solve a Sudoku of any size. If it has several solutions, this is one of them.

    `puzzle` is text, or rows of numbers; a blank is 0, a dot or None. `box` is the height and
    width of a box: by default as square as can be, and wider than high.

    >>> sudoku("1... ..2. .3.. ...4")
    1 2 4 3
    3 4 2 1
    4 3 1 2
    2 1 3 4
    """
    allowance, given = Allowance(**limits), _grid(puzzle)
    order = len(given)
    if box is None:
        height = max(size for size in range(1, math.isqrt(order) + 1) if order % size == 0)
        if height == 1 < order:
            raise ValueError(f"a grid of {order} by {order} has no boxes; see latin_square")
        box = height, order // height
    if np.shape(box) != (2,) or whole("box", box[0], 1) * whole("box", box[1], 1) != order:
        raise ValueError(f"box must be a height and a width whose product is {order}, not {box}")
    return Square._of(_Filling(given, (int(box[0]), int(box[1])))._met(allowance))


@searching
def latin_square(partial: Any, **limits: Unpack[Limits]) -> Square:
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
    allowance = Allowance(**limits)
    return Square._of(_Filling(_grid(partial), None)._met(allowance))


class _Filling(Precoloring):
    """`units` has the cells of each row, column and box."""

    def __init__(self, given: Array, box: tuple[int, int] | None) -> None:
        order, numbers = len(given), range(1, len(given) + 1)
        cells = np.arange(order**2).reshape(order, order)
        boxes = [cells.reshape(-1, box[0], box[0], box[1]).swapaxes(1, 2)] if box else []
        self.units = np.concatenate([cells, cells.T, *boxes], axis=None).reshape(-1, order)
        pairs = self.units[:, np.column_stack(np.triu_indices(order, 1))].reshape(-1, 2)
        graph = Graph.from_edges(pairs, labels=itertools.product(numbers, repeat=2))
        fixed = {cell: n for cell, n in zip(graph.labels, given.flat, strict=True) if n}
        super().__init__(graph, fixed, numbers)
        self.box, self._words = box, _WORDS

    def _decide(self, demand: Demand, job: Job) -> Steps:
        """Return a SAT solver's answer, or None if the question stays open.

        A unit must hold every number. The edges imply that, but only by counting, which a solver
        is bad at; told so, it settles far larger squares.
        """
        allowed = demand.allowed
        variables = np.cumsum(allowed).reshape(allowed.shape) * allowed
        places = variables[self.units].swapaxes(1, 2).reshape(-1, demand.k)
        groups = np.concatenate([variables, places])
        if (np.count_nonzero(groups, axis=1) ** 2).sum() > 2 * _MOST_CLAUSES:
            return None
        for unit, color in np.argwhere(~allowed[self.units].any(axis=1))[:1]:
            cells = demand.naming(self.units[unit])
            raise ImpossibleError(f"none of the cells {cells} can take {color + 1}")
        solver = SatSolver(_exactly_one(groups), "glucose4")

        def work(ledger: Ledger, _: Array) -> bool:
            ledger.meter.improved_at += 1  # A proof gives no sign of its progress.
            solver.run(_WORK_A_ROUND)
            return solver.satisfiable is not None

        if not (yield from rounds(job, work, size=demand.size)):
            return None
        if not solver.satisfiable:
            raise ImpossibleError("an exhaustive search shows that the givens have no solution")
        return solver.model()[variables].argmax(axis=1)


def _exactly_one(groups: Array) -> Iterator[list[int]]:
    for group in groups:
        choices = group[group > 0].tolist()
        yield choices
        yield from ([-one, -other] for one, other in itertools.combinations(choices, 2))


def _grid(puzzle: Any) -> Array:
    """Return the square's numbers, with 0 for a blank."""
    cells = _cells(puzzle)
    if not isinstance(puzzle, str):
        rows = list(map(_cells, cells))
        for number, row in enumerate(rows, 1):
            if len(row) != len(rows):
                raise ValueError(f"there are {len(rows)} rows, but row {number} has {len(row)}")
        cells = list(itertools.chain(*rows))
    order = math.isqrt(len(cells))
    if not cells or order**2 != len(cells):
        raise ValueError(f"{len(cells)} cells do not make a square; a usual Sudoku has 81")
    require_memory(120 * order**3, f"a square of order {order}")
    numbers = [_number(cell, divmod(place, order), order) for place, cell in enumerate(cells)]
    return np.array(numbers).reshape(order, order)


def _cells(given: Any) -> list[Any]:
    """In a text, words are cells if they are short; otherwise each character is one."""
    if not isinstance(given, Iterable) or isinstance(given, Mapping):
        raise TypeError(f"a puzzle is text or rows of numbers, not {given!r:.60}")
    if not isinstance(given, str):
        return list(getattr(given, "values", given))  # A DataFrame's rows are its values.
    words = re.sub(r"[-|+=,;\u2500-\u257f]", " ", given).split()
    is_spelled_out = len(words) >= 10 and all(len(word) <= 2 for word in words)
    return words if is_spelled_out else list("".join(words))


def _number(cell: Any, place: tuple[int, int], order: int) -> int:
    if isinstance(cell, str) and cell.isdecimal():
        cell = int(cell)
    elif isinstance(cell, str) and re.fullmatch("[A-Za-z]", cell) and order > 9:
        cell = int(cell, 36)
    elif cell in _BLANKS or (isinstance(cell, float) and math.isnan(cell)):
        return 0
    return whole(f"the cell ({place[0] + 1}, {place[1] + 1})", cell, 0, order)
