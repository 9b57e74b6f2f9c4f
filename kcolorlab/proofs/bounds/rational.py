"""The fractional chromatic number as an exact fraction, proved from above and from below."""

import math
from fractions import Fraction

import numpy as np
from scipy import sparse

from kcolorlab.core.graph import Graph
from kcolorlab.kernels.primitives.arrays import Array, longs
from kcolorlab.proofs.bounds.columns import CLOSE, KnownSets
from kcolorlab.proofs.bounds.heavy_sets import HeavySets, matrix_of
from kcolorlab.proofs.bounds.simplex import FINE_UNIT, CoveringProgram
from kcolorlab.proofs.work import Computation

_BITS = 20  # That each refinement adds to a solution.


def fractional_number(
    graph: Graph, colors: Array, rng: np.random.Generator
) -> Computation[Fraction | None]:
    """Return the number, or None if the basis that HiGHS ends at is not exactly optimal."""
    matrix = matrix_of(graph)
    search = HeavySets(matrix)
    columns = KnownSets(search, colors, rng)
    for doubling in range(1, 7):
        work = 4 * graph.n**3 << doubling
        yield from columns.improve(work)
        guess = yield from columns.best_weighing(work // 8)
        if guess.ratio > (1 - CLOSE) * columns.weights.sum():
            break
    program = CoveringProgram(columns.sets)
    proved = yield from program.generate(columns, search, guess)
    rows, vertices = program.basis()
    sets = program.sets[rows]
    cover = yield from solve_exactly(sparse.csr_array(sets[:, vertices].T))
    if cover is None or not _is_cover(matrix, sets, *cover):
        return None
    number = Fraction(cover[0].sum(), cover[1])
    if number == Fraction(proved.total, proved.heaviest):
        return number
    weighing = yield from solve_exactly(sets[:, vertices])
    if weighing is None or number != Fraction(weighing[0].sum(), weighing[1]):
        return None
    return number if (yield from _is_weighing(matrix[vertices][:, vertices], *weighing)) else None


def solve_exactly(square: sparse.csr_array) -> Computation[tuple[Array, int] | None]:
    """Solve square·x = 1 for a matrix of zeros and ones. Return numerators and a denominator.

    Floating point gives the next bits of x from a residual that is kept in whole numbers.
    Continued fractions then guess the denominator, and the guess is checked.
    """
    n, whole = square.shape[0], square.astype(np.int64)
    inverse, residual, scaled = np.linalg.inv(square.toarray()), longs(n) + 1, np.zeros(n, object)
    yield n**3 // 10
    for step in range(1, 4 * n + 9):  # By Hadamard's inequality, the denominator is below n**n.
        digits = np.rint(inverse @ residual * 2**_BITS).astype(np.int64)
        residual = (residual << _BITS) - whole @ digits
        scaled = scaled * 2**_BITS + digits.astype(object)
        yield n * (n + 200) + 10_000
        if step.bit_count() == 1:
            scale, unit = 2 ** (_BITS * step), 1
            for number in scaled:
                most = max(math.isqrt(scale) // unit >> _BITS // 2, 1)
                unit *= Fraction(number * unit, scale).limit_denominator(most).denominator
            numerators = (2 * scaled * unit + scale) // (2 * scale)
            if all(total == unit for total in _totals(square, numerators)):
                return numerators, unit
    return None


def _totals(sets: sparse.csr_array, numbers: Array) -> list[int]:
    return [sum(numbers[row]) for row in np.split(sets.indices, sets.indptr[1:-1])]


def _is_cover(matrix: Array, sets: sparse.csr_array, amounts: Array, unit: int) -> bool:
    """Check that the sets are independent, and that these amounts cover each vertex."""
    independent = not ((sets @ matrix) * sets.toarray()).any()
    return independent and min(amounts) >= 0 and min(_totals(sets.T.tocsr(), amounts)) >= unit


def _is_weighing(matrix: Array, weights: Array, unit: int) -> Computation[bool]:
    """Check that no independent set weighs more than the unit."""
    if min(weights) < 0:
        return False
    # Rounding up keeps every set that is too heavy above the threshold.
    kept, threshold = np.flatnonzero(weights), min(unit, FINE_UNIT)
    rounded = (-(-weights[kept] * threshold // unit)).astype(np.int64)
    for work, sets in HeavySets(matrix[kept][:, kept]).above(rounded, threshold):
        yield work
        if any(sum(weights[kept[members]]) > unit for members in sets):
            return False
    return True
