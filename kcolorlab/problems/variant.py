"""How a variant is solved: by stages, among which its search shares out the limits of a call.

A stage yields before each round. Once its limits are met it yields no more, so that the search
can turn what it has into an answer before the run ends.
"""

import contextlib
import inspect
import math
from abc import abstractmethod
from collections.abc import Callable, Hashable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace
from typing import Any, TypedDict, TypeVar

from kcolorlab import Algorithm, ColoringError, Graph, Portfolio, Problem, Result, Run, Stop
from kcolorlab.core import as_problem
from kcolorlab.jit import now
from kcolorlab.kit import Array, new_ledger, new_rng
from kcolorlab.problems.arrays import first_clash
from kcolorlab.problems.errors import WORDS, UnsolvedError, unsolved
from kcolorlab.search import PAUSE, Job, Steps

Function = TypeVar("Function", bound=Callable[..., Any])
Read = Callable[[Array], Array]

_MOST_ROUNDS = 300
_ROUND = 10**7  # Of work: about 10 ms.
_LEAST_PATIENCE, _MOST_PATIENCE = 2, 60
_SIZE_PER_ROUND = 50
_CHECKED_PER_ROUND = 20_000  # Vertices and edges. Checking them takes a few hundredths of a round.
_SECONDS_TO_ANSWER, _GRACE_SECONDS = 0.05, 0.25
_SIZE_A_SECOND = 2 * 10**7  # How fast a search fills its tables, which cannot be cut short.


class Limits(TypedDict, total=False):
    """The keywords that every function that searches takes."""

    seconds: float | None
    iterations: int | None
    seed: int | None


def searching(function: Function) -> Function:
    """Spell out `**limits` in a function's signature, for help and for tab completion."""
    signature, limits = inspect.signature(function), inspect.signature(Allowance).parameters
    *own, _ = signature.parameters.values()
    vars(function)["__signature__"] = signature.replace(parameters=[*own, *limits.values()])
    return function


class Allowance:
    """What is left of a call's limits. Reading the input takes its part of the seconds."""

    def __init__(
        self,
        *,
        seconds: float | None = None,
        iterations: int | None = None,
        seed: int | None = None,
    ) -> None:
        self._stop, self._seed = Stop(seconds=seconds, iterations=iterations), seed
        self._iterations, self._began = self._stop.iterations, now()

    def solve(self, given: Any, part: float = 1, **options: Any) -> Result:
        """Solve a problem or a graph with a part of what is left, and take off what that used."""
        problem: Any = as_problem(given)
        seconds = self._stop.seconds and max(self._stop.seconds - (now() - self._began), 0)
        run = Run(
            problem,
            seconds=seconds and part * seconds,
            iterations=self._iterations and math.ceil(part * self._iterations),
            stall=_MOST_ROUNDS if problem.is_plain and not self._stop.is_finite else None,
            seed=self._seed,
            **options,
        )
        try:
            result = run.finish()
        except ColoringError:
            if run.cost is not None or getattr(problem, "palette", None) is None:
                raise
            was_interrupted = run.details.get("interrupted", False)
            raise unsolved(problem._words, len(problem.palette), was_interrupted) from None
        left = self._iterations and self._iterations - result.iterations
        self._iterations, self._seed = 0 if result.reason == "interrupted" else left, result.seed
        return result


class VariantSearch(Algorithm):
    """The variants' default algorithm: tabu searches, annealing and proofs, as each one needs.

    An iteration is a round of counted work, about 10 ms. With no limit, each stage ends when it
    stalls, or after 300 rounds. It raises `ImpossibleError` if it proves that no colors are valid.
    """

    name = "variant-search"

    def takes(self, problem: Problem) -> bool:
        return isinstance(problem, Variant)

    def default_stop(self, graph: Graph, target: int | None) -> Stop:
        return Stop()

    def search(self, job: Job) -> Steps:
        problem: Any = job.problem
        try:
            if (colors := (yield from problem._search(job))) is not None:
                job.offer(colors)
        except UnsolvedError:
            pass  # The run knows that it has no answer, or how good the best is.
        if job.interrupted:
            job.details["interrupted"] = True
        return job.spent or ("finished" if job.stop.is_finite else "stall")


class Variant(Problem):
    """A problem that `VariantSearch` takes. Color i stands for `palette[i]`.

    Attributes:
        palette: the names of the colors, or None if there may be any number of colors.
    """

    swappable = False
    default_algorithm = VariantSearch()
    palette: Sequence[Hashable] | None = None
    _words = WORDS
    _may_conflict = _may_leave_out = False

    def check(self, colors: Array) -> None:
        labels, words = self.graph.labels, self._words
        if self.palette is not None and colors.max(initial=-1) >= len(self.palette):
            raise ColoringError(
                f"{words.vertex} {labels[int(colors.argmax())]!r} has color {colors.max()}, "
                f"and the colors go from 0 to {len(self.palette) - 1}"
            )
        if not self._may_leave_out and colors.min(initial=0) < 0:
            raise ColoringError(f"{words.vertex} {labels[int(colors.argmin())]!r} has no color")
        if self.graph.m and not self._may_conflict and (edge := first_clash(self.graph, colors)):
            names = f"{labels[edge[0]]!r} and {labels[edge[1]]!r}"
            raise ColoringError(f"vertices {names} are neighbors and have the same color")

    def lower_bound(self) -> float:
        return 0

    def complete(self, colors: Array) -> Array:
        return colors if self._may_leave_out else super().complete(colors)

    @abstractmethod
    def _search(self, job: Job) -> Steps:
        """Run the stages, and return the colors that they end with, if any."""


def seconds_left(job: Job) -> float:
    left = job.share(1).seconds
    return math.inf if left is None else left


def can_begin(job: Job, size: int) -> bool:
    """Whether there is the time to set up a search of that size."""
    return size <= _SIZE_A_SECOND * (seconds_left(job) + _GRACE_SECONDS) and not job.spent


def propose(job: Job, colors: Array) -> None:
    """Offer what a stage has reached, which need not be an answer to the job's problem yet."""
    with contextlib.suppress(ColoringError):
        job.offer(colors)


def rounds(
    job: Job,
    kernel: Callable[..., bool],
    *args: Any,
    size: int,
    best: Array | None = None,
    brief: bool = False,
) -> Steps:
    """Run a kernel, and return whether it finished. A brief stage always ends if it stalls.

    `size` is that of the problem, to which the patience is in proportion. `best` is where the
    kernel keeps its best colors.
    """
    ledger, rng = new_ledger(0), new_rng(job.rng)
    patience = min(max(size // _SIZE_PER_ROUND, _LEAST_PATIENCE), _MOST_PATIENCE)
    if brief:
        patience = max(patience // 6, 1)
    count, gained_in, interval = 0, 0, 1 + (job.graph.n + job.graph.m) // _CHECKED_PER_ROUND
    done = kernel(ledger, *args, rng)  # With no work to spend, this only asks.
    while not done and not job.spent:
        stalled = count - gained_in >= max(patience, gained_in) or count >= _MOST_ROUNDS
        if stalled and (brief or not job.stop.is_finite):
            break
        if best is not None and count % interval == 0 and count - gained_in < interval:
            propose(job, best)
        yield PAUSE
        improved_at, ledger.meter.work = ledger.meter.improved_at, _ROUND
        done = kernel(ledger, *args, rng)
        count += 1
        job.count(int(not done), work=_ROUND)
        if ledger.meter.improved_at != improved_at:
            gained_in = count
    return done


def portfolio(
    job: Job, graph: Graph, *, target: int = 0, k: int | None = None, read: Read | None = None
) -> Steps:
    """Return the `Result` of coloring a graph, down to `target`, or of deciding on `k` colors.

    `read` turns its colorings into colors to propose.
    """
    stall = job.stop.stall if job.stop.is_finite else _MOST_ROUNDS
    stop = replace(job.share(1), stall=stall, target=target or None)
    on_gain = (lambda colors: propose(job, read(colors))) if read else None
    return job.solve(graph, Portfolio(k=k), stop, on_gain=on_gain, wraps_up=True)


def waiting_for(job: Job, solver: Callable[..., Any], *args: Any, **options: Any) -> Any:
    """Return a library's answer, or None on Ctrl-C. The library ends in the background."""
    answer = ThreadPoolExecutor(1).submit(solver, *args, **options)
    while not job.interrupted:
        if wait([answer], _SECONDS_TO_ANSWER).done:
            return answer.result()
    return None
