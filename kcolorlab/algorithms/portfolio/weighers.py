"""The portfolio's lower bounds from weights and from eigenvalues."""

from abc import abstractmethod
from collections.abc import Sequence
from functools import cached_property, partial
from typing import TYPE_CHECKING

from kcolorlab.algorithms.portfolio.piece import PortfolioMethod
from kcolorlab.core.graph import Graph
from kcolorlab.kernels.local import pricing
from kcolorlab.proofs.bounds import eigenvalue
from kcolorlab.proofs.bounds.heavy_sets import matrix_of
from kcolorlab.proofs.evidence import Evidence
from kcolorlab.proofs.work import Computation, Turn

if TYPE_CHECKING:
    from kcolorlab.proofs.bounds.fractional import FractionalSearch


class Stepwise(PortfolioMethod):
    """Runs a generator of steps, on several threads where a step asks for them."""

    _waiting: Sequence[Turn] = ()  # Tasks that must run before the next step.

    @abstractmethod
    def steps(self) -> Computation[None]: ...

    @cached_property
    def _steps(self) -> Computation[None]:
        return self.steps()

    def tasks(self) -> Sequence[Turn]:
        turns, self._waiting, self.work = self._waiting, (), 0
        self._shared = len(turns)
        return [partial(self._share, turn) for turn in turns] or [self.run]

    def _share(self, turn: Turn, work: int) -> None:
        turn(work)
        self.work = work * self._shared

    def run(self, work: int) -> None:
        while self.work < work and not (self.exhausted or self._waiting):
            self._step()

    def report(self) -> None:
        if self._shared:
            self._step()

    def _step(self) -> None:
        step = next(self._steps, None)
        self.exhausted, self.lanes = step is None, 1
        if isinstance(step, Sequence):
            self._waiting, self.lanes = step, len(step)
        elif step:
            self.work += step


class Fractional(Stepwise):
    """Weights that bound every color class, and an exact cover where they leave little room."""

    name = "fractional"

    @staticmethod
    def suits(graph: Graph) -> bool:
        """The independent sets of a large sparse graph are too many to search."""
        return graph.n <= 200 or (graph.n <= pricing.MAX_VERTICES and graph.density > 0.15)

    @cached_property
    def _search(self) -> "FractionalSearch":
        from kcolorlab.proofs.bounds.fractional import FractionalSearch  # scipy is slow to import.

        piece = self.piece
        return FractionalSearch(piece.graph, piece.colors, piece.bound, self.rng, piece.question)

    def steps(self) -> Computation[None]:
        return self._search.steps()

    def report(self) -> None:
        super().report()
        self.piece.learn(self._search)
        self._search.learn(self.piece)
        self.promise = self._search.promise


class Eigenvalue(Stepwise):
    name, _bound = "eigenvalue", 0

    @staticmethod
    def suits(graph: Graph) -> bool:
        return graph.n <= eigenvalue.MAX_VERTICES

    def steps(self) -> Computation[None]:
        piece = self.piece
        matrix = matrix_of(piece.graph)
        self._bound = yield from eigenvalue.eigenvalue_bound(matrix, piece.bound, piece.k)

    def report(self) -> None:
        if self._bound > self.piece.bound:
            text = f"the least eigenvalue of the graph rules out {self._bound - 1} colors"
            vertices = tuple(range(self.piece.graph.n))
            self.piece.prove(self._bound, Evidence(self.name, text, vertices))
