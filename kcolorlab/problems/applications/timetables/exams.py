"""The conflicts between exams, and the rules that a timetable must keep."""

from __future__ import annotations

import itertools
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import scipy.sparse

from kcolorlab import Graph
from kcolorlab.core import described, require_memory, whole
from kcolorlab.io import Enrollments
from kcolorlab.kit import NEVER, Array
from kcolorlab.problems.errors import ImpossibleError
from kcolorlab.problems.inputs import by_vertex, is_whole, several, vertex_numbers
from kcolorlab.problems.variants.causes import check_seats
from kcolorlab.problems.variants.demand import Demand, Words, in_conflict, listing

WORDS = Words("course", "courses", "slot", "clash with each other", "timetable")
MOST_SLOTS = 10_000


@dataclass(frozen=True)
class Exams:
    """The graph of courses. `shared` and `levels` go along its edges."""

    graph: Graph
    sitting: scipy.sparse.csr_array  # By student and course.
    shared: Array
    levels: Array | None = None

    @classmethod
    def of(cls, enrollments: Enrollments) -> Exams:
        courses, sitting, read_as = enrollments
        pairs = min(np.square(np.diff(sitting.indptr), dtype=float).sum(), len(courses) ** 2)
        require_memory(60 * pairs, f"the conflicts among {len(courses):,} courses")
        upper = scipy.sparse.triu(sitting.T @ sitting, 1)
        graph = Graph.from_edges(np.column_stack([upper.row, upper.col]), labels=courses)
        return cls(
            described(graph, read_as), sitting, upper.data[np.lexsort((upper.col, upper.row))]
        )

    @property
    def sizes(self) -> Array:
        return self.sitting.sum(axis=0)

    @property
    def weights(self) -> Array:
        """The cost of each clash. One of a level outweighs all those of the levels below."""
        if self.levels is None:
            return self.shared.astype(float)
        _, ranks, counts = np.unique(self.levels, return_inverse=True, return_counts=True)
        weights = np.cumprod(np.concatenate([[1.0], counts[:-1] + 1]))[ranks]
        if weights.sum() > 2**50:
            raise ValueError(f"severity has {len(counts)} levels, too many to rank; merge some")
        return weights

    def score(self, colors: Array, *, must_clash: bool) -> tuple[str, int, int]:
        clashing = in_conflict(self.graph, colors)
        if self.levels is None:
            return "clashes", self.shared[clashing].sum(), self.shared.min() if must_clash else 0
        # One pair is the least only if it is of the lowest level.
        is_mildest = must_clash and (self.levels[clashing] == self.levels.min()).all()
        return "clashing pairs", clashing.sum(), int(is_mildest)

    def with_severity(self, severities: Iterable[Sequence[Any]]) -> Exams:
        """Return the exams with levels. A pair that has one conflicts even without a student."""
        numbers, levels = vertex_numbers(self.graph), dict[tuple[int, ...], int]()
        for one, other, level in severities:
            for course in (one, other):
                if course not in numbers:
                    raise ValueError(f"severity names {course!r}, and there is no such course")
            if one == other:
                raise ValueError(f"severity pairs {one!r} with itself")
            pair = tuple(sorted((numbers[one], numbers[other])))
            levels[pair] = max(whole("a level of severity", level, 1), levels.get(pair, 1))
        shared = dict(zip(map(tuple, self.graph.edges.tolist()), self.shared, strict=True))
        pairs = sorted(shared.keys() | levels.keys())
        return Exams(
            described(Graph.from_edges(pairs, labels=self.graph.labels), self.graph.read_as),
            self.sitting,
            np.array([shared.get(pair, 0) for pair in pairs], np.int64),
            np.array([levels.get(pair, 1) for pair in pairs], np.int64),
        )


@dataclass(frozen=True)
class Rules:
    exams: Exams
    fixed: dict[int, Any]
    forbidden: dict[int, list[Any]]
    seats: int | dict[Hashable, int] | None

    @classmethod
    def of(cls, exams: Exams, fixed: Any, forbidden: Any, seats: Any) -> Rules:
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
                    raise ImpossibleError(
                        f"{label!r} and {graph.labels[other]!r} clash, "
                        f"and are both fixed to slot {slot!r}"
                    )
        if hasattr(seats, "items"):
            seats = {slot: min(whole("seats", count), NEVER) for slot, count in seats.items()}
        elif seats is not None:
            seats = min(whole("seats", seats, 1), NEVER)
        return cls(exams, fixed, forbidden, seats)

    @property
    def are_none(self) -> bool:
        return not self.fixed and not self.forbidden and self.seats is None

    def fewest_slots(self) -> int:
        """Return a number of slots that the rules need, once sure that some number will do."""
        if isinstance(self.seats, dict):
            raise ValueError("seats by slot need slots= (--slots)")
        for slot in itertools.chain(self.fixed.values(), *self.forbidden.values()):
            if not is_whole(slot):
                raise ValueError(f"slot {slot!r} is not a number; name the slots with slots=")
            whole("a slot's number", slot, 1, MOST_SLOTS)
        last = int(max([1, *self.fixed.values()]))
        if self.seats is None:
            return last
        barred = [int(slot) for slots in self.forbidden.values() for slot in slots]
        roomy = range(1, max([last, *barred]) + 3)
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
