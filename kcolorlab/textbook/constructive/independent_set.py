from collections.abc import Hashable, Iterator

from kcolorlab.textbook.step import Neighbors, Step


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
