"""A timetable as a problem."""

import contextlib
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from kcolorlab import Evidence, Graph
from kcolorlab.kit import Array
from kcolorlab.problems.applications.timetables.enrollments import read_enrollments
from kcolorlab.problems.applications.timetables.exam_tables import read_previous
from kcolorlab.problems.applications.timetables.exams import WORDS, Exams, Rules
from kcolorlab.problems.arrays import in_conflict
from kcolorlab.problems.errors import ImpossibleError, UnsolvedError
from kcolorlab.problems.inputs import palette_of
from kcolorlab.problems.stages import portfolio
from kcolorlab.problems.variant import Variant
from kcolorlab.problems.variants.causes import check_seats
from kcolorlab.problems.variants.demand import Demand, lower_conflicts
from kcolorlab.problems.variants.feasibility import fewest_colors, meet
from kcolorlab.problems.variants.repair import colors_before, fewest_moves, homes_of, mend, moves
from kcolorlab.problems.weights import as_integers
from kcolorlab.search import Job, Steps, vouch


class Timetabling(Variant):
    """The problem of `timetable`, with its arguments except `spread` and `per_day`.

    The cost is the number of slots or, if they are given, the weight of the clashes. With
    `previous` it is the courses moved, and a further slot or a unit of clash costs n + 1 moves.
    """

    _words = WORDS

    def __init__(
        self,
        enrollments: Any,
        slots: int | Iterable[Hashable] | None = None,
        *,
        fixed: Mapping[Any, Hashable] | None = None,
        forbidden: Mapping[Any, Any] | None = None,
        seats: int | Mapping[Any, int] | None = None,
        severity: Any = None,
        previous: Any = None,
        **reading: Any,
    ) -> None:
        exams = Exams(read_enrollments(enrollments, **reading), severity, reading.get("encoding"))
        self.graph, self._exams = exams.graph, exams
        self._rules = Rules(exams, fixed, forbidden, seats)
        names = None if slots is None else palette_of(slots, "slots", first=1)
        old, old_slots = read_previous(self.graph, {} if previous is None else previous, names)
        self._before = colors_before(self.graph, old)
        if names is None and old and old_slots != list(range(1, len(old_slots) + 1)):
            names = old_slots  # There is no telling what a further one would be called.
        self.palette, self._may_conflict = names, names is not None
        self.measure = "moves" if old else "slots" if names is None else "clashes"
        slots = names or range(1, max(len(old_slots) * bool(old), self._rules.fewest_slots()) + 1)
        self._first = self._rules.demand(slots, open_ended=names is None)
        self._scale = self.graph.n + 1 if old else 1

    def check(self, colors: Array) -> None:
        super().check(colors)
        self._demand_of(colors).check(colors)

    def cost(self, colors: Array) -> float:
        demand = self._demand_of(colors)
        if self.measure == "slots":
            return demand.k
        clashes = int(self._exams.weights[in_conflict(self.graph, colors)].sum())
        moved = moves(self.graph, demand.palette, self._before, colors)
        return (clashes + demand.k - self._first.k) * self._scale + len(moved)

    def lower_bound(self) -> float:
        return self._first.k if self.measure == "slots" else fewest_moves(self._first, self._before)

    def _numbered(self, k: int) -> Demand:
        return self._rules.demand(range(1, k + 1), open_ended=True)

    def _demand_of(self, colors: Array) -> Demand:
        k = int(colors.max(initial=0)) + 1
        return self._first if k <= self._first.k else self._numbered(k)

    def _search(self, job: Job) -> Steps:
        first, before = self._first, self._before
        if self.palette is not None:
            return (yield from self._within(job))
        if not before:
            _, colors, bound = yield from self._shortest(job, first.k)
            vouch(job, bound, Evidence("problem", "each smaller number of slots was refuted"))
            return colors
        with job.within(0.6), contextlib.suppress(ImpossibleError, UnsolvedError):
            return (yield from mend(first, job, before))
        with job.within(0.5):
            k, colors, _ = yield from self._shortest(job, first.k + 1)
        return (yield from mend(self._numbered(k), job, before, colors))

    def _shortest(self, job: Job, at_least: int) -> Steps:
        with job.within(1 if self._rules.are_none else 0.4):
            plain = yield from portfolio(job, self.graph, target=at_least, read=np.asarray)
        if not self._before:
            vouch(job, plain.lower_bound, Evidence("problem", str(plain.evidence)))
        bound = max(plain.lower_bound, at_least)
        return (yield from fewest_colors(self._numbered, job, plain.coloring.colors, bound))

    def _within(self, job: Job) -> Steps:
        """Return the slots with least conflict. A proof that some must be goes in the details."""
        demand, before = self._first, self._before
        check_seats(demand)
        try:
            with job.within(0.4), contextlib.suppress(UnsolvedError):
                return (yield from mend(demand, job, before) if before else meet(demand, job))
        except ImpossibleError as error:
            job.details["refuted"] = str(error)
        apart = Graph.from_edges([], labels=self.graph.labels)
        with job.within(0.3):
            seated = yield from meet(replace(demand, graph=apart), job)
        job.offer(seated)
        weights, homes, least = as_integers(self._exams.weights), homes_of(demand, before), 0
        if cause := job.details.get("refuted"):
            least = int(weights.min())
            vouch(job, least * self._scale, Evidence("problem", cause))
        for start in (homes, seated):
            colors = yield from lower_conflicts(
                demand, job, start, weights=weights, homes=homes, floor=(0, least, 0)
            )
            if demand.is_met(colors, with_conflicts=True):
                break
        return colors
