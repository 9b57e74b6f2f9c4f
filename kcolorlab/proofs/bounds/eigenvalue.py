"""Hoffman's bound, with each vertex scaled by its degree, proved in whole numbers.

Let A be the adjacency matrix, D the diagonal of degrees, and M = D + (k − 1)·A. For each class of
a k-coloring take the vector x that is k − 1 on the class and −1 elsewhere. The values x·M·x add up
to zero. So if M is positive definite, there is no k-coloring.
"""

import numpy as np

from kcolorlab.kernels.primitives.arrays import Array
from kcolorlab.proofs.bounds.heavy_sets import matrix_of
from kcolorlab.proofs.evidence import Evidence
from kcolorlab.proofs.piece import Piece
from kcolorlab.proofs.work import Serial

MOST_FOR_EIGENVALUE = 2000  # Vertices. A factorization cannot pause.
_SCALE = 2**19  # The entries of M·_SCALE² stay below 2**51.


def search_eigenvalue(piece: Piece, _: np.random.Generator) -> Serial[None]:
    matrix, known, high = matrix_of(piece.graph), piece.bound, piece.k
    k = known  # Most graphs fail at once.
    while piece.bound < high:
        if (yield from _refutes(matrix, k)):
            text = f"the least eigenvalue of the graph rules out {k} colors"
            piece.prove(k + 1, Evidence("eigenvalue", text, tuple(range(len(matrix)))))
        else:
            high = k
        k = min((piece.bound + high - 1) // 2, 2 * piece.bound - known - 1)


def _refutes(matrix: Array, k: int) -> Serial[bool]:
    n, degrees = len(matrix), matrix.sum(axis=1)
    form, work = (k - 1.0) * matrix, n**3 // 60 + 15 * n**2 + 50_000
    # The margin pays for rounding the factor.
    np.fill_diagonal(form, degrees - 8 * n * np.sqrt(degrees.max()) / _SCALE)
    yield work
    try:
        factor = np.rint(np.linalg.cholesky(form) * _SCALE)
    except np.linalg.LinAlgError:
        return False
    yield work
    np.fill_diagonal(form, degrees)
    return is_definite(form, factor)


def is_definite(form: Array, factor: Array) -> bool:
    """Check that form·_SCALE² is factor·factorᵀ plus a matrix whose diagonal dominates its rows.

    Both hold whole numbers. If no row of the factor is too long, no sum of products reaches
    2**53, so floating point makes no error, in whatever order it adds.
    """
    if not (factor**2).sum(axis=1).max() < 2**51:
        return False
    rest = (form * _SCALE**2 - factor @ factor.T).astype(np.int64)
    return bool((2 * rest.diagonal() > np.abs(rest).sum(axis=1)).all())
