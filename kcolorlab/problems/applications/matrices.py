"""Orderings and column groups of sparse matrices."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import scipy.sparse

from kcolorlab import ColoringError, Graph
from kcolorlab.core import counted, fits_in_memory
from kcolorlab.io import Source, column_graph, matrix_in
from kcolorlab.kit import Array
from kcolorlab.problems.assignment import Assignment
from kcolorlab.problems.kernels.column_groups import group_by_first_fit, new_grouping
from kcolorlab.problems.limits import Limits
from kcolorlab.problems.stages import (
    complete,
)
from kcolorlab.problems.variant import Variant
from kcolorlab.search import Job, Steps

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SINGLE_BITS = np.finfo(np.float32).nmant
_MANY_PAIRS = 5_000_000  # Of entries in one row.
_SECONDS_PER_EDGE = 2e-7


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Ordering(Assignment):
    """The color of each unknown, counted from 0. Those of one color can be updated at once."""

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

    def plot(self, *, ax: Axes | None = None) -> Axes:  # type: ignore[override]
        """Draw the entries of the permuted matrix, with its blocks."""
        from kcolorlab.problems.pictures import draw_matrix

        return draw_matrix(self.permuted(), np.sort(self.colors), ax, is_square=True)


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class ColumnGroups(Assignment):
    """The group of each column, counted from 0. The columns of a group share no row.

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

    def plot(self, *, ax: Axes | None = None) -> Axes:  # type: ignore[override]
        """Draw the entries of the matrix, with the columns of each group side by side."""
        from kcolorlab.problems.pictures import draw_matrix

        order = np.argsort(self.colors, kind="stable")
        return draw_matrix(self._matrix[:, order], self.colors[order], ax, is_square=False)

    def __str__(self) -> str:
        return f"{counted(len(self), 'column')} in {counted(self.k, 'group')} ({self._proof})"


def multicolor_ordering(
    matrix: Any,
    *,
    seconds: float | None = None,
    iterations: int | None = None,
    seed: int | None = None,
) -> Ordering:
    """Order the unknowns of a square system so that a Gauss–Seidel sweep takes few parallel steps.

    `matrix` is a scipy or numpy matrix, or a Matrix Market file. Unknowns i and j differ in
    color if entry (i, j) or (j, i) is stored (Lewandowski and Condon, section 3.2.5).

    >>> multicolor_ordering(np.eye(5, k=1) + np.eye(5), seed=1)
    <Ordering: 2 colors (optimal)>
    """
    limits = Limits(seconds, iterations, seed)
    matrix = _sparse(matrix)
    rows, columns = matrix.shape
    if rows != columns:
        raise ValueError(f"the matrix must be square, not {rows} by {columns}; see column_groups")
    entries = matrix.tocoo()
    pairs = np.column_stack([entries.row, entries.col])[entries.row != entries.col]
    return Ordering._of(limits.solve(Graph.from_edges(pairs, rows)), _matrix=matrix)


def column_groups(
    matrix: Any,
    *,
    seconds: float | None = None,
    iterations: int | None = None,
    seed: int | None = None,
) -> ColumnGroups:
    """Group the columns of a Jacobian so that one finite difference gives a whole group.

    `matrix` is a scipy or numpy matrix, or a Matrix Market file. A stored entry counts even if
    it is 0 (Curtis, Powell and Reid 1974).

    >>> column_groups(np.eye(50, k=-1) + np.eye(50) + np.eye(50, k=1), seed=1)
    <ColumnGroups: 50 columns in 3 groups (optimal)>
    """
    limits = Limits(seconds, iterations, seed)
    matrix = _sparse(matrix)
    lengths = np.diff(matrix.indptr)
    bound, pairs = int(lengths.max(initial=0)), np.square(lengths, dtype=float).sum()
    if pairs <= _MANY_PAIRS:
        result = limits.solve(column_graph(matrix), target=bound or None)
    else:
        result = limits.solve(_Grouping(matrix))
        edges = min(pairs, matrix.shape[1] ** 2)
        has_time = _SECONDS_PER_EDGE * (edges + pairs / 20) < limits.seconds_left
        if not result.optimal and has_time and fits_in_memory(45 * edges):
            with contextlib.suppress(KeyboardInterrupt):  # While the graph is built.
                result = limits.solve(column_graph(matrix), target=bound, initial=result)
    bound = max(result.lower_bound, bound)
    return ColumnGroups._of(result, measure="groups", lower_bound=bound, _matrix=matrix)


class _Grouping(Variant):
    """Groups of columns, made without their graph. Those in the longest rows go first."""

    measure = "groups"

    def __init__(self, matrix: scipy.sparse.csr_array) -> None:
        self.graph = Graph.from_edges([], matrix.shape[1])
        self.matrix, self.lengths = matrix, np.diff(matrix.indptr)

    def check(self, colors: Array) -> None:
        super().check(colors)
        rows = np.repeat(np.arange(len(self.lengths)), self.lengths)
        cells = np.sort(rows * int(self.cost(colors)) + colors[self.matrix.indices])
        if (cells[1:] == cells[:-1]).any():
            raise ColoringError("two columns of a group share a row")

    def cost(self, colors: Array) -> float:
        return int(colors.max()) + 1

    def lower_bound(self) -> float:
        return int(self.lengths.max())

    def _search(self, job: Job) -> Steps:
        matrix, lengths, by_column = self.matrix, self.lengths, self.matrix.tocsc()
        longest = np.zeros(matrix.shape[1], lengths.dtype)
        np.maximum.at(longest, matrix.indices, np.repeat(lengths, lengths))
        order = np.argsort(-longest, kind="stable")
        state = new_grouping(
            (matrix.indptr, matrix.indices), (by_column.indptr, by_column.indices), order
        )
        complete(job, group_by_first_fit, state)
        yield from ()
        return state.groups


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
        places = scipy.sparse.dia_array((np.ones(matrix.data.shape), matrix.offsets), matrix.shape)
        places, values = places.tocoo(), scipy.sparse.coo_array(matrix)
        rows, columns = np.r_[places.row, values.row], np.r_[places.col, values.col]
        entries = np.r_[np.zeros(places.nnz, values.dtype), values.data], (rows, columns)
        matrix = scipy.sparse.coo_array(entries, matrix.shape)
    copy = scipy.sparse.csr_array(matrix, copy=True)
    copy.sum_duplicates()
    return copy
