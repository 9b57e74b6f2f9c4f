"""The default algorithm of weighted and bandwidth coloring."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from kcolorlab import PAUSE, Algorithm, Graph, Job, Problem, Stop
from kcolorlab.algorithms import Crew
from kcolorlab.kit import NEVER, UNCOLORED, Adjacency, Array, ints, new_ledger
from kcolorlab.search import Steps


class ImpasseSearch(Algorithm):
    """The default algorithm for `Weighted` and `Bandwidth`: bounds from cliques, then a search.

    Two searches run side by side. Each keeps the cost below its best, leaves vertices uncolored to
    do so, and learns which are hard to place. An iteration is a round of up to 10 ms of counted
    work. By default it stops after 300 rounds without progress, or after 10 seconds.
    """

    name = "impasse-search"

    def takes(self, problem: Problem) -> bool:
        return hasattr(problem, "_search_by_impasse")

    def default_stop(self, graph: Graph, target: int | None) -> Stop:
        return Stop(stall=300, seconds=10) if target is None else Stop(seconds=60)

    def search(self, job: Job) -> Steps:
        problem: Any = job.problem
        job.offer(problem.complete(ints(job.graph.n) + UNCOLORED), "greedy")
        yield PAUSE
        yield from problem._search_by_impasse(job)


def side_by_side(
    job: Job,
    kernel: Callable[..., bool],
    graph: Adjacency,
    states: Sequence[Any],
    restore: Callable[[Array], Array],
) -> Steps:
    """Run a kernel on each state until one is done. `restore` makes a `state.best` an answer."""
    threads, done, offered = Crew(job, len(states)), list[bool](), NEVER
    work = min(300_000 + 1000 * job.graph.n**2, 10_000_000)  # A small graph should stall sooner.

    def turn(state: Any, work: int) -> None:
        ledger = new_ledger(0)
        ledger.meter.work = work
        done.append(kernel(ledger, graph, state))

    while not any(done):
        yield PAUSE
        threads.run([partial(turn, state) for state in states], work)
        job.count()
        leader = min(states, key=lambda state: state.tally.best)
        if leader.tally.best < offered:
            offered = leader.tally.best
            job.offer(restore(leader.best))
