"""The parts of the kit that check what they are given, as the built-in searches need not."""

from typing import Any

import numpy as np

from kcolorlab.core.checks import require_memory, whole
from kcolorlab.core.coloring import checked_partial
from kcolorlab.core.graph import Graph, adjacency
from kcolorlab.jit.decorators import inline
from kcolorlab.kernels.primitives.conflicts import ConflictTable, new_conflicts
from kcolorlab.kernels.primitives.ledger import Ledger, log_progress
from kcolorlab.kernels.primitives.tabu_list import TabuList


def new_table(graph: Graph, colors: Any, k: int) -> ConflictTable:
    """Return the table of an assignment: for each vertex a color below k, or UNCOLORED.

    >>> from kcolorlab.kit import UNCOLORED, clashes
    >>> table = new_table(Graph.from_edges([(0, 1), (1, 2)]), [0, 0, UNCOLORED], k=2)
    >>> print(table.totals.conflicts, table.totals.uncolored, clashes(table, 2, 0))
    1 1 1
    """
    n, k = graph.n, whole("k", k, 1)
    given = checked_partial(colors, n, k)
    require_memory(8 * n * (k + 16), f"a table of {n:,} vertices by {k:,} colors")
    return new_conflicts(adjacency(graph, bits=None), given, k, narrow=False)


def new_tabu_list(table: ConflictTable) -> TabuList:
    """Return a list for that table's vertices and colors, with no move forbidden."""
    require_memory(8 * table.counts.size, f"a tabu list for {len(table.colors):,} vertices")
    return TabuList(np.zeros(table.counts.shape, np.int64))


@inline
def report_progress(ledger: Ledger, score: int, trying: int) -> None:
    """Add a row to the trace, and start the count of `stall` again. Call it once a step at most.

    `score` is your own measure, such as the conflicts left, and `trying` the k that you are at.
    """
    if ledger.meter.events < len(ledger.events):
        log_progress(ledger, score=score, trying=trying)
