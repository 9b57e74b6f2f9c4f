"""What a run gives back."""

from __future__ import annotations

import functools
import html
import math
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

from kcolorlab.core.coloring import Coloring
from kcolorlab.core.files import PathLike
from kcolorlab.core.graph import Graph
from kcolorlab.core.problem import Problem, number_in_words
from kcolorlab.core.words import counted
from kcolorlab.kernels.primitives.arrays import Array
from kcolorlab.kernels.primitives.ledger import ABSENT
from kcolorlab.proofs.certificates.writing import save_certificate
from kcolorlab.proofs.evidence import Evidence
from kcolorlab.search.algorithm import Algorithm

if TYPE_CHECKING:
    import pandas


class Event(NamedTuple):
    """A row of the trace."""

    iteration: int
    seconds: float
    k: int
    cost: float
    source: str
    score: int = ABSENT
    conflicts: int = ABSENT
    trying: int = ABSENT
    proximity: int = ABSENT


@dataclass(frozen=True, eq=False)
class Attempt:
    """The assignment with fewest conflicts at a `k` that was not reached. It is no coloring.

    Attributes:
        k: the number of colors that the search tried for.
        conflicts: the number of edges whose ends have the same color.
        colors: the color of each vertex.
    """

    k: int
    conflicts: int
    colors: Array = field(repr=False)


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Result:
    """A verified coloring, and how it was found.

    Attributes:
        problem: what was asked. For a plain graph it is `FewestColors`.
        algorithm: the algorithm, with its parameters.
        coloring: the best coloring found. It reads as a dict from label to color.
        cost: its cost. For a plain graph that is `k`.
        iterations: the iterations done, in the algorithm's own unit.
        seed: the seed that was given or drawn. With `iterations`, it repeats the run.
        reason: why the run stopped: "target", "optimal", "iterations", "stall", "seconds",
            "interrupted", "finished" (the algorithm ended by itself), or "paused" (it can go on).
        seconds: the time spent searching, without that of compiling.
        lower_bound: a cost that no coloring can beat, or minus infinity if none is known.
        evidence: the reason for that bound.
        attempt: how close a search with conflicts came to the k that it failed at, or None.
        details: counts of the algorithm's own, named in its docstring.
        events: the rows of `trace` as named tuples, which are quicker to go through.
    """

    problem: Problem
    algorithm: Algorithm
    coloring: Coloring
    cost: float
    iterations: int
    seconds: float
    seed: int
    reason: str
    lower_bound: Any
    evidence: Evidence
    attempt: Attempt | None
    details: dict[str, Any]
    events: Sequence[Event]

    @property
    def graph(self) -> Graph:
        """The graph that was colored."""
        return self.problem.graph

    @property
    def k(self) -> int:
        """The number of colors."""
        return self.coloring.k

    @property
    def optimal(self) -> bool:
        """Whether it is proved that no coloring costs less."""
        return self.cost <= self.lower_bound

    @property
    def proximity(self) -> int | None:
        """The pairs of vertices that share a color both here and in `graph.hidden`, or None."""
        return None if self.graph.hidden is None else self.coloring.proximity(self.graph.hidden)

    @functools.cached_property
    def trace(self) -> pandas.DataFrame:
        """A row for each time that the algorithm's measure of progress improved.

        The columns are `iteration`, `seconds`, `k` and `cost` (of the best coloring so far) and
        `source` (the reordering or method behind the gain). Where they apply, there are also
        `score` (the measure itself), `conflicts`, `trying` (the k being tried) and `proximity`.
        """
        import pandas

        trace = pandas.DataFrame(list(self.events), columns=Event._fields)
        for column in Event._field_defaults:
            absent = trace[column] == ABSENT
            if absent.all():
                del trace[column]
            elif absent.any():
                trace[column] = trace[column].mask(absent)
        return trace

    def items(self) -> Iterable[tuple[Hashable, int]]:
        """Return each label with its color, which is what networkx's attribute setters ask for."""
        return self.coloring.items()

    def __getitem__(self, label: Hashable) -> int:
        return self.coloring[label]

    __iter__ = None  # Python would otherwise try the labels 0, 1, 2 and so on.

    def save_certificate(self, path: PathLike, *, seconds: float = 60) -> None:
        """Write the coloring and a proof of the lower bound, for `kcolorlab verify` to check.

        A bound that came from a search is proved again, in a form that can be checked. If that
        takes more than `seconds`, it raises TimeoutError. Then, or on Ctrl-C, nothing is written.
        """
        if not self.problem.is_plain:
            name = type(self.problem).__name__
            raise TypeError(f"a certificate proves a number of colors, not the cost of {name}")
        save_certificate(self.graph, self.coloring, self.lower_bound, self.evidence, path, seconds)

    def __str__(self) -> str:
        text = self.problem.in_words(self.cost)
        if self.optimal:
            text += " (optimal)"
        elif self.lower_bound > -math.inf:
            text += f" (at least {number_in_words(self.lower_bound)})"
        if self.problem.measure != "colors":
            text += f", with {counted(self.k, 'color')}"
        if missed := self.attempt:
            conflicts = counted(missed.conflicts, "conflict")
            text += f"; k = {missed.k} was not reached ({conflicts} left)"
        return text

    def __repr__(self) -> str:
        return (
            f"<Result: {self}; {self.algorithm.name}, {self.iterations:,} iterations, "
            f"seed {self.seed}, stopped: {self.reason}>"
        )

    def _repr_html_(self) -> str:
        rows = {
            "graph": repr(self.graph if self.problem.is_plain else self.problem).strip("<>"),
            "algorithm": repr(self.algorithm)[:300],
            "iterations": f"{self.iterations:,}",
            "stopped": self.reason,
            "lower bound": str(self.evidence),
            "seed": str(self.seed),
        }
        cells = "".join(
            f'<tr><th>{name}</th><td style="text-align:left"><code>{html.escape(value)}</code>'
            "</td></tr>"
            for name, value in rows.items()
        )
        return f"<b>{html.escape(str(self))}</b><table>{cells}</table>"
