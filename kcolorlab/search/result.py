"""What a run gives back."""

from __future__ import annotations

import functools
import html
import itertools
import math
from collections.abc import Hashable, Iterable, Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, NamedTuple, cast

from kcolorlab._checks import real
from kcolorlab._files import PathLike, writable
from kcolorlab._words import counted
from kcolorlab.certificates.writing import prove, write
from kcolorlab.coloring import Coloring
from kcolorlab.graph import Graph
from kcolorlab.kernels.arrays import Array
from kcolorlab.kernels.ledger import ABSENT
from kcolorlab.problem import Problem, number_in_words
from kcolorlab.search.algorithm import Algorithm
from kcolorlab.search.budget import Clock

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


Edges = tuple[tuple[Hashable, Hashable], ...]
Cone = tuple[Hashable, tuple[tuple[Hashable, ...], ...]]


class _EdgesOnDemand:
    """Lists a tower's edges when they are first read, since a large clique has millions."""

    def __set__(self, evidence: Evidence, edges: Any) -> None:
        vars(evidence)["edges"] = () if edges is self else edges

    def __get__(self, evidence: Evidence | None, owner: type) -> Any:
        if evidence is None:
            return self
        if evidence.base and not vars(evidence)["edges"]:
            vars(evidence)["edges"] = _tower_edges(evidence.base, evidence.cones)
        return vars(evidence)["edges"]


def _tower_edges(base: Evidence, cones: Sequence[Cone]) -> Edges:
    vertices, edges = list(base.vertices), list(base.edges)
    if base.method == "clique":
        edges = list(itertools.combinations(vertices, 2))
    elif base.method == "odd cycle":
        edges = list(itertools.pairwise(vertices + vertices[:1]))
    for apex, copies in reversed(cones):
        if copies:
            rows, arcs = {row[0]: row for row in copies}, edges + [(v, u) for u, v in edges]
            edges += [edge for u, v in arcs for edge in zip(rows[u], rows[v][1:], strict=False)]
            edges += [(row[-1], apex) for row in copies]
            edges = list({frozenset(edge): edge for edge in edges}.values())  # Copies are shared.
            vertices = list(dict.fromkeys(itertools.chain(*copies)))
        else:
            edges += [(vertex, apex) for vertex in vertices]
        vertices.append(apex)
    return tuple(edges)


@dataclass(frozen=True)
class Evidence:
    """Why a graph needs at least `Result.lower_bound` colors.

    Attributes:
        method: "clique", "odd cycle", "mycielski", "eigenvalue", "branch-and-bound", "sat",
            "fractional", "exact cover" or "integer program".
        text: the argument in words, such as "a clique of 4 vertices".
        vertices: the labels of a subgraph that needs as many colors by itself. Those of a cycle
            go round it.
        edges: the edges of a Mycielski subgraph.
        weights: for the last three methods, a whole number for each of `vertices`.
        heaviest: a weight that no independent set exceeds.
        cones: the tower that a Mycielski subgraph is, from the top cone down. A cone is a pair:
            its apex, and a row for each vertex under the cone, with that vertex and its copies.
            A cone of depth 1 has no rows.
        base: the evidence for the graph under the cones.
    """

    method: str
    text: str
    vertices: tuple[Hashable, ...] = field(default=(), repr=False)
    edges: Edges = field(default=cast(Edges, _EdgesOnDemand()), repr=False)
    weights: tuple[int, ...] = field(default=(), repr=False)
    heaviest: int = field(default=0, repr=False)
    cones: tuple[Cone, ...] = field(default=(), repr=False)
    base: Evidence | None = field(default=None, repr=False)

    @classmethod
    def of_clique(cls, vertices: Sequence[Hashable]) -> Evidence:
        """Return the evidence that these vertices are all neighbors, for `Job.prove`."""
        count = f"{len(vertices)} {'vertex' if len(vertices) == 1 else 'vertices'}"
        return cls("clique", f"a clique of {count}", tuple(vertices))

    def renamed(self, names: Sequence[Hashable]) -> Evidence:
        """Return evidence that names vertices by number with `names[v]` in place of each v."""

        def name(vertices: Sequence[Any]) -> Any:
            return tuple([names[v] for v in vertices])

        return replace(
            self,
            vertices=name(self.vertices),
            edges=() if self.base else tuple(map(name, self.edges)),
            cones=tuple((name([apex])[0], tuple(map(name, rows))) for apex, rows in self.cones),
            base=self.base and self.base.renamed(names),
        )

    def __str__(self) -> str:
        return self.text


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
        writable(path)
        limit, steps = real("seconds", seconds), prove(self)
        fault = f"no certificate could be made for the lower bound of {self.lower_bound}"
        # Python raises KeyboardInterrupt between two steps, and each step is short.
        with (clock := Clock()), closing(steps):
            try:
                while True:
                    next(steps)
                    if clock() >= limit:
                        raise TimeoutError(f"{fault} in {limit:g} seconds ({self.evidence})")
            except StopIteration as end:
                proof = end.value
        if proof is None:
            raise ValueError(f"{fault}: no proof that can be checked was found ({self.evidence})")
        write(self, proof, path)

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
