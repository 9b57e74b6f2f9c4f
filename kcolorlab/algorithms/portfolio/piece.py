"""The part of a graph that the portfolio is working on, and what its methods have in common."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import ClassVar

import numpy as np

from kcolorlab.algorithms.parts.rounds import Turn
from kcolorlab.core.graph import Graph
from kcolorlab.kernels.primitives.arrays import Array
from kcolorlab.proofs.evidence import Evidence


@dataclass
class Piece:
    """Methods read a piece during a round, and change it only in their reports."""

    graph: Graph
    vertices: Array  # Their numbers in the whole graph.
    colors: Array
    bound: int  # For the whole graph.
    clique: Array
    question: int | None = None  # The one k to decide, if any.
    source: str = "reduction"
    evidence: Evidence | None = None
    fraction: Fraction | None = None  # Its fractional chromatic number, if that was sought.

    def __post_init__(self) -> None:
        self.colors = self.colors.copy()
        self.k = int(self.colors.max()) + 1

    def offer(self, colors: Array, source: str) -> None:
        used, numbered = np.unique(colors, return_inverse=True)
        if len(used) < self.k:
            self.k, self.colors, self.source = len(used), numbered.astype(np.int32), source

    def prove(self, bound: int, evidence: Evidence) -> None:
        if bound > self.bound:
            self.bound, self.evidence = bound, evidence


class Method(ABC):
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
