"""First colorings for the algorithms that improve one."""

from kcolorlab.algorithms.parts.orders import vertex_order
from kcolorlab.core.graph import as_held
from kcolorlab.kernels.constructive.dsatur import color_vertices, new_state
from kcolorlab.kernels.constructive.greedy import completed
from kcolorlab.kernels.primitives.arrays import Array
from kcolorlab.search import Job, Steps


def greedy_colors(job: Job, order: str = "random") -> Array:
    return completed(as_held(job.graph), order=vertex_order(job, order))


def best_colors(job: Job) -> Array:
    best = job.best
    assert best is not None
    return best.colors


def start_from_dsatur(job: Job, *, even_with_initial: bool = False) -> Steps:
    """Give a job that has no coloring yet that of DSATUR, at no cost in iterations."""
    if job.initial is None or even_with_initial:
        graph = as_held(job.graph)
        state = new_state(graph, vertex_order(job, "decreasing-degree"), False)
        yield from job.prepare(color_vertices, graph, state)
        job.offer(state.colors, "dsatur")
