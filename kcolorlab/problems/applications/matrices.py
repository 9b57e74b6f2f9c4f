"""Orderings and column groups of sparse matrices."""

import os
from collections.abc import Callable
from typing import Any, Unpack

import numpy as np
import scipy.sparse

from kcolorlab import ColoringError, Evidence, Graph
from kcolorlab.core import counted, fits_in_memory, from_lists
from kcolorlab.io import Source, column_graph, matrix_in
from kcolorlab.kit import Array, ints, longs
from kcolorlab.problems.assignment import Assignment
from kcolorlab.problems.kernels.column_groups import first_fit_groups, repeats_in_a_row
from kcolorlab.problems.variant import (
    Allowance,
    Limits,
    Variant,
    can_begin,
    portfolio,
    searching,
)
from kcolorlab.search import Job, Steps, vouch

_SINGLE_BITS = np.finfo(np.float32).nmant
_MANY_PAIRS = 5_000_000  # Of entries in one row.


class Ordering(Assignment, picture="matrix"):
    """The color of each unknown, counted from 0. Those of one color can be updated at once.

    `plot` draws the entries of the permuted matrix, with its blocks.
    """

    _matrix: scipy.sparse.csr_array

    @property
    def order(self) -> Array:
        """The unknowns, color by color."""
        return np.argsort(self.colors, kind="stable")

    @property
    def blocks(self) -> list[Array]:
        """The unknowns of each color."""
        return [np.flatnonzero(self.colors == color) for color in range(len(self.palette))]

    def permuted(self) -> scipy.sparse.csr_array:
        """Return the matrix with rows and columns in `order`. Its diagonal blocks are diagonal."""
        return self._matrix[self.order][:, self.order]


class ColumnGroups(Assignment, picture="matrix"):
    """The group of each column, counted from 0. The columns of a group share no row.

    `plot` draws the entries of the matrix, with the columns of each group side by side.
    `graph` has no edges if long rows made it too large, or needless, to build.
    """

    _matrix: scipy.sparse.csr_array

    @property
    def groups(self) -> Array:
        """The group of each column, as scipy's solvers keep it."""
        return self.colors.copy()

    @property
    def directions(self) -> Array:
        """A matrix of 0 and 1 whose column g marks the members of group g."""
        return (self.colors[:, None] == np.arange(len(self.palette))).astype(float)

    def recover(self, compressed: Any) -> scipy.sparse.csr_array:
        """Return the Jacobian J, given `J @ directions`."""
        compressed, pattern = np.asarray(compressed), self._matrix
        if compressed.shape != (shape := (pattern.shape[0], len(self.palette))):
            raise ValueError(f"expected an array of shape {shape}, not {compressed.shape}")
        values = compressed[pattern.tocoo().row, self.colors[pattern.indices]]
        entries = values, pattern.indices, pattern.indptr
        return scipy.sparse.csr_array(entries, pattern.shape, copy=True)

    def jacobian(self, function: Callable[[Array], Any], x: Any) -> scipy.sparse.csr_array:
        """Estimate a function's Jacobian at x by forward differences, in k + 1 calls.

        The steps suit the coarser precision of x and the function's values. If no value changes,
        the function may round within, so k more calls try steps for single precision.
        """
        given, (rows, columns) = np.asarray(x), self._matrix.shape
        if given.shape != (columns,):
            raise ValueError(f"x must have {columns} numbers, not the shape {given.shape}")
        x = given.astype(np.result_type(given, float))
        if (here := np.array(function(x.copy()))).shape != (rows,):
            raise ValueError(f"the function must return {rows} numbers, not the shape {here.shape}")
        bits = min(
            np.finfo(a.dtype if a.dtype.kind in "fc" else float).nmant for a in (given, here)
        )
        here = here.astype(complex if here.dtype.kind == "c" else float)
        changes = np.empty((rows, len(self.palette)), here.dtype)
        for precision in dict.fromkeys((bits, min(bits, _SINGLE_BITS))):
            # A power of two, taken back from the sum, is exactly what the function sees.
            steps = (x + np.exp2(np.floor(np.log2(np.maximum(abs(x), 1))) - precision // 2)) - x
            for group in range(len(self.palette)):
                changes[:, group] = function(x + steps * (self.colors == group)) - here
            if changes.any():
                break
        jacobian = self.recover(changes)
        jacobian.data = jacobian.data / steps[jacobian.indices]
        return jacobian

    def __str__(self) -> str:
        return f"{counted(len(self), 'column')} in {counted(self.k, 'group')} ({self._proof})"


@searching
def multicolor_ordering(matrix: Any, **limits: Unpack[Limits]) -> Ordering:
    """Order the unknowns of a square system so that a Gauss–Seidel sweep takes few parallel steps.

    `matrix` is a scipy or numpy matrix, or a Matrix Market file. Unknowns i and j differ in
    color if entry (i, j) or (j, i) is stored (Lewandowski and Condon, section 3.2.5).

    >>> multicolor_ordering(np.eye(5, k=1) + np.eye(5), seed=1)
    <Ordering: 2 colors (optimal)>
    """
    allowance = Allowance(**limits)
    matrix = _sparse(matrix)
    rows, columns = matrix.shape
    if rows != columns:
        raise ValueError(f"the matrix must be square, not {rows} by {columns}; see column_groups")
    entries = matrix.tocoo()
    pairs = np.column_stack([entries.row, entries.col])[entries.row != entries.col]
    return Ordering._of(allowance.solve(Graph.from_edges(pairs, rows)), _matrix=matrix)


@searching
def column_groups(matrix: Any, **limits: Unpack[Limits]) -> ColumnGroups:
    """Group the columns of a Jacobian so that one finite difference gives a whole group.

    `matrix` is a scipy or numpy matrix, or a Matrix Market file. A stored entry counts even if
    it is 0 (Curtis, Powell and Reid 1974).

    >>> column_groups(np.eye(50, k=-1) + np.eye(50) + np.eye(50, k=1), seed=1)
    <ColumnGroups: 50 columns in 3 groups (optimal)>
    """
    allowance = Allowance(**limits)
    matrix = _sparse(matrix)
    problem = ColumnsApart(matrix.tocsc())
    asked = column_graph(matrix) if problem.pairs <= _MANY_PAIRS else problem
    result = allowance.solve(asked, target=problem.bound or None)
    bound = max(result.lower_bound, problem.bound)
    return ColumnGroups._of(result, measure="groups", lower_bound=bound, _matrix=matrix)


class ColumnsApart(Variant):
    """Columns that share a row must differ. `graph` has no edges, as a long row is a huge clique.

    This is also edge coloring, if each row is a vertex and each column an edge.
    """

    measure = "colors"

    def __init__(self, matrix: scipy.sparse.csc_array, labels: Any = None) -> None:
        self.graph = from_lists(longs(matrix.shape[1] + 1), ints(0), labels=labels)
        self.matrix, rows = matrix, matrix.tocsr()
        self.by_row = rows.indptr.astype(np.int64), rows.indices.astype(np.int32, copy=False)
        self.lengths = np.diff(self.by_row[0])
        self.pairs = np.square(self.lengths, dtype=float).sum()  # Of entries in one row.
        self.bound = int(self.lengths.max(initial=0))

    def check(self, colors: Array) -> None:
        super().check(colors)
        if repeats_in_a_row(*self.by_row, colors, ints(self.cost(colors))):
            raise ColoringError("two columns that share a row have the same color")

    def cost(self, colors: Array) -> int:
        return int(colors.max(initial=-1)) + 1

    def lower_bound(self) -> float:
        return self.bound

    def _search(self, job: Job) -> Steps:
        job.offer(first_fit_groups(self.matrix, self.lengths))
        yield from self._search_graph(job)

    def _goal(self, job: Job) -> int:
        return int(max(job.lower_bound, job.stop.target or 0))

    def _search_graph(self, job: Job) -> Steps:
        """Search on the graph of the columns, if that is needed, and there is room and time."""
        edges = min(self.pairs, self.graph.n**2)
        is_affordable = fits_in_memory(45 * edges) and can_begin(job, 4 * edges + self.pairs / 5)
        if job.cost <= self._goal(job) or not is_affordable:
            return
        graph = column_graph(self.matrix)
        result = yield from portfolio(job, graph, target=self._goal(job), read=np.asarray)
        job.offer(result.coloring.colors)
        vouch(job, result.lower_bound, Evidence("problem", f"{result.evidence} in the line graph"))


def _sparse(matrix: Any) -> scipy.sparse.csr_array:
    """Return a copy with each stored entry once, zeros too."""
    if isinstance(matrix, str | os.PathLike):
        matrix = matrix_in(Source(matrix))
    if not scipy.sparse.issparse(matrix):
        kind, matrix = type(matrix).__name__, np.asarray(matrix)
        if matrix.dtype.kind not in "biufc":
            raise TypeError(f"expected a matrix of numbers or a Matrix Market file, not {kind}")
    if matrix.ndim != 2:
        raise ValueError(f"a matrix has two dimensions, not the shape {matrix.shape}")
    if getattr(matrix, "format", None) == "dia":  # Its own conversions drop stored zeros.
        numbers = np.arange(matrix.data.size).reshape(matrix.data.shape) + 1
        entries = scipy.sparse.dia_array((numbers, matrix.offsets), matrix.shape).tocoo()
        entries.data = matrix.data.ravel()[entries.data - 1]
        matrix = entries
    copy = scipy.sparse.csr_array(matrix, copy=True)
    copy.sum_duplicates()
    return copy
