"""Finding the clauses that justify each step of a SAT solver's proof, which turns DRAT into LRAT.

A step's clause is supposed false, and unit propagation must then meet a conflict. The clauses
that lead to the conflict are the step's hints. Variable v has the literals 2v and 2v + 1.
"""

from typing import NamedTuple

from kcolorlab.jit.decorators import inline, kernel, routine
from kcolorlab.kernels.primitives.arrays import Array, ints, longs, signed
from kcolorlab.kernels.primitives.state import Scalars

NONE = -1


class HintCursor(Scalars):
    clause: int = 0  # The next to check and add.
    given: int  # The number of clauses in the formula, which come first and need no check.
    assigned: int = 0  # The length of the trail.
    propagated: int = 0  # How much of the trail has had its consequences drawn.
    hints: int = 0  # How many are written.
    work: int = 0  # What is left of this call's.
    refuted: bool = False  # Whether `clause` stands for the empty clause, with the last hints.
    stuck: bool = False  # Whether `clause` does not follow from those before it.


class HintState(NamedTuple):
    progress: HintCursor  # How far the check has come.
    starts: Array  # By clause: where its literals start. The first two are watched.
    literals: Array  # Those of all clauses. The last clause is the empty one.
    deleted_at: Array  # By clause: the first clause whose check can do without it.
    first_watch: Array  # By literal: a watch on it, as 2 * clause + place, or NONE.
    next_watch: Array  # By watch: the next one on the same literal.
    true: Array  # By literal: whether it is assigned true.
    reasons: Array  # By variable: the clause that forced it, or NONE.
    trail: Array  # The true literals, in the order of their assignment.
    marks: Array  # By variable: the last clause whose hints had to explain it.
    hints: Array  # Those of each clause in turn, the conflict first.
    hint_counts: Array  # By clause.


def new_state(starts: Array, literals: Array, deleted_at: Array, given: int) -> HintState:
    variables, clauses = int(literals.max(initial=0)) // 2 + 1, len(starts) - 1
    return HintState(
        progress=HintCursor(given=given),
        starts=starts,
        literals=literals,
        deleted_at=deleted_at,
        first_watch=longs(2 * variables) + NONE,
        next_watch=longs(2 * clauses),
        true=ints(2 * variables),
        reasons=longs(variables),
        trail=longs(variables),
        marks=longs(variables) + NONE,
        hints=ints(4 * variables + 2**20),
        hint_counts=longs(clauses),
    )


@kernel
def find_hints(state: HintState, work: int) -> None:
    """Go on until the work is done, `hints` is nearly full, or the proof ends."""
    progress = state.progress
    progress.work, progress.hints = work, 0
    while progress.work > 0 and progress.hints + 2 * len(state.trail) + 2 < len(state.hints):
        clause, settled = progress.clause, progress.assigned
        literals = state.literals[state.starts[clause] : state.starts[clause + 1]]
        progress.work -= 50
        unassigned, satisfied = 0, False
        for i in range(len(literals)):
            satisfied |= state.true[literals[i]] == 1
            if not state.true[literals[i] ^ 1]:
                literals[i], literals[unassigned] = literals[unassigned], literals[i]
                unassigned += 1
        if satisfied:  # For good, so no later step needs it.
            progress.clause += 1
            continue
        if clause >= progress.given:
            for literal in literals[:unassigned]:
                _assign(state, signed(literal ^ 1), signed(NONE))
            conflict = _propagate(state)
            if conflict == NONE:
                progress.stuck = True
                return
            _explain(state, clause, conflict)
            for literal in state.trail[settled : progress.assigned]:
                state.true[literal] = 0
            progress.assigned = progress.propagated = settled
        conflict = clause if unassigned == 0 else NONE
        if unassigned == 1:
            _assign(state, signed(literals[0]), clause)
            conflict = _propagate(state)
        elif unassigned > 1:
            _watch(state, 2 * clause, signed(literals[0]))
            _watch(state, 2 * clause + 1, signed(literals[1]))
        progress.clause += 1
        if conflict != NONE:
            progress.clause, progress.refuted = len(state.hint_counts) - 1, True
            _explain(state, progress.clause, conflict)
            return


@inline
def _assign(state: HintState, literal: int, reason: int) -> None:
    state.true[literal], state.reasons[literal >> 1] = 1, reason
    state.trail[state.progress.assigned] = literal
    state.progress.assigned += 1


@inline
def _watch(state: HintState, watch: int, literal: int) -> None:
    state.next_watch[watch], state.first_watch[literal] = state.first_watch[literal], watch


@routine
def _propagate(state: HintState) -> int:
    """Assign the literals that are forced, and return a clause that is false, or NONE."""
    progress, literals, true = state.progress, state.literals, state.true
    while progress.propagated < progress.assigned:
        false = state.trail[progress.propagated] ^ 1
        progress.propagated += 1
        # Each watch leaves the list, and goes back unless its clause has another literal to watch.
        following, state.first_watch[false], conflict = state.first_watch[false], NONE, NONE
        while following != NONE:
            watch, following = following, state.next_watch[following]
            clause, progress.work = watch >> 1, progress.work - 15
            if state.deleted_at[clause] <= progress.clause:
                continue
            start = state.starts[clause]
            own, other = start + (watch & 1), signed(literals[start + 1 - (watch & 1)])
            if conflict == NONE and not true[other]:
                for i in range(start + 2, state.starts[clause + 1]):
                    if not true[literals[i] ^ 1]:
                        literals[own], literals[i] = literals[i], literals[own]
                        break
                if literals[own] == false:
                    if true[other ^ 1]:
                        conflict = clause
                    else:
                        _assign(state, other, clause)
            _watch(state, watch, signed(literals[own]))
        if conflict != NONE:
            return conflict
    return NONE


@routine
def _explain(state: HintState, clause: int, conflict: int) -> None:
    """Write the clauses that lead from the negation of `clause` to the conflict, last first."""
    progress, marks, first = state.progress, state.marks, state.progress.hints
    for literal in state.literals[state.starts[clause] : state.starts[clause + 1]]:
        marks[literal >> 1] = -2 - clause  # Supposed, so it needs no reason.
    reason, place, waiting = conflict, progress.assigned, 0
    while True:
        state.hints[progress.hints] = reason
        progress.hints += 1
        for literal in state.literals[state.starts[reason] : state.starts[reason + 1]]:
            if marks[literal >> 1] != clause and marks[literal >> 1] != -2 - clause:
                marks[literal >> 1] = clause
                waiting += 1
        if waiting == 0:
            break
        place -= 1
        while marks[state.trail[place] >> 1] != clause:
            place -= 1
        reason, waiting = state.reasons[state.trail[place] >> 1], waiting - 1
    state.hint_counts[clause] = progress.hints - first
