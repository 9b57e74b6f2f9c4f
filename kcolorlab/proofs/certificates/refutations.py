"""Refuting a k-coloring with a SAT solver, and writing its proof as LRAT."""

import bisect
import itertools
import math
import tempfile
from collections.abc import Iterable
from typing import IO, Any

import numpy as np

from kcolorlab.core.graph import Graph
from kcolorlab.kernels.primitives.arrays import Array, ints
from kcolorlab.proofs.bounds.cliques import CliqueSearch
from kcolorlab.proofs.bounds.reductions import Core
from kcolorlab.proofs.bounds.sat import most_tied_first
from kcolorlab.proofs.certificates.checker import Subgraph, formula, lower_bound
from kcolorlab.proofs.work import Serial

ProofJson = dict[str, Any]  # The field "proof" of a certificate.
Derivation = Serial[ProofJson | None]

STEP_WORK = 20_000_000
_WORK_PER_PROPAGATION = 500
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
    order = most_tied_first(graph, clique)
    order = np.concatenate([clique, order[~np.isin(order, clique)]])
    lines = yield from _lrat(formula(as_subgraph(graph), order.tolist(), k, len(clique)), work)
    if lines is None:
        return None
    proof = {"kind": "refutation", "k": k, "clique": len(clique), "lrat": lines}
    # The solver reports no failed write, and promises no numbering of its clauses.
    lower_bound(as_subgraph(graph), proof | {"vertices": order.tolist()})
    return proof | {"vertices": names[order].tolist()}


def refute_with_restarts(graph: Graph, names: Array, k: int) -> Derivation:
    """Try other cliques in turn. With an unlucky one, a proof may take a thousand times longer."""
    for seed in range(1, 40):
        if proof := (yield from refute(graph, names, k, seed, 50 * STEP_WORK * 1.3**seed)):
            return proof
    return None


def _lrat(clauses: Iterable[list[int]], work: float) -> Serial[list[str] | None]:
    """Return the lines that refute the clauses, or None if CaDiCaL finds none within the work."""
    # python-sat's own class turns the proof on before any option, and takes over Ctrl-C.
    import pysolvers
    from pysat.solvers import Cadical195

    with tempfile.TemporaryFile() as file, Cadical195() as solver:
        # The last two would make some steps take seconds, and CaDiCaL holds up Python meanwhile.
        solver.configure({"lrat": 1, "binary": 0, "lucky": 0, "inprocessing": 0})
        stream = pysolvers.cadical195_tracepr(solver.cadical, file)
        solver.prfile, given, spent, status = file, 0, 0, 0
        for clause in clauses:
            solver.add_clause(clause)
            given += 1
            yield _WORK_PER_LINE // 5
        while not status and spent < work:
            solver.conf_budget(min(10**8 // given + 50, 1000))
            status = pysolvers.cadical195_solve_lim(solver.cadical, [], False)
            before, spent = spent, _WORK_PER_PROPAGATION * solver.accum_stats()["propagations"]
            yield spent - before
        pysolvers.flushpr(stream)
        return (yield from _needed_lines(file, given)) if status < 0 else None


def _needed_lines(file: IO[bytes], given: int) -> Serial[list[str]]:
    """Return the lines that the empty clause rests on, with the given clauses numbered first.

    CaDiCaL numbers clauses as they come, and derives some before it has been given all.
    """
    starts, start = {}, file.seek(0)
    for line in itertools.takewhile(lambda line: line.endswith(b"\n"), file):
        name, first, _ = line.split(maxsplit=2)
        if first != b"d":
            starts[int(name)] = start
        if first == b"0":
            break
        start += len(line)
        yield _WORK_PER_LINE // 10
    else:
        raise OSError(f"the SAT solver's proof is cut off; is {tempfile.gettempdir()} full?")
    derived = list(starts)

    def renumbered(number: int) -> int:
        before = bisect.bisect_left(derived, number)
        return given + before + 1 if number in starts else number - before

    needed, lines = {derived[-1]}, []
    for number in reversed(derived):
        if number not in needed:
            continue
        file.seek(starts[number])
        _, *words, _ = map(int, file.readline().split())
        clause, hints = words[: words.index(0)], words[words.index(0) + 1 :]
        needed.update(hints)
        words = [renumbered(number), *clause, 0, *map(renumbered, hints), 0]
        lines.append(" ".join(map(str, words)))
        yield _WORK_PER_LINE
    return lines[::-1]
