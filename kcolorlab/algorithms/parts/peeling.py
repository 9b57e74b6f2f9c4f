"""The outer loop of the algorithms that color one independent set at a time."""

from collections.abc import Callable
from typing import Any

from kcolorlab.core.checks import require_memory
from kcolorlab.core.graph import adjacency, as_held, building_bits
from kcolorlab.kernels.constructive.peeling import Remainder, new_remainder, peel
from kcolorlab.search import PAUSE, Job, Steps

ClassFinder = Callable[[Remainder], Steps]  # It returns the members of the next class.


def peel_classes(
    job: Job, find_class: ClassFinder, until: Callable[[Remainder], bool] = lambda rest: False
) -> Steps:
    """Color the set that `find_class` returns, again and again, and return what remains.

    A run that is stopped before the last class is finished greedily.
    """
    rest, graph = new_remainder(job.graph.degrees), as_held(job.graph)
    job.show(lambda: rest.colors)
    while rest.counts.vertices and not until(rest):
        members = yield from find_class(rest)
        job.call(peel, graph, rest, members)
    if not rest.counts.vertices:
        job.show(None)
        job.offer(rest.colors)
    return rest


def finder(job: Job, kernel: Callable[..., bool], state: Any, *, bits: bool = True) -> ClassFinder:
    """Find classes with a kernel that leaves each in `state.best[: state.search.best_size]`."""

    def find_class(rest: Remainder) -> Steps:
        graph = as_held(job.graph, bits=True) if bits else adjacency(job.graph)
        yield from job.drive(kernel, graph, rest, state)
        return state.best[: state.search.best_size]

    return find_class


def build_matrix(job: Job, count: float = 1) -> Steps:
    """Build the graph's bit matrix, which takes seconds on a large graph, if `count` would fit."""
    require_matrices(job, count)
    for _ in building_bits(job.graph):
        yield PAUSE


def require_matrices(job: Job, count: float) -> None:
    """Refuse a graph for which `count` bit matrices would not fit."""
    n = job.graph.n
    require_memory(count * n * n / 8, f"{job.algorithm.name} on {n:,} vertices")
