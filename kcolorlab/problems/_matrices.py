"""Orderings and column groups of sparse matrices."""

from __future__ import annotations

import os
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import scipy.sparse

from kcolorlab._words import counted
from kcolorlab.graph import Graph
from kcolorlab.io.matrix_market import column_graph, read_matrix_market
from kcolorlab.io.text import READ_ANYWAY, FormatError
from kcolorlab.kernels.arrays import Array
from kcolorlab.problems._assignment import Assignment
from kcolorlab.problems._effort import spending

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_ROOT_OF_PRECISION = float(np.finfo(float).eps) ** 0.5


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Ordering(Assignment):
    """The color of each unknown, counted from 0. Those of one color can be updated at once."""

    _matrix: scipy.sparse.csr_array

    @property
    def order(self) -> Array:
        """The unknowns, color by color."""
        return np.argsort(self._colors, kind="stable")

    @property
    def blocks(self) -> list[Array]:
        """The unknowns of each color."""
        return [np.flatnonzero(self._colors == color) for color in range(len(self.palette))]

    def permuted(self) -> scipy.sparse.csr_array:
        """Return the matrix with rows and columns in `order`. Its diagonal blocks are diagonal."""
        return self._matrix[self.order][:, self.order]

    def plot(self, *, ax: Axes | None = None) -> Axes:  # type: ignore[override]
        """Draw the entries of the permuted matrix, with its blocks."""
        from kcolorlab.problems._pictures import draw_matrix

        return draw_matrix(self.permuted(), np.sort(self._colors), ax, is_square=True)


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class ColumnGroups(Assignment):
    """The group of each column, counted from 0. The columns of a group share no row."""

    _matrix: scipy.sparse.csr_array

    @property
    def groups(self) -> Array:
        """The group of each column, as scipy's solvers keep it."""
        return self._colors.copy()

    @property
    def directions(self) -> Array:
        """A matrix of 0 and 1 whose column g marks the members of group g."""
        return (self._colors[:, None] == np.arange(len(self.palette))).astype(float)

    def recover(self, compressed: Any) -> scipy.sparse.csr_array:
        """Return the Jacobian J, given `J @ directions`."""
        compressed, pattern = np.asarray(compressed), self._matrix
        if compressed.shape != (shape := (pattern.shape[0], len(self.palette))):
            raise ValueError(f"expected an array of shape {shape}, not {compressed.shape}")
        values = compressed[pattern.tocoo().row, self._colors[pattern.indices]]
        entries = values, pattern.indices, pattern.indptr
        return scipy.sparse.csr_array(entries, pattern.shape, copy=True)

    def jacobian(self, function: Callable[[Array], Any], x: Any) -> scipy.sparse.csr_array:
        """Estimate a function's Jacobian at x by forward differences, in k + 1 calls."""
        x, (rows, columns) = np.asarray(x, float), self._matrix.shape
        if x.shape != (columns,):
            raise ValueError(f"x must have {columns} numbers, not the shape {x.shape}")
        # Taken back from the sum, so that a step is exactly what the function sees.
        steps = (x + _ROOT_OF_PRECISION * np.maximum(abs(x), 1)) - x
        if (here := np.array(function(x.copy()), float)).shape != (rows,):
            raise ValueError(f"the function must return {rows} numbers, not the shape {here.shape}")
        changes = np.empty((rows, len(self.palette)))
        for group in range(len(self.palette)):
            changes[:, group] = function(x + steps * (self._colors == group)) - here
        jacobian = self.recover(changes)
        jacobian.data /= steps[jacobian.indices]
        return jacobian

    def plot(self, *, ax: Axes | None = None) -> Axes:  # type: ignore[override]
        """Draw the entries of the matrix, with the columns of each group side by side."""
        from kcolorlab.problems._pictures import draw_matrix

        order = np.argsort(self._colors, kind="stable")
        return draw_matrix(self._matrix[:, order], self._colors[order], ax, is_square=False)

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
    matrix = _sparse(matrix)
    rows, columns = matrix.shape
    if rows != columns:
        raise ValueError(f"the matrix must be square, not {rows} by {columns}; see column_groups")
    entries = matrix.tocoo()
    pairs = np.column_stack([entries.row, entries.col])[entries.row != entries.col]
    graph = Graph.from_edges(pairs, rows)
    with spending(seconds, iterations, seed) as effort:
        result = effort.solve(graph)
        score, colors = ("colors", result.k, result.lower_bound), result.coloring.colors
        return Ordering._of(graph, colors, range(result.k), effort, score, _matrix=matrix)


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
    matrix = _sparse(matrix)
    graph, fullest_row = column_graph(matrix), int(np.diff(matrix.indptr).max(initial=0))
    with spending(seconds, iterations, seed) as effort:
        result = effort.solve(graph, target=fullest_row)
        score = "groups", result.k, max(result.lower_bound, fullest_row)
        colors = result.coloring.colors
        return ColumnGroups._of(graph, colors, range(result.k), effort, score, _matrix=matrix)


def _sparse(matrix: Any) -> scipy.sparse.csr_array:
    """Return a copy with each stored entry once, zeros too."""
    if isinstance(matrix, str | os.PathLike):
        try:
            matrix = read_matrix_market(matrix)
        except FormatError as error:  # Part of a matrix is of no use here.
            raise FormatError(str(error).removesuffix(f"; {READ_ANYWAY}")) from None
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
