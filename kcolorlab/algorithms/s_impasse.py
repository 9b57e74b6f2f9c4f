"""Morgenstern's S-Impasse, sequential and parallel, as Lewandowski and Condon ran it."""

import functools
import math

import numpy as np

from kcolorlab.algorithms.parts.declaring import built_in
from kcolorlab.algorithms.parts.rounds import Turn, drive_alone, run_rounds
from kcolorlab.algorithms.parts.starts import best_colors, greedy_colors
from kcolorlab.core.checks import require_memory
from kcolorlab.core.graph import Graph, adjacency
from kcolorlab.kernels.local import impasse
from kcolorlab.kernels.primitives.arrays import Array
from kcolorlab.kernels.primitives.ledger import new_ledger
from kcolorlab.kernels.primitives.rng import new_rng
from kcolorlab.search import PAUSE, Job, Steps, Stop, parameter
from kcolorlab.search.algorithm import PlainAlgorithm

_LEVELS = 16
_MOVES_PER_VERTEX = 2000  # At each level of temperature.
_FOLLOWERS = 5 / 32
_FAR_BEHIND = 3


@built_in("s-impasse")
class SImpasse(PlainAlgorithm):
    """Keep k proper classes, and anneal the impasse: the set of vertices that fit in none.

    Lewandowski and Condon (1994), sections 2.1 and 2.2. A move puts a random impasse vertex
    into a random class, and its neighbors there into the impasse. An s-chain shifts vertices
    round a ring of classes. When the impasse is empty, the smallest class becomes the next.

    The paper leaves the details to Morgenstern. Our reading: the cost is the impasse's total
    degree, moves are accepted by the Metropolis rule, and an s-chain follows every μ·k·|impasse|
    rejections. Temperatures are in mean degrees. No single one suits all graphs, so the search
    cools from `temperature` to `coldest` again and again; make them equal for a fixed one.

    `k` is the paper's initial target: the search starts at that many colors, not at one fewer
    than its first coloring, and descends from there.

    Several `processors` search apart, each at another point of that cycle, and all lower their
    k when one succeeds. Of those three or more colors behind, up to 5 in 32 take the new
    coloring and make an s-chain; the others make a long s-chain.

    An iteration is a proposed move, and progress is a lower cost, the trace's `score`. With
    several processors they are a round and a color gained. `Result.details["moves"]` has each
    processor's moves. The default limit is a stall of 20,000,000 moves or 100 rounds, or 10
    seconds; with a target, 60 seconds.
    """

    processors: int = parameter(1, "the searches that run side by side", low=1, high=256)
    temperature: float = parameter(0.6, "the highest temperature", low=0.001, high=100)
    coldest: float = parameter(0.1, "the lowest temperature", low=0.001, high=100)
    chain_length: int = parameter(3, "s: the classes in an s-chain", low=2)
    mu: float = parameter(10.0, "μ: scales the rejections between s-chains", low=0.0)
    k: int | None = parameter(None, "the number of colors to try for first", low=1)

    def default_stop(self, graph: Graph, target: int | None) -> Stop:
        if target is not None:
            return Stop(seconds=60)
        return Stop(stall=20_000_000 if self.processors == 1 else 100, seconds=10)

    def search(self, job: Job) -> Steps:
        team = ImpasseTeam(job, self, self.processors)
        yield from team.start()
        if self.processors > 1:
            yield from run_rounds(job, [team], self.processors)
        else:
            yield from team.search_alone()


class ImpasseTeam:
    def __init__(self, job: Job, settings: SImpasse, processors: int) -> None:
        n, coldest = job.graph.n, min(settings.coldest, settings.temperature)
        self.job, self.graph = job, adjacency(job.graph, bits=None)
        temperatures = np.geomspace(settings.temperature, coldest, _LEVELS) * 2 * job.graph.m / n
        self.rules = impasse.AnnealRules(
            temperatures, _MOVES_PER_VERTEX * n, settings.chain_length, settings.mu
        )
        self.states: list[impasse.AnnealState] = []
        self.ledgers = [new_ledger(n) for _ in range(processors)]
        self.met: list[int] = []  # The fewest colors that each processor has reached.
        self.bound, self.most = n + 1, settings.k or n

    def start(self) -> Steps:
        """Give each processor the initial coloring, or a greedy one of its own."""
        job, processors = self.job, len(self.ledgers)
        for processor in range(processors):
            colors = greedy_colors(job) if job.initial is None else job.initial.colors
            job.offer(colors, "greedy")
            self.met.append(int(colors.max()) + 1)
            size = 5 * job.graph.n * self.met[-1] * (processors - processor)
            require_memory(size, f"{job.algorithm.name} on {job.graph.n:,} vertices")
            self.states.append(self._new_state(colors, processor * _LEVELS // processors))
            yield PAUSE
        self.bound = job.k

    def search_alone(self) -> Steps:
        job, state = self.job, self.states[0]
        while True:
            self._aim_below_best(state)
            k = int(state.annealing.k)
            job.report_progress(SImpasse.name, score=int(state.annealing.cost), trying=k)
            yield from drive_alone(job, "moves", impasse.anneal, self.graph, self.rules, state)
            job.offer(state.colors, SImpasse.name, score=0, trying=k)
            yield PAUSE

    def tasks(self) -> list[Turn]:
        if self.job.k < self.bound:
            self.bound = self.job.k
            self._help_stragglers()
        return [functools.partial(self._anneal, i) for i in range(len(self.states))]

    def report(self) -> None:
        for processor, state in enumerate(self.states):
            if state.annealing.left_out == 0:
                self.met[processor] = int(np.count_nonzero(state.sizes))
                if self.met[processor] < self.job.k:
                    self.job.offer(state.colors, SImpasse.name)
        self.job.details["moves"] = tuple(int(ledger.meter.iteration) for ledger in self.ledgers)

    def _anneal(self, processor: int, work: int) -> None:
        ledger, state = self.ledgers[processor], self.states[processor]
        self._aim_below_best(state)
        ledger.meter.work, ledger.meter.events = work, 0
        while not impasse.anneal(ledger, self.graph, self.rules, state) and ledger.meter.work > 0:
            ledger.meter.events = 0

    def _aim_below_best(self, state: impasse.AnnealState) -> None:
        while state.annealing.k >= self.job.k or state.annealing.k > self.most:
            impasse.drop_smallest_class(self.graph, state)

    def _help_stragglers(self) -> None:
        followers = math.ceil(_FOLLOWERS * len(self.states))
        behind = [i for i, met in enumerate(self.met) if met >= self.bound + _FAR_BEHIND]
        for place, i in enumerate(sorted(behind, key=lambda i: -self.met[i])):
            length = self.bound
            if place < followers:
                phase = self.states[i].annealing.phase
                self.states[i] = self._new_state(best_colors(self.job), phase)
                self.met[i], length = self.bound, self.rules.chain_length
            impasse.s_chain(self.graph, self.states[i], length)

    def _new_state(self, colors: Array, phase: int) -> impasse.AnnealState:
        return impasse.new_state(self.graph, colors, new_rng(self.job.rng), phase)
