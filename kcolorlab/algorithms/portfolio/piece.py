"""The part of a graph that the portfolio is working on, and what its methods have in common."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from fractions import Fraction
from typing import ClassVar

import numpy as np

from kcolorlab.core.graph import Graph
from kcolorlab.kernels.primitives.arrays import Array
from kcolorlab.proofs.incumbent import Incumbent
from kcolorlab.proofs.work import Turn


class Piece(Incumbent):
    """Methods read a piece during a round, and change it only in their reports."""

    fraction: Fraction | None = None  # Its fractional chromatic number, if that was sought.

    def __init__(
        self,
        graph: Graph,
        vertices: Array,  # Their numbers in the whole graph.
        colors: Array,
        bound: int,  # For the whole graph.
        clique: Array,
        question: int | None = None,  # The one k to decide, if any.
    ) -> None:
        super().__init__(colors, bound, "reduction")
        self.graph, self.vertices, self.clique, self.question = graph, vertices, clique, question


class PortfolioMethod(ABC):
    """A search or a bound. `work` is what its last turn took."""

    name: ClassVar[str]
    lanes = 1  # The threads that its next turn can use.
    promise = 1.0  # Multiplies its weight and its patience, while it expects to end the search.
    exhausted = False

    def __init__(self, piece: Piece, rng: np.random.Generator) -> None:
        self.piece, self.rng, self.work = piece, rng, 0

    def tasks(self) -> Sequence[Turn]:
        return [self.run]

    def run(self, work: int) -> None:
        """Take a turn, on any thread. A method with `tasks` of its own needs none."""
        raise NotImplementedError

    @abstractmethod
    def report(self) -> None:
        """Hand the turn's findings to the piece."""
