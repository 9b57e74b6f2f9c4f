"""The portfolio's searches for colorings."""

import itertools
import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from kcolorlab.algorithms.flat import FlatSearch
from kcolorlab.algorithms.head import Head
from kcolorlab.algorithms.iterated_greedy import IteratedGreedy
from kcolorlab.algorithms.iterated_local_search import IteratedLocalSearch
from kcolorlab.algorithms.lottery_search import LotterySearch
from kcolorlab.algorithms.maxis import Maxis
from kcolorlab.algorithms.parts.peeling import peel_classes
from kcolorlab.algorithms.portfolio.packing import PoolPeeling
from kcolorlab.algorithms.portfolio.rebuilding import OPEN_FIRST, Rebuilding
from kcolorlab.algorithms.tabucol import TabuCol
from kcolorlab.algorithms.weighted_impasse import WeightedImpasse
from kcolorlab.algorithms.xrlf import XRLF
from kcolorlab.core.problem import FewestColors
from kcolorlab.kernels.local.weighted_impasse import EjectState
from kcolorlab.kernels.primitives.arrays import Array
from kcolorlab.proofs.piece import Piece
from kcolorlab.proofs.work import Serial
from kcolorlab.search import Algorithm, Chain, Job, Stage, Steps, Stop, parameter
from kcolorlab.search.driver import Driver

_REMAINDER = 300  # Vertices: few enough for HEAD to color them nearly optimally.
_PROMISING = 6  # Times a method's usual share of the work.
_TABU_SETTINGS = (
    TabuCol(delta=0.6),
    IteratedLocalSearch(delta=0.3, gamma=0.1, ls_iter=4),
    TabuCol(delta=2.0),
    IteratedLocalSearch(delta=0.3),
)


def _attempt(
    piece: Piece,
    rng: np.random.Generator,
    algorithm: Algorithm,
    allowance: float = math.inf,
    *,
    follows: bool = True,
) -> Serial[dict[str, Any]]:
    """Run an algorithm until it ends, or has worked for its allowance without a gain.

    One that `follows` starts from the best coloring, and again whenever another method beats it.
    """
    problem, driver, idle = FewestColors(piece.graph), None, 0
    while driver is None or not (driver.ended or idle > allowance):
        if driver is None or (follows and piece.k < driver.job.k):
            initial = piece.colors if follows else None
            driver = Driver(Job(problem, algorithm, rng.spawn(1)[0], initial=initial))
            idle = 0
        driver.budget.stop, left, before = Stop(target=piece.bound), piece.turn_work, driver.job.k
        while left > 0 and not driver.reason():
            left = driver.advance(left)
            driver.found.events.clear()
        if driver.job.k < piece.k:
            piece.offer(driver.found.ledger.best)
        work = piece.turn_work - min(left, 0)
        idle = 0 if driver.job.k < before else idle + work
        yield work
    return driver.job.details


def ejections(piece: Piece, rng: np.random.Generator) -> Serial[None]:
    """Weighted impasse search. Every other attempt leaves the largest clique's colors alone."""
    attempt = 0
    while True:
        clique, allowance = piece.clique, 5e8 * 1.5**attempt + 2000 * piece.graph.m
        search = _Pinned(clique=() if attempt % 2 else tuple(clique.tolist()))
        attempt += 1
        for work in _attempt(piece, rng, search, allowance):
            yield work
            if piece.clique is not clique:
                attempt = 0
                break


def lasting_ejections(piece: Piece, rng: np.random.Generator) -> Serial[None]:
    """Weighted impasse search that never starts again, and so keeps the weights that it learns."""
    own = _apart(piece, piece.colors)
    return _catching_up(piece, own, _attempt(own, rng, WeightedImpasse()))


@dataclass(frozen=True, kw_only=True)
class _Pinned(WeightedImpasse):
    """A clique's vertices differ in any coloring, so moving them only renames the colors."""

    clique: tuple[int, ...] = parameter((), "the vertices that are too heavy to eject")

    def _new_state(self, job: Job, colors: Array, k: int) -> EjectState:
        state = super()._new_state(job, colors, k)
        state.weights[list(self.clique)] = 1e30
        return state


def tabu_turns(piece: Piece, rng: np.random.Generator) -> Serial[None]:
    """Short and long tenures in turn, with and without perturbation: graphs differ in this."""
    for attempt, search in enumerate(itertools.cycle(_TABU_SETTINGS)):
        yield from _attempt(piece, rng, search, 2e8 * 1.3**attempt)


def lotteries(piece: Piece, rng: np.random.Generator) -> Serial[None]:
    """lsII, whose random moves cross the wide plateaus of highly symmetric graphs."""
    while True:  # Those plateaus take a lower α than the default, which suits dense random graphs.
        yield from _attempt(piece, rng, LotterySearch(alpha_start=5))


def jumps(piece: Piece, rng: np.random.Generator) -> Serial[None]:
    """TabuCol well below the best k, where only a hidden coloring has few conflicts."""
    for attempt, share in enumerate(itertools.cycle((0.85, 0.7, 0.9, 0.8, 0.6))):
        search = TabuCol(k=piece.question or max(piece.bound, int(share * piece.k)), delta=0.6)
        yield from _attempt(piece, rng, search, 1e8 * 1.15**attempt, follows=False)


def fresh_greedy(piece: Piece, rng: np.random.Generator) -> Serial[None]:
    """Iterated greedy from a start of its own: others' good colorings would trap it."""
    search = IteratedGreedy(mix={"largest": 50, "reverse": 20, "random": 10})
    own = _apart(piece, np.arange(piece.graph.n))
    attempts = (_attempt(own, rng, search, 3e9 * 2**i, follows=False) for i in itertools.count())
    return _catching_up(piece, own, itertools.chain.from_iterable(attempts))


def own_greedy(piece: Piece, rng: np.random.Generator) -> Serial[None]:
    """Iterated greedy from the best cheap start, whose large classes other searches break up."""
    own = _apart(piece, piece.colors)  # This is no generator, so no method has had a turn yet.
    return _catching_up(piece, own, _attempt(own, rng, OPEN_FIRST))


def _apart(piece: Piece, colors: Array) -> Piece:
    """Return a piece for a search that must not learn of others' colorings."""
    return Piece(piece.graph, colors, piece.bound, piece.clique)


def _catching_up(piece: Piece, own: Piece, steps: Iterable[int]) -> Serial[None]:
    """Give a search more work while it gains at its own pace, however far behind it is."""
    k, spent, gained_at = own.k, 0, piece.turn_work
    for work in steps:
        spent += work
        if own.k < k:
            k, gained_at = own.k, spent
            piece.offer(own.colors)
        piece.promise = _PROMISING if spent < 3 * gained_at else 1
        yield work


def rebuilds(piece: Piece, rng: np.random.Generator) -> Serial[None]:
    """Rebuilding from nothing and from the best coloring in turn, with more patience each time."""
    reached = n = piece.graph.n
    for attempt in itertools.count():
        follows, allowance = attempt % 2 > 0, (2e8 + 500 * piece.graph.m) * 1.1**attempt
        own = _apart(piece, piece.colors if follows else np.arange(n))
        for work in _attempt(own, rng, Rebuilding(), allowance, follows=follows):
            if own.k < piece.k:
                piece.offer(own.colors)
            # It suits a graph where it comes near the best unaided, and no proof is in sight.
            reached = reached if follows else min(reached, own.k)
            suits = reached <= 1.05 * piece.k + 1 and piece.k > piece.bound + 2
            piece.promise = _PROMISING if suits else 1
            yield work


def polish(piece: Piece, rng: np.random.Generator) -> Serial[object]:
    """Iterated greedy from the best coloring, which finishes one that is nearly the hidden."""
    return _attempt(piece, rng, IteratedGreedy())


def flat_search(piece: Piece, rng: np.random.Generator) -> Serial[None]:
    """One search for a flat coloring, and a second only if the first found some classes."""
    details = yield from _attempt(piece, rng, FlatSearch(), follows=False)
    if details["classes"]:
        yield from _attempt(piece, rng, FlatSearch(), follows=False)


def large_sets(piece: Piece, rng: np.random.Generator) -> Serial[None]:
    """Large independent sets first, with more effort each time; then the rest is improved."""
    for attempt in itertools.count():
        effort = 3 ** min(attempt, 12)
        # A set has about n / k vertices, and the tree about branches^(n / k) nodes.
        branches = max(1, int((3e5 * effort) ** min(piece.k / piece.graph.n, 0.25)))
        maxis = Stage(Maxis(cutoffs=((0, min(branches, 50)),)), iterations=10**7 * effort)
        extraction = _Extraction(trials=200 * effort, stall=100 * effort)
        for search in (Chain(maxis, Stage(IteratedGreedy(), stall=300)), extraction):
            yield from _attempt(piece, rng, search, follows=False)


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


def set_packing(piece: Piece, rng: np.random.Generator) -> Serial[None]:
    """Many large independent sets at once, then HEAD, with more effort each time."""
    n = min(piece.graph.n, 1000)
    for attempt in itertools.count():
        attempts, stall = ((4 + attempt) * n, 2500) if attempt else (n * n // 2500 + 10, 50)
        search = PoolPeeling(attempts=attempts, remainder=n * 3 // 5, stall=stall)
        yield from _attempt(piece, rng, search, follows=False)


def evolution(piece: Piece, rng: np.random.Generator) -> Serial[None]:
    while True:
        yield from _attempt(piece, rng, Head(adaptive=True, k=piece.question))
