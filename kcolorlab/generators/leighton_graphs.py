"""Leighton's graphs of known chromatic number (Lewandowski and Condon, section 3.1.1)."""

import itertools
import math
from collections.abc import Iterator, Mapping

import numpy as np

from kcolorlab.core.checks import require_memory, whole
from kcolorlab.core.graph import MAX_VERTICES, Graph
from kcolorlab.core.seeds import seed_or_new
from kcolorlab.generators.common import seeded


def leighton(
    n: int,
    k: int,
    m: int | None = None,
    *,
    cliques: Mapping[int, int] | None = None,
    seed: int | None = None,
) -> Graph:
    """Cliques of sizes k down to 2, planted so that the chromatic number is exactly k.

    Give either `m`, the exact number of edges, or `cliques`, the number of each size as the
    le450 files list them. For `m`, four sizes from k to 2 supply a quarter of the edges each.
    By default a tenth of the pairs in different classes are edges.

    As in Leighton (1979), a clique is the next few terms of a linear congruential sequence,
    which visits the k classes in turn. The seed is its start, so the seed and the cliques in
    the header of an le450 file make that very graph. For `m`, the last edges are drawn evenly.

    >>> leighton(450, 15, 8168, seed=1).m
    8168
    """
    n = whole("n", n, 2, MAX_VERTICES)
    k = whole("k", k, 2, n)
    sizes = (n - np.arange(k) + k - 1) // k
    most, least = (n * n - int((sizes**2).sum())) // 2, k * (k - 1) // 2
    seed = seed_or_new(seed)
    if cliques is None:
        m = max(most // 10, least) if m is None else whole("m", m, least, most)
        rng, name = seeded("leighton", seed, n, k, m)
    else:
        cliques = _checked_cliques(cliques, k, m)
        rng, name = seeded("leighton", seed, n, k, cliques=cliques)
    require_memory(150 * (m or sum(s * s * c for s, c in (cliques or {}).items())), name)
    vertices, edges = _sequence(n, k, seed), set[tuple[int, int]]()

    def plant(size: int) -> None:
        edges.update(itertools.combinations(sorted(itertools.islice(vertices, size)), 2))

    for size, count in (cliques or {}).items():
        for _ in range(count):
            plant(size)
    if m is not None:
        plant(k)
        for quarter, size in enumerate(np.linspace(k, 2, 4).round().astype(int).tolist(), 1):
            for _ in range(m // size):  # The sequence repeats, so a share may be out of reach.
                if len(edges) + size * (size - 1) // 2 > m * quarter // 4:
                    break
                plant(size)
        while len(edges) < m:
            pairs = np.sort(rng.integers(0, n, (m - len(edges), 2))).tolist()
            edges.update((u, v) for u, v in pairs if (u - v) % k)
    return Graph.from_edges(list(edges), n, name=name, hidden=np.arange(n) % k)


def _sequence(n: int, k: int, start: int) -> Iterator[int]:
    """Yield vertices whose numbers step through the remainders modulo k, with the full period."""
    per_class = -(-n // k)
    base = next(q for q in itertools.count(7, 2) if math.gcd(q, 15 * per_class) == 1)
    modulus = k * base**5
    while modulus < 100 * n:
        modulus *= base
    multiplier = 1 + math.lcm(8400, k, base)
    increment = next(c for c in itertools.count(19**3) if math.gcd(c, modulus) == 1)
    term = start
    while True:
        term = (multiplier * term + increment) % modulus
        vertex = term % (k * per_class)
        yield vertex if vertex < n else vertex - k


def _checked_cliques(cliques: Mapping[int, int], k: int, m: int | None) -> dict[int, int]:
    if m is not None:
        raise ValueError("give m or cliques, not both")
    if not isinstance(cliques, Mapping):
        raise TypeError(f"cliques must be a dict of sizes and counts, not {cliques!r}")
    counts = {whole("a clique's size", s, 2, k): whole("a count", c) for s, c in cliques.items()}
    if not counts.get(k):
        raise ValueError(f"cliques must have at least one of size k = {k}")
    return dict(sorted(counts.items(), reverse=True))
