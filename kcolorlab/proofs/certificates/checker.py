"""Check a kcolorlab certificate: python checker.py GRAPH.col CERTIFICATE.json

This file needs only Python 3.9 or later, so it can be copied anywhere and read by itself.
A certificate holds a coloring, which is an upper bound on the chromatic number, and a proof of
a lower bound. Its vertices are numbered from 1. Each function below that checks a kind of proof
gives the argument in its docstring, and returns the number of colors that it shows to be needed.

Taken on trust: this file, Python, and for a cone of depth 3 or more, Stiebitz's theorem.
Self-loops in the graph are ignored, and counted in the verdict.
"""

from __future__ import annotations

import json
import re
import sys
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

FORMAT, VERSION = "kcolorlab-certificate", 1
STIEBITZ = "Stiebitz's theorem on generalized Mycielski graphs (see arXiv:1710.01072)"


class Rejected(ValueError):
    """The certificate is malformed, or does not prove what it claims."""


class Subgraph(NamedTuple):
    """The subgraph on `vertices`. The function `neighbors` may name other vertices too."""

    vertices: set[int]
    neighbors: Callable[[int], Iterable[int]]

    def listed(self, value: Any, what: str) -> list[int]:
        """Return `value` if it is a list of distinct vertices of this subgraph."""
        for vertex in numbers(value, what):
            require(vertex in self.vertices, f"{what} has a vertex {vertex} that is not available")
        require(len(set(value)) == len(value), f"{what} has a vertex twice")
        return value

    def among(self, vertices: Iterable[int]) -> dict[int, set[int]]:
        """Return the neighbors of each of these vertices among the others."""
        inside = set(vertices)
        return {vertex: inside.intersection(self.neighbors(vertex)) for vertex in inside}


def require(holds: object, fault: str) -> None:
    if not holds:
        raise Rejected(fault)


def field(record: Any, name: str, kind: type) -> Any:
    found = type(record) is dict and type(record.get(name)) is kind
    require(found, f"the field '{name}' is missing, or is not of the type {kind.__name__}")
    return record[name]


def numbers(value: Any, what: str) -> list[int]:
    whole = type(value) is list and all(type(item) is int for item in value)
    require(whole, f"{what} is not a list of whole numbers")
    return value


def check(graph: Subgraph, certificate: Any) -> str:
    """Return what the certificate proves and what that rests on, or raise `Rejected`."""
    require(field(certificate, "format", str) == FORMAT, "it is not a kcolorlab certificate")
    version = field(certificate, "version", int)
    require(version == VERSION, f"it has version {version}, and this checker reads {VERSION}")
    colors, n = numbers(certificate.get("coloring"), "the coloring"), len(graph.vertices)
    require(len(colors) == n, f"it colors {len(colors):,} vertices, but the graph has {n:,}")
    for u in graph.vertices:
        for v in graph.neighbors(u):
            if colors[u - 1] == colors[v - 1]:
                raise Rejected(f"the neighbors {u} and {v} have the same color")
    most, least = field(certificate, "colors", int), field(certificate, "lower_bound", int)
    require(len(set(colors)) == most, f"the coloring has {len(set(colors))} colors, not {most}")
    proof = field(certificate, "proof", dict)
    proved = lower_bound(graph, proof)
    require(proved >= least, f"the proof shows a lower bound of {proved}, not {least}")
    cones = proof.get("cones", [])
    return (
        f"valid: the chromatic number is {most if most == least else f'from {least} to {most}'}\n"
        f"proof: {proof['kind']}{f', under {len(cones)} Mycielski cone(s)' if cones else ''}\n"
        f"taken on trust: this checker{f', and {STIEBITZ}' if any(map(is_deep, cones)) else ''}"
    )


def lower_bound(graph: Subgraph, proof: dict[str, Any]) -> int:
    """Check a proof: any cones from the top one down, and then the subgraph under them all."""
    kind, cones = field(proof, "kind", str), field(proof, "cones", list) if "cones" in proof else []
    require(kind in KINDS, f"a proof of the kind {kind!r} is unknown")
    for cone in cones:
        graph = under_cone(graph, cone)
        if is_deep(cone) and kind not in ("clique", "odd cycle"):
            raise Rejected("a cone of depth 3 or more counts only over a clique or an odd cycle")
    vertices = graph.listed(proof.get("vertices"), f"the {kind}")
    return KINDS[kind](graph, vertices, proof) + len(cones)


def under_cone(graph: Subgraph, cone: Any) -> Subgraph:
    """Return a subgraph H that has a cone over it, which adds one to the colors that H needs.

    With no `copies` the depth is 1: H is the apex's neighbors, so H lacks the apex's color.

    Otherwise each row is a vertex of H and its copies, the last of them joined to the apex. H
    keeps an edge if, from each column to the next, each end's entry is joined to the other's.
    At depth 2, let each vertex of H with the apex's color take its copy's color instead: H then
    lacks that color. A deeper cone adds one, by Stiebitz's theorem, if H holds a tower of cones
    over a clique or an odd cycle. Entries may repeat, as a coloring of the graph colors them all.
    """
    [apex] = graph.listed([field(cone, "apex", int)], "a cone's apex")
    around, table = graph.vertices.intersection(graph.neighbors(apex)), field(cone, "copies", list)
    if not table:
        return Subgraph(around, graph.neighbors)
    entries = {vertex for row in table for vertex in numbers(row, "a row of copies")}
    joined = graph.among(graph.listed(list(entries), f"the cone at {apex}"))
    for row in table:
        require(len(row) == len(table[0]) > 1, f"the cone at {apex} has a short or long row")
        require(row[-1] in around, f"the copy {row[-1]} is not joined to its apex {apex}")
    rows = {row[0]: row for row in table}
    under = set(rows)

    def crossed(u: int, v: int) -> bool:
        return all(rows[v][i] in joined[rows[u][i - 1]] for i in range(1, len(rows[u])))

    edges = {u: [v for v in joined[u] & under if crossed(u, v) and crossed(v, u)] for u in under}
    return Subgraph(under, edges.__getitem__)


def is_deep(cone: dict[str, Any]) -> bool:
    return any(len(row) > 2 for row in cone["copies"])


def clique(graph: Subgraph, vertices: list[int], _: object = None) -> int:
    """Vertices that are all joined to one another need a color each."""
    inside = set(vertices)
    for u in vertices:
        if apart := inside.difference(graph.neighbors(u), [u]):
            raise Rejected(f"the clique lacks the edge from {u} to {min(apart)}")
    return len(vertices)


def odd_cycle(graph: Subgraph, vertices: list[int], _: object) -> int:
    """Two colors would have to alternate round a cycle, so an odd one needs three."""
    require(len(vertices) % 2, "the cycle has an even number of vertices")
    for u, v in zip(vertices, vertices[1:] + vertices[:1]):
        require(v in graph.neighbors(u), f"the cycle lacks the edge from {u} to {v}")
    return 3


class WeightedGraph:
    """A graph with weights. A set of vertices is an integer, whose lowest bit is the heaviest."""

    def __init__(self, graph: Subgraph, vertices: list[int], proof: dict[str, Any]) -> None:
        weights = numbers(proof.get("weights"), "the field 'weights'")
        require(len(weights) == len(vertices), "there is not one weight for each vertex")
        self.total, self.heaviest = sum(weights), field(proof, "heaviest", int)
        require(min(weights, default=0) >= 0 < self.heaviest, "a weight is out of range")
        ranked, joined = sorted(zip(weights, vertices))[::-1], graph.among(vertices)
        place = {vertex: i for i, (_, vertex) in enumerate(ranked)}
        self.weights = [weight for weight, _ in ranked]
        self.rows = [sum(1 << place[v] for v in joined[u]) for _, u in ranked]
        self.everything = (1 << len(vertices)) - 1
        positive = (1 << sum(weight > 0 for weight in weights)) - 1
        for _ in self.independent_sets(positive, self.heaviest + 1):
            raise Rejected(f"an independent set weighs more than {self.heaviest}")

    def independent_sets(self, candidates: int, least: int) -> Iterator[int]:
        """Yield every independent set of the candidates that weighs at least `least`."""
        rows, weights, stack = self.rows, self.weights, [(0, candidates, least)]
        while stack:
            chosen, candidates, lacking = stack.pop()
            if lacking <= 0:
                yield chosen
            # A set has at most one vertex of a clique. Put cliques aside while their heaviest
            # vertices together weigh less than is lacking: the set needs one of the others.
            rest, room = candidates, lacking
            while rest:
                bit = rest & -rest
                vertex = bit.bit_length() - 1
                rest ^= bit
                if weights[vertex] < room:
                    room -= weights[vertex]
                    common = rest & rows[vertex]
                    while common:
                        bit = common & -common
                        rest ^= bit
                        common &= rows[bit.bit_length() - 1]
                else:
                    candidates ^= bit
                    stack.append(
                        (chosen | bit, candidates & ~rows[vertex], lacking - weights[vertex])
                    )

    def weight(self, vertices: int) -> int:
        return sum(self.weights[vertex] for vertex in members(vertices))


def members(bits: int) -> Iterator[int]:
    while bits:
        yield (highest := bits.bit_length() - 1)
        bits ^= 1 << highest


def weights(graph: Subgraph, vertices: list[int], proof: dict[str, Any]) -> int:
    """If no color class weighs more than `heaviest`, it takes total / heaviest to hold all."""
    weighted = WeightedGraph(graph, vertices, proof)
    return -(-weighted.total // weighted.heaviest)


def exact_cover(graph: Subgraph, vertices: list[int], proof: dict[str, Any]) -> int:
    """With `k` colors, a class must weigh what the other k - 1 cannot hold.

    Each class lies in a maximal independent set that is as heavy. If no k of those sets cover
    the vertices, k + 1 colors are needed.
    """
    k, weighted = field(proof, "k", int), WeightedGraph(graph, vertices, proof)
    everything, heaviest, rows = weighted.everything, weighted.heaviest, weighted.rows
    sets = [
        found
        for found in weighted.independent_sets(everything, weighted.total - (k - 1) * heaviest)
        if all(rows[vertex] & found for vertex in members(everything ^ found))
    ]
    stack = [(everything, k, [(found, weighted.weight(found)) for found in sets])]
    while stack:
        uncovered, left, options = stack.pop()  # An option has the weight that it would add.
        require(uncovered, f"{k} independent sets cover the vertices")
        holding: dict[int, list[int]] = {vertex: [] for vertex in members(uncovered)}
        for found, _ in options if left > 0 else []:
            for vertex in members(found & uncovered):
                holding[vertex].append(found)
        for chosen in min(holding.values(), key=len):  # One of them must cover this vertex.
            rest, gone = uncovered & ~chosen, uncovered & chosen
            least = weighted.weight(rest) - (left - 2) * heaviest
            lighter = ((found, gain - weighted.weight(found & gone)) for found, gain in options)
            stack.append((rest, left - 1, [option for option in lighter if option[1] >= least]))
    return k + 1


def formula(graph: Subgraph, vertices: list[int], k: int, fixed: int) -> Iterator[list[int]]:
    """Yield clauses that every k-coloring of the vertices satisfies, once its colors are renamed.

    Variable i*k + c + 1 says that vertex i of the list has color c, both counted from 0. Rename
    the colors so that they first appear in order along the list. The first `fixed` vertices must
    be a clique, so vertex i among them has color i, and its neighbors do not. For the later
    colors, the variable that is n*k higher says that one of the vertices up to i has color c.
    """
    n, joined = len(vertices), graph.among(vertices)
    place = {vertex: i for i, vertex in enumerate(vertices)}
    near = [sorted(place[v] for v in joined[u]) for u in vertices]
    allowed = [set(range(k)).difference(j for j in near[i] if j < fixed) for i in range(n)]
    allowed[:fixed] = [{i} & allowed[i] for i in range(fixed)]
    for i in range(n):
        yield [i * k + c + 1 for c in sorted(allowed[i])]
        yield from ([-(i * k + c + 1)] for c in range(k) if c not in allowed[i])
        for j in near[i]:
            for c in sorted(allowed[i] & allowed[j]) if j < i else []:
                yield [-(i * k + c + 1), -(j * k + c + 1)]
    for c in range(fixed, k - 1):
        seen: list[int] = []
        for i in range(fixed, n):
            yield [-(i * k + c + 2), *seen]  # Color c + 1 comes only after color c.
            yield [-((n + i) * k + c + 1), i * k + c + 1, *seen]
            seen = [(n + i) * k + c + 1]


def refutation(graph: Subgraph, vertices: list[int], proof: dict[str, Any]) -> int:
    """If the clauses of `formula` contradict one another, more than `k` colors are needed.

    The clauses are numbered from 1. A line of the LRAT proof is a new number, a new clause, 0,
    the numbers of earlier clauses, and 0. Suppose that the new clause is false. Then each clause
    named must force its one open literal, and the last must be false: so the new clause holds.
    """
    k, fixed = field(proof, "k", int), field(proof, "clique", int)
    require(0 <= fixed <= k < len(vertices), "the refutation's 'k' or 'clique' is out of range")
    clique(graph, vertices[:fixed])
    clauses = dict(enumerate(formula(graph, vertices, k, fixed), 1))
    for count, line in enumerate(field(proof, "lrat", list), 1):
        try:
            number, *rest, last = map(int, line.split())
            clause, hints = rest[: rest.index(0)], rest[rest.index(0) + 1 :]
            *units, conflict = (clauses[hint] for hint in hints)
        except (AttributeError, KeyError, ValueError):
            raise Rejected(f"LRAT line {count} is malformed, or names an unknown clause") from None
        false = set(clause)
        for unit in units:
            left = [literal for literal in unit if literal not in false]
            if len(left) != 1:
                raise Rejected(f"LRAT line {count} names a clause that forces nothing")
            false.add(-left[0])
        require(last == 0 and false.issuperset(conflict), f"LRAT line {count} ends in no conflict")
        if not clause:
            return k + 1
        clauses[number] = clause
    raise Rejected("the LRAT proof does not reach the empty clause")


KINDS: dict[str, Callable[[Subgraph, list[int], Any], int]] = {
    "clique": clique,
    "odd cycle": odd_cycle,
    "weights": weights,
    "exact cover": exact_cover,
    "refutation": refutation,
}


def read_certificate(path: str) -> Any:
    with open(path, "rb") as file:
        try:
            return json.load(file)
        except (ValueError, RecursionError) as error:
            raise Rejected(f"it is not whole, valid JSON: {error}") from None


def read_dimacs(path: str) -> tuple[Subgraph, int]:
    """Read a line `p edge VERTICES EDGES`, and a line `e U V` for each edge. Count the loops.

    A lost edge could make a wrong coloring pass, so a file that may be cut off is refused.
    """
    n, promised, edges = None, 0, []
    with open(path, encoding="utf-8-sig", errors="replace") as file:
        for count, line in enumerate(file, 1):
            place = f"{path}, line {count}"
            if line.lstrip()[:1] in "cn":  # Blank lines, comments, and the weights of vertices.
                continue
            if n is None:
                if not (found := re.fullmatch(r"\s*p\s+(?!w?cnf)[a-z]+\s+(\d+)\s+(\d+)\s*", line)):
                    raise ValueError(f"{place}: expected 'p edge VERTICES EDGES'")
                n, promised = int(found[1]), int(found[2])
                continue
            found = re.fullmatch(r"\s*e\s+(\d+)\s+(\d+)(\s+[-.\d]+)?\s*", line)  # With any weight.
            if not found or not all(1 <= int(end) <= n for end in found.group(1, 2)):
                raise ValueError(f"{place}: expected 'e U V', from 1 to {n}, and one edge a line")
            if found.end(2) == len(line) and 10 * int(found[2]) <= n:
                raise ValueError(f"{place}: no line break follows, so the number may be cut off")
            edges.append((int(found[1]), int(found[2])))
    if n is None:
        raise ValueError(f"{path} has no line 'p edge VERTICES EDGES'")
    distinct = {(min(edge), max(edge)) for edge in edges}
    # Half a file looks like one that counts each edge twice, unless so many edges cannot exist.
    doubled = promised == 2 * len(distinct) > n * (n + 1) // 2
    if promised not in (len(edges), len(distinct)) and not doubled:
        fault = f"promises {promised:,} edges, but lists {len(edges):,}"
        raise ValueError(f"{path} {fault}; if it is not cut off, correct its 'p' line")
    joined: dict[int, set[int]] = {vertex: set() for vertex in range(1, n + 1)}
    for u, v in distinct:
        joined[u].update({v} - {u})
        joined[v].update({u} - {v})
    return Subgraph(set(joined), joined.__getitem__), sum(u == v for u, v in distinct)


def main(arguments: list[str]) -> str | None:
    """Print the verdict, or return the reason for failing."""
    if len(arguments) != 2:
        return "usage: python checker.py GRAPH.col CERTIFICATE.json"
    try:
        graph, loops = read_dimacs(arguments[0])
        verdict = check(graph, read_certificate(arguments[1]))
    except Rejected as error:
        return f"{arguments[1]} is rejected: {error}"
    except (OSError, ValueError) as error:
        return str(error)
    edges = sum(len(set(graph.neighbors(vertex))) for vertex in graph.vertices) // 2
    ignored = f"; {loops:,} self-loop(s) ignored" if loops else ""
    print(f"graph: {len(graph.vertices):,} vertices, {edges:,} edges{ignored}\n{verdict}")
    return None


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
