from collections.abc import Hashable, Iterator

from kcolorlab.textbook.step import Colors, Neighbors, Step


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
                why = f"Try color {color} for {vertex}, the most saturated vertex."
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
