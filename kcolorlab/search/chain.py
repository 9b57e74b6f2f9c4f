"""Algorithms one after another, each starting from the best coloring so far."""

from dataclasses import KW_ONLY, dataclass, replace
from typing import Any

from kcolorlab.core.graph import Graph
from kcolorlab.core.problem import Problem
from kcolorlab.search.algorithm import PAUSE, Algorithm, Steps, as_algorithm
from kcolorlab.search.job import Job
from kcolorlab.search.stop import Stop


@dataclass(frozen=True)
class Stage:
    """A link of a `Chain` with limits of its own, which mean what they do in `solve`.

    Attributes:
        algorithm: the algorithm to run.
        seconds, iterations, stall, target: a limit on this stage, or None.
    """

    algorithm: Algorithm
    _: KW_ONLY
    seconds: float | None = None
    iterations: int | None = None
    stall: int | None = None
    target: float | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "algorithm", as_algorithm(self.algorithm))
        _ = self.stop  # It checks the limits.

    @property
    def stop(self) -> Stop:
        """The four limits together."""
        return Stop(
            seconds=self.seconds, iterations=self.iterations, stall=self.stall, target=self.target
        )

    def __repr__(self) -> str:
        limits = [f"{key}={value}" for key, value in vars(self.stop).items() if value is not None]
        return f"Stage({self.algorithm!r}, {', '.join(limits)})" if limits else repr(self.algorithm)


@dataclass(frozen=True, init=False, repr=False)
class Chain(Algorithm):
    """Run algorithms in turn. Each starts from the best coloring of those before it.

    A link without limits runs to its default, except that the last one runs to the limits
    given to `solve`. The run's `seconds`, `iterations` and `target` hold for the whole chain,
    and its `stall` for each link. An iteration is one of the link at work.
    `Result.details["stages"]` has each finished link's iterations, seconds, k, reason and cost.

    Attributes:
        stages: the links, each as a `Stage`.

    >>> import kcolorlab as kc
    >>> kc.Chain(kc.DSatur(), kc.Stage(kc.IteratedGreedy(), stall=100))
    Chain(DSatur(), Stage(IteratedGreedy(), stall=100))
    """

    name = "chain"
    stages: tuple[Stage, ...]

    def __init__(self, *links: Any) -> None:
        if not links:
            raise ValueError("a Chain needs at least one algorithm")
        stages = tuple(link if isinstance(link, Stage) else Stage(link) for link in links)
        object.__setattr__(self, "stages", stages)

    def takes(self, problem: Problem) -> bool:
        return all(stage.algorithm.takes(problem) for stage in self.stages)

    def default_stop(self, graph: Graph, target: int | None) -> Stop:
        return Stop()

    def search(self, job: Job) -> Steps:
        finished: tuple[dict[str, Any], ...] = ()
        job.details["stages"] = finished
        for number, stage in enumerate(self.stages, 1):
            if number > 1:
                yield PAUSE
            stop = self._stop_of(stage, job, is_last=number == len(self.stages))
            outcome = yield from job.delegate(
                stage.algorithm, stop, initial=job.best, stalls_alone=True, by_label=True
            )
            job.details["stages"] = finished = (*finished, outcome._asdict())
        # A link's own target is not the run's.
        return "finished" if outcome.reason == "target" else outcome.reason

    def _stop_of(self, stage: Stage, job: Job, *, is_last: bool) -> Stop:
        stop, overall = stage.stop, job.stop
        if is_last and stop.target is None:
            stop = replace(stop, target=overall.target)
        if not (is_last and overall.is_finite):
            stop = stop._or(stage.algorithm.default_stop(job.graph, stop.target))
        if overall.stall is not None:
            own = stage.stall or overall.stall
            stop = replace(stop, stall=min(own, overall.stall))
        return stop

    def __repr__(self) -> str:
        return f"Chain({', '.join(map(repr, self.stages))})"
