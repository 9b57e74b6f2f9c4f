"""The portfolio's searches for colorings."""

from abc import abstractmethod
from dataclasses import dataclass

from kcolorlab.algorithms.flat import FlatSearch
from kcolorlab.algorithms.head import Head
from kcolorlab.algorithms.iterated_greedy import IteratedGreedy
from kcolorlab.algorithms.iterated_local_search import IteratedLocalSearch
from kcolorlab.algorithms.lottery_search import LotterySearch
from kcolorlab.algorithms.maxis import Maxis
from kcolorlab.algorithms.parts.peeling import peel_classes
from kcolorlab.algorithms.portfolio.packing import PoolPeeling
from kcolorlab.algorithms.portfolio.piece import Piece, PortfolioMethod
from kcolorlab.algorithms.tabucol import TabuCol
from kcolorlab.algorithms.weighted_impasse import WeightedImpasse
from kcolorlab.algorithms.xrlf import XRLF
from kcolorlab.core.problem import FewestColors
from kcolorlab.kernels.local.weighted_impasse import EjectState
from kcolorlab.kernels.primitives.arrays import Array
from kcolorlab.search import Algorithm, Chain, Job, Stage, Steps, Stop, parameter
from kcolorlab.search.driver import Driver
from kcolorlab.search.stop import Clock

_REMAINDER = 300  # Vertices: few enough for HEAD to color them nearly optimally.


class Searcher(PortfolioMethod):
    """Runs algorithms one after another, each until it ends or its allowance is used up."""

    follows = True  # Whether it starts from the best coloring, and again when that improves.
    _driver: Driver | None = None
    _attempts = _idle = 0
    _allowance = 0.0

    @abstractmethod
    def plan(self, attempt: int) -> tuple[Algorithm, float]:
        """Return the algorithm of an attempt, and the work that it may take without a gain."""

    def run(self, work: int) -> None:
        piece, driver = self.piece, self._driver
        if driver and (driver.ended or self._idle > self._allowance):
            driver, self._attempts = None, self._attempts + 1
        if driver is None or (self.follows and piece.k < driver.job.k):
            driver = self._driver = None  # Its tables go before the next ones are made.
            driver = self._driver = Driver(self._new_job())
        driver.budget.stop, left, before = Stop(target=piece.bound), work, driver.job.k
        while left > 0 and not driver.reason():
            left = driver.advance(left)
            driver.found.events.clear()
        self.work = max(work - left, work // 10)
        self._idle = 0 if driver.job.k < before else self._idle + self.work

    def report(self) -> None:
        if self._driver and self._driver.job.k < self.piece.k:
            self.piece.offer(self._driver.found.ledger.best, self.name)

    def _new_job(self) -> Job:
        problem, self._idle = FewestColors(self.piece.graph), 0
        algorithm, self._allowance = self.plan(self._attempts)
        initial = self.piece.colors if self.follows else None
        rng = self.rng.spawn(1)[0]
        return Job(
            problem, algorithm, rng=rng, initial=initial, stop=Stop(), clock=Clock(), workers=1
        )


class Ejections(Searcher):
    """Weighted impasse search. Every other attempt leaves the largest clique's colors alone."""

    name = WeightedImpasse.name
    _clique_size = 0

    def run(self, work: int) -> None:
        if len(self.piece.clique) > self._clique_size:
            self._clique_size, self._driver, self._attempts = len(self.piece.clique), None, 0
        super().run(work)

    def plan(self, attempt: int) -> tuple[Algorithm, float]:
        clique = () if attempt % 2 else tuple(self.piece.clique.tolist())
        return _Pinned(clique=clique), 5e8 * 1.5**attempt + 2000 * self.piece.graph.m


@dataclass(frozen=True, kw_only=True)
class _Pinned(WeightedImpasse):
    """A clique's vertices differ in any coloring, so moving them only renames the colors."""

    clique: tuple[int, ...] = parameter((), "the vertices that are too heavy to eject")

    def _new_state(self, job: Job, colors: Array, k: int) -> EjectState:
        state = super()._new_state(job, colors, k)
        state.weights[list(self.clique)] = 1e30
        return state


class TabuTurns(Searcher):
    """Short and long tenures in turn, with and without perturbation: graphs differ in this."""

    name = TabuCol.name
    _SETTINGS = (
        TabuCol(delta=0.6),
        IteratedLocalSearch(delta=0.3, gamma=0.1, ls_iter=4),
        TabuCol(delta=2.0),
        IteratedLocalSearch(delta=0.3),
    )

    def plan(self, attempt: int) -> tuple[Algorithm, float]:
        return self._SETTINGS[attempt % 4], 2e8 * 1.3**attempt


class Lotteries(Searcher):
    """lsII, whose random moves cross the wide plateaus of highly symmetric graphs."""

    name = LotterySearch.name

    def plan(self, attempt: int) -> tuple[Algorithm, float]:
        # Those plateaus take a lower α than the default, which suits dense random graphs.
        return LotterySearch(alpha_start=5), float("inf")


class Jump(Searcher):
    """TabuCol well below the best k, where only a hidden coloring has few conflicts."""

    name, follows = "jump", False

    def plan(self, attempt: int) -> tuple[Algorithm, float]:
        share = (0.85, 0.7, 0.9, 0.8, 0.6)[attempt % 5]
        k = self.piece.question or max(self.piece.bound, int(share * self.piece.k))
        return TabuCol(k=k, delta=0.6), 1e8 * 1.15**attempt


class FreshIteratedGreedy(Searcher):
    """Iterated greedy from a start of its own: others' good colorings would trap it."""

    name, follows = IteratedGreedy.name, False

    def plan(self, attempt: int) -> tuple[Algorithm, float]:
        return IteratedGreedy(mix={"largest": 50, "reverse": 20, "random": 10}), 3e9 * 2**attempt


class Polish(Searcher):
    """Iterated greedy from the best coloring, which finishes one that is nearly the hidden."""

    name = IteratedGreedy.name

    def plan(self, attempt: int) -> tuple[Algorithm, float]:
        return IteratedGreedy(), float("inf")


class Flat(Searcher):
    """One search for a flat coloring, and a second only if the first found some classes."""

    name, follows = FlatSearch.name, False

    def plan(self, attempt: int) -> tuple[Algorithm, float]:
        return FlatSearch(), float("inf")

    def report(self) -> None:
        super().report()
        if self._driver and self._driver.ended:
            self.exhausted = self._attempts > 0 or not self._driver.job.details["classes"]


class Sets(Searcher):
    """Large independent sets first, with more effort each time; then the rest is improved."""

    name, follows = "independent-sets", False

    def plan(self, attempt: int) -> tuple[Algorithm, float]:
        effort = 3 ** min(attempt // 2, 12)
        if attempt % 2:
            return _Extraction(trials=200 * effort, stall=100 * effort), float("inf")
        n, k = self.piece.graph.n, self.piece.k
        # A set has about n / k vertices, and the tree about branches^(n / k) nodes.
        branches = max(1, int((3e5 * effort) ** min(k / n, 0.25)))
        search = Maxis(cutoffs=((0, min(branches, 50)),))
        return Chain(
            Stage(search, iterations=10**7 * effort), Stage(IteratedGreedy(), stall=300)
        ), float("inf")


@dataclass(frozen=True, kw_only=True)
class _Extraction(Algorithm):
    trials: int
    stall: int

    def search(self, job: Job) -> Steps:
        keep = min(job.graph.n // 2, _REMAINDER)
        peeler = XRLF(trials=self.trials, set_limit=40 if job.graph.density < 0.3 else 63)
        rest = yield from peel_classes(
            job, peeler._class_finder(job), until=lambda rest: rest.counts.vertices <= keep
        )
        if rest.counts.vertices:
            yield from job.delegate(Head(), Stop(stall=self.stall), beside=rest.colors)


class Packer(Searcher):
    """Many large independent sets at once, then HEAD, with more effort each time."""

    name, follows = "set-packing", False

    @staticmethod
    def suits(piece: Piece) -> bool:
        """HEAD alone is better on fewer vertices, and where the classes are few and large."""
        return 700 < piece.graph.n <= 10_000 and piece.graph.n < 30 * piece.k

    def plan(self, attempt: int) -> tuple[Algorithm, float]:
        n = min(self.piece.graph.n, 1000)
        remainder = n * 3 // 5
        attempts, stall = ((4 + attempt) * n, 2500) if attempt else (n * n // 2500 + 10, 50)
        return PoolPeeling(attempts=attempts, remainder=remainder, stall=stall), float("inf")


class Evolution(Searcher):
    name = Head.name

    def plan(self, attempt: int) -> tuple[Algorithm, float]:
        return Head(adaptive=True, k=self.piece.question), float("inf")
