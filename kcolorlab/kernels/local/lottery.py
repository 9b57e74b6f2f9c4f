"""lsII: draw a vertex by its conflicts, then a color by how few conflicts it would have."""

from typing import NamedTuple

import numpy as np

from kcolorlab.jit.decorators import inline, kernel
from kcolorlab.kernels.primitives.arrays import NEVER, Array, ix, signed
from kcolorlab.kernels.primitives.conflicts import ConflictTable, count_move, is_over, recolor
from kcolorlab.kernels.primitives.ledger import Ledger, may_continue
from kcolorlab.kernels.primitives.rng import below, draw
from kcolorlab.kernels.primitives.state import Scalars

_MOST_COUNTED = 63  # A color with more conflicts than this has as good as no tickets.


class Alphas(Scalars):
    period: int  # The draws without progress after which α may change.
    step: int = 0  # The row of `Lottery.tickets` in use.
    idle: int = 0  # The draws since progress, or since the last period ended.
    low: int = NEVER  # The fewest conflicts of this period,
    last_low: int = NEVER  # and of the one before.


class Lottery(NamedTuple):
    schedule: Alphas  # How far α has moved.
    tickets: Array  # By step of the schedule, and by a color's conflicts: the color's tickets.
    totals: Array  # By color: the running total of tickets, in the draw at hand.


def new_lottery(alphas: Array, period: int, k: int) -> Lottery:
    tickets = 1 / (1 + np.arange(_MOST_COUNTED + 1.0) ** alphas[:, None])
    return Lottery(Alphas(period=period), tickets, np.zeros(k))


@kernel
def lottery_search(ledger: Ledger, state: ConflictTable, lottery: Lottery, rng: Array) -> bool:
    totals, schedule = state.totals, lottery.schedule
    while may_continue(ledger) and not is_over(ledger, state):
        slot = _draw_vertex(state, rng)
        vertex, color = signed(state.unsettled[slot]), _draw_color(state, lottery, slot, rng)
        work = 20 + 2 * totals.k + totals.unsettled
        if color != state.colors[vertex]:
            work += recolor(state, vertex, color)
        schedule.idle = 0 if totals.conflicts < totals.fewest_conflicts else schedule.idle + 1
        schedule.low = min(schedule.low, totals.conflicts)
        if schedule.idle == schedule.period:
            _end_period(schedule, len(lottery.tickets))
        count_move(ledger, state, work)
    return is_over(ledger, state)


@inline
def _end_period(schedule: Alphas, steps: int) -> None:
    """Lower α while the search circles at one level, and reset it once the search has left."""
    if schedule.low == schedule.last_low:
        schedule.step = min(schedule.step + 1, steps - 1)
    elif schedule.low > schedule.last_low:
        schedule.step = 0
    schedule.idle, schedule.last_low, schedule.low = 0, schedule.low, NEVER


@inline
def _draw_vertex(state: ConflictTable, rng: Array) -> int:
    ticket, slot = below(rng, 2 * state.totals.conflicts), 0
    while ticket >= state.own[ix(slot)]:
        ticket -= signed(state.own[ix(slot)])
        slot += 1
    return slot


@inline
def _draw_color(state: ConflictTable, lottery: Lottery, slot: int, rng: Array) -> int:
    tickets, total = lottery.tickets[lottery.schedule.step], 0.0
    for color in range(state.totals.k):
        total += tickets[ix(min(signed(state.rows[ix(slot), ix(color)]), _MOST_COUNTED))]
        lottery.totals[ix(color)] = total
    return draw(rng, lottery.totals)
