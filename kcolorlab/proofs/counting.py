"""The chromatic polynomial, which counts a graph's colorings."""

import math
import numbers
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from kcolorlab.core.checks import real
from kcolorlab.core.graph import Graph
from kcolorlab.core.graph_kinds import edges_in
from kcolorlab.proofs.evidence import Undecided

_MOST_VERTICES, _MOST_EDGES, _MOST_BYTES = 5_000, 500_000, 500_000_000
_MOST_TERMS_SHOWN = 40

_Neighbors = dict[int, set[int]]
# Is told the bytes in use, and raises `Undecided` if those or the time are used up.
_Guard = Callable[[int], None]


@dataclass(frozen=True, repr=False)
class ChromaticPolynomial:
    """A polynomial in k. Call it on a number, or on an array of numbers.

    Whole numbers and fractions give exact values, and a float is rounded only at the end.
    A notebook leaves out the middle of a long polynomial, and `print` shows every term.

    Attributes:
        coefficients: the whole number that multiplies each power of k, from the power 0 up.
    """

    coefficients: tuple[int, ...]

    def __call__(self, k: Any) -> Any:
        if np.ndim(k):
            values = np.frompyfunc(self, 1, 1)(k)
            return values.astype(float) if np.asarray(k).dtype.kind == "f" else values
        if isinstance(k, float | np.floating):  # The terms are far larger than their sum.
            return float(self(Fraction(float(k))))
        if isinstance(k, str) or k is None:
            raise TypeError(f"k must be a number, not {k!r}")
        k, value = int(k) if isinstance(k, numbers.Integral) else k, 0
        for coefficient in reversed(self.coefficients):
            value = value * k + coefficient
        return value

    def __str__(self) -> str:
        return self._written("k^{}", math.inf)

    def __repr__(self) -> str:
        return self._written("k^{}", _MOST_TERMS_SHOWN)

    def _repr_html_(self) -> str:
        return self._written("k<sup>{}</sup>", _MOST_TERMS_SHOWN).replace("-", "&minus;")

    def _written(self, form: str, most: float) -> str:
        def term(power: int) -> str:
            coefficient = self.coefficients[power]
            # str refuses an int of more than 4,300 digits, and takes any Decimal.
            size = "" if abs(coefficient) == 1 and power else str(Decimal(abs(coefficient)))
            unknown = form.format(power) if power > 1 else "k" * power
            return f"{'-' if coefficient < 0 else '+'} {size}{unknown}"

        powers = [power for power, each in enumerate(self.coefficients) if each][::-1]
        if len(powers) > most:
            terms = [*map(term, powers[:4]), "+ ...", *map(term, powers[-2:])]
        else:
            terms = list(map(term, powers))
        return " ".join(terms).removeprefix("+ ") or "0"


def chromatic_polynomial(graph: Any, *, seconds: float = 60) -> ChromaticPolynomial:
    """Return the polynomial whose value at k is the number of colorings with k given colors.

    A graph may have 5,000 vertices and 500,000 edges, but only small, narrow, very dense or
    nearly chordal ones are in reach. It raises `Undecided` after `seconds`, or as soon as its
    table would take more than about 500 MB. A graph with a loop has no coloring, and gives 0.

    >>> import networkx as nx
    >>> colorings = chromatic_polynomial(nx.cycle_graph(4))
    >>> colorings
    k^4 - 4k^3 + 6k^2 - 3k
    >>> colorings(3), colorings.coefficients
    (18, (0, -3, 6, -4, 1))
    """
    deadline = time.monotonic() + real("seconds", seconds)
    if not isinstance(graph, Graph):
        pairs, labels, _ = edges_in(graph)
        if (pairs[:, 0] == pairs[:, 1]).any():
            return ChromaticPolynomial((0,))
        graph = Graph.from_edges(pairs, len(labels))
    if graph.n > _MOST_VERTICES or graph.m > _MOST_EDGES:
        raise ValueError(
            f"the chromatic polynomial takes up to {_MOST_VERTICES:,} vertices and "
            f"{_MOST_EDGES:,} edges, and this graph has {graph.n:,} and {graph.m:,}"
        )

    def guard(size: int) -> None:
        if size > _MOST_BYTES:
            raise Undecided(
                "the chromatic polynomial of this graph is out of reach: its table would take "
                f"more than {_MOST_BYTES // 10**6} MB"
            )
        if time.monotonic() > deadline:
            raise Undecided(
                f"the chromatic polynomial was not found in {seconds:g} seconds; raise seconds="
            )

    product = np.array([1], object)
    for factor in _factors({v: set(graph.neighbors(v).tolist()) for v in range(graph.n)}, guard):
        guard(0)
        product = np.convolve(product, np.array(factor, object))
    return ChromaticPolynomial(tuple(product))


def _factors(graph: _Neighbors, guard: _Guard) -> Iterator[list[int]]:
    """Yield polynomials whose product is the graph's. The graph is used up."""
    waiting = set(graph)
    while waiting:
        guard(0)
        near = graph[vertex := waiting.pop()]
        # If its d neighbors are a clique, a vertex that is colored last has k - d choices.
        if all(len(near & graph[other]) == len(near) - 1 for other in near):
            yield [-len(near), 1]
            for other in graph.pop(vertex):
                graph[other].remove(vertex)
                waiting.add(other)
    import networkx

    rest = networkx.Graph(graph)
    # A component's first vertex has k choices, and each block finds one of its vertices colored.
    yield [0] * networkx.number_connected_components(rest) + [1]
    for block in networkx.biconnected_components(rest):
        part, n = {v: graph[v] & block for v in block}, len(block)
        if all(len(near) == 2 for near in part.values()):  # A cycle has (k − 1)ⁿ + (−1)ⁿ (k − 1).
            row = [c := (-1) ** n] + [c := -c * (n - i) // (i + 1) for i in range(n)]
            yield [row[1] + row[0], *row[2:]]
        else:
            yield _by_sweep(part, guard)[1:]


def _by_sweep(graph: _Neighbors, guard: _Guard) -> list[int]:
    """Color the vertices in turn in all ways, and keep only what the later vertices care about.

    A color is kept as the bits of the later vertices that may not take it. The table has a row
    for each collection of such colors, with the number of colorings that lead to it.

    That number is a polynomial, but one integer holds it: its value at k = -2**bits. The signs of
    a chromatic polynomial alternate, so the result's digits in base 2**bits are the coefficients.
    """
    order = _narrow_order(graph, guard)
    place = {vertex: i for i, vertex in enumerate(order)}
    # The coefficients' sizes add up to the number of acyclic orientations. That is at most the
    # number of all orientations, and each is known by its out-degrees.
    degrees = [len(near) for near in graph.values()]
    width = min(sum(degrees) // 2, math.prod(d + 1 for d in degrees).bit_length()) // 8 + 1
    bits = 8 * width
    table: dict[tuple[int, ...], int] = {(): 1}
    for i, vertex in enumerate(order):
        later = sum(1 << (place[other] - i - 1) for other in graph[vertex] if place[other] > i)
        row_bytes = 200 + (i + 1) * width + max(map(len, table)) * (40 + len(order) // 8)
        rows, table = table, defaultdict(int)
        while rows:
            guard((len(rows) + len(table)) * row_bytes)
            colors, ways = rows.popitem()
            ahead = [color >> 1 for color in colors]
            for which, color in enumerate(colors):
                if not color & 1:
                    joined = ahead.copy()
                    joined[which] |= later
                    table[tuple(sorted(filter(None, joined)))] += ways
            ahead.append(later)  # Or it takes one of the k - len(colors) others.
            table[tuple(sorted(filter(None, ahead)))] -= (ways << bits) + ways * len(colors)
    n = len(order)
    digits = abs(table[()]).to_bytes((n + 1) * width, "little")
    sizes = (int.from_bytes(digits[i * width : (i + 1) * width], "little") for i in range(n + 1))
    return [size * (-1) ** (n - power) for power, size in enumerate(sizes)]


def _narrow_order(graph: _Neighbors, guard: _Guard) -> list[int]:
    """Return an order in which few of the vertices so far have a neighbor still to come."""
    n = len(graph)
    if sum(map(len, graph.values())) > 0.6 * n * n:  # Then the missing edges tell rows apart.
        graph = {v: graph.keys() - near - {v} for v, near in graph.items()}

    def sweep_from(vertex: int) -> tuple[int, list[int]]:
        to_come = {v: len(near) for v, near in graph.items()}  # Each one's later neighbors.
        left, front, border = set(graph), set[int](), set[int]()
        cost, order = 0, list[int]()

        def growth(v: int) -> tuple[int, int]:
            closed = sum(to_come[u] == 1 for u in graph[v] & front)
            return (to_come[v] > 0) - closed, 2 * to_come[v] - len(graph[v])

        while left:
            guard(0)
            vertex = min(border or left, key=growth) if order else vertex
            order.append(vertex)
            left.remove(vertex)
            for other in graph[vertex]:
                to_come[other] -= 1
            front = {v for v in front | {vertex} if to_come[v]}
            border = (border | graph[vertex]) & left
            cost += 3 ** len(front)
        return cost, order

    tries = 1 + 20_000 // (n + sum(map(len, graph.values())))
    return min(map(sweep_from, sorted(graph, key=lambda v: len(graph[v]))[:tries]))[1]
