"""Algorithms that improve a coloring."""

import math
import random
from collections import Counter
from collections.abc import Hashable, Iterator, Mapping
from random import Random
from typing import Any

from kcolorlab.textbook.constructive import dsatur, greedy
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


def tabucol(
    graph: Neighbors,
    k: int | None = None,
    *,
    moves: int = 100,
    delta: float = 0.5,
    initial: Colors | None = None,
    seed: int = 0,
) -> Iterator[Step]:
    """Repair an assignment of k colors by the best move that undoes no recent one."""
    k = last(dsatur(graph)).k if k is None else k
    rng = random.Random(seed)
    colors = dict(initial or {v: rng.randrange(k) for v in graph})
    tabu: dict[tuple[Hashable, int], int] = {}  # The last move of each ban.

    def clashes(vertex: Hashable, color: int) -> int:
        return sum(colors[other] == color for other in graph[vertex])

    def ending(move: int) -> str:
        gives_up = conflicts and (move == moves or k == 1)
        return " No move is left: it gives up, with conflicts." if gives_up else ""

    fewest = conflicts = sum(clashes(v, colors[v]) for v in graph) // 2
    why = f"Start from any {k} colors."
    yield Step(colors, why + ending(0), state={"conflicts": conflicts})
    for move in range(1, moves + 1):
        troubled = [v for v in graph if clashes(v, colors[v])]
        options = [(v, c) for v in troubled for c in range(k) if c != colors[v]]
        if not options:
            return
        gain = {(v, c): clashes(v, colors[v]) - clashes(v, c) for v, c in options}
        # Aspiration: a tabu move is allowed if it sets a record.
        allowed = [m for m in options if m not in tabu or conflicts - gain[m] < fewest]
        best = max(gain[m] for m in allowed or options)
        vertex, color = rng.choice([m for m in allowed or options if gain[m] == best])
        tenure = rng.randrange(10) + int(delta * len(troubled))
        tabu[vertex, colors[vertex]] = move + tenure
        tabu = {pair: end for pair, end in tabu.items() if end > move}
        colors[vertex], conflicts = color, conflicts - best
        fewest = min(fewest, conflicts)
        why = f"Move {vertex} to color {color}: no allowed move leaves fewer conflicts."
        waits = [f"{v} to {c} ({end - move} more)" for (v, c), end in tabu.items()]
        state = {"conflicts": conflicts, "tabu list": waits}
        yield Step(colors, why + ending(move), vertex, state)


def impasse(
    graph: Neighbors,
    k: int | None = None,
    *,
    moves: int = 100,
    temperature: float = 1.0,
    initial: Colors | None = None,
    seed: int = 0,
) -> Iterator[Step]:
    """Keep k classes free of conflicts, and place the vertices that are left out."""
    k = last(dsatur(graph)).k if k is None else k
    rng = random.Random(seed)
    colors: Colors = {}
    for vertex, color in (initial or {v: rng.randrange(k) for v in graph}).items():
        if color < k and all(colors.get(other) != color for other in graph[vertex]):
            colors[vertex] = color

    def state() -> dict[str, Any]:
        out = [v for v in graph if v not in colors]
        return {"impasse": out, "total degree": sum(len(graph[v]) for v in out)}

    def ending(move: int) -> str:
        gives_up = move == moves and len(colors) < len(graph)
        return " No move is left: it gives up, at an impasse." if gives_up else ""

    why = f"Start with {k} classes. What does not fit is the impasse."
    yield Step(colors, why + ending(0), state=state())
    for move in range(1, moves + 1):
        if not (waiting := state()["impasse"]):
            return
        moved, color = rng.choice(waiting), rng.randrange(k)
        ejected = [v for v in colors if colors[v] == color and v in graph[moved]]
        rise = sum(len(graph[v]) for v in ejected) - len(graph[moved])
        if rise <= temperature * -math.log(1 - rng.random()):  # Metropolis's rule.
            colors = {v: colors[v] for v in colors if v not in ejected} | {moved: color}
            names = ", ".join(map(str, ejected)) or "no vertex"
            why = f"{moved} takes color {color} and ejects {names}: cost {rise:+}."
        else:
            why = f"{moved} is refused color {color}, which would cost {rise} more."
        yield Step(colors, why + ending(move), moved, state())
