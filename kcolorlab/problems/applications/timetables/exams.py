"""The conflicts between exams, and the rules that a timetable must keep."""

import itertools
from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import scipy.sparse

from kcolorlab import Graph
from kcolorlab.core import described, require_memory, whole
from kcolorlab.io import Enrollments
from kcolorlab.kit import NEVER, Array
from kcolorlab.problems.applications.timetables.exam_tables import MOST_SLOTS, read_severities
from kcolorlab.problems.arrays import in_conflict
from kcolorlab.problems.errors import ImpossibleError
from kcolorlab.problems.inputs import by_vertex, is_whole, several
from kcolorlab.problems.variants.causes import check_seats
from kcolorlab.problems.variants.demand import Demand, Words, listing

WORDS = Words("course", "courses", "slot", "clash with each other", "timetable")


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
        self.weights = self.shared.astype(float) if self.levels is None else _ranked(self.levels)

    def score(self, colors: Array, *, must_clash: bool) -> tuple[str, int, int]:
        clashing = in_conflict(self.graph, colors)
        if self.levels is None:
            return "clashes", self.shared[clashing].sum(), self.shared.min() if must_clash else 0
        # One pair is the least only if it is of the lowest level.
        is_mildest = must_clash and (self.levels[clashing] == self.levels.min()).all()
        return "clashing pairs", clashing.sum(), int(is_mildest)


def _ranked(levels: Array) -> Array:
    _, ranks, counts = np.unique(levels, return_inverse=True, return_counts=True)
    weights = np.cumprod(np.concatenate([[1.0], counts[:-1] + 1]))[ranks]
    if weights.sum() > 2**50:
        raise ValueError(f"severity has {len(counts)} levels, too many to rank; merge some")
    return weights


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
        self.are_none = not fixed and not forbidden and seats is None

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
        demand = replace(Demand.free(self.exams.graph, slots, WORDS), sizes=self.exams.sizes)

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
