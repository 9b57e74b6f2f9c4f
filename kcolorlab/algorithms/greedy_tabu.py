"""Culberson and Luo's alternation of iterated greedy and TABU."""

from collections.abc import Mapping
from typing import Any

from kcolorlab.algorithms.dsatur import DSatur
from kcolorlab.algorithms.greedy import Greedy
from kcolorlab.algorithms.iterated_greedy import IteratedGreedy
from kcolorlab.algorithms.maxis import Maxis
from kcolorlab.algorithms.parts.declaring import Adjustable, built_in
from kcolorlab.algorithms.parts.reorderings import checked_mix
from kcolorlab.algorithms.tabu import Tabu
from kcolorlab.core.checks import one_of
from kcolorlab.search import PAUSE, Algorithm, Job, Steps, Stop, parameter

_STARTS = {"greedy": Greedy(order="random"), "dsatur": DSatur(), "maxis": Maxis()}


def _checked_start(start: Any) -> str | Algorithm:
    return start if isinstance(start, Algorithm) else one_of("start", "option", start, _STARTS)


@built_in("greedy-tabu")
class GreedyTabu(Adjustable):
    """Let iterated greedy and TABU take turns, each starting from the other's coloring.

    Culberson and Luo, section 7. In each round, iterated greedy runs until it stalls. TABU
    then tries `step_down` colors fewer, but no fewer than the target. When it runs out of
    patience it adds a class, up to the present number: a new coloring of that size can get
    iterated greedy out of a trap. The algorithm ends after `rounds` rounds without a gain.
    `start` makes the first coloring unless there is an `initial`; it may be any algorithm.
    The paper's Table 4 is `GreedyTabu(start=Maxis(cutoffs=[(600, 7), (400, 6), (0, 5)]),
    greedy_stall=5000, step_down=4)`.

    An iteration is one of the part at work, and progress is a color gained. The default limit
    is 10 seconds; with a target or other than the default parameters, 300.
    """

    start: str | Algorithm = parameter(
        "greedy", "what makes the first coloring", choices=tuple(_STARTS), check=_checked_start
    )
    mix: Mapping[Any, float] = parameter(
        IteratedGreedy().mix, "the weight of each reordering", check=checked_mix
    )
    greedy_stall: int = parameter(200, "the passes without progress that end a turn", low=1)
    patience: int = parameter(50_000, "TABU's moves without progress before k steps up", low=1)
    step_down: int = parameter(3, "how many colors fewer TABU tries first", low=1)
    rounds: int = parameter(3, "the rounds without a gain that end the search", low=1)
    neighbors: int = parameter(600, "the moves that TABU samples at each step", low=1, high=10**7)
    min_neighbors: int = parameter(2, "the moves sampled even if one gains", low=1)
    list_size: int = parameter(7, "the moves for which a class left is tabu", low=0, high=10**6)

    def search(self, job: Job) -> Steps:
        if job.initial is None:
            start = _STARTS[self.start] if isinstance(self.start, str) else self.start
            # MAXIS is not cut short, but an improving search needs limits to end at all.
            stop = Stop() if isinstance(start, Maxis) else start.default_stop(job.graph, None)
            yield from job.delegate(start, stop, stalls_alone=True, by_label=True)
        failures = 0
        while failures < self.rounds:
            yield PAUSE
            before = job.k
            greedy = IteratedGreedy(mix=self.mix)
            yield from job.delegate(greedy, Stop(stall=self.greedy_stall), initial=job.best)
            yield PAUSE
            yield from job.delegate(self._tabu(job), Stop(), initial=job.best)
            job.report_attempt(job.k, None)
            failures = 0 if job.k < before else failures + 1

    def _tabu(self, job: Job) -> Tabu:
        return Tabu(
            k=max(job.k - self.step_down, job.stop.target or 0, job.lower_bound),
            neighbors=self.neighbors,
            min_neighbors=self.min_neighbors,
            list_size=self.list_size,
            patience=self.patience,
        )
