from collections.abc import Iterator

from kcolorlab.textbook.step import Neighbors, Step
from kcolorlab.textbook.theorems.edge_colors import EdgeColors
from kcolorlab.textbook.theorems.walks import along, edges_of


def misra_gries(graph: Neighbors) -> Iterator[Step]:
    """Color the edges with at most one color more than the highest degree."""
    colors = EdgeColors(graph, k=max(map(len, graph.values()), default=0) + 1)
    for hub, first in edges_of(graph, graph):
        fan, state = [first], {"edge": f"{hub}–{first}"}
        if not colors.free(hub, first):
            leads = colors.at(hub)
            while more := [c for c in colors.free(fan[-1]) if c in leads]:
                fan.append(leads.pop(more[0]))
            shown, spokes = {**state, "fan": fan}, [(hub, v) for v in fan]
            why = f"No color fits {hub}–{first}. Build a fan at {hub}, as far as {fan[-1]}."
            yield Step({}, why, hub, shown, edge_colors=colors, marked=spokes)
            c, d = colors.free(hub)[0], colors.free(fan[-1])[0]
            if not colors.free(hub, fan[-1]):
                path = colors.path(hub, d, c)
                shown = {**shown, "path": path}
                why = f"{d} is free at {fan[-1]}, but not at {hub}. Follow colors {d} and {c}."
                yield Step({}, why, hub, shown, edge_colors=colors, marked=along(path))
                colors.swap(path, d, c)
                why = f"Swap {d} and {c} on the path, so that {d} is free at {hub}."
                yield Step({}, why, hub, shown, edge_colors=colors, marked=along(path))
            end = next(i for i, v in enumerate(fan) if colors.free(hub, v))
            fan = fan[: end + 1]
            for vertex, following in along(fan):
                colors.paint(hub, vertex, colors.erase(hub, following))
            if end:
                why = f"Rotate the fan up to {fan[-1]}: each edge takes the color of the next."
                shown = {**state, "fan": fan}
                yield Step({}, why, hub, shown, edge_colors=colors, marked=spokes[: end + 1])
        colors.paint(hub, fan[-1], color := colors.free(hub, fan[-1])[0])
        why = f"{hub}–{fan[-1]} gets color {color}, which is free at both ends."
        yield Step({}, why, hub, state, edge_colors=colors, marked=[(hub, fan[-1])])
