"""The default beside each of our other algorithms, in the same time, on many kinds of graph.

python benchmarks/families.py [--seconds 10] [--sizes 200 1000 5000] [--families ...] [--rivals ...]

The default is behind if it has more than one color, and more than 1%, above the best of the others.
Where it proves its coloring optimal, the others are not run.
"""

import argparse
import itertools
import math
from collections.abc import Callable

import networkx as nx
import numpy as np
from _peers import header, row

import kcolorlab as kc

make = kc.generators


def of_matrix(matrix: np.ndarray) -> kc.Graph:
    return kc.Graph.from_edges(np.argwhere(np.triu(matrix, 1)), len(matrix))


def crossing(n: int) -> kc.Graph:
    """Segments between n / 10 random points, joined where they cross."""
    rng = np.random.default_rng(1)
    points = rng.random(n // 10 + 20) + 1j * rng.random(n // 10 + 20)
    pairs = np.transpose(np.triu_indices(len(points), 1))
    one, other = rng.choice(pairs, n, replace=False).T
    along = points[other] - points[one]
    sides = np.sign(((points - points[one, None]) / along[:, None]).imag).astype(np.int8)
    sides[np.arange(n), one] = sides[np.arange(n), other] = 0
    straddles = sides[:, one] * sides[:, other] < 0
    return of_matrix(straddles & straddles.T)


def pauli(n: int) -> kc.Graph:
    """The Jordan-Wigner strings of random two-electron terms, joined where they anticommute."""
    rng, qubits, strings = np.random.default_rng(1), round(2.8 * n**0.25), set[tuple[int, int]]()
    while len(strings) < n:
        flips = phases = 0
        for mode in rng.integers(0, qubits, 4).tolist():
            flips, phases = flips ^ 1 << mode, phases ^ (1 << mode) - 1
        ones = [1 << qubit for qubit in range(qubits) if flips >> qubit & 1]
        for count in (0, 2, 4):
            strings |= {(flips, phases ^ sum(ys)) for ys in itertools.combinations(ones, count)}
    bits = np.array(sorted(strings))[:, :, None] >> np.arange(qubits) & 1
    overlaps = bits[:, 0].astype(np.float32) @ bits[:, 1].T.astype(np.float32)
    return of_matrix((overlaps + overlaps.T) % 2 > 0)


def conflicts(n: int) -> kc.Graph:
    """Exams that share a student, who takes five. Some exams are far more popular than others."""
    rng, popularity = np.random.default_rng(1), 1 / (np.arange(n) + n / 20)
    taken = rng.choice(n, (8 * n, 5), p=popularity / popularity.sum())
    pairs = np.concatenate([taken[:, pair] for pair in itertools.combinations(range(5), 2)])
    return kc.Graph.from_edges(pairs[pairs[:, 0] != pairs[:, 1]], n)


FAMILIES: dict[str, Callable[[int], kc.Graph]] = {
    "sparse": lambda n: make.gnp(n, 16 / n, seed=1),
    "random-0.1": lambda n: make.gnp(n, 0.1, seed=1),
    "random-0.5": lambda n: make.gnp(n, 0.5, seed=1),
    "random-0.9": lambda n: make.gnp(n, 0.9, seed=1),
    "equipartite": lambda n: make.equipartite(n, 0.5, round(n**0.58), seed=1),
    "flat": lambda n: make.flat(n, 0.5, round(n**0.58), seed=1),
    "geometric": lambda n: make.geometric(n, 0.3, seed=1),
    "geometric-complement": lambda n: make.geometric_complement(n, 0.15, seed=1),
    "queen": lambda n: make.queen(math.isqrt(n)),
    "power-law": lambda n: kc.Graph.from_networkx(nx.barabasi_albert_graph(n, 30, seed=1)),
    "exams": conflicts,
    "crossing": crossing,
    "pauli": pauli,
}


def colors_of(graph: kc.Graph, rival: str, seconds: float) -> float:
    try:
        return kc.solve(graph, rival, seconds=seconds, seed=1).k
    except MemoryError:
        return math.inf


def main() -> None:
    rivals = [name for name in kc.ALGORITHMS if name != "portfolio"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--sizes", type=int, nargs="+", default=[200, 1000, 5000])
    parser.add_argument("--families", nargs="+", choices=FAMILIES, default=FAMILIES)
    parser.add_argument("--rivals", nargs="+", choices=rivals, default=rivals)
    args, behind = parser.parse_args(), 0
    header("family", "vertices", "default", "behind", *args.rivals)
    for family, n in itertools.product(args.families, args.sizes):
        graph = FAMILIES[family](n)
        ours = kc.solve(graph, seconds=args.seconds, seed=1)
        theirs = (
            [] if ours.optimal else [colors_of(graph, name, args.seconds) for name in args.rivals]
        )
        best = min(theirs, default=ours.k)
        behind += (is_behind := ours.k > max(best + 1, 1.01 * best))
        row(family, graph.n, ours, ours.k - best if is_behind else "", *theirs)
    print(f"\nThe default is behind on {behind} graphs.")


if __name__ == "__main__":
    main()
