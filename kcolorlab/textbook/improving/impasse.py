import math
import random
from collections.abc import Iterator
from typing import Any

from kcolorlab.textbook.constructive.dsatur import dsatur
from kcolorlab.textbook.step import Colors, Neighbors, Step, last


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
