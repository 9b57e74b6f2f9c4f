"""Blöchliger and Zufferey's PartialCol, written with public parts alone."""

from collections.abc import Generator
from dataclasses import dataclass
from typing import Any

import numpy as np

from kcolorlab import kit
from kcolorlab.algorithms.dsatur import DSatur
from kcolorlab.core.graph import Graph
from kcolorlab.core.problem import Problem
from kcolorlab.search import PAUSE, Algorithm, Job, Stop, parameter


class Reaction(kit.Scalars):
    period: int  # The moves between two changes of the tenure.
    increment: int  # What a trapped search adds to the tenure.
    tenure: int  # A move's own tenure is drawn from 1 to this.
    fewest: int  # The fewest uncolored vertices so far,
    low: int  # the fewest in this period,
    high: int  # and the most in this period.


@dataclass(frozen=True, kw_only=True, repr=False)
class PartialCol(Algorithm):
    """Keep k proper classes, and give an uncolored vertex the color that uncolors fewest others.

    Blöchliger and Zufferey (2008), after their reference program. The color is then tabu for the
    vertex's neighbors. The tenure reacts: if the number of uncolored vertices varies by less than
    two in a `period`, the search is trapped and the tenure grows; otherwise it shrinks by one.
    That program also redraws the period and the increment now and then, which we do not.

    It starts from the k largest classes of `initial` or DSATUR. With `k` it ends on reaching that
    k; without, it descends. An iteration is a move, or a vertex of DSATUR. Progress is fewer
    uncolored vertices, the trace's `score`. The default limits are those of `TabuCol`.
    """

    name = "partialcol"

    k: int | None = parameter(None, "the number of colors to try for; else descend", low=1)
    period: int = parameter(1000, "φ: the moves between changes of the tenure", low=1)
    increment: int = parameter(10, "η: what a trapped search adds to it", low=1, high=10**6)

    def takes(self, problem: Problem) -> bool:
        return problem.is_plain

    def default_stop(self, graph: Graph, target: int | None) -> Stop:
        if target is None and self.k is None:
            return Stop(stall=1_000_000, seconds=10)
        return Stop(stall=10_000_000, seconds=60)

    def search(self, job: Job) -> Generator[object, None, None]:
        if job.initial is None:
            yield from job.delegate(DSatur(), stalls_alone=True)
        while job.k > (self.k or 0) and (best := job.best):
            yield PAUSE
            k, by_size = self.k or job.k - 1, np.argsort(np.argsort(-best.sizes, kind="stable"))
            colors = np.where(by_size < k, by_size, kit.UNCOLORED)[best.colors]
            table = kit.new_table(job.graph, colors, k)
            left, step = table.totals.uncolored, self.increment
            reaction = Reaction(
                period=self.period, increment=step, tenure=step, fewest=left, low=left, high=left
            )
            job.count(0, work=job.graph.m + job.graph.n * k)
            job.report_progress(score=left, trying=k)
            job.report_attempt(k, colors.view)  # The kernel keeps its best assignment there.
            tabu, rng = kit.new_tabu_list(table), kit.new_rng(job.rng)
            yield from job.drive(partialcol, table, tabu, reaction, colors, rng)
            job.offer(table.colors, score=0, trying=k)


@kit.kernel
def partialcol(
    ledger: kit.Ledger,
    table: kit.ConflictTable,
    tabu: kit.TabuList,
    reaction: Reaction,
    best: Any,
    rng: Any,
) -> bool:
    totals = table.totals
    while totals.uncolored and kit.may_continue(ledger):
        vertex, color = best_move(ledger, table, tabu, totals.uncolored == reaction.fewest, rng)
        tenure, work = 1 + kit.below(rng, reaction.tenure), totals.uncolored * (20 + totals.k // 8)
        neighbors = kit.neighbors_of(table.graph, vertex)
        kit.forbid_all(tabu, ledger, neighbors, color, tenure)
        for neighbor in table.listed[: kit.list_neighbors(table, vertex, color)]:
            work += kit.assign(table, neighbor, kit.UNCOLORED)
        kit.count_step(ledger, work + len(neighbors) // 2 + kit.assign(table, vertex, color))
        react(reaction, totals.uncolored, ledger.meter.iteration)
        if 0 < totals.uncolored < reaction.fewest:
            reaction.fewest = totals.uncolored
            for each in range(len(best)):
                best[each] = table.colors[each]
            kit.report_progress(ledger, totals.uncolored, totals.k)
    return totals.uncolored == 0


@kit.inline
def best_move(
    ledger: kit.Ledger, table: kit.ConflictTable, tabu: kit.TabuList, at_best: bool, rng: Any
) -> tuple[int, int]:
    """Draw among the best allowed moves, or among all if every one is tabu."""
    waiting, k = table.totals.unsettled, table.totals.k
    best_place, best_color = kit.below(rng, waiting), kit.below(rng, k)
    ties, unseen, ejected = 0, waiting * k, 0
    while unseen and not ties:
        for place in range(waiting):
            for i in range(kit.list_colors(table, place, ejected)):
                vertex, color, unseen = table.unsettled[place], table.listed[i], unseen - 1
                # A tabu move is allowed if it leaves fewer vertices uncolored than ever.
                if (at_best and not ejected) or not kit.is_tabu(tabu, ledger, vertex, color):
                    ties += 1
                    if kit.below(rng, ties) == 0:
                        best_place, best_color = place, color
        ejected += 1
    return table.unsettled[best_place], best_color


@kit.inline
def react(reaction: Reaction, uncolored: int, iteration: int) -> None:
    reaction.low, reaction.high = min(reaction.low, uncolored), max(reaction.high, uncolored)
    if iteration % reaction.period == 0:
        trapped = reaction.high - reaction.low < 2 or reaction.tenure == 1
        reaction.tenure = min(reaction.tenure + (reaction.increment if trapped else -1), 2**31)
        reaction.low = reaction.high = uncolored
