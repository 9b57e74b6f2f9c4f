import math
from collections import Counter
from collections.abc import Hashable, Iterator, Mapping
from random import Random

from kcolorlab.textbook.constructive.greedy import greedy
from kcolorlab.textbook.step import Colors, Neighbors, Step, last

Classes = list[list[Hashable]]
TUNED = {"promising": 48, "reverse": 24, "largest": 12, "smallest": 12, "random": 4}


def reorder(graph: Neighbors, classes: Classes, how: str, rng: Random) -> Classes:
    """Return the color classes in a new order. Equal classes go in reverse."""
    if how == "random":
        return rng.sample(classes, len(classes))
    key = {
        "reverse": lambda members: 0,
        "largest": lambda members: -len(members),
        "smallest": lambda members: len(members),
        "increasing-degree": lambda members: sum(len(graph[v]) for v in members),
        "decreasing-degree": lambda members: -sum(len(graph[v]) for v in members),
        "tilted": lambda members: -len(members) * len(classes) - 6 * classes.index(members),
        "open": lambda members: len({u for v in members for u in graph[v]}),
        "promising": lambda members: -promise(graph, classes, members),
    }[how]
    backward = classes[::-1]
    return sorted(backward, key=key)


def promise(graph: Neighbors, classes: Classes, members: list[Hashable]) -> int:
    """Score a class by the signs that it is part of a larger independent set."""
    n, k, size = len(graph), len(classes), len(members)
    neighbors_in_class = Counter(u for v in members for u in graph[v])
    counts = [neighbors_in_class[u] for u in graph if u not in members]
    p = sum(counts) / max(size * len(counts), 1)
    # By chance, so many vertices would have at most one neighbor in the class.
    expected = len(counts) * (1 - p + size * p) * (1 - p) ** (size - 1)
    excess = (counts.count(0) + counts.count(1) - expected) / math.sqrt(expected + 1)
    bulk = (size + 0.4 * math.log2(1 + counts.count(0))) * k / n
    return math.floor(80 * bulk + 5 * excess + 48 * classes.index(members) / k)


def iterated_greedy(
    graph: Neighbors,
    *,
    mix: Mapping[str, float] | str | None = None,
    passes: int = 10,
    initial: Colors | None = None,
    seed: int = 0,
) -> Iterator[Step]:
    """Color greedily again and again, with each class kept together in the order."""
    if isinstance(mix, str):
        mix = TUNED if mix == "tuned" else {mix: 1}
    mix = mix or {"largest": 50, "reverse": 50, "random": 30}
    rng = Random(seed)
    colors = initial or last(greedy(graph, rng.sample(list(graph), len(graph)))).colors
    yield Step(colors, "Start from any coloring.")
    for _ in range(passes):
        used = sorted(set(colors.values()))
        classes = [[v for v in graph if colors[v] == c] for c in used]
        how = rng.choices(list(mix), list(mix.values()))[0]
        classes = reorder(graph, classes, how, rng)
        colors = last(greedy(graph, [v for members in classes for v in members])).colors
        why = f"Greedy colored the {len(classes)} classes again, in the order '{how}'."
        yield Step(colors, why, state={"order of the classes": classes})
