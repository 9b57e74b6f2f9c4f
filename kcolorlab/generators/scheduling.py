"""The CourseGroup model of school timetables (Lewandowski and Condon, section 3.2.3)."""

import itertools
from collections.abc import Sequence

import numpy as np

from kcolorlab.core.checks import real, require_memory, whole
from kcolorlab.core.graph import Graph
from kcolorlab.generators.common import seeded
from kcolorlab.kernels.primitives.arrays import Array

CourseGroups = Sequence[tuple[int, Sequence[float]]]


def course_scheduling(
    students: int = 500,
    courses: int = 160,
    choices: int = 14,
    *,
    student_groups: int | Sequence[int] = 4,
    course_groups: CourseGroups | None = None,
    section_size: int = 28,
    seed: int | None = None,
) -> Graph:
    """Sections of a school's courses, joined if some student sits in both.

    Each student picks `choices` distinct courses, and then takes the first section of each that
    has room. The labels are (course, section).

    `student_groups` is the number of equal groups, such as grades, or a list of their sizes.
    Each of the `course_groups` is its number of courses, with the weight that each student
    group gives it. The paper does not publish its values. By default each student group has a
    core of its own, which gets 80% of its choices, and all share one group of electives.
    """
    students, courses = whole("students", students, 1), whole("courses", courses, 1)
    choices = whole("choices", choices, 1, courses)
    section_size = whole("section_size", section_size, 1)
    require_memory(100 * students * choices**2 + 50 * courses, f"a school of {students:,} students")
    if isinstance(student_groups, np.ndarray):
        student_groups = student_groups.tolist()
    if isinstance(student_groups, Sequence) and not isinstance(student_groups, str):
        sizes = [whole("a student group's size", size) for size in student_groups]
    else:
        sizes = _equal_parts(students, whole("student_groups", student_groups, 1, students))
    if sum(sizes) != students:
        raise ValueError(f"student_groups add up to {sum(sizes)}, not to {students} students")
    options = {
        "student_groups": student_groups,
        "course_groups": course_groups,
        "section_size": section_size,
    }
    rng, name = seeded("course_scheduling", seed, students, courses, choices, **options)
    chances = _chances(
        course_groups or _cores_and_electives(courses, len(sizes)), len(sizes), courses, choices
    )

    enrolled, vertex, edges = [0] * courses, dict[tuple[int, int], int](), []
    for group in rng.permutation(np.repeat(np.arange(len(sizes)), sizes)):
        sections = []
        for course in rng.choice(courses, choices, replace=False, p=chances[group]).tolist():
            sections.append(
                vertex.setdefault((course, enrolled[course] // section_size), len(vertex))
            )
            enrolled[course] += 1
        edges += list(itertools.combinations(sections, 2))
    return Graph.from_edges(edges, labels=vertex, name=name)


def _equal_parts(total: int, parts: int) -> list[int]:
    return [(total + i) // parts for i in range(parts)]


def _cores_and_electives(courses: int, groups: int) -> CourseGroups:
    *cores, electives = _equal_parts(courses, groups + 1)
    own = [(size, [0.8 * (g == core) for g in range(groups)]) for core, size in enumerate(cores)]
    return [*own, (electives, [0.2] * groups)]


def _chances(course_groups: CourseGroups, groups: int, courses: int, choices: int) -> Array:
    """Return the chance of each course, by student group."""
    try:
        course_groups = [(count, list(weights)) for count, weights in course_groups]
    except (TypeError, ValueError):
        raise TypeError(
            "course_groups must be pairs of a number of courses and a weight for each student "
            f"group, such as [(100, [3, 1]), (60, [1, 3])], not {course_groups!r}"
        ) from None
    counts = [whole("a course group's size", count) for count, _ in course_groups]
    if sum(counts) != courses:
        raise ValueError(f"course_groups add up to {sum(counts)}, not to {courses} courses")
    if any(len(weights) != groups for _, weights in course_groups):
        raise ValueError(f"each course group needs {groups} weights, one for each student group")
    shares = [[real("a weight", w) / max(count, 1) for w in ws] for count, ws in course_groups]
    chances = np.repeat(shares, counts, axis=0).T
    if (open_to := int(np.count_nonzero(chances, axis=1).min())) < choices:
        raise ValueError(
            f"choices is {choices}, but a student group can take only {open_to} courses"
        )
    return chances / chances.sum(axis=1, keepdims=True)
