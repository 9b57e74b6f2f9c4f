"""Exact questions, whose answers come with a proof or say that there is none yet."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Literal

from kcolorlab.algorithms import Portfolio
from kcolorlab.algorithms.portfolio.bounds_only import BoundsOnly, FractionalNumber
from kcolorlab.core.checks import whole
from kcolorlab.core.coloring import Coloring
from kcolorlab.core.words import counted
from kcolorlab.proofs.evidence import Evidence, Undecided
from kcolorlab.search import Result
from kcolorlab.search.solver import solve


@dataclass(frozen=True, repr=False)
class Answer:
    """Whether k colors suffice. It is true for yes and false for no; unknown raises instead.

    Attributes:
        k: the number of colors that was asked about.
        result: the run behind the answer, with its best coloring and its bound.
    """

    k: int
    result: Result

    @property
    def status(self) -> Literal["yes", "no", "unknown"]:
        """One of "yes", "no" and "unknown"."""
        if self.result.k <= self.k:
            return "yes"
        return "no" if self.result.lower_bound > self.k else "unknown"

    @property
    def coloring(self) -> Coloring | None:
        """A coloring with at most k colors, if the answer is yes."""
        return self.result.coloring if self.status == "yes" else None

    @property
    def reason(self) -> str:
        """The grounds for the answer in words, such as "a clique of 4 vertices"."""
        result = self.result
        if self.status == "unknown":
            cause = "interrupted" if result.reason == "interrupted" else "out of time"
            return f"{cause}; from {result.lower_bound} to {result.k} colors are needed"
        return f"a coloring with {result.k}" if self.status == "yes" else str(result.evidence)

    def __bool__(self) -> bool:
        if self.status == "unknown":
            message = f"it is unknown whether {self.k} colors suffice ({self.reason}); see .status"
            raise Undecided(message, self.result)
        return self.status == "yes"

    def __repr__(self) -> str:
        return f"{self.status}: {self.reason}"


def is_colorable(
    graph: Any,
    k: int,
    *,
    seconds: float = 10,
    seed: int | None = None,
    workers: int | None = None,
) -> Answer:
    """Decide whether a graph has a coloring with at most k colors.

    >>> import networkx as nx
    >>> is_colorable(nx.complete_graph(4), 3)
    no: a clique of 4 vertices
    """
    k = whole("k", k)
    algorithm = Portfolio(k=max(k, 1))
    return Answer(k, solve(graph, algorithm, seconds=seconds, seed=seed, workers=workers))


def chromatic_number(
    graph: Any, *, seconds: float = 60, seed: int | None = None, workers: int | None = None
) -> int:
    """Return the fewest colors that a graph needs, or raise `Undecided` if that is not proved.

    >>> import networkx as nx
    >>> chromatic_number(nx.petersen_graph())
    3
    """
    result = solve(graph, Portfolio(), seconds=seconds, seed=seed, workers=workers)
    if not result.optimal:
        span = f"from {result.lower_bound} to {result.k}"
        raise Undecided(
            f"the chromatic number is {span}; the search stopped before a proof", result
        )
    return result.k


@dataclass(frozen=True, repr=False)
class LowerBound:
    """A number of colors that a graph is proved to need.

    Attributes:
        result: the run behind the bound. It has the `seed` and the `iterations` that repeat the
            run, and a coloring that had little of the effort.
    """

    result: Result

    @property
    def bound(self) -> int:
        """The number of colors."""
        return self.result.lower_bound

    @property
    def evidence(self) -> Evidence:
        """Why fewer colors will not do."""
        return self.result.evidence

    def __int__(self) -> int:
        return self.bound

    def __repr__(self) -> str:
        return f"at least {counted(self.bound, 'color')}: {self.evidence}"


def lower_bound(
    graph: Any,
    *,
    seconds: float | None = None,
    iterations: int | None = None,
    seed: int | None = None,
    workers: int | None = None,
    progress: bool | None = None,
) -> LowerBound:
    """Prove that a graph needs as many colors as possible. Ctrl-C returns the best bound so far.

    The arguments are those of `solve`. It stops after 10 seconds unless a limit is given, and
    sooner if the bound meets a coloring.

    >>> import networkx as nx
    >>> lower_bound(nx.complete_graph(4))
    at least 4 colors: a clique of 4 vertices
    """
    limits: dict[str, Any] = {"seconds": seconds, "iterations": iterations}
    return LowerBound(
        solve(graph, BoundsOnly(), seed=seed, workers=workers, progress=progress, **limits)
    )


def fractional_chromatic_number(
    graph: Any, *, seconds: float = 60, seed: int | None = None, workers: int | None = None
) -> Fraction:
    """Return the least total of amounts of independent sets that cover each vertex once or more.

    Such a cover, and weights which show that none is less, are checked in exact arithmetic.
    Without both in time it raises `Undecided`.

    >>> import networkx as nx
    >>> fractional_chromatic_number(nx.petersen_graph())
    Fraction(5, 2)
    """
    result = solve(graph, FractionalNumber(), seconds=seconds, seed=seed, workers=workers)
    if result.optimal:
        return Fraction(result.k)
    if "fraction" not in result.details:
        span = f"from {result.lower_bound} to {result.k}"
        raise Undecided(
            f"the fractional chromatic number is {span}; the search stopped before a proof", result
        )
    return result.details["fraction"]
