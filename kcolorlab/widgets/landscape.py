"""Where a graph lies among the hard and the easy ones (Culberson and Luo, section 12)."""

import functools
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from kcolorlab import Graph, generators
from kcolorlab.experiments import papers

OWN = "your graph"
MEASURED_N = 300
# The ratios r between which iterated greedy tends to miss; benchmarks/widgets.py checks them.
RIDGE_RATIOS = (1.1, 0.65)
_SPARSE = 0.3

FAMILIES: dict[str, Callable[..., Graph]] = {
    "equipartite": generators.equipartite,
    "flat": generators.flat,
    "k-colorable": generators.k_colorable,
    "smoothly-variable": functools.partial(generators.smoothly_variable, alpha=1),
    "highly-variable": lambda n, p, k, seed: generators.highly_variable(n, p, k, k // 2, seed=seed),
}


class Place(NamedTuple):
    family: str
    n: int
    p: float
    k: int

    def __str__(self) -> str:
        return f"{self.family}, n = {self.n:,}, p = {self.p:.3g}, k = {self.k}"


def boundary(n: int, p: float) -> float | None:
    """Return n / I(n), or None where Matula's estimate does not hold."""
    try:
        largest = generators.matula(n, p)
        # At a very low n·p the formula turns back, as if fewer edges left smaller sets.
        return n / largest if generators.matula(n, 0.99 * p) > largest else None
    except ValueError:
        return None


def boundary_line(n: int) -> list[tuple[float, float]]:
    """Return the points (k, p) of k = n / I(n)."""
    return [(k, p) for p in (np.arange(5, 99, 3) / 100).tolist() if (k := boundary(n, p))]


@functools.cache
def measured_ridge() -> list[tuple[int, float, float]]:
    """Return (k, p, the share of graphs missed) from the reproduction of the paper's Figure 10."""
    table = papers.recorded("culberson-figure-10").data
    missed = table[table["missed"] > 0]
    return [(int(row.k), float(row.p), row.missed / row.graphs) for row in missed.itertuples()]


def place_of(graph: Graph) -> Place:
    """Its p is the share of edges among the pairs that a hidden coloring, if any, allows."""
    sizes = np.ones(graph.n) if graph.hidden is None else graph.hidden.sizes.astype(float)
    p = 2 * graph.m / max(graph.n**2 - float(sizes @ sizes), 1)
    k = graph.hidden.k if graph.hidden else max(round(boundary(graph.n, p) or 0), 2)
    return Place(OWN, graph.n, p, k)


def outlook(place: Place, *, planted: bool) -> str:
    """Say what to expect of a search at this place."""
    if (k := boundary(place.n, place.p)) is None:
        return "This graph is too small, sparse or dense for the estimate of the ridge."
    ratio = k / place.k
    if not planted:
        verdict = "No coloring is hidden in your graph, so there may be none with k colors."
    elif ratio < RIDGE_RATIOS[1]:
        verdict = "This is right of the ridge: some other coloring is easily as good."
    elif ratio <= RIDGE_RATIOS[0]:
        verdict = "This is on the ridge or near it: the hidden classes may be lost among such sets."
    elif place.p < _SPARSE:
        verdict = "The hidden classes stand out, but at so low a p the ridge reaches further left."
    else:
        verdict = "This is left of the ridge: the higher r, the more the hidden classes stand out."
    return (
        f"Classes of {place.n / place.k:.1f} vertices are r = {ratio:.2f} times as large as the "
        f"largest independent set that chance makes. {verdict}"
    )
