"""What the variants of coloring give back."""

from __future__ import annotations

import functools
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Self, dataclass_transform

from kcolorlab import Graph, Result
from kcolorlab.core import ColorsByLabel, counted
from kcolorlab.kit import UNCOLORED, Array
from kcolorlab.problems.arrays import in_conflict
from kcolorlab.problems.inputs import either_way_round

if TYPE_CHECKING:
    import pandas
    from matplotlib.axes import Axes

_FROM_RESULT = ("k", "seed", "cost", "lower_bound")


@dataclass_transform(kw_only_default=True, eq_default=False, frozen_default=True)
@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Assignment(ColorsByLabel[Hashable]):
    """A verified answer. It reads as a dict from each label to its color, or to None.

    Attributes:
        result: the run behind the answer. Its colors are places in `palette`.
        k: the number of colors in use.
        seed: the seed that was given or drawn.
        palette: the colors that could be used, under the user's names.
        measure: what the function that made this keeps low, such as "colors" or "moves".
        cost: how much of that there is.
        lower_bound: a cost that is proved necessary.
    """

    palette: tuple[Hashable, ...]
    measure: str
    cost: float
    lower_bound: float
    result: Result
    k: int
    seed: int
    _picture = "vertices"

    def __init_subclass__(cls, picture: str | None = None) -> None:
        """A subclass declares its further members. `picture` names a function of `pictures`."""
        dataclass(cls, frozen=True, kw_only=True, eq=False, repr=False)
        cls._picture = picture or cls._picture

    @classmethod
    def _of(cls, result: Result, palette: Sequence[Hashable] | None = None, **more: Any) -> Self:
        """Read a result. `more` holds a subclass's members, and any that differ from the run's."""
        problem, used = result.problem, range(result.coloring.colors.max(initial=-1) + 1)
        palette = tuple(palette or getattr(problem, "palette", None) or used)
        run = {name: getattr(result, name) for name in _FROM_RESULT}
        run["measure"] = problem.measure
        return cls(result=result, palette=palette, **run | more)

    @property
    def graph(self) -> Graph:
        """The graph that was colored."""
        return self.result.graph

    @property
    def labels(self) -> Sequence[Hashable]:
        """The label of each vertex."""
        return self.result.graph.labels

    @property
    def colors(self) -> Array:
        """The place in `palette` of each vertex's color, or -1."""
        return self.result.coloring.colors

    @property
    def reason(self) -> str:
        """Why it ended: "optimal", "stall", "iterations", "seconds", "interrupted", "finished"."""
        ended = "finished" if self.result.reason in ("optimal", "target") else self.result.reason
        return "optimal" if self.optimal else ended

    @property
    def trace(self) -> pandas.DataFrame:
        """A row for each time that the cost fell, as in `Result.trace`."""
        return self.result.trace

    @property
    def optimal(self) -> bool:
        """Whether it is proved that no answer costs less."""
        return self.cost <= self.lower_bound

    @property
    def conflicts(self) -> list[tuple[Hashable, Hashable]]:
        """The edges within a class. Only a search for the least conflict leaves any."""
        labels, edges = self.graph.labels, self.graph.edges[in_conflict(self.graph, self.colors)]
        return [(labels[u], labels[v]) for u, v in edges.tolist()]

    @property
    def uncolored(self) -> list[Hashable]:
        """The labels without a color. Only a search for the least uncolored leaves any."""
        return [label for label, color in self.to_dict().items() if color is None]

    def classes(self) -> dict[Hashable, list[Hashable]]:
        """Return the labels that have each color of the palette."""
        classes: dict[Hashable, list[Hashable]] = {color: [] for color in self.palette}
        for label, color in zip(self.labels, self.colors.tolist(), strict=True):
            if color != UNCOLORED:
                classes[self.palette[color]].append(label)
        return classes

    def plot(self, *, ax: Axes | None = None, **options: Any) -> Axes:
        """Draw the answer. Where that shows a graph, the options are those of `kc.plot.draw`.

        Named colors get a key, and a name such as "red" or "blue" gets that hue.
        """
        from kcolorlab.problems import pictures

        return getattr(pictures, f"draw_{self._picture}")(self, ax, **options)

    @functools.cached_property
    def _by_label(self) -> dict[Hashable, Hashable]:
        return either_way_round(self.result.graph, self.to_dict())

    @property
    def _proof(self) -> str:
        bound = f"at least {shown(self.lower_bound)}" if self.lower_bound else "not proved least"
        return "optimal" if self.optimal else bound

    def __str__(self) -> str:
        cost = "" if self.measure == "colors" else f", {self.measure}: {shown(self.cost)}"
        proof = "" if self.measure == "unmet demands" else f"{cost} ({self._proof})"
        return counted(self.k, "color") + proof

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self}>"


def shown(cost: float) -> str:
    return f"{cost:,}" if isinstance(cost, int) and cost < 10**16 else f"{float(cost):,.6g}"
