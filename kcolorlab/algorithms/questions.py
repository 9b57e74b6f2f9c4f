"""Exact questions, whose answers come with a proof or say that there is none yet."""

import itertools
from collections import deque
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Literal

from kcolorlab.algorithms.parts.declaring import built_in
from kcolorlab.algorithms.parts.starts import start_from_dsatur
from kcolorlab.algorithms.portfolio.algorithm import Components, Portfolio, quick_clique
from kcolorlab.algorithms.portfolio.methods import for_bounds, for_fraction
from kcolorlab.core.checks import whole
from kcolorlab.core.coloring import Coloring
from kcolorlab.core.words import counted
from kcolorlab.proofs.evidence import Evidence, Undecided
from kcolorlab.search import PAUSE, Job, Result, Steps
from kcolorlab.search.run import solve

_ROUNDS_A_TURN = 10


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
    result = solve(graph, "portfolio", seconds=seconds, seed=seed, workers=workers)
    if not result.optimal:
        raise _undecided("chromatic number", result)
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


@built_in("lower-bound")
class BoundsOnly(Portfolio):
    """Run only the lower bounds, on each component in turn that could raise the bound."""

    def _search_core(self, job: Job, components: Components) -> Steps:
        waiting = deque(components.search(part, for_bounds) for part in components.largest_first())
        while waiting:
            search = waiting.popleft()
            for piece in itertools.islice(search, _ROUNDS_A_TURN):
                yield PAUSE
                if piece.k <= job.lower_bound:
                    break
            else:
                waiting.append(search)
        job.offer(components.coloring(), "reduction")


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


@built_in("fractional-number")
class FractionalNumber(Portfolio):
    """End with the fractional chromatic number in `details["fraction"]`, or as optimal.

    The only bounds that it reports are cliques, so an optimal coloring has that many colors too.
    """

    def search(self, job: Job) -> Steps:
        yield from start_from_dsatur(job)
        clique = yield from quick_clique(job)
        yield PAUSE
        # A vertex with fewer neighbors than a clique has vertices fits in a fractional coloring.
        components, highest = Components(job, self, clique), Fraction(0)
        for part in components.largest_first():
            for piece in components.search(part, for_fraction, tree_first=False):
                if (piece.graph.degrees == 2).all():
                    # A cycle: its largest independent set, turned round it, covers it evenly.
                    piece.fraction = Fraction(len(part), len(part) // 2)
                yield PAUSE
                if piece.fraction or piece.k <= max(highest, job.lower_bound):
                    break
            highest = max(highest, piece.fraction or highest)
        job.details["fraction"] = max(highest, Fraction(job.lower_bound))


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
        raise _undecided("fractional chromatic number", result)
    return result.details["fraction"]


def _undecided(number: str, result: Result) -> Undecided:
    span = f"from {result.lower_bound} to {result.k}"
    return Undecided(f"the {number} is {span}; the search stopped before a proof", result)
