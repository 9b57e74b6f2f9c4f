"""The portfolio's methods by name, and one of them at work."""

import copy
from collections.abc import Callable, Sequence

import numpy as np

from kcolorlab.algorithms.portfolio import provers, searchers
from kcolorlab.proofs.bounds.cliques import search_cliques
from kcolorlab.proofs.bounds.eigenvalue import search_eigenvalue
from kcolorlab.proofs.bounds.sat import search_sat
from kcolorlab.proofs.bounds.towers import search_towers
from kcolorlab.proofs.piece import Piece
from kcolorlab.proofs.work import Computation, Turn

Method = Callable[[Piece, np.random.Generator], Computation[object]]

# Those that take longest to compile come first.
NAMES: dict[Method, str] = {
    searchers.ejections: "weighted-impasse",
    searchers.tabu_turns: "tabucol",
    searchers.lotteries: "lottery-search",
    searchers.jumps: "jump",
    searchers.fresh_greedy: "iterated-greedy",
    searchers.polish: "iterated-greedy",
    searchers.flat_search: "flat-search",
    searchers.large_sets: "independent-sets",
    searchers.set_packing: "set-packing",
    searchers.evolution: "head",
    search_cliques: "clique",
    search_towers: "mycielski",
    provers.search_tree: "branch-and-bound",
    search_sat: "sat",
    provers.search_weights: "fractional",
    provers.search_fraction: "fractional",
    search_eigenvalue: "eigenvalue",
}


class Worker:
    """Runs a method on a copy of the piece, so that a round's threads share nothing."""

    def __init__(self, method: Method, piece: Piece, rng: np.random.Generator) -> None:
        self._shared, self.piece = piece, copy.copy(piece)
        self.piece.method = NAMES[method]
        self._steps = method(self.piece, rng)
        self._asked: Sequence[Turn] = ()  # Tasks that must run before the method's next step.
        self.work, self.exhausted = 0, False  # The work is that of the latest turn.

    @property
    def lanes(self) -> int:
        """The threads that its next turn can use."""
        return len(self._asked) or 1

    def tasks(self) -> Sequence[Turn]:
        """Begin a turn, and return what it does. Any thread may run each task."""
        self.piece.learn(self._shared)
        self.work = len(self._asked) * self.piece.turn_work
        self._is_spread = bool(self._asked)
        return self._asked or [self._run]

    def report(self) -> None:
        """End the turn, and hand in its findings."""
        if self._is_spread:
            self._step()
        self._shared.learn(self.piece)

    def _run(self, work: int) -> None:
        while self.work < work and not (self.exhausted or self._asked or self.piece.is_settled):
            self._step()

    def _step(self) -> None:
        step = next(self._steps, None)
        self._asked = step if isinstance(step, Sequence) else ()
        self.exhausted = step is None
        if step and not isinstance(step, Sequence):
            self.work += step
