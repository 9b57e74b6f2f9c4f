"""Whose turn it is: each method gets work in proportion to a weight that follows its progress."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from kcolorlab.algorithms.flat import evenness, may_be_flat
from kcolorlab.algorithms.portfolio.piece import Piece, PortfolioMethod
from kcolorlab.algorithms.portfolio.provers import Cliques, Mycielski, Sat, Tree
from kcolorlab.algorithms.portfolio.rehearsals import method_rehearsals
from kcolorlab.algorithms.portfolio.searchers import (
    Ejections,
    Evolution,
    Flat,
    FreshIteratedGreedy,
    Jump,
    Lotteries,
    Packer,
    Polish,
    Sets,
    TabuTurns,
)
from kcolorlab.algorithms.portfolio.weighers import Eigenvalue, Fractional
from kcolorlab.jit.ahead import compile_missing
from kcolorlab.proofs.work import Scheduler, Turn
from kcolorlab.search.progress import bar_of_compiling

QUANTUM = 8_000_000
_SECOND = 1e9  # Of work.
MOST_FOR_TABLES = 20_000  # Vertices. Above it only the methods of linear cost run.

LineUp = list[
    tuple[type[PortfolioMethod], float, float]
]  # Each with its first weight and its patience.


@dataclass(eq=False)
class _Entry:
    method: PortfolioMethod
    prior: float
    patience: float  # The seconds of work without a gain that halve its weight.
    idle: float = 0.0
    bonus: float = 0.0

    @property
    def weight(self) -> float:
        promise = self.method.promise
        return promise * self.prior * (1 + self.bonus) / (1 + self.idle / self.patience / promise)


class Schedule:
    def __init__(
        self,
        piece: Piece,
        rng: np.random.Generator,
        line_up: Callable[[Piece], LineUp] | None = None,
        *,
        workers: int = 1,  # The processes that may compile the methods' kernels.
    ) -> None:
        self._workers = workers
        self.piece, self._rng, self._line_up = piece, rng, line_up or _line_up
        self._entries = Scheduler[_Entry]()  # Each is charged its work divided by its weight.
        self._running: list[_Entry] = []
        self._work: Counter[str] = Counter()

    def next_round(self, processors: int) -> list[Turn]:
        self._entries = self._entries or Scheduler(dict.fromkeys(self._first_entries(), 0.0))
        self._running, free = [], processors
        for entry in self._entries.queue():
            fits = entry.method.lanes <= free or not self._running
            if fits and not entry.method.exhausted:
                self._running.append(entry)
                free -= entry.method.lanes
        return [task for entry in self._running for task in entry.method.tasks()]

    def _first_entries(self) -> list[_Entry]:
        line_up = self._line_up(self.piece)
        rehearsals = method_rehearsals(kind for kind, _, _ in line_up)
        with bar_of_compiling() as show:
            compile_missing(rehearsals, self._workers, show)
        return [
            _Entry(kind(self.piece, self._rng.spawn(1)[0]), prior, patience)
            for kind, prior, patience in line_up
        ]

    def review(self) -> None:
        piece = self.piece
        for entry in self._running:
            gap = piece.k - piece.bound
            entry.method.report()
            seconds = entry.method.work / _SECOND
            self._work[entry.method.name] += entry.method.work
            self._entries[entry] += seconds / entry.weight
            entry.idle += seconds
            if piece.k - piece.bound < gap:
                # The latest gains are the hardest, so they count most.
                for other in self._entries:
                    other.bonus /= 2
                entry.idle, entry.bonus = 0.0, entry.bonus + 1

    def shares(self) -> dict[str, float]:
        total = self._work.total()
        return {name: round(work / total, 3) for name, work in self._work.most_common()}


def _line_up(piece: Piece) -> LineUp:
    """Return the methods that suit the graph, each with its first weight and its patience."""
    graph = piece.graph
    if graph.n > MOST_FOR_TABLES:
        return [
            (Ejections, 3, 20),
            (Polish, 2, 5),
            (Cliques, 1, 1),
            (Sat, 0.5, 5),
            (Mycielski, 1, 0.1),
        ]
    # Degrees that vary no more than a random graph's leave no hard vertices to focus on.
    even = graph.degrees.var() < 2 * (graph.n * graph.density * (1 - graph.density) + 1)
    provable = piece.k <= 1.5 * piece.bound or graph.n < 100 or not even
    methods: LineUp = [
        (TabuTurns, 2, 20 if provable else 2),
        (Cliques, 3, 0.4) if provable else (Cliques, 1, 0.05),
        (Ejections, 1, 0.3) if even else (Ejections, 4, 10),
        (Sat, 4, 10) if provable else (Sat, 0.5, 0.3),
        (Tree, 1.5, 0.5) if provable else (Tree, 0.5, 0.1),
        (Polish, 0.5, 0.02),
        (FreshIteratedGreedy, 0.3, 0.5) if provable else (FreshIteratedGreedy, 2, 5),
        (Jump, 0.5, 1) if provable else (Jump, 1.5, 1),
        (Lotteries, 4, 20) if even and provable else (Lotteries, 0.5, 1),
        (Sets, 4, 2 if provable or graph.n < 1500 else 20) if even else (Sets, 0.5, 2),
        (Mycielski, 2, 0.1) if provable else (Mycielski, 0.5, 0.05),
    ]
    # A method has one thread, so a second copy of the best takes up what the others leave.
    if provable:
        methods.append((Evolution, 7, 2) if even else (Evolution, 1, 5))
    elif Packer.suits(piece):
        methods += [(Packer, 12, 100), (Packer, 4, 100), (Evolution, 2, 10)]
    else:
        methods += [(Evolution, 12, 100), (Evolution, 6, 100)]
    if Fractional.suits(graph):
        hopeful = provable and graph.n <= 200
        methods.append((Fractional, 3, 2) if hopeful else (Fractional, 1, 0.3))
    if Eigenvalue.suits(graph) and not provable:
        methods.append((Eigenvalue, 1, 0.3))
    if may_be_flat(graph):
        methods.append((Flat, 30, 2) if evenness(graph) > 2 else (Flat, 2, 0.5))
    return methods
