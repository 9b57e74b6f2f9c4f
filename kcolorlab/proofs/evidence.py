"""The reason for a lower bound, and the error for a question that no proof has settled."""

from __future__ import annotations

import itertools
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, cast

Edges = tuple[tuple[Hashable, Hashable], ...]
Cone = tuple[Hashable, tuple[tuple[Hashable, ...], ...]]


def _tower_edges(tower: Evidence) -> Edges:
    if not (base := tower.base):
        return ()
    vertices, edges = list(base.vertices), list(base.edges)
    if base.method == "clique":
        edges = list(itertools.combinations(vertices, 2))
    elif base.method == "odd cycle":
        edges = list(itertools.pairwise(vertices + vertices[:1]))
    for apex, copies in reversed(tower.cones):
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


def _as_tuples(value: Any) -> Any:
    return tuple(map(_as_tuples, value)) if isinstance(value, list) else value


@dataclass(frozen=True)
class Evidence:
    """Why no coloring beats `Result.lower_bound`.

    Attributes:
        method: "clique", "odd cycle", "mycielski", "eigenvalue", "branch-and-bound", "sat",
            "fractional", "exact cover" or "integer program". For a `Problem`'s cost it may also
            be "problem", which stands for its own `lower_bound`, "cliques" or "none".
        text: the argument in words, such as "a clique of 4 vertices".
        vertices: the labels of a subgraph that needs as many colors by itself. Those of a cycle
            go round it.
        edges: the edges of a Mycielski subgraph.
        weights: for "fractional" and the two after it, a whole number for each of `vertices`.
        heaviest: a weight that no independent set exceeds.
        cones: the tower that a Mycielski subgraph is, from the top cone down. A cone is a pair:
            its apex, and a row for each vertex under the cone, with that vertex and its copies.
            A cone of depth 1 has no rows.
        base: the evidence for the graph under the cones.
    """

    method: str
    text: str
    vertices: tuple[Hashable, ...] = field(default=(), repr=False)
    edges: Edges = field(default=cast(Edges, cached_property(_tower_edges)), repr=False)
    weights: tuple[int, ...] = field(default=(), repr=False)
    heaviest: int = field(default=0, repr=False)
    cones: tuple[Cone, ...] = field(default=(), repr=False)
    base: Evidence | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        if self.base or isinstance(self.edges, cached_property):
            del vars(self)["edges"]  # They are listed when read, since a large clique has millions.

    @classmethod
    def of_clique(cls, vertices: Sequence[Hashable]) -> Evidence:
        """Return the evidence that these vertices are all neighbors, for `Job.prove`."""
        count = f"{len(vertices)} {'vertex' if len(vertices) == 1 else 'vertices'}"
        return cls("clique", f"a clique of {count}", tuple(vertices))

    @classmethod
    def of_cycle(cls, vertices: Sequence[Hashable]) -> Evidence:
        """Return the evidence that these vertices, in order, go round an odd cycle."""
        return cls("odd cycle", f"a cycle of {len(vertices):,} vertices", tuple(vertices))

    def to_dict(self) -> dict[str, Any]:
        """Return the fields that are set, fit for JSON if the vertices are numbers or text."""
        own = {"edges": (), "base": self.base.to_dict()} if self.base else {}
        return {
            name: value for name, value in (vars(self) | own).items() if value or name == "text"
        }

    @classmethod
    def from_dict(cls, fields: Mapping[str, Any]) -> Evidence:
        """Return the evidence that `to_dict` gave, even after JSON has made its tuples lists."""
        given = {name: _as_tuples(value) for name, value in fields.items()}
        if given.get("base"):
            given["base"] = cls.from_dict(given["base"])
        return cls(**given)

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


def exhaustion(k: int, vertices: Sequence[Hashable], nodes: int = 0) -> Evidence:
    search = f"an exhaustive search of {nodes:,} nodes" if nodes else "an exhaustive search"
    return Evidence("branch-and-bound", f"{search} finds no {k - 1}-coloring", tuple(vertices))


class Undecided(TimeoutError):
    """The search stopped without a proof either way.

    Attributes:
        result: the best coloring and the bound that were found; None for the variants in
            `kc.problems`.
    """

    def __init__(self, message: str, result: Any = None) -> None:
        super().__init__(message)
        self.result = result
