from collections.abc import Hashable, Iterator

from kcolorlab.textbook.step import Colors, Neighbors, Step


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
