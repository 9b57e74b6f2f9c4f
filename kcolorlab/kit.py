"""Parts for a compiled search of your own. `kc.PartialCol` is written with these alone.

A search kernel is a function `step(ledger, ...)` under `@kernel`, which `Job.drive` calls. It makes
moves while `may_continue(ledger)`, and returns whether it is done. It cannot allocate, and must
keep its state in its arguments: arrays, `Scalars`, and named tuples of those. Indices are not
checked, unless the environment variable NUMBA_BOUNDSCHECK is 1.

Attributes:
    UNCOLORED: the color of a vertex that has none, which is -1.
    ABSENT: the value of a measure that an event lacks, which is -1.
    NEVER: a count that no search reaches.
    Array: the type of a numpy array.
    ix: marks an index as not negative, which spares numba's test for counting from the end.
    signed: widens a narrow or unsigned number to 64 bits, so that sums stay integers.
    lowest_one: gives the place of a 64-bit word's lowest set bit, or 64 if it has none.
"""

from typing import Any

import numpy as np

from kcolorlab.core.checks import require_memory, whole
from kcolorlab.core.coloring import checked_partial
from kcolorlab.core.graph import Graph, adjacency
from kcolorlab.jit.decorators import inline, kernel, routine
from kcolorlab.kernels.constructive.greedy import first_fit
from kcolorlab.kernels.primitives.adjacency import (
    Adjacency,
    add_to_neighbors,
    degree_of,
    first_conflict,
    neighbors_of,
    order_of,
)
from kcolorlab.kernels.primitives.arrays import (
    NEVER,
    UNCOLORED,
    Array,
    aligned,
    copy,
    fill,
    ints,
    ix,
    longs,
    signed,
)
from kcolorlab.kernels.primitives.bitsets import bit
from kcolorlab.kernels.primitives.conflicts import (
    ConflictTable,
    assign,
    clashes,
    list_colors,
    list_neighbors,
    new_conflicts,
)
from kcolorlab.kernels.primitives.ledger import (
    ABSENT,
    Ledger,
    count_step,
    log_progress,
    may_continue,
    new_ledger,
)
from kcolorlab.kernels.primitives.rng import below, new_rng, shuffle, uniform
from kcolorlab.kernels.primitives.simd import lowest_one
from kcolorlab.kernels.primitives.state import Scalars
from kcolorlab.kernels.primitives.tabu_list import TabuList, forbid, forbid_all, is_tabu

__all__ = [
    "ABSENT",
    "NEVER",
    "UNCOLORED",
    "Adjacency",
    "Array",
    "ConflictTable",
    "Ledger",
    "Scalars",
    "TabuList",
    "add_to_neighbors",
    "adjacency",
    "aligned",
    "assign",
    "below",
    "bit",
    "clashes",
    "copy",
    "count_step",
    "degree_of",
    "fill",
    "first_conflict",
    "first_fit",
    "forbid",
    "forbid_all",
    "inline",
    "ints",
    "is_tabu",
    "ix",
    "kernel",
    "list_colors",
    "list_neighbors",
    "longs",
    "lowest_one",
    "may_continue",
    "neighbors_of",
    "new_ledger",
    "new_rng",
    "new_table",
    "new_tabu_list",
    "order_of",
    "report_progress",
    "routine",
    "shuffle",
    "signed",
    "uniform",
]


def new_table(graph: Graph, colors: Any, k: int) -> ConflictTable:
    """Return the table of an assignment: for each vertex a color below k, or UNCOLORED.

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
