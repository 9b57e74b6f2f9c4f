"""Whose turn it is: each method gets work in proportion to a weight that follows its progress."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from kcolorlab.algorithms.parts.rounds import Crew
from kcolorlab.algorithms.portfolio.methods import LineUp
from kcolorlab.algorithms.portfolio.worker import Worker, portfolio_rehearsals
from kcolorlab.jit.ahead import compile_missing
from kcolorlab.proofs.piece import Piece
from kcolorlab.proofs.work import Scheduler
from kcolorlab.search.progress import bar_of_compiling

_SECOND = 1e9  # Of work.
_LEAD = 20  # The weight that a gain brings any method: about that of all the others together.


@dataclass(eq=False)
class _Entry:
    worker: Worker
    prior: float
    patience: float  # The seconds of work without a gain that halve its weight.
    idle: float = 0.0
    bonus: float = 0.0
    spent: float = 0.0

    @property
    def weight(self) -> float:
        promise = self.worker.piece.promise
        usual = promise * self.prior * (1 + self.bonus) / (1 + self.idle / self.patience / promise)
        # The next gain may well take as long as all before it did, but seldom many times as long.
        return usual + _LEAD * self.bonus * 0.5 ** (self.idle / (self.spent - self.idle + 0.01))


class Schedule:
    """The methods on one piece. `workers` processes compile those that have never run."""

    def __init__(
        self, piece: Piece, line_up: LineUp, rng: np.random.Generator, workers: int
    ) -> None:
        rehearsals = portfolio_rehearsals(method for method, _, _ in line_up)
        with bar_of_compiling() as show:
            compile_missing(rehearsals, workers, show)
        self._piece, self._work = piece, Counter[str]()
        self._entries = Scheduler[_Entry]()  # Each is charged its work divided by its weight.
        for method, prior, patience in line_up:
            self._entries[_Entry(Worker(method, piece, rng.spawn(1)[0]), prior, patience)] = 0.0

    def run_round(self, threads: Crew, processors: int) -> None:
        running: list[_Entry] = []
        for entry in self._entries.queue():
            if not entry.worker.exhausted and (entry.worker.lanes <= processors or not running):
                running.append(entry)
                processors -= entry.worker.lanes
        tasks = [task for entry in running for task in entry.worker.tasks()]
        threads.run(tasks, self._piece.turn_work)
        for entry in running:
            self._review(entry)

    def _review(self, entry: _Entry) -> None:
        piece, worker = self._piece, entry.worker
        gap = piece.k - piece.bound
        worker.report()
        seconds = worker.work / _SECOND
        self._work[worker.piece.method] += worker.work
        entry.idle += seconds
        entry.spent += seconds
        if piece.k - piece.bound < gap:
            # The latest gains are the hardest, so they count most.
            for other in self._entries:
                other.bonus /= 2
            entry.idle, entry.bonus = 0.0, entry.bonus + 1
        self._entries[entry] += seconds / entry.weight

    def shares(self) -> dict[str, float]:
        total = self._work.total() or 1
        return {name: round(work / total, 3) for name, work in self._work.most_common()}
