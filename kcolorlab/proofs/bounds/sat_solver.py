"""Running a SAT solver under a budget of counted work."""

import itertools
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import numpy as np

from kcolorlab.kernels.primitives.arrays import Array

_WORK_PER_CLAUSE = 1500
_WORK_PER_PROPAGATION = 170
_WATCH_SECONDS = 0.02


class SatSolver:
    """A formula that is loaded and solved a little at a time. `satisfiable` is None until then.

    The default solver is MiniSat: it lets other threads run, which CaDiCaL's binding does not,
    and it keeps to a budget of propagations, which Glucose overruns by tenths of a second.
    """

    def __init__(self, clauses: Iterable[list[int]], name: str = "minisat22") -> None:
        from pysat.solvers import Solver

        self._solver, self._clauses = Solver(name=name), iter(clauses)
        self.satisfiable: bool | None = None

    def run(self, work: int) -> int:
        """Work for about `work` nanoseconds, and return the work done."""
        solver = self._solver
        if chunk := list(itertools.islice(self._clauses, work // _WORK_PER_CLAUSE + 1)):
            solver.append_formula(chunk)
            return len(chunk) * _WORK_PER_CLAUSE
        before, allowed = self._propagations(), work // _WORK_PER_PROPAGATION + 1
        solver.prop_budget(allowed)
        with self._watchdog(before + allowed):
            self.satisfiable = solver.solve_limited(expect_interrupt=True)
        return (self._propagations() - before) * _WORK_PER_PROPAGATION

    def model(self) -> Array:
        """Return whether each variable is true, by its number. There is no variable 0."""
        return np.array([0, *self._solver.get_model()]) > 0

    def _propagations(self) -> int:
        return self._solver.accum_stats()["propagations"]

    @contextmanager
    def _watchdog(self, last: int) -> Iterator[None]:
        """Interrupt a solver that is past its budget.

        python-sat reads the budget as a C long into an uninitialized 64-bit number, so on Windows
        it may be any size. Where the budget holds, the solver stops at the same step either way.
        """
        over = threading.Event()

        def watch() -> None:
            while not over.wait(_WATCH_SECONDS):
                if self._propagations() >= last:
                    self._solver.interrupt()

        thread = threading.Thread(target=watch, name="kcolorlab-watchdog", daemon=True)
        thread.start()
        try:
            yield
        finally:
            over.set()
            thread.join()
            self._solver.clear_interrupt()
