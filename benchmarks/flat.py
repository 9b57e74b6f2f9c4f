"""Where `kc.FlatSearch` finds the hidden coloring: python benchmarks/flat.py [N,P,F ...]

For each number of vertices, density and flatness, it tries three values of k: shares of the
threshold at which a random graph can be expected to have a k-coloring of its own. A cell has k,
how many of two graphs got at most k colors, and the slower one's processor seconds. Each run has
10 million iterations, about 2 seconds. A row ends with the first k at which both graphs fail.
"""

import itertools
import math
import sys
import time
from collections.abc import Iterator

from _peers import header, row

import kcolorlab as kc

SIZES = [(300, 0.5), *((1000, p) for p in (0.1, 0.2, 0.3, 0.5, 0.7, 0.9)), (2000, 0.5)]
SHARES = (0.8, 0.95, 1.1)
SEEDS = (1, 2)
ITERATIONS = 10_000_000


def threshold(n: int, p: float) -> int:
    """Return the least k at which G(n, p) expects a partition into k equal independent sets."""
    for k in itertools.count(2):
        partitions = math.lgamma(n + 1) - k * math.lgamma(n / k + 1) - math.lgamma(k + 1)
        if partitions + n * (n / k - 1) / 2 * math.log1p(-p) >= 0:
            return k
    raise AssertionError


def cells(n: int, p: float, f: int) -> Iterator[str]:
    for share in SHARES:
        k, times = round(share * threshold(n, p)), []
        for seed in SEEDS:
            graph, began = kc.generators.flat(n, p, k, f, seed=seed), time.process_time()
            if kc.solve(graph, kc.FlatSearch(), iterations=ITERATIONS, target=k, seed=seed).k <= k:
                times.append(time.process_time() - began)
        yield f"{k}: {len(times)} of {len(SEEDS)}" + (f", {max(times):.1f} s" if times else "")
        if not times:
            return


if __name__ == "__main__":
    asked = [(int(n), float(p), int(f)) for n, p, f in (word.split(",") for word in sys.argv[1:])]
    kc.solve(kc.generators.flat(300, 0.5, 28, seed=1), kc.FlatSearch(), seed=1)  # Compiles.
    header("vertices", "density", "flatness", *(f"k at {share:.0%}" for share in SHARES))
    for n, p, f in asked or [(n, p, f) for f in (0, 1, 2) for n, p in SIZES]:
        row(n, p, f, *[*cells(n, p, f), "", ""][: len(SHARES)])
