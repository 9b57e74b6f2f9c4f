"""The deterministic families of the COLOR02 benchmarks, which Chiarandini and Stützle use."""

import numpy as np

from kcolorlab.core.checks import require_memory, whole
from kcolorlab.core.graph import Graph
from kcolorlab.kernels.primitives.arrays import Array

_BYTES_PER_EDGE = 100


def queen(rows: int, columns: int | None = None) -> Graph:
    """The squares of a chessboard, joined where a queen could move from one to the other.

    >>> queen(5)
    <Graph queen5_5: 25 vertices, 160 edges>
    """
    rows = whole("rows", rows, 1)
    columns = rows if columns is None else whole("columns", columns, 1)
    size = _BYTES_PER_EDGE * rows * columns * (rows + columns)
    require_memory(size, f"a queen graph of {rows:,} by {columns:,}")
    row, column = np.divmod(np.arange(rows * columns), columns)
    edges = _cliques(row, column, row + column, row - column)
    return Graph.from_edges(edges, rows * columns, name=f"queen{rows}_{columns}")


def latin_square(order: int) -> Graph:
    """The cells of a square, joined along rows and columns (the qg.order graphs).

    A coloring with `order` colors is a latin square.
    """
    order = whole("order", order, 1)
    require_memory(_BYTES_PER_EDGE * order**3, f"a latin square graph of order {order:,}")
    edges = _cliques(*np.divmod(np.arange(order * order), order))
    return Graph.from_edges(edges, order * order, name=f"qg.order{order}")


def mycielski(order: int) -> Graph:
    """The benchmark graph myciel<order>: it has no triangle, and needs order + 1 colors.

    networkx's `mycielski_graph` counts one higher.

    >>> mycielski(3)
    <Graph myciel3: 11 vertices, 20 edges>
    """
    return _mycielskian(0, order, full=False, name=f"myciel{order}")


def insertions(k: int, order: int) -> Graph:
    """The graph k-Insertions_<order>: Mycielski's construction with k more layers at each step."""
    return _mycielskian(k, order, full=False, name=f"{k}-Insertions_{order}")


def full_insertions(k: int, order: int) -> Graph:
    """The graph k-FullIns_<order>: as `insertions`, but each step ends in a clique of k + 2."""
    return _mycielskian(k, order, full=True, name=f"{k}-FullIns_{order}")


def _mycielskian(k: int, order: int, *, full: bool, name: str) -> Graph:
    k, order = whole("k", k, 0, 1000), whole("order", order, 1, 30)
    require_memory(_BYTES_PER_EDGE * (k + 2) * (2 * k + 3) ** (order - 1), f"the graph {name}")
    n, edges, layers = 2, np.array([[0, 1]]), k + 2
    for _ in range(order - 1):
        # A vertex's copy in each layer is joined to its neighbors' copies in the layer before.
        arcs = np.concatenate([edges, edges[:, ::-1]])
        parts = [edges, *(arcs + n * np.array([i, i + 1]) for i in range(layers - 1))]
        apexes = layers * n + np.arange(layers if full else 1)
        for i, apex in enumerate(apexes):
            layer = i or layers - 1  # The last layer has two apexes, and the first none.
            parts.append(np.column_stack([layer * n + np.arange(n), np.full(n, apex)]))
        parts.append(apexes[_cliques(np.zeros(len(apexes), int))])
        n, edges = int(apexes[-1]) + 1, np.concatenate(parts)
    return Graph.from_edges(edges, n, name=name)


def _cliques(*groupings: Array) -> Array:
    """Return the pairs of vertices that have the same value in any of the arrays."""
    edges = []
    for groups in groupings:
        by_group = np.argsort(groups, kind="stable")
        for members in np.split(by_group, np.flatnonzero(np.diff(groups[by_group])) + 1):
            edges.append(members[np.column_stack(np.triu_indices(len(members), 1))])
    return np.concatenate(edges)
