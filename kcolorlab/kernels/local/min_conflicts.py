"""Min-conflicts with a tabu list: a random vertex in conflict takes its best other color."""

from kcolorlab.jit.decorators import kernel
from kcolorlab.kernels.primitives.arrays import NEVER, Adjacency, Array, ix, signed
from kcolorlab.kernels.primitives.conflicts import Conflicts, count_move, is_over, may_move
from kcolorlab.kernels.primitives.ledger import Ledger
from kcolorlab.kernels.primitives.rng import below
from kcolorlab.kernels.primitives.tabu_list import TabuList, move


@kernel
def min_conflicts(
    ledger: Ledger, graph: Adjacency, state: Conflicts, tabu: TabuList, tenure: int, rng: Array
) -> bool:
    tally = state.tally
    while may_move(ledger, state):
        slot = ix(below(rng, tally.slots_used))
        vertex = state.conflicting[slot]
        aspiring = tally.fewest_conflicts - tally.conflicts + signed(state.own[slot])
        least, ties = NEVER, 0
        for color in range(tally.k):
            count = signed(state.rows[slot, ix(color)])
            barred = (tabu.blocked[ix(vertex), ix(color)] != 0) & (count >= aspiring)
            count = NEVER if barred else count
            ties = 0 if count < least else ties
            least = min(least, count)
            state.listed[ix(ties)] = color
            ties += count == least
        color = state.listed[below(rng, ties)]
        if least == NEVER:  # Every other color is tabu.
            color = (state.colors[vertex] + 1 + below(rng, tally.k - 1)) % tally.k
        count_move(ledger, state, 2 * tally.k + move(graph, state, tabu, vertex, color, tenure))
    return is_over(ledger, state)
