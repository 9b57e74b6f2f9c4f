"""The random graphs of Lewandowski and Condon, sections 3.1.1, 3.1.3 and 3.2.3."""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from kcolorlab.core.checks import real, require_memory, seed_or_new, whole
from kcolorlab.core.graph import MAX_VERTICES, Graph, from_blocks, suits_bits
from kcolorlab.generators.planted import seeded
from kcolorlab.kernels.primitives.arrays import Array

CourseGroups = Sequence[tuple[int, Sequence[float]]]


def leighton(
    n: int,
    k: int,
    m: int | None = None,
    *,
    cliques: Mapping[int, int] | None = None,
    seed: int | None = None,
) -> Graph:
    """Cliques of sizes k down to 2, planted so that the chromatic number is exactly k.

    Give either `m`, the exact number of edges, or `cliques`, the number of each size as the
    le450 files list them. For `m`, four sizes from k to 2 supply a quarter of the edges each.
    By default a tenth of the pairs in different classes are edges.

    As in Leighton (1979), a clique is the next few terms of a linear congruential sequence,
    which visits the k classes in turn. The seed is its start, so the seed and the cliques in
    the header of an le450 file make that very graph. For `m`, the last edges are drawn evenly.

    >>> leighton(450, 15, 8168, seed=1).m
    8168
    """
    n = whole("n", n, 2, MAX_VERTICES)
    k = whole("k", k, 2, n)
    sizes = (n - np.arange(k) + k - 1) // k
    most, least = (n * n - int((sizes**2).sum())) // 2, k * (k - 1) // 2
    seed = seed_or_new(seed)
    if cliques is None:
        m = max(most // 10, least) if m is None else whole("m", m, least, most)
        rng, name = seeded("leighton", seed, n, k, m)
    elif m is not None or not isinstance(cliques, Mapping) or not cliques.get(k):
        raise ValueError(f"give either m, or cliques as a dict of counts by size, with some of {k}")
    else:
        counts = ((whole("a size", s, 2, k), whole("a count", c)) for s, c in cliques.items())
        cliques = dict(sorted(counts, reverse=True))
        rng, name = seeded("leighton", seed, n, k, cliques=cliques)
    require_memory(150 * (m or sum(s * s * c for s, c in (cliques or {}).items())), name)
    vertices, edges = _sequence(n, k, seed), set[tuple[int, int]]()

    def plant(size: int) -> None:
        edges.update(itertools.combinations(sorted(itertools.islice(vertices, size)), 2))

    for size, count in (cliques or {}).items():
        for _ in range(count):
            plant(size)
    if m is not None:
        plant(k)
        for quarter, size in enumerate(np.linspace(k, 2, 4).round().astype(int).tolist(), 1):
            for _ in range(m // size):  # The sequence repeats, so a share may be out of reach.
                if len(edges) + size * (size - 1) // 2 > m * quarter // 4:
                    break
                plant(size)
        while len(edges) < m:
            pairs = np.sort(rng.integers(0, n, (m - len(edges), 2))).tolist()
            edges.update((u, v) for u, v in pairs if (u - v) % k)
    return Graph.from_edges(list(edges), n, name=name, hidden=np.arange(n) % k)


def _sequence(n: int, k: int, start: int) -> Iterator[int]:
    """Yield vertices whose numbers step through the remainders modulo k, with the full period."""
    per_class = -(-n // k)
    base = next(q for q in itertools.count(7, 2) if math.gcd(q, 15 * per_class) == 1)
    modulus = k * base**5
    while modulus < 100 * n:
        modulus *= base
    multiplier = 1 + math.lcm(8400, k, base)
    increment = next(c for c in itertools.count(19**3) if math.gcd(c, modulus) == 1)
    term = start
    while True:
        term = (multiplier * term + increment) % modulus
        vertex = term % (k * per_class)
        yield vertex if vertex < n else vertex - k


def geometric(n: int, distance: float, *, seed: int | None = None) -> Graph:
    """Random points in the unit square, joined if they lie within `distance` of each other."""
    from scipy.spatial import KDTree
    from scipy.spatial.distance import cdist

    n, distance = whole("n", n, 1, MAX_VERTICES), real("distance", distance)
    density = min(math.pi * min(distance, 1) ** 2, 1)
    rng, name = seeded("geometric", seed, n, distance)
    xy = rng.random((n, 2))
    if suits_bits(n, density * n * n / 2):
        return from_blocks(n, lambda at: np.tril(cdist(xy[at], xy) <= distance, at.start - 1), name)
    require_memory(40 * density * n * n + 100 * n, f"a geometric graph of {n:,} vertices")
    edges = KDTree(xy).query_pairs(distance, output_type="ndarray")
    return Graph.from_edges(edges, n, name=name)


def geometric_complement(n: int, distance: float, *, seed: int | None = None) -> Graph:
    """The complement of `geometric`: points are joined if they lie farther apart."""
    graph = geometric(n, distance, seed=seed)
    return graph.complement().renamed(str(graph.name).replace("(", "_complement(", 1))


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
    if isinstance(student_groups, Sequence):
        sizes = [whole("a student group's size", size) for size in student_groups]
    else:
        sizes = _equal_parts(students, whole("student_groups", student_groups, 1, students))
    if sum(sizes) != students:
        raise ValueError(f"student_groups add up to {sum(sizes)}, not to {students} students")
    groups = {"student_groups": student_groups, "course_groups": course_groups}
    counts = students, courses, choices
    rng, name = seeded("course_scheduling", seed, *counts, **groups, section_size=section_size)
    chances = _chances(course_groups or _cores_and_electives(courses, len(sizes)), len(sizes))
    if chances.shape[1] != courses:
        raise ValueError(f"course_groups add up to {chances.shape[1]}, not to {courses} courses")
    whole("choices", choices, 1, (chances > 0).sum(axis=1).min())
    chances /= chances.sum(axis=1, keepdims=True)
    enrolled, vertex, edges = np.zeros(courses, int), dict[tuple[int, int], int](), []
    for group in rng.permutation(np.repeat(np.arange(len(sizes)), sizes)):
        chosen = rng.choice(courses, choices, replace=False, p=chances[group])
        sections = zip(chosen.tolist(), (enrolled[chosen] // section_size).tolist(), strict=True)
        taken = [vertex.setdefault(section, len(vertex)) for section in sections]
        edges += list(itertools.combinations(taken, 2))
        enrolled[chosen] += 1
    return Graph.from_edges(edges, labels=vertex, name=name)


def _equal_parts(total: int, parts: int) -> list[int]:
    return [(total + i) // parts for i in range(parts)]


def _cores_and_electives(courses: int, groups: int) -> CourseGroups:
    *cores, electives = _equal_parts(courses, groups + 1)
    own = [(size, [0.8 * (g == core) for g in range(groups)]) for core, size in enumerate(cores)]
    return [*own, (electives, [0.2] * groups)]


def _chances(course_groups: CourseGroups, groups: int) -> Array:
    """Return the weight of each course, by student group."""
    try:
        rows = [[real("a weight", w) / max(count, 1) for w in ws] for count, ws in course_groups]
        table = np.reshape(rows, (len(rows), groups))
        return np.repeat(table, [whole("a size", count) for count, _ in course_groups], axis=0).T
    except (TypeError, ValueError):
        raise ValueError(
            f"course_groups must be pairs of a number of courses and {groups} weights, one for "
            f"each student group, not {course_groups!r}"
        ) from None
