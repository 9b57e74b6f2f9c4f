"""Min-conflicts with a tabu list: a random vertex in conflict takes its best other color."""

from kcolorlab.jit.decorators import kernel
from kcolorlab.kernels.primitives.arrays import NEVER, Array, ix, signed
from kcolorlab.kernels.primitives.conflicts import ConflictTable, count_move, is_over, may_move
from kcolorlab.kernels.primitives.ledger import Ledger
from kcolorlab.kernels.primitives.rng import below
from kcolorlab.kernels.primitives.tabu_list import TabuWheel, move


@kernel
def min_conflicts(
    ledger: Ledger, state: ConflictTable, tabu: TabuWheel, tenure: int, rng: Array
) -> bool:
    totals = state.totals
    while may_move(ledger, state):
        slot = ix(below(rng, totals.unsettled))
        vertex = state.unsettled[slot]
        aspiring = totals.fewest_conflicts - totals.conflicts + signed(state.own[slot])
        least, ties = NEVER, 0
        for color in range(totals.k):
            count = signed(state.rows[slot, ix(color)])
            barred = (tabu.blocked[ix(vertex), ix(color)] != 0) & (count >= aspiring)
            count = NEVER if barred else count
            ties = 0 if count < least else ties
            least = min(least, count)
            state.listed[ix(ties)] = color
            ties += count == least
        color = state.listed[below(rng, ties)]
        if least == NEVER:  # Every other color is tabu.
            color = (state.colors[vertex] + 1 + below(rng, totals.k - 1)) % totals.k
        count_move(ledger, state, 2 * totals.k + move(state, tabu, vertex, color, tenure))
    return is_over(ledger, state)
