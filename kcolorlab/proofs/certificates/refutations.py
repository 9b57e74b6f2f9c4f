"""Refuting a k-coloring with a SAT solver, and writing its proof as LRAT."""

import math
import threading
from array import array
from collections.abc import Iterable, Iterator
from concurrent.futures import Future, wait
from typing import Any

import numpy as np

from kcolorlab.core.graph import Graph
from kcolorlab.kernels.exact.lrat import find_hints, new_state
from kcolorlab.kernels.primitives.arrays import NEVER, Array, ints
from kcolorlab.proofs.bounds.cliques import CliqueSearch
from kcolorlab.proofs.bounds.reductions import Core
from kcolorlab.proofs.bounds.sat import most_tied_first
from kcolorlab.proofs.bounds.sat_solver import SatSolver
from kcolorlab.proofs.certificates.checker import Subgraph, formula
from kcolorlab.proofs.work import Serial

ProofJson = dict[str, Any]  # The field "proof" of a certificate.
Derivation = Serial[ProofJson | None]

STEP_WORK = 20_000_000
_SLOWER = 6  # Glucose, writing a proof, than the work that a SatSolver counts.
_WORK_PER_LINE = 10_000
_MOST_CLAUSES = 10_000_000


def as_subgraph(graph: Graph, first: int = 0) -> Subgraph:
    """Return the graph as the checker takes it, with its vertices numbered from `first`."""
    vertices = set(range(first, graph.n + first))
    return Subgraph(vertices, lambda vertex: (graph.neighbors(vertex - first) + first).tolist())


def large_clique(graph: Graph, enough: int, seed: int = 0) -> Serial[Array]:
    """Return a clique of at most `enough` vertices, from a short search that always repeats."""
    search, clique = CliqueSearch(graph, np.random.default_rng(seed)), ints(0)
    left = min(2000 * (graph.n + graph.m), 100 * STEP_WORK)
    while left > 0 and len(clique) < enough:
        clique = search.run(min(left, STEP_WORK), enough=enough)
        left -= STEP_WORK
        yield STEP_WORK
    return clique


def refute(graph: Graph, names: Array, k: int, seed: int = 0, work: float = math.inf) -> Derivation:
    """Prove that k colors are too few, naming vertex v `names[v]`. Return None if we cannot.

    `seed` picks the clique whose colors are fixed, and `work` limits the solver.
    """
    core = Core(graph, k)
    graph, names = core.graph, names[core.vertices]
    clique = yield from large_clique(graph, k + 1, seed)
    if len(clique) > k:
        return {"kind": "clique", "vertices": names[clique].tolist()}
    if graph.n == 0 or graph.m * k > _MOST_CLAUSES:
        return None
    order, clauses = most_tied_first(graph, clique), _Clauses()
    order = np.concatenate([clique, order[~np.isin(order, clique)]])
    given = formula(as_subgraph(graph), order.tolist(), k, len(clique))
    solver = SatSolver(clauses.recorded(given), "glucose4", with_proof=True)
    while solver.satisfiable is None and work > 0:
        work -= (done := (yield from _in_background(solver)))
        yield done
    if solver.satisfiable is not False:
        return None
    lines = yield from _as_lrat(clauses, solver.proof())
    vertices = names[order].tolist()
    return {
        "kind": "refutation",
        "vertices": vertices,
        "k": k,
        "clique": len(clique),
        "lrat": lines,
    }


def refute_with_restarts(graph: Graph, names: Array, k: int) -> Derivation:
    """Try other cliques in turn. With an unlucky one, a proof may take a thousand times longer."""
    for seed in range(1, 40):
        if proof := (yield from refute(graph, names, k, seed, 50 * STEP_WORK * 1.3**seed)):
            return proof
    return None


def _in_background(solver: SatSolver) -> Serial[int]:
    """Take a step on another thread, and return its work.

    Glucose stops only at a restart, which may be seconds away. A caller who will not wait
    leaves the thread to end there.
    """
    step: Future[int] = Future()

    def run() -> None:
        try:
            step.set_result(_SLOWER * solver.run(STEP_WORK // _SLOWER))
        except Exception as error:
            step.set_exception(error)

    threading.Thread(target=run, name="kcolorlab-proof", daemon=True).start()
    while not wait([step], timeout=0.02).done:
        yield 0
    return step.result()


class _Clauses:
    """Many clauses in little memory."""

    def __init__(self) -> None:
        self.starts, self.literals = array("q", [0]), array("i")

    def __len__(self) -> int:
        return len(self.starts) - 1

    def __getitem__(self, number: int) -> list[int]:
        return self.literals[self.starts[number] : self.starts[number + 1]].tolist()

    def add(self, clause: list[int]) -> list[int]:
        self.literals.extend(clause)
        self.starts.append(len(self.literals))
        return clause

    def recorded(self, clauses: Iterable[list[int]]) -> Iterator[list[int]]:
        return map(self.add, clauses)


def _as_lrat(clauses: _Clauses, drat: Iterable[str]) -> Serial[list[str]]:
    """Add the proof's clauses to the formula's, and return the lines that the last one needs."""
    given, numbers, deletions = len(clauses), {}, {}
    for line in drat:
        clause = sorted(map(int, line.removeprefix("d").split()[:-1]))
        key = array("i", clause).tobytes()
        if not line.startswith("d"):
            numbers[key] = len(clauses)
            clauses.add(clause)
        elif key in numbers:  # Heeding a deletion only saves time, so the formula stays whole.
            deletions[numbers.pop(key)] = len(clauses)
        yield _WORK_PER_LINE
    clauses.add([])
    deleted_at, literals = np.full(len(clauses), NEVER), np.array(clauses.literals, np.int32)
    deleted_at[list(deletions)] = list(deletions.values())
    state = new_state(
        np.array(clauses.starts), 2 * abs(literals) + (literals < 0), deleted_at, given
    )
    progress, pieces = state.progress, []
    while not progress.refuted:
        find_hints(state, STEP_WORK)
        if progress.stuck:
            raise RuntimeError("a step of the SAT solver's proof does not follow")
        pieces.append(state.hints[: progress.hints].copy())
        yield STEP_WORK
    hints, ends = np.concatenate(pieces), np.cumsum(state.hint_counts)
    needed, lines = np.arange(len(clauses)) == len(clauses) - 1, []
    for number in range(len(clauses) - 1, given - 1, -1):
        if needed[number]:
            used = hints[ends[number] - state.hint_counts[number] : ends[number]][::-1]
            needed[used] = True
            words = [number + 1, *clauses[number], 0, *(used + 1).tolist(), 0]
            lines.append(" ".join(map(str, words)))
            yield _WORK_PER_LINE
    return lines[::-1]
