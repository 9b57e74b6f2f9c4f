"""The coloring problem as a file for other people's solvers."""

import itertools
import textwrap
from collections.abc import Iterable, Iterator
from typing import Any

from kcolorlab.core.checks import whole
from kcolorlab.core.files import PathLike, atomic
from kcolorlab.core.graph import Graph, as_graph
from kcolorlab.kernels.primitives.arrays import ints
from kcolorlab.proofs.bounds.reductions import enough_colors
from kcolorlab.proofs.bounds.sat import coloring_clauses, formula
from kcolorlab.proofs.certificates.refutations import large_clique
from kcolorlab.proofs.work import finished

_MOST_VARIABLES = 2**30  # Solvers number them in 32 bits, and the order of colors doubles them.


def to_cnf(graph: Any, k: int, path: PathLike, *, break_symmetry: bool = True) -> None:
    """Write a DIMACS CNF formula that is satisfiable just if the graph has a k-coloring.

    Variable v·k + c + 1 says that vertex v may have color c, both counted from 0. In a model,
    any one true color for each vertex gives a coloring. `break_symmetry` fixes the colors of a
    clique and the order of the others; turn it off before you add clauses about given colors.
    """
    graph = as_graph(graph)
    k = whole("k", k, 1, _MOST_VARIABLES // max(graph.n, 1))
    clique = finished(large_clique(graph, k)) if break_symmetry else ints(0)
    clauses = formula if break_symmetry else coloring_clauses
    variables, count = graph.n * k, 0
    for clause in clauses(graph, k, clique):  # They may be too many to keep until they are counted.
        variables, count = max(variables, -clause[0]), count + 1
    with atomic(path) as scratch, open(scratch, "w", encoding="ascii", newline="\n") as file:
        file.write(f"c Can {graph.n} vertices with {graph.m} edges have {k} colors?\n")
        file.write(f"c Variable {k} * v + c + 1: vertex v has color c, both counted from 0.\n")
        if break_symmetry:
            file.write("c A clique's colors are fixed, and the others appear in order.\n")
        file.write(f"p cnf {variables} {count}\n")
        file.writelines(f"{' '.join(map(str, each))} 0\n" for each in clauses(graph, k, clique))


def to_lp(graph: Any, path: PathLike, *, break_symmetry: bool = True) -> None:
    """Write an integer program, in CPLEX's LP format, whose minimum is the chromatic number.

    `x_v_c` is 1 if vertex v has color c, both counted from 0, and `y_c` if color c is used. It
    offers as many colors as a greedy coloring takes. `break_symmetry` fixes the colors of a
    clique, and uses the lowest colors first.
    """
    graph = as_graph(graph)
    lines = _program(graph, enough_colors(graph), break_symmetry)
    with atomic(path) as scratch, open(scratch, "w", encoding="ascii", newline="\n") as file:
        file.writelines(f"{line}\n" for line in lines)


def _program(graph: Graph, k: int, break_symmetry: bool) -> Iterator[str]:
    vertices, colors = range(graph.n), range(k)
    yield f"\\ The chromatic number of a graph with {graph.n} vertices and {graph.m} edges."
    yield "\\ x_v_c: vertex v has color c, both counted from 0. y_c: color c is used."
    yield f"Minimize\n colors: {_sum(f'y_{c}' for c in colors)}\nSubject To"
    yield f" some_colors: {_sum(f'y_{c}' for c in colors)} >= {min(graph.n, 1)}"
    for v in vertices:
        yield f" vertex_{v}: {_sum(f'x_{v}_{c}' for c in colors)} = 1"
        neighbors = graph.neighbors(v)
        if not len(neighbors):
            yield from (f" lone_{v}_{c}: x_{v}_{c} - y_{c} <= 0" for c in colors)
        for u, c in itertools.product(neighbors[neighbors < v].tolist(), colors):
            yield f" edge_{u}_{v}_{c}: x_{u}_{c} + x_{v}_{c} - y_{c} <= 0"
    if break_symmetry:
        clique = finished(large_clique(graph, k))
        yield from (f" clique_{c}: x_{v}_{c} = 1" for c, v in enumerate(clique))
        yield from (f" order_{c}: y_{c} - y_{c - 1} <= 0" for c in colors[1:])
    yield "Binary"
    yield from (f" x_{v}_{c}" for v in vertices for c in colors)
    yield from (f" y_{c}" for c in colors)
    yield "End"


def _sum(terms: Iterable[str]) -> str:
    """Join terms over several lines, since some readers limit a line's length."""
    return "\n   ".join(textwrap.wrap(" + ".join(terms)))
