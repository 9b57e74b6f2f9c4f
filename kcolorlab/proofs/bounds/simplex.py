"""The linear program that covers the vertices with independent sets, solved by HiGHS."""

import highspy
import numpy as np
from scipy import sparse

from kcolorlab.kernels.local.pricing import UNIT
from kcolorlab.kernels.primitives.arrays import Array
from kcolorlab.proofs.bounds.columns import KnownSets
from kcolorlab.proofs.bounds.heavy_sets import HeavySets, Weighing
from kcolorlab.proofs.work import STEP_WORK, Computation

FINE_UNIT = 2**40
_LONGEST_STEP = 200_000_000
_PRIMAL = 4  # HiGHS's number for the primal simplex method. Its default is the dual.
_OPTIONS: dict[str, str | float] = {
    "presolve": "off",
    "threads": 1,
    "primal_feasibility_tolerance": 1e-9,
    "dual_feasibility_tolerance": 1e-9,
}


class CoveringProgram:
    """Use as little of the sets as possible, so that each vertex is covered at least once.

    Solving stops early once the optimum is known to be above the `cutoff`.
    """

    def __init__(self, sets: sparse.csr_array, cutoff: float = np.inf) -> None:
        self._highs, self._n = highspy.Highs(), sets.shape[1]
        self._highs.silent()
        for option, value in {**_OPTIONS, "objective_bound": cutoff}.items():
            self._highs.setOptionValue(option, value)
        ones, none = np.ones(self._n), np.zeros(0, np.int32)
        self._highs.addRows(self._n, ones, np.inf * ones, 0, none, none, np.zeros(0))
        self.sets = sparse.csr_array((0, self._n))
        self.add(sets)

    def add(self, sets: sparse.csr_array) -> None:
        ones = np.ones(sets.shape[0])
        entries = sets.nnz, sets.indptr[:-1], sets.indices, sets.data
        self._highs.addCols(len(ones), ones, 0 * ones, np.inf * ones, *entries)
        self.sets = sparse.vstack([self.sets, sets], format="csr")

    def restrict(self, taken: list[int], allowed: Array) -> None:
        """Use each set that is taken exactly once, and of the others only those allowed."""
        least, columns = np.zeros(len(allowed)), np.arange(len(allowed), dtype=np.int32)
        least[taken] = 1
        self._highs.changeColsBounds(len(least), columns, least, np.where(allowed, np.inf, least))

    def solve(self) -> Computation[None]:
        """Pivot to the optimum. A failure leaves weights that prove less, never a wrong bound."""
        pivot_work = self._n**2 // 2 + 3 * self.sets.nnz + 20_000
        work, before = 5 * STEP_WORK, np.nan
        while True:
            self._highs.setOptionValue("simplex_iteration_limit", max(work // pivot_work, 50))
            # HiGHS fixes its number of threads at a first run, which may be the user's, or ours.
            self._highs.resetGlobalScheduler(True)
            self._highs.run()
            self._highs.resetGlobalScheduler(True)
            yield (self._highs.getInfo().simplex_iteration_count + 10) * pivot_work
            if self._highs.getModelStatus() != highspy.HighsModelStatus.kIterationLimit:
                return
            # Each pause undoes HiGHS's remedy for degeneracy, so a stalled run gets longer steps.
            if abs(self.value - before) < 1e-9:
                work = min(2 * work, _LONGEST_STEP)
            before = self.value

    @property
    def value(self) -> float:
        return self._highs.getInfo().objective_function_value

    @property
    def amounts(self) -> Array:
        return np.array(self._highs.getSolution().col_value)

    @property
    def weights(self) -> Array:
        return np.clip(np.nan_to_num(self._highs.getSolution().row_dual), 0, 1)

    def basis(self) -> tuple[Array, Array]:
        """Return the sets of the basis, and as many vertices that are covered exactly once."""
        basic = self._highs.getBasicVariables()[1]  # type: ignore[attr-defined]
        return basic[basic >= 0], np.setdiff1d(np.arange(self._n), -1 - basic[basic < 0])

    def generate(
        self, columns: KnownSets, search: HeavySets, guess: Weighing
    ) -> Computation[Weighing]:
        """Add sets until none is too heavy. Return the best weights, with a proved heaviest set.

        They are the guess itself if that is as good as any.
        """
        self.add(sparse.eye_array(self._n, format="csr"))  # So that there is a cover.
        center = guess.weights / guess.heaviest
        while True:
            yield from self.solve()
            weights, sets = self.weights, None
            if self.value < guess.ratio + 1e-8:
                best = guess
            else:
                # The margin is well above HiGHS's tolerance, so a set beyond it is a new one.
                best = Weighing((weights * FINE_UNIT).astype(np.int64), FINE_UNIT + 2**14)
                # The duals swing widely, and sets for a point near steadier weights last longer.
                for pull in (0.9, 0.7, 0.4, 0, 0, 0):
                    point = pull * center + (1 - pull) * weights
                    work, sets = columns.price(columns.whole_weights(point), UNIT)
                    yield work
                    if (sets := sets[sets @ weights > 1 + 1e-7]).shape[0]:
                        break
                    center = point if pull else center
            if sets is None or not sets.shape[0]:
                found: list[Array] = []
                yield from search.heaviest(*best, found, ceiling=2 * best.heaviest)
                if not found:
                    return best
                sets = sparse.csr_array(np.concatenate(found), dtype=float)
                guess = guess._replace(
                    heaviest=max(guess.heaviest, int((sets @ guess.weights).max()))
                )
            self.add(sets)
            self._highs.setOptionValue("simplex_strategy", _PRIMAL)  # The basis is still a cover.
