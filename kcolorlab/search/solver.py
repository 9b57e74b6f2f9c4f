"""The front door."""

from typing import Any

from kcolorlab.search import Algorithm, Result, Run


def solve(
    graph: Any,
    algorithm: Algorithm | str | None = None,
    *,
    seconds: float | None = None,
    iterations: int | None = None,
    stall: int | None = None,
    target: float | None = None,
    seed: int | None = None,
    initial: Any = None,
    workers: int | None = None,
    proximity: bool = False,
    progress: bool | None = None,
) -> Result:
    """Color a graph, and return the verified result. Ctrl-C returns the best so far.

    Args:
        graph: a `Graph`, a networkx graph, a dict of neighbors, a list of edges, an adjacency
            matrix or a DataFrame, to color with the fewest colors; or a `Problem`.
        algorithm: an algorithm, or its name in `ALGORITHMS`. The default is the problem's own.
            For a graph that is `Portfolio`, which needs no tuning, and may improve with a release.
        seconds: stop after this time, not counting that of compiling.
        iterations: stop after this many of the algorithm's own unit.
        stall: stop after this many iterations without progress.
        target: stop at this cost or less, which for a graph is a number of colors. Without one
            of the three limits above, the algorithm's default limits hold.
        seed: the same seed and counted limits give the same coloring. One is drawn if None.
        initial: a coloring or a result to start from. Nothing costlier is ever returned.
        workers: the threads of a parallel algorithm, by default one a core. It changes the
            speed, never the result.
        proximity: add the proximity to the hidden coloring to the trace.
        progress: show a bar after a second; by default, in a terminal or a notebook.

    >>> import networkx as nx
    >>> solve(nx.petersen_graph(), seed=1).k
    3
    """
    run = Run(
        graph,
        algorithm,
        seconds=seconds,
        iterations=iterations,
        stall=stall,
        target=target,
        seed=seed,
        initial=initial,
        workers=workers,
        proximity=proximity,
    )
    return run.finish(progress=progress)
