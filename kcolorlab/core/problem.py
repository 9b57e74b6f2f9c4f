"""What a search is asked: a graph, its data, a check and a cost."""

from __future__ import annotations

import copy
import math
import numbers
from abc import ABC, abstractmethod
from typing import Any, Self

import numpy as np

from kcolorlab.core.coloring import Coloring, ColoringError, as_colors, check_proper, with_colors
from kcolorlab.core.graph import Graph, as_graph, as_held
from kcolorlab.core.words import counted
from kcolorlab.kernels.constructive.greedy import completed
from kcolorlab.kernels.primitives.arrays import Array


class Problem(ABC):
    """A graph to color at the least cost. Subclass it, and write `cost`.

    Each method gets the colors as an array by vertex number, with colors from 0. They are as the
    search gave them: they are never renumbered, and may have gaps. Keep further data in attributes.

    Attributes:
        graph: the graph, as a `Graph`.
        measure: what messages and figures call the cost.
        swappable: whether a valid coloring stays valid when two classes swap their colors. If so,
            the greedy algorithms take the problem. Its cost may change.
        default_algorithm: what `solve` runs if it is given none: an algorithm, or its name.
        best_known: the least cost published, for a sweep's target and table. No algorithm sees it.

    >>> import kcolorlab as kc
    >>> class Sum(kc.Problem):
    ...     def cost(self, colors):
    ...         return (colors + 1).sum()
    >>> print(kc.solve(Sum([(0, 1), (1, 2), (1, 3)]), iterations=10, seed=1))
    cost 5, with 2 colors
    """

    measure: str = "cost"
    swappable: bool = True
    default_algorithm: Any = "iterated-greedy"
    best_known: float | None = None

    def __init__(self, graph: Any) -> None:
        self.graph = as_graph(graph)

    @abstractmethod
    def cost(self, colors: Array) -> float:
        """Return the cost of colors that have passed `check`. Lower is better."""

    def check(self, colors: Array) -> None:
        """Raise `ColoringError` unless the colors are valid. By default they must be proper.

        To add a rule, call `super().check(colors)` first. A vertex without a color has -1.
        """
        check_proper(self.graph, colors)

    def lower_bound(self) -> float:
        """Return a cost that no valid colors can beat. A search that reaches it is optimal."""
        return -math.inf

    def complete(self, colors: Array) -> Array:
        """Give a color to each vertex that has -1, greedily by default.

        This makes the answer when a search is stopped before it has found one.
        """
        # No vertex needs a color as high as n, so the kernel can take all of those for one.
        low = np.minimum(colors, self.graph.n)
        return np.where(colors < 0, completed(as_held(self.graph), low), colors)

    def class_keys(self, colors: Array) -> Array:
        """Return a number for each class, for iterated greedy to put the lowest first.

        It is best if a greedy pass in that order cannot raise the cost. The default puts the
        largest class first, which never raises the sum of the colors.
        """
        return -np.bincount(colors)

    def verified(self, colors: Any) -> Coloring:
        """Return a list by vertex or a dict by label as a `Coloring`, if it passes `check`."""
        array = as_colors(self.graph, colors)
        verdict: Any = self.check(array)  # type: ignore[func-returns-value]
        if verdict is not None and not verdict:
            raise ColoringError(f"{type(self).__name__}.check returned {verdict}")
        return with_colors(self.graph, array)

    def in_words(self, cost: float) -> str:
        """Return a cost as text, such as "cost 12" or "4 colors"."""
        return f"{self.measure} {number_in_words(cost)}"

    @property
    def is_plain(self) -> bool:
        """Whether this is `FewestColors` itself, the problem that every algorithm takes."""
        return type(self) is FewestColors

    def on(self, graph: Graph) -> Self:
        """Return the problem with the same graph under another name, and without `best_known`."""
        twin = copy.copy(self)
        vars(twin).update(graph=graph, best_known=None)
        return twin

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of {repr(self.graph).strip('<>')}>"


class FewestColors(Problem):
    """The problem that a plain graph stands for. Its colorings are renumbered to leave no gap.

    >>> import kcolorlab as kc
    >>> kc.solve([(0, 1), (1, 2)]).problem
    <FewestColors of Graph: 3 vertices, 2 edges>
    """

    measure = "colors"
    default_algorithm = "portfolio"

    def cost(self, colors: Array) -> float:
        return len(np.unique(colors))

    def lower_bound(self) -> float:
        return 2 if self.graph.m else min(self.graph.n, 1)

    def verified(self, colors: Any) -> Coloring:
        return Coloring(self.graph, colors) if self.is_plain else super().verified(colors)

    def in_words(self, cost: float) -> str:
        return counted(cost, "color")


def as_problem(given: Any) -> Problem:
    """Return a problem as it is, and any kind of graph as the problem of fewest colors."""
    if isinstance(given, type) and issubclass(given, Problem):
        raise TypeError(f"give the problem its graph, as in {given.__name__}(graph)")
    if not isinstance(given, Problem):
        return FewestColors(given)
    if not isinstance(getattr(given, "graph", None), Graph):
        raise TypeError(f"{type(given).__name__}.__init__ must call super().__init__(graph)")
    return given


def cost_of(problem: Problem, coloring: Coloring) -> float:
    """Return the cost of a verified coloring, as an int or a float."""
    if problem.is_plain:
        return coloring.k
    cost = problem.cost(coloring.colors.astype(np.int64))  # A sum in 32 bits would wrap silently.
    if not (isinstance(cost, numbers.Real) and math.isfinite(cost)):
        raise TypeError(
            f"{type(problem).__name__}.cost must return a finite number, not {cost!r}; "
            "to refuse a coloring, raise kc.ColoringError in `check`"
        )
    return plain_number(cost)


def bound_of(problem: Problem) -> float:
    """Return the problem's own lower bound, as an int or a float."""
    bound = problem.lower_bound()
    if not (isinstance(bound, numbers.Real) and float(bound) < math.inf):
        raise TypeError(
            f"{type(problem).__name__}.lower_bound must return a finite number, "
            f"or -math.inf if none is known, not {bound!r}"
        )
    return plain_number(bound)


def plain_number(number: Any) -> float:
    return int(number) if isinstance(number, numbers.Integral) else float(number)


def number_in_words(number: float) -> str:
    return f"{number:,}" if isinstance(number, int) else f"{number:,.10g}"
