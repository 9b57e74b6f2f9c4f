"""Several searches side by side, in rounds of counted work, on real threads.

Searches talk only between rounds, so the number of threads cannot change the result.
"""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any, Protocol

from kcolorlab.jit.decorators import compile_seconds, compiling
from kcolorlab.proofs.work import Turn
from kcolorlab.search import PAUSE, Job, Steps

_ROUND_WORK = 20_000_000  # For all processors together.
_LEAST_WORK = 500_000


class Team(Protocol):
    """Processors that run one kind of search."""

    def tasks(self) -> Sequence[Turn]:
        """Take in the job's best coloring, and return what each processor does this round."""

    def report(self) -> None:
        """Hand in the colorings and proofs of the round."""


class Crew:
    """Threads that `run` a round of tasks, the caller among them. They end when this is dropped."""

    def __init__(self, job: Job, processors: int) -> None:
        self._helpers = min(job.workers, processors) - 1
        self._pool = ThreadPoolExecutor(max(self._helpers, 1), "kcolorlab")

    def run(self, tasks: Sequence[Turn], work: int) -> None:
        queue = iter(tasks)
        count = min(self._helpers, len(tasks) - 1)
        helpers = [self._pool.submit(_work_off, queue, work) for _ in range(count)]
        own = _work_off(queue, work)
        longest = max((helper.result() for helper in helpers), default=0.0)
        compiling.seconds += max(longest - own, 0.0)  # This thread has waited for that one.


def _work_off(queue: Iterator[Turn], work: int) -> float:
    """Do tasks until there are none, and return the time that went into compiling."""
    before = compile_seconds()
    for task in queue:
        task(work)
    return compile_seconds() - before


def run_rounds(
    job: Job, teams: Sequence[Team], processors: int, done: Callable[[], bool] = lambda: False
) -> Steps:
    """Run the teams until they are `done` or the run stops. An iteration is a round."""
    threads, work = Crew(job, processors), max(_ROUND_WORK // processors, _LEAST_WORK)
    while not done():
        yield PAUSE
        threads.run([task for team in teams for task in team.tasks()], work)
        job.count()
        for team in teams:
            team.report()


def drive_alone(job: Job, measure: str, kernel: Callable[..., bool], *arguments: Any) -> Steps:
    """Drive the kernel of a team of one, which needs no rounds, and report its iterations."""
    for pause in job.drive(kernel, *arguments):
        job.details[measure] = (job.iterations,)
        yield pause
    job.details[measure] = (job.iterations,)
