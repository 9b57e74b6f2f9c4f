"""The best coloring and the best bound that the methods on one graph know."""

import numpy as np

from kcolorlab.kernels.primitives.arrays import Array
from kcolorlab.proofs.evidence import Evidence


class Incumbent:
    """`source` names the method behind `colors`. `evidence` is None until `bound` has risen."""

    def __init__(self, colors: Array, bound: int, source: str) -> None:
        self.colors, self.k, self.source = colors.copy(), int(colors.max()) + 1, source
        self.bound = bound
        self.evidence: Evidence | None = None

    def offer(self, colors: Array, source: str) -> None:
        used, numbered = np.unique(colors, return_inverse=True)
        if len(used) < self.k:
            self.k, self.colors, self.source = len(used), numbered.astype(np.int32), source

    def prove(self, bound: int, evidence: Evidence | None) -> None:
        if bound > self.bound:
            self.bound, self.evidence = bound, evidence

    def learn(self, other: "Incumbent") -> None:
        self.offer(other.colors, other.source)
        self.prove(other.bound, other.evidence)
