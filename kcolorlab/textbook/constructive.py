"""Algorithms that build a coloring."""

from collections.abc import Hashable, Iterable, Iterator

from kcolorlab.textbook.step import Colors, Neighbors, Step


def greedy(graph: Neighbors, order: Iterable[Hashable] | None = None) -> Iterator[Step]:
    """Give each vertex in turn the lowest color that none of its neighbors has."""
    colors: Colors = {}
    for vertex in graph if order is None else order:
        taken = {colors[other] for other in graph[vertex] if other in colors}
        colors[vertex] = min(set(range(len(taken) + 1)) - taken)
        why = f"{vertex} gets color {colors[vertex]}, the lowest that no neighbor has."
        yield Step(colors, why, vertex, {"colors of its neighbors": sorted(taken)})


def smallest_last(graph: Neighbors) -> Iterator[Step]:
    """Take out a vertex of the lowest degree until none is left, and color in reverse."""
    degree = {v: len(graph[v]) for v in graph}
    out: list[Hashable] = []
    highest = 0
    while degree:
        vertex = min(degree, key=lambda v: degree[v])
        lowest = degree.pop(vertex)
        degree = {v: d - (v in graph[vertex]) for v, d in degree.items()}
        out, highest = [*out, vertex], max(highest, lowest)
        why = f"Take out {vertex}: its degree, {lowest}, is the lowest in what is left."
        state = {"degree": degree, "out": out, "degeneracy": highest}
        yield Step({}, why, vertex, state, removed=[(u, v) for u in out for v in graph[u]])
    colors: Colors = {}
    while out:
        *out, vertex = out
        taken = [colors[other] for other in graph[vertex] if other in colors]
        colors[vertex] = min(set(range(len(taken) + 1)) - set(taken))
        why = f"{vertex} comes back with degree {len(taken)}, and gets color {colors[vertex]}."
        state = {"out": out, "degeneracy": highest}
        yield Step(colors, why, vertex, state, removed=[(u, v) for u in out for v in graph[u]])


def dsatur(
    graph: Neighbors, order: Iterable[Hashable] | None = None, *, ties: str = "order"
) -> Iterator[Step]:
    """Always color the vertex whose neighbors have the most distinct colors."""
    by_degree = sorted(graph, key=lambda v: -len(graph[v]))
    waiting = by_degree if order is None else list(order)
    colors: Colors = {}

    def seen_by(vertex: Hashable) -> set[int]:
        return {colors[other] for other in graph[vertex] if other in colors}

    def priority(vertex: Hashable) -> tuple[int, int]:
        uncolored = sum(other not in colors for other in graph[vertex])
        return len(seen_by(vertex)), uncolored if ties == "uncolored" else 0

    while waiting:
        saturation = {vertex: len(seen_by(vertex)) for vertex in waiting}
        vertex = max(waiting, key=priority)  # Of equals, max takes the first.
        waiting.remove(vertex)
        colors[vertex] = min(set(range(saturation[vertex] + 1)) - seen_by(vertex))
        why = f"{vertex} is next: before this step, it had the highest saturation."
        after = {"saturation": {v: len(seen_by(v)) for v in waiting}}
        yield Step(colors, why, vertex, {"saturation": saturation}, after)


def backtracking_dsatur(graph: Neighbors) -> Iterator[Step]:
    """Try each color at each of DSATUR's choices, while it can still beat the best."""
    order = sorted(graph, key=lambda v: -len(graph[v]))
    best: Colors = {}
    bound = len(graph) + 1  # Only fewer colors than this are worth finding.

    def saturation(colors: Colors) -> dict[Hashable, int]:
        waiting = [v for v in order if v not in colors]
        return {v: len({colors[u] for u in graph[v] if u in colors}) for v in waiting}

    def extend(colors: Colors) -> Iterator[Step]:
        nonlocal best, bound
        used = len(set(colors.values()))
        if not (waiting := saturation(colors)):
            best, bound = colors, used
            why = f"That makes {used} colors. From now on, only fewer will do."
            yield Step(colors, why, state={"fewest colors": bound})
            return
        vertex = max(waiting, key=lambda v: waiting[v])
        seen = {colors[u] for u in graph[vertex] if u in colors}
        state = {"saturation": waiting}
        for color in range(used + 1):  # All new colors are alike, so one is enough.
            if color not in seen and max(used, color + 1) < bound:
                why = f"Try color {color} for {vertex}, which was the most saturated."
                record = {"fewest colors": bound} if best else {}
                tried = colors | {vertex: color}
                after = {"saturation": saturation(tried)}
                yield Step(tried, why, vertex, {**state, **record}, after)
                yield from extend(tried)
        if used < bound:
            why = f"No other color for {vertex} leads below {bound} colors: go back."
            yield Step(colors, why, vertex, {**state, "fewest colors": bound})

    yield from extend({})
    why = f"Nothing is left to try, so {bound} colors are the fewest possible."
    yield Step(best, why, state={"fewest colors": bound})


def rlf(graph: Neighbors) -> Iterator[Step]:
    """Build one color class at a time, so that it takes many edges out of the graph."""
    colors: Colors = {}

    def edges(vertex: Hashable, others: list[Hashable]) -> int:
        return sum(other in graph[vertex] for other in others)

    while candidates := [v for v in graph if v not in colors]:
        color = len(set(colors.values()))
        excluded: list[Hashable] = []
        while candidates:
            if color not in colors.values():
                score = {v: edges(v, candidates) for v in candidates}
                vertex = max(candidates, key=lambda v: score[v])
                why = f"{vertex} opens class {color}, with most uncolored neighbors."
            else:
                score = {v: edges(v, excluded) for v in candidates}
                tied = [v for v in candidates if score[v] == max(score.values())]
                vertex = min(tied, key=lambda v: edges(v, candidates))
                why = f"{vertex} joins class {color}, with most excluded neighbors."
            colors[vertex] = color
            excluded = excluded + [v for v in candidates if v in graph[vertex]]
            candidates = [v for v in candidates if v not in [vertex, *excluded]]
            state = {"score": score, "candidates": candidates, "excluded": excluded}
            after = {"score": {v: edges(v, excluded) for v in candidates}}
            yield Step(colors, why, vertex, state, after)


def independent_set(graph: Neighbors, *, cutoff: int = 3) -> Iterator[Step]:
    """Search for a large independent set, with `cutoff` branches at each depth."""
    best: list[Hashable] = []

    def merit(members: list[Hashable]) -> tuple[int, int]:
        return len(members), sum(len(graph[v]) for v in members)

    def extend(chosen: list[Hashable], candidates: list[Hashable]) -> Iterator[Step]:
        nonlocal best
        if not candidates and merit(chosen) > merit(best):
            best = chosen
            why = f"The best set so far, by size ({len(best)}), then by total degree."
            yield Step(dict.fromkeys(chosen, 0), why, state={"best set": best})
        degree = {v: sum(u in graph[v] for u in candidates) for v in candidates}
        # MAXIS starts from a middling degree, and then prefers low ones.
        ideal = 0 if chosen or not degree else sum(degree.values()) / len(degree)
        untried = sorted(candidates, key=lambda v: abs(degree[v] - ideal))
        for _ in range(min(cutoff, len(untried))):
            if len(chosen) + len(untried) < len(best):
                why = f"Too few candidates are left to reach {len(best)}: go back."
                yield Step(dict.fromkeys(chosen, 0), why, state={"best set": best})
                return
            vertex, *untried = untried
            left = [v for v in candidates if v in untried and v not in graph[vertex]]
            why = f"Add {vertex}, the untried one with degree closest to {ideal:.3g}."
            state = {"degree": degree, "candidates": left, "best set": best}
            after = {"degree": {v: sum(u in graph[v] for u in left) for v in left}}
            yield Step(dict.fromkeys([*chosen, vertex], 0), why, vertex, state, after)
            yield from extend([*chosen, vertex], left)

    yield from extend([], list(graph))
    why = f"The search is over, and its best set has size {len(best)}."
    yield Step(dict.fromkeys(best, 0), why, state={"best set": best})
