"""Colors for the columns of a sparse matrix, which must differ where two columns share a row.

That groups a Jacobian. It also colors edges, if each row is a vertex and each column an edge.
"""

from typing import Any

import numpy as np
import scipy.sparse

from kcolorlab import ColoringError, Evidence
from kcolorlab.core import fits_in_memory, from_lists
from kcolorlab.io import column_graph
from kcolorlab.kit import Array, ints, longs
from kcolorlab.problems.kernels.column_groups import group_by_first_fit, new_grouping
from kcolorlab.problems.stages import can_begin, complete, portfolio
from kcolorlab.problems.variant import Variant
from kcolorlab.search import Job, Steps, vouch


class ColumnsApart(Variant):
    """Its `graph` has no edges, since a long row would be a huge clique."""

    measure = "colors"

    def __init__(self, matrix: scipy.sparse.csc_array, labels: Any = None) -> None:
        self.graph = from_lists(longs(matrix.shape[1] + 1), ints(0), labels=labels)
        self.matrix, self.lengths = matrix, np.bincount(matrix.indices, minlength=matrix.shape[0])
        self.pairs = np.square(self.lengths, dtype=float).sum()  # Of entries in one row.
        self.bound = int(self.lengths.max(initial=0))

    def check(self, colors: Array) -> None:
        super().check(colors)
        k = int(self.cost(colors))
        cells = self.matrix.indices.astype(np.int32 if len(self.lengths) * k < 2**31 else np.int64)
        cells *= k
        cells += np.repeat(colors, np.diff(self.matrix.indptr))
        cells.sort()
        if (cells[1:] == cells[:-1]).any():
            raise ColoringError("two columns that share a row have the same color")

    def cost(self, colors: Array) -> float:
        return int(colors.max(initial=-1)) + 1

    def lower_bound(self) -> float:
        return self.bound

    def _search(self, job: Job) -> Steps:
        self._first_fit(job)
        yield from self._search_graph(job)

    def _goal(self, job: Job) -> int:
        return int(max(job.lower_bound, job.stop.target or 0))

    def _first_fit(self, job: Job) -> None:
        state = new_grouping(self.matrix)
        complete(job, group_by_first_fit, state)
        job.offer(state.groups)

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
