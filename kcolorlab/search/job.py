"""The protocol: all that an algorithm's `search` reads, and all that it can do."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable, Generator, Hashable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np

from kcolorlab.core.checks import real, whole
from kcolorlab.core.coloring import Coloring, ColoringError, by_vertex, checked_partial, with_colors
from kcolorlab.core.graph import disguised, induced
from kcolorlab.core.problem import FewestColors, Problem, as_problem
from kcolorlab.kernels.primitives.arrays import NEVER, UNCOLORED, Array, ints
from kcolorlab.kernels.primitives.ledger import new_ledger
from kcolorlab.proofs.certificates.writing import check_claim
from kcolorlab.proofs.evidence import Evidence
from kcolorlab.search.algorithm import PAUSE, Algorithm, Steps, algorithm_for
from kcolorlab.search.driver import Driver, PartOutcome, run_part
from kcolorlab.search.findings import Findings, View
from kcolorlab.search.result import Event, Result
from kcolorlab.search.stop import Budget, Clock, Stop

Kernel = Callable[..., Any]
_NO_LIMITS = Stop()


class Job:
    """What `Algorithm.search` is given. Here a vertex is always its number, 0 to n - 1.

    Attributes:
        graph: the graph, without its name, labels and hidden coloring. It has a vertex, and in
            the problem of fewest colors an edge.
        labels: the user's name for each vertex, to make sense of a parameter that names some.
        rng: a numpy generator, seeded by the run. Draw all random numbers from it.
        initial: the `Coloring` to start from, or None.
        algorithm: the algorithm, with any changes made by `Run.set`.
        stop: the limits that the user gave.
        workers: the threads that the search may use. They must not change its result.
        details: counts of the algorithm's own, which the result reports.
        last_pass: a function that fills `Run.last_pass`, which the algorithm may replace.
        on_rest: functions to call when the run stops, with its reason, or with None for a pause.
    """

    def __init__(
        self,
        problem: Problem,
        algorithm: Algorithm,
        rng: np.random.Generator,
        *,
        initial: Any,
        stop: Stop = _NO_LIMITS,
        clock: Clock | None = None,
        workers: int = 1,
        labels: Sequence[Hashable] | None = None,
    ) -> None:
        self.graph, self.algorithm, self.rng = disguised(problem.graph), algorithm, rng
        self.labels = problem.graph.labels if labels is None else labels
        self.stop, self.workers = stop, workers
        self.details: dict[str, Any] = {}
        self.last_pass: Callable[[], dict[str, Any]] = dict
        self.initial: Coloring | None = None
        self._found = Findings(problem, clock or Clock())
        self.on_rest = self._found.clock.on_rest
        self._budget = self._stage = Budget(stop, self._found.clock, self._found.meter)
        if problem.is_plain and stop.target is not None:
            whole("target", stop.target, 1)
        if initial is not None:
            given = problem.verified(getattr(initial, "coloring", initial))
            self.initial = with_colors(self.graph, given.colors)
            self._found.keep(given, "initial")
        if not (self.graph.m if problem.is_plain else self.graph.n):  # There is nothing to search.
            self._found.keep(problem.verified(ints(self.graph.n)), algorithm.name)
            self._found.raise_bound(self.cost, None)

    @functools.cached_property
    def problem(self) -> Problem:
        """What is asked. Its graph has the user's labels, but no name and no hidden coloring."""
        problem = self._found.problem
        return problem.on(disguised(problem.graph, problem.graph.labels))

    @property
    def best(self) -> Coloring | None:
        """The best coloring so far, if there is one."""
        best = self._found.best()
        return None if best is None else with_colors(self.graph, best.colors)

    @property
    def k(self) -> int:
        """The colors of the best coloring so far. Before the first coloring it is n + 1."""
        return self._found.k

    @property
    def cost(self) -> float:
        """The least cost so far. Before the first coloring it is infinite."""
        return self._found.cost

    @property
    def lower_bound(self) -> Any:
        """The highest cost that is proved necessary so far."""
        return self._found.lower_bound

    @property
    def iterations(self) -> int:
        """The iterations done so far."""
        return int(self._found.meter.iteration)

    def offer(self, coloring: Any, source: str | None = None, **measures: int) -> None:
        """Verify a coloring, and keep it unless it costs more than the best.

        `source` names it in the trace. `measures` are those of `report_progress`.
        """
        try:
            verified = self._verified(coloring)
        except ColoringError as error:
            raise ColoringError(f"{self.algorithm.name} gave a bad coloring: {error}") from None
        self._found.keep(verified, source or self.algorithm.name, **_checked(measures))

    def count(self, iterations: int = 1, *, work: int = 0) -> None:
        """Count iterations, up to the run's limit, in a search that yields `PAUSE`.

        `work` is what they took, in rough nanoseconds, if they ran outside `call`.
        """
        meter = self._found.meter
        meter.iteration = min(meter.iteration + iterations, meter.max_iteration)
        meter.work -= work

    def report_progress(self, source: str | None = None, **measures: int) -> None:
        """Add a row to the trace, and start the count of `stall` again.

        `measures` fill the trace's columns `score`, `conflicts` and `trying` (the k being tried).
        """
        self._found.log(source or self.algorithm.name, **_checked(measures))

    def report_attempt(self, k: int, colors: Any) -> None:
        """Report the nearest miss at k colors, which becomes `Result.attempt`.

        `colors` may have conflicts, which we count, and -1 for a vertex that we then force in.
        It may be a function that returns them when they are needed, or None to withdraw them.
        """
        k = whole("k", k, 1)
        view = self._view(colors, k)
        self._found.attempted = lambda: (k, view())

    def show(self, colors: Any) -> None:
        """Show the proper coloring that the search is at, with -1 for an uncolored vertex.

        It is completed greedily for `Run.current`, and for the result if that beats the best.
        `colors` may be a function that returns them when they are needed, or None.
        """
        self._found.shown = self._view(colors, self._found.most_colors)

    def prove(self, lower_bound: int, evidence: Evidence) -> None:
        """Raise the lower bound. Evidence that we cannot check, or that fails, is an error."""
        if not self._found.is_plain:
            name = type(self._found.problem).__name__
            raise TypeError(
                f"evidence bounds the colors; to bound a cost, write {name}.lower_bound"
            )
        lower_bound = whole("lower_bound", lower_bound)
        if lower_bound > self.lower_bound:
            check_claim(self.graph, lower_bound, evidence)
            self._found.raise_bound(lower_bound, evidence)

    def call(self, kernel: Kernel, *arguments: Any, sources: Sequence[str] = ()) -> bool:
        """Run `kernel(ledger, *arguments)` until it pauses, and return whether it is done.

        `sources` names the numbers that the kernel gives as the source of its progress.
        """
        found, meter = self._found, self._found.meter
        began, first = found.clock(), int(meter.iteration)
        done = kernel(found.ledger, *arguments)
        if meter.events:
            # Kernels read no clock, so an event's time is interpolated within the slice.
            pace = (found.clock() - began) / max(int(meter.iteration) - first, 1)
            names = sources or (self.algorithm.name,)
            for iteration, k, source, *measures in found.ledger.events[: meter.events].tolist():
                seconds = began + pace * (iteration - first)
                cost = k if found.is_plain else found.cost
                found.events.append(Event(iteration, seconds, k, cost, names[source], *measures))
            meter.events = 0
        return done

    def drive(self, kernel: Kernel, *arguments: Any) -> Steps:
        """Call a kernel again and again until it is done: `yield from job.drive(...)`."""
        while not self.call(kernel, *arguments):
            yield PAUSE

    def prepare(self, kernel: Kernel, *arguments: Any, iterations: int = NEVER) -> Steps:
        """Drive a kernel for at most `iterations` steps, which the run does not count."""
        ledger, meter = new_ledger(self.graph.n), self._found.meter
        ledger.meter.max_iteration = iterations
        while True:
            ledger.meter.work, ledger.meter.events = meter.work, 0
            done = kernel(ledger, *arguments)
            meter.work = ledger.meter.work
            if done or ledger.meter.iteration >= iterations:
                return
            yield PAUSE

    def delegate(
        self,
        algorithm: Algorithm,
        stop: Stop | None = None,
        *,
        initial: Any = None,
        beside: Any = None,
        stalls_alone: bool = False,
        by_label: bool = False,
    ) -> Generator[object, None, PartOutcome]:
        """Let another algorithm work: `outcome = yield from job.delegate(...)`.

        Its iterations, trace, colorings and proofs count as this job's, whose limits hold too.
        Yield before you start more work, so that the run sees a limit that has just been met.

        Args:
            stop: the algorithm's own limits; by default, its default ones.
            initial: the coloring that it starts from, such as `job.best`.
            beside: a partial coloring, with -1 for each uncolored vertex. The algorithm then
                gets the subgraph of those vertices, and colors it with further colors.
            stalls_alone: whether this job's `stall` waits, in place of counting the iterations
                since a color was gained.
            by_label: whether the algorithm comes from the user, and so names vertices by label.
        """
        problem, labels = self._found.problem, self.labels if by_label else self.graph.labels
        if beside is not None:
            if not problem.is_plain:
                raise TypeError(f"beside= needs a plain graph, not {type(problem).__name__}")
            beside = checked_partial(beside, self.graph.n)
            rest = induced(self.graph, np.flatnonzero(beside == UNCOLORED))
            problem, labels = FewestColors(rest), range(rest.n)
        elif initial is not None:
            initial = self._verified(initial)
        rng = self.rng.spawn(1)[0]
        part = self._part(problem, algorithm, stop, rng=rng, initial=initial, labels=labels)
        return (yield from run_part(self, part, beside, stalls_alone=stalls_alone))

    def solve(
        self,
        problem: Any,
        algorithm: Any = None,
        stop: Stop | None = None,
        *,
        initial: Any = None,
        on_gain: Callable[[Array], None] | None = None,
        wraps_up: bool = False,
    ) -> Generator[object, None, Result]:
        """Solve another graph or problem on the way: `result = yield from job.solve(...)`.

        The arguments are those of `kc.solve`. `on_gain` is called with its colors as they improve.
        The iterations count as this job's, whose limits hold too, except that its `stall` waits.
        With `wraps_up` it returns once the job is `spent`, so that you can offer a last answer.
        """
        seed, least = int(self.rng.integers(10**9)), math.inf
        problem = as_problem(problem)
        part = self._part(problem, algorithm, stop, rng=search_rng(seed), initial=initial)
        driver = Driver(part)
        try:
            for _ in driver.within(self, stalls_alone=True):
                if on_gain and part.cost < least:
                    least = part.cost
                    on_gain(part._found.ledger.best.copy())
                if wraps_up and self.spent:
                    break
                yield PAUSE
        except KeyboardInterrupt:  # While compiling, or pressed twice.
            if not wraps_up:
                raise
            self._found.clock.interrupted = True
        return driver.result(driver.reason() or str(self.spent), seed)

    def share(self, part: float) -> Stop:
        """Return limits that allow a part, from 0 to 1, of the seconds and iterations left.

        If this job is limited by neither, the part ends at this job's `stall`.
        """
        limits = self._stage.share(real("part", part, 0, 1))
        return limits if limits.is_finite else Stop(stall=self._budget.stop.stall)

    @contextmanager
    def within(self, part: float) -> Iterator[None]:
        """Within the block, let `share` count only a part, from 0 to 1, of what is left."""
        outer = self._stage
        self._stage = Budget(self.share(part), self._found.clock, self._found.meter)
        try:
            yield
        finally:
            self._stage = outer

    @property
    def interrupted(self) -> bool:
        """Whether Ctrl-C was pressed, so that the run will stop at the next `yield`."""
        return self._found.clock.interrupted

    @property
    def spent(self) -> str | None:
        """Why `share` has nothing left: "interrupted", "iterations" or "seconds"; or else None."""
        ended = (name for name in ("iterations", "seconds") if getattr(self.share(1), name) == 0)
        return "interrupted" if self.interrupted else next(ended, None)

    def _part(self, problem: Problem, algorithm: Any, stop: Stop | None, **given: Any) -> Job:
        algorithm, clock = algorithm_for(problem, algorithm), self._found.clock
        stop = stop or algorithm.default_stop(disguised(problem.graph), None)
        return Job(problem, algorithm, stop=stop, clock=clock, workers=self.workers, **given)

    def _verified(self, given: Any) -> Coloring:
        """Verify colors by vertex number, or the answer of another run on this graph."""
        problem, given = self._found.problem, getattr(given, "coloring", given)
        if isinstance(given, Coloring) and given.labels == problem.graph.labels:
            given = given.colors
        return problem.verified(by_vertex(self.graph, given))

    def _view(self, colors: Any, k: int) -> View:
        if callable(colors):
            return colors
        kept = None if colors is None else checked_partial(colors, self.graph.n, k)
        return lambda: kept


def search_rng(seed: int) -> np.random.Generator:
    """Return a search's random numbers, which differ from a generator's with the same seed."""
    return np.random.default_rng([seed, 1])


def vouch(job: Job, lower_bound: float, evidence: Evidence) -> None:
    """Raise the bound with no check, for a proof that is tested apart, such as a long search."""
    job._found.raise_bound(lower_bound, evidence)


def _checked(measures: dict[str, int]) -> dict[str, int]:
    if unknown := measures.keys() - {"score", "conflicts", "trying"}:
        raise TypeError(f"the measures are score, conflicts and trying, not {unknown.pop()}")
    return {name: whole(name, value, 0, NEVER) for name, value in measures.items()}
