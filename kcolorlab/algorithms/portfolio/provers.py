"""The portfolio's lower bounds. The tree search and SAT may find colorings too."""

from functools import cached_property

import numpy as np

from kcolorlab.algorithms.parts.orders import by_degree
from kcolorlab.algorithms.portfolio.piece import PortfolioMethod
from kcolorlab.core.graph import adjacency
from kcolorlab.kernels.exact.backtracking import explore, new_state
from kcolorlab.kernels.primitives.ledger import new_ledger
from kcolorlab.proofs.bounds.cliques import MOST_FOR_TREE, CliqueSearch, CliqueTree
from kcolorlab.proofs.bounds.reductions import Core
from kcolorlab.proofs.bounds.sat import MAX_CLAUSES, SatQuestion
from kcolorlab.proofs.bounds.towers import TowerSearch, tower_evidence
from kcolorlab.proofs.evidence import Evidence


class Cliques(PortfolioMethod):
    """Tabu search, and after three turns mostly the exhaustive search, which may end both."""

    name = "clique"
    _turns = 0

    @cached_property
    def _search(self) -> CliqueSearch:
        return CliqueSearch(self.piece.graph, self.rng)

    @cached_property
    def _tree(self) -> CliqueTree:
        return CliqueTree(self.piece.graph)

    def run(self, work: int) -> None:
        piece, self.work, self._turns = self.piece, work, self._turns + 1
        if self._turns < 3 or self._turns % 3 == 0 or piece.graph.n > MOST_FOR_TREE:
            self._clique = self._search.run(work, enough=piece.k)
        else:
            self._clique = self._tree.run(work, piece.clique)
            self.exhausted = self._tree.exhausted

    def report(self) -> None:
        if len(self._clique) > len(self.piece.clique):
            self.piece.clique = self._clique
            self.piece.prove(len(self._clique), Evidence.of_clique(self._clique.tolist()))


class Mycielski(PortfolioMethod):
    """Towers of generalized Mycielski cones."""

    name = "mycielski"

    @cached_property
    def _search(self) -> TowerSearch:
        return TowerSearch(self.piece.graph, self.rng)

    def run(self, work: int) -> None:
        # Python holds up the other threads, so the turn is a short one.
        self.work = max(self._search.run(work // 2, bound=self.piece.bound), work)
        self.exhausted = self._search.exhausted

    def report(self) -> None:
        if (tower := self._search.tower) and tower.bound > self.piece.bound:
            self.piece.prove(tower.bound, tower_evidence(tower))


class Tree(PortfolioMethod):
    """Branch and bound from the clique, which starts over when a larger one is found."""

    name = "branch-and-bound"
    _clique_size = -1

    def run(self, work: int) -> None:
        piece, graph = self.piece, adjacency(self.piece.graph, bits=True)
        if len(piece.clique) > self._clique_size:
            n, self._clique_size = piece.graph.n, len(piece.clique)
            self._state = new_state(graph, by_degree(piece.graph), piece.clique)
            self._ledger = new_ledger(n)
        at, self.work = self._ledger.meter, work
        at.best_k = min(piece.k, (piece.question or piece.k) + 1)
        at.work, at.events, at.target = work, 0, piece.question or piece.bound
        self.exhausted = explore(self._ledger, self._state)

    def report(self) -> None:
        at = self._ledger.meter
        if at.events:
            self.piece.offer(self._ledger.best, self.name)
        if self.exhausted:
            text = (
                f"an exhaustive search of {at.iteration:,} nodes finds no {at.best_k - 1}-coloring"
            )
            self.piece.prove(
                int(at.best_k), Evidence(self.name, text, tuple(range(self.piece.graph.n)))
            )


class Sat(PortfolioMethod):
    """Ask whether the bound itself is enough: the smallest formula, and the easiest to refute."""

    name = "sat"
    _question: SatQuestion | None = None
    _asked = (0, 0)

    def run(self, work: int) -> None:
        piece, self.work = self.piece, work
        k = piece.question or piece.bound
        if (k, len(piece.clique)) != self._asked:
            self._asked, self._core = (k, len(piece.clique)), Core(piece.graph, k)
            graph = self._core.graph
            self.exhausted = graph.m * k > MAX_CLAUSES
            self._question = None
            if graph.n and not self.exhausted:
                clique = np.flatnonzero(np.isin(self._core.vertices, piece.clique))
                if len(clique) < len(piece.clique):  # The core has lost a part of it.
                    found = CliqueSearch(graph, self.rng).run(work, enough=len(piece.clique))
                    clique = max(clique, found, key=len)
                self._question = SatQuestion(graph, k, clique)
        if self._question:
            self.work = max(self._question.run(work), work // 10)

    def report(self) -> None:
        question, core = self._question, self._core
        if core.graph.n == 0:
            self.piece.offer(core.extend(core.vertices), "reduction")
        elif question and question.satisfiable:
            self.piece.offer(core.extend(question.colors()), self.name)
        elif question and question.satisfiable is False:
            text = f"a SAT solver refutes a {question.k}-coloring of {core.graph.n:,} vertices"
            self.piece.prove(
                question.k + 1, Evidence(self.name, text, tuple(core.vertices.tolist()))
            )
