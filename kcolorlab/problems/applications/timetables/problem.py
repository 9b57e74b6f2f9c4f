"""A timetable as a problem: the conflicts between exams, the rules, and the search."""

import contextlib
import itertools
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import scipy.sparse

from kcolorlab import Evidence, Graph
from kcolorlab.core import described, require_memory, whole
from kcolorlab.io import Enrollments
from kcolorlab.kit import NEVER, Array
from kcolorlab.problems.applications.timetables.reading import (
    MOST_SLOTS,
    read_enrollments,
    read_previous,
    read_severities,
)
from kcolorlab.problems.arrays import in_conflict
from kcolorlab.problems.errors import ImpossibleError, UnsolvedError, Words, listing
from kcolorlab.problems.inputs import Palette, by_vertex, is_whole, palette_of, several
from kcolorlab.problems.variant import Variant, portfolio
from kcolorlab.problems.variants.demand import Demand, lower_conflicts
from kcolorlab.problems.variants.feasibility import check_seats, fewest_colors, meet
from kcolorlab.problems.variants.repair import colors_before, fewest_moves, homes_of, mend, moves
from kcolorlab.problems.weights import as_integers
from kcolorlab.search import Job, Steps, vouch

_WORDS = Words("course", "courses", "slot", "clash with each other", "timetable")


class Timetabling(Variant):
    """The problem of `timetable`, with its arguments except `spread` and `per_day`.

    The cost is the number of slots or, if they are given, the weight of the clashes. With
    `previous` it is the courses moved, and a further slot or a unit of clash costs n + 1 moves.
    """

    _words = _WORDS

    def __init__(
        self,
        enrollments: Any,
        slots: Palette | None = None,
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
        rules = self._rules
        with job.within(0.4 if rules.fixed or rules.forbidden or rules.seats else 1):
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


class Exams:
    """The graph of courses. Along its edges go the students `shared`, and the `levels` of severity.

    `weights` is the cost of each clash. One of a level outweighs all those of the levels below.
    """

    def __init__(self, enrollments: Enrollments, severity: Any, encoding: str | None) -> None:
        courses, sitting, read_as = enrollments
        pairs = min(np.square(np.diff(sitting.indptr), dtype=float).sum(), len(courses) ** 2)
        require_memory(60 * pairs, f"the conflicts among {len(courses):,} courses")
        shared = scipy.sparse.triu(sitting.T @ sitting, 1, "csr")
        listed = read_severities(courses, {} if severity is None else severity, encoding)
        levels = listed.maximum(shared > 0)  # A listed pair conflicts even without a student.
        graph = Graph.from_edges(np.transpose(levels.nonzero()), labels=courses)
        self.graph, self.sitting, self.sizes = described(graph, read_as), sitting, sitting.sum(0)
        self.shared = (shared + (levels > 0)).data - 1
        self.levels = None if severity is None else levels.data
        self.weights = self.shared.astype(float)
        if self.levels is not None:
            _, ranks, counts = np.unique(self.levels, return_inverse=True, return_counts=True)
            self.weights = np.cumprod(np.concatenate([[1.0], counts[:-1] + 1]))[ranks]
            if self.weights.sum() > 2**50:
                raise ValueError(f"severity has {len(counts)} levels, too many to rank")

    def score(self, colors: Array, *, must_clash: bool) -> tuple[str, int, int]:
        clashing = in_conflict(self.graph, colors)
        if self.levels is None:
            return "clashes", self.shared[clashing].sum(), self.shared.min() if must_clash else 0
        # One pair is the least only if it is of the lowest level.
        is_mildest = must_clash and (self.levels[clashing] == self.levels.min()).all()
        return "clashing pairs", clashing.sum(), int(is_mildest)


class Rules:
    """The fixed and the forbidden slots, by vertex, and the seats."""

    def __init__(self, exams: Exams, fixed: Any, forbidden: Any, seats: Any) -> None:
        graph = exams.graph
        fixed = by_vertex(graph, {} if fixed is None else fixed, "fixed", "course")
        forbidden = by_vertex(graph, {} if forbidden is None else forbidden, "forbidden", "course")
        forbidden = {course: several(slots) for course, slots in forbidden.items()}
        for course, slot in fixed.items():
            label = graph.labels[course]
            if slot in forbidden.get(course, ()):
                raise ImpossibleError(f"slot {slot!r} is both fixed and forbidden for {label!r}")
            for other in graph.neighbors(course).tolist():
                if other in fixed and fixed[other] == slot:
                    pair = f"{label!r} and {graph.labels[other]!r}"
                    raise ImpossibleError(f"{pair} clash, and are both fixed to slot {slot!r}")
        if hasattr(seats, "items"):
            seats = {slot: min(whole("seats", count), NEVER) for slot, count in seats.items()}
        elif seats is not None:
            seats = min(whole("seats", seats, 1), NEVER)
        self.exams, self.fixed, self.forbidden, self.seats = exams, fixed, forbidden, seats

    def fewest_slots(self) -> int:
        """Return a number of slots that the rules need, once sure that some number will do."""
        if isinstance(self.seats, dict):
            raise ValueError("seats by slot need slots= (--slots)")
        named = [*self.fixed.values(), *itertools.chain(*self.forbidden.values())]
        for slot in named:
            if not is_whole(slot):
                raise ValueError(f"slot {slot!r} is not a number; name the slots with slots=")
            whole("a slot's number", slot, 1, MOST_SLOTS)
        last = int(max([1, *self.fixed.values()]))
        if self.seats is None:
            return last
        roomy = range(1, int(max([1, *named])) + 3)
        check_seats(self.demand(roomy, open_ended=True), in_all=False)
        return max(last, -(-int(self.exams.sizes.sum()) // self.seats))

    def demand(self, slots: Sequence[Hashable], *, open_ended: bool = False) -> Demand:
        """`open_ended` slots are the first of many, so a rule may forbid a later one."""
        whole("the number of slots", len(slots), 1, MOST_SLOTS)
        demand = replace(Demand.free(self.exams.graph, slots, _WORDS), sizes=self.exams.sizes)

        def place(slot: Hashable, rule: str) -> int:
            if slot not in slots:
                raise ValueError(f"{rule} names slot {slot!r}; the slots are {listing(slots)}")
            return slots.index(slot)

        for course, slot in self.fixed.items():
            demand.allowed[course] = np.arange(demand.k) == place(slot, "fixed")
        for course, barred in self.forbidden.items():
            known = [slot for slot in barred if slot in slots or not open_ended]
            demand.allowed[course, [place(slot, "forbidden") for slot in known]] = False
        if isinstance(self.seats, dict):
            demand.seats[[place(slot, "seats") for slot in self.seats]] = list(self.seats.values())
        elif self.seats is not None:
            demand.seats[:] = self.seats
        return demand
