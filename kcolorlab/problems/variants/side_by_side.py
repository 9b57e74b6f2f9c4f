"""What the searches for weighted and bandwidth coloring share: cliques, and kernels in rounds."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from kcolorlab import PAUSE, Algorithm, Graph, Job, Stop
from kcolorlab.algorithms import Crew
from kcolorlab.kit import NEVER, Adjacency, Array, new_ledger
from kcolorlab.proofs import CliqueSearch
from kcolorlab.search import Steps


class SideBySide(Algorithm):
    """An algorithm whose iteration is a round of counted work for each of its searches."""

    def default_stop(self, graph: Graph, target: int | None) -> Stop:
        return Stop(stall=300, seconds=10) if target is None else Stop(seconds=60)


def large_clique(graph: Graph, rng: np.random.Generator, enough: int) -> Array:
    """Search for a clique in short spells, until one of them brings no larger one."""
    search, work = CliqueSearch(graph, rng), min(5000 * graph.n, 1_000_000) + 3 * graph.m
    size = 0
    while len(clique := search.run(work, enough=enough)) > size:
        size = len(clique)
    return clique


def _round_work(graph: Graph) -> int:
    """Return the work of a round, which is less on a small graph, so that it stalls sooner."""
    return min(300_000 + 1000 * graph.n**2, 10_000_000)


def run_side_by_side(
    job: Job,
    search: Callable[..., bool],
    graph: Adjacency,
    states: Sequence[Any],
    restore: Callable[[Array], Array],
) -> Steps:
    """Run a kernel on each state until one is done. `restore` makes a `state.best` an answer."""
    threads, done, offered = Crew(job, len(states)), [], NEVER

    def turn(state: Any, work: int) -> None:
        ledger = new_ledger(0)
        ledger.meter.work = work
        done.append(search(ledger, graph, state))

    while not any(done):
        yield PAUSE
        done.clear()
        threads.run([partial(turn, state) for state in states], _round_work(job.graph))
        job.count()
        leader = min(states, key=lambda state: state.tally.best)
        if leader.tally.best < offered:
            offered = leader.tally.best
            job.offer(restore(leader.best))
