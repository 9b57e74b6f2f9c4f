"""Deciding k-colorability with a SAT solver, a little at a time."""

import itertools
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import numpy as np

from kcolorlab.core.graph import Graph
from kcolorlab.kernels.primitives.arrays import Array
from kcolorlab.proofs.bounds.cliques import CliqueSearch
from kcolorlab.proofs.bounds.reductions import Core
from kcolorlab.proofs.evidence import Evidence
from kcolorlab.proofs.piece import Piece
from kcolorlab.proofs.work import Serial

_MOST_CLAUSES = 3_000_000
_WORK_PER_CLAUSE = 1500
_WORK_PER_PROPAGATION = 170
_WATCH_SECONDS = 0.02


class SatSolver:
    """A formula that is loaded and solved a little at a time. `satisfiable` is None until then.

    The default solver is MiniSat: it lets other threads run, which CaDiCaL's binding does not,
    and it keeps to a budget of propagations, which Glucose overruns by tenths of a second.
    """

    def __init__(self, clauses: Iterable[list[int]], name: str = "minisat22") -> None:
        from pysat.solvers import Solver

        self._solver, self._clauses = Solver(name=name), iter(clauses)
        self.satisfiable: bool | None = None

    def run(self, work: int) -> int:
        """Work for about `work` nanoseconds, and return the work done."""
        solver = self._solver
        if chunk := list(itertools.islice(self._clauses, work // _WORK_PER_CLAUSE + 1)):
            solver.append_formula(chunk)
            return len(chunk) * _WORK_PER_CLAUSE
        before, allowed = self._propagations(), work // _WORK_PER_PROPAGATION + 1
        solver.prop_budget(allowed)
        with self._watchdog(before + allowed):
            self.satisfiable = solver.solve_limited(expect_interrupt=True)
        return (self._propagations() - before) * _WORK_PER_PROPAGATION

    def model(self) -> Array:
        """Return whether each variable is true, by its number. There is no variable 0."""
        return np.array([0, *self._solver.get_model()]) > 0

    def _propagations(self) -> int:
        return self._solver.accum_stats()["propagations"]

    @contextmanager
    def _watchdog(self, last: int) -> Iterator[None]:
        """Interrupt a solver that is past its budget.

        python-sat reads the budget as a C long into an uninitialized 64-bit number, so on Windows
        it may be any size. Where the budget holds, the solver stops at the same step either way.
        """
        over = threading.Event()

        def watch() -> None:
            while not over.wait(_WATCH_SECONDS):
                if self._propagations() >= last:
                    self._solver.interrupt()

        thread = threading.Thread(target=watch, name="kcolorlab-watchdog", daemon=True)
        thread.start()
        try:
            yield
        finally:
            over.set()
            thread.join()
            self._solver.clear_interrupt()


def search_sat(piece: Piece, rng: np.random.Generator) -> Serial[None]:
    """Ask whether the bound itself is enough: the smallest formula, and the easiest to refute."""
    while True:
        k, known, core = piece.goal, piece.clique, Core(piece.graph, piece.goal)
        graph, clique = core.graph, np.flatnonzero(np.isin(core.vertices, known))
        if not graph.n:
            piece.offer(core.extend(core.vertices), "reduction")
        if not 0 < graph.m * k <= _MOST_CLAUSES:
            return
        if len(clique) < len(known):  # The core has lost a part of it.
            found = CliqueSearch(graph, rng).run(piece.turn_work, enough=len(known))
            clique = max(clique, found, key=len)
        solver = SatSolver(formula(graph, k, clique))
        while piece.goal == k and piece.clique is known:
            work = solver.run(piece.turn_work)
            if solver.satisfiable:
                colors = solver.model()[1 : graph.n * k + 1].reshape(-1, k).argmax(axis=1)
                piece.offer(core.extend(colors))
            elif solver.satisfiable is False:
                text = f"a SAT solver refutes a {k}-coloring of {graph.n:,} vertices"
                piece.prove(k + 1, Evidence("sat", text, tuple(core.vertices.tolist())))
            yield max(work, piece.turn_work)


def formula(graph: Graph, k: int, clique: Array) -> Iterator[list[int]]:
    """Yield clauses for a k-coloring. Variable v·k + c + 1 says that vertex v has color c.

    The clique's colors are fixed, and the other colors must first appear in order.
    """
    yield from coloring_clauses(graph, k, clique[:k])
    yield from _ordering_clauses(graph, k, clique[:k])


def coloring_clauses(graph: Graph, k: int, clique: Array) -> Iterator[list[int]]:
    """Each vertex has a color that no neighbor has, and the clique has the first colors."""
    variables = np.arange(1, graph.n * k + 1).reshape(-1, k)
    allowed = np.ones((graph.n, k), bool)
    for color, vertex in enumerate(clique):
        allowed[vertex] = False
        allowed[graph.neighbors(vertex), color] = False
    allowed[clique, np.arange(len(clique))] = True
    yield from (-variables[~allowed, None]).tolist()
    for vertex in range(graph.n):
        yield variables[vertex].tolist()
        neighbors = graph.neighbors(vertex)
        later = neighbors[neighbors > vertex]
        rows, colors = np.nonzero(allowed[later] & allowed[vertex])
        pairs = np.column_stack([variables[vertex, colors], variables[later[rows], colors]])
        yield from (-pairs).tolist()


def most_tied_first(graph: Graph, clique: Array) -> Array:
    """Order the vertices by their neighbors in the clique, and then by degree."""
    ties = np.zeros(graph.n, int)
    for vertex in clique:
        ties[graph.neighbors(vertex)] += 1
    return np.lexsort((-graph.degrees, -ties))


def _ordering_clauses(graph: Graph, k: int, clique: Array) -> Iterator[list[int]]:
    """A vertex may have a color beyond the clique's only if an earlier one has the color below."""
    variables, order = np.arange(1, graph.n * k + 1).reshape(-1, k), most_tied_first(graph, clique)
    fresh = itertools.count(graph.n * k + 1)
    for color in range(len(clique) + 1, k):
        seen: list[int] = []
        for vertex in order:
            yield [-int(variables[vertex, color]), *seen]
            now = next(fresh)
            yield [-now, int(variables[vertex, color - 1]), *seen]
            seen = [now]
