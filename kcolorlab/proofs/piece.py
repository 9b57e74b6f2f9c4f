"""A graph that several methods work on, with the best that they have found."""

from fractions import Fraction

import numpy as np

from kcolorlab.core.graph import Graph
from kcolorlab.kernels.primitives.arrays import NEVER, Array
from kcolorlab.proofs.evidence import Evidence


class Piece:
    """A method is a generator `method(piece, rng)`, which improves a piece and yields its work.

    Each method has a copy of the piece to itself, which may `learn` more at any yield.
    """

    turn_work = 8_000_000  # Once a method has done so much, it is another's turn.
    method = "reduction"  # The name of the method that has this copy.
    promise = 1.0  # How many times its usual share of work that method deserves.
    fraction: Fraction | None = None  # The fractional chromatic number, if that was sought.
    evidence: Evidence | None = None  # For `bound`, if that was proved on this piece.

    def __init__(
        self,
        graph: Graph,
        colors: Array,
        bound: int,  # It may come from another piece of the whole graph.
        clique: Array,
        question: int | None = None,  # The one k to decide, if any.
    ) -> None:
        self.graph, self.bound, self.clique, self.question = graph, bound, clique, question
        self.colors, self.k, self.source = colors, int(colors.max()) + 1, self.method

    @property
    def goal(self) -> int:
        """The number of colors that is few enough."""
        return self.question or self.bound

    @property
    def enough(self) -> int:
        """The bound that is high enough."""
        return min(self.k, (self.question or NEVER) + 1)

    @property
    def is_settled(self) -> bool:
        return self.k <= self.goal or self.bound >= self.enough

    def offer(self, colors: Array, source: str | None = None) -> None:
        used, numbered = np.unique(colors, return_inverse=True)
        if len(used) < self.k:
            self.k, self.colors = len(used), numbered.astype(np.int32)
            self.source = source or self.method

    def prove(self, bound: int, evidence: Evidence | None) -> None:
        if bound > self.bound:
            self.bound, self.evidence = bound, evidence

    def offer_clique(self, clique: Array) -> None:
        if len(clique) > len(self.clique):
            self.clique = clique
            self.prove(len(clique), Evidence.of_clique(clique.tolist()))

    def learn(self, other: "Piece") -> None:
        if other.k < self.k:
            self.k, self.colors, self.source = other.k, other.colors, other.source
        self.prove(other.bound, other.evidence)
        self.offer_clique(other.clique)
        self.fraction = self.fraction or other.fraction
