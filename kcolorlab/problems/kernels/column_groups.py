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
    set_of_row: Array  # A long row's place in `taken`. All short rows share the place 0.
    taken: Array  # The groups in each long row, as bits; in the short rows, those at hand.
    full_words: Array  # How many words at the start of each of those sets are full.


@kernel
def group_by_first_fit(ledger: Ledger, state: Grouping, rng: Array) -> bool:
    meter, taken, full_words = ledger.meter, state.taken, state.full_words
    while meter.iteration < len(state.order) and meter.work > 0:
        column = signed(state.order[meter.iteration])
        rows = state.rows[state.column_starts[column] : state.column_starts[column + 1]]
        work, word = 2 * _mark_short_rows(state, rows, True), 0
        for row in rows:
            word = max(word, signed(full_words[state.set_of_row[row]]))
        while True:
            used, work = np.uint64(0), work + len(rows)
            for row in rows:
                used |= taken[state.set_of_row[row], word]
            if ~used:
                break
            word += 1
        group = state.groups[column] = 64 * word + lowest_one(~used)
        for row in rows:
            place = state.set_of_row[row]
            taken[place, word] |= bit(group)
            while place and not ~taken[place, full_words[place]]:
                full_words[place] += 1
        _mark_short_rows(state, rows, False)
        count_step(ledger, 50 + 3 * work)
    return meter.iteration == len(state.order)


@inline
def _mark_short_rows(state: Grouping, rows: Array, is_taken: bool) -> int:
    """Mark the groups in the short rows, or clear them again. Return the entries looked at."""
    count, marks = 0, state.taken[0]
    for row in rows:
        if state.set_of_row[row] == 0:
            for other in state.columns[state.row_starts[row] : state.row_starts[row + 1]]:
                group, count = signed(state.groups[other]), count + 1
                if group != UNCOLORED:
                    marks[group >> 6] = marks[group >> 6] | bit(group) if is_taken else np.uint64(0)
    return count


@kernel
def repeats_in_a_row(row_starts: Array, columns: Array, groups: Array, seen_in: Array) -> bool:
    for row in range(1, len(row_starts)):
        for column in columns[row_starts[row - 1] : row_starts[row]]:
            if seen_in[groups[column]] == row:
                return True
            seen_in[groups[column]] = row
    return False


def new_grouping(matrix: scipy.sparse.csc_array, row_starts: Array, columns: Array) -> Grouping:
    """The columns of the longest rows go first."""
    n, words = matrix.shape[1], matrix.shape[1] // 64 + 1
    lengths, longest = np.diff(row_starts), np.zeros(n, np.int64)
    np.maximum.at(longest, columns, np.repeat(lengths, lengths))
    order = np.argsort(-longest, kind="stable")
    is_long = lengths > max(64, words // 8)  # So the sets take 64 bytes an entry at most.
    places = np.cumsum(is_long) * is_long
    lists = row_starts, columns, matrix.indptr, matrix.indices, order
    arrays = [each.astype(np.int64) for each in lists]
    taken = np.zeros((is_long.sum() + 1, words), np.uint64)
    return Grouping._make([*arrays, ints(n) + UNCOLORED, places, taken, ints(len(taken))])
