"""First fit on the columns of a matrix, without the graph, in which a long row is a huge clique.

The groups are filled in bands of 64, so one word tells which of them a row has. Each column waits
at its longest row. Once that row is full, the band passes over all the columns that wait there.
"""

import numpy as np
import scipy.sparse

from kcolorlab.kit import Array, bit, ints, kernel, lowest_one


def first_fit_groups(matrix: scipy.sparse.csc_array, lengths: Array) -> Array:
    """Return a group for each column. The columns of the longest rows go first."""
    ranked = matrix.tocsr()[np.argsort(-lengths, kind="stable")].tocsc()
    starts, rows = ranked.indptr.astype(np.int64), ranked.indices.astype(np.int32)
    columns = np.flatnonzero(np.diff(starts))
    longest = rows[starts[columns]]
    queued, sizes = columns[np.argsort(longest, kind="stable")], np.bincount(longest)
    queues = np.column_stack([np.arange(len(sizes)), np.cumsum(sizes) - sizes, np.cumsum(sizes)])
    taken, groups, band = np.zeros((len(lengths), 2), np.uint64), ints(matrix.shape[1]), 0
    while len(queues := queues[queues[:, 1] < queues[:, 2]]):
        _fill_band(band, starts, rows, queued, queues, taken, groups)
        band += 1
    return groups


@kernel
def _fill_band(
    band: int, starts: Array, rows: Array, queued: Array, queues: Array, taken: Array, groups: Array
) -> None:
    """A queue is a row, and its range of `queued`. `taken` has each row's last band and word."""
    for queue in queues:
        for place in range(queue[1], queue[2]):
            column, used = queued[place], np.uint64(0)
            own = rows[starts[column] : starts[column + 1]]
            for row in own:
                if taken[row, 0] != band:
                    taken[row, 0], taken[row, 1] = band, 0
                used |= taken[row, 1]
            if ~used:
                group = groups[column] = 64 * band + lowest_one(~used)
                for row in own:
                    taken[row, 1] |= bit(group)
                queued[place] = queued[queue[1]]
                queue[1] += 1
            elif not ~taken[queue[0], 1]:
                break


@kernel
def repeats_in_a_row(row_starts: Array, columns: Array, groups: Array, seen_in: Array) -> bool:
    for row in range(1, len(row_starts)):
        for column in columns[row_starts[row - 1] : row_starts[row]]:
            if seen_in[groups[column]] == row:
                return True
            seen_in[groups[column]] = row
    return False
