import random
from collections.abc import Hashable, Iterator

from kcolorlab.textbook.constructive.dsatur import dsatur
from kcolorlab.textbook.step import Colors, Neighbors, Step, last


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
