"""First fit on the columns of a matrix, without the graph, in which a long row is a huge clique."""

from typing import NamedTuple

import numpy as np
import scipy.sparse

from kcolorlab.kit import (
    UNCOLORED,
    Array,
    Ledger,
    bit,
    count_step,
    inline,
    ints,
    kernel,
    lowest_one,
    signed,
)


class Grouping(NamedTuple):
    row_starts: Array
    columns: Array  # Of each row.
    column_starts: Array
    rows: Array  # Of each column.
    order: Array  # The columns, in the order in which they get a group.
    groups: Array  # By column.
    set_of_row: Array  # A long row's place in `taken`, and -1 for a short row.
    taken: Array  # The groups in each long row, as bits.
    full_words: Array  # How many words at the start of each of those sets are full.
    barred: Array  # The groups in the short rows of the column at hand, as bits.


@kernel
def group_by_first_fit(ledger: Ledger, state: Grouping, rng: Array) -> bool:
    meter = ledger.meter
    while meter.iteration < len(state.order) and meter.work > 0:
        column = signed(state.order[meter.iteration])
        rows = state.rows[state.column_starts[column] : state.column_starts[column + 1]]
        work, word = 2 * _flip_barred(state, rows, True), 0
        for row in rows:
            if state.set_of_row[row] >= 0:
                word = max(word, signed(state.full_words[state.set_of_row[row]]))
        while True:
            used = state.barred[word]
            for row in rows:
                if state.set_of_row[row] >= 0:
                    used |= state.taken[state.set_of_row[row], word]
            work += len(rows)
            if ~used:
                break
            word += 1
        _flip_barred(state, rows, False)
        group = state.groups[column] = 64 * word + lowest_one(~used)
        for row in rows:
            place = state.set_of_row[row]
            if place >= 0:
                state.taken[place, word] |= bit(group)
                while not ~state.taken[place, state.full_words[place]]:
                    state.full_words[place] += 1
        count_step(ledger, 50 + 3 * work)
    return meter.iteration == len(state.order)


@inline
def _flip_barred(state: Grouping, rows: Array, barring: bool) -> int:
    """Bar the groups in the short rows, or free them again. Return the entries looked at."""
    count = 0
    for row in rows:
        if state.set_of_row[row] < 0:
            for place in range(state.row_starts[row], state.row_starts[row + 1]):
                group = signed(state.groups[state.columns[place]])
                if group != UNCOLORED:
                    word = state.barred[group >> 6] | bit(group)
                    state.barred[group >> 6] = word if barring else np.uint64(0)
                count += 1
    return count


def new_grouping(matrix: scipy.sparse.csc_array) -> Grouping:
    """The columns of the longest rows go first."""
    by_row, n, words = matrix.tocsr(), matrix.shape[1], matrix.shape[1] // 64 + 1
    lengths, longest = np.diff(by_row.indptr), np.zeros(n, by_row.indptr.dtype)
    np.maximum.at(longest, by_row.indices, np.repeat(lengths, lengths))
    order = np.argsort(-longest, kind="stable")
    is_long = lengths > max(64, words // 8)  # So the sets take 64 bytes an entry at most.
    places = np.where(is_long, np.cumsum(is_long) - 1, -1)
    lists = by_row.indptr, by_row.indices, matrix.indptr, matrix.indices, order
    arrays = [each.astype(np.int64) for each in lists]
    taken, barred = np.zeros((is_long.sum(), words), np.uint64), np.zeros(words, np.uint64)
    return Grouping._make([*arrays, ints(n) + UNCOLORED, places, taken, ints(len(taken)), barred])
