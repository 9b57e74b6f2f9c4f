"""The picture of a pass: color classes as columns. `widgets/views/columns.js` is its twin."""

import json
from importlib import resources
from typing import Any

from matplotlib.colors import hsv_to_rgb, to_hex

from kcolorlab import Graph, Run
from kcolorlab.plot.labels import MOST_LABELED
from kcolorlab.plot.style import CLASS_COLORS, ink_on

__all__ = ["MOST_IN_COLUMNS", "WORDS", "Columns", "latest_pass"]

MOST_IN_COLUMNS = 5000
WORDS = json.loads((resources.files(__package__) / "columns.json").read_text("utf-8"))
_MOST_EDGES = 80


def latest_pass(run: Run) -> dict[str, Any] | None:
    """Return a run's last pass, or else its coloring, with the colors that it began with."""
    if run.k is None:
        return None
    shown = run.last_pass or {"after": run.current.colors.tolist()}
    return shown | {"iteration": run.iterations, "widest": (run.events or [run])[0].k}


class Columns:
    """What stays the same in the pictures of a graph's passes."""

    def __init__(self, graph: Graph) -> None:
        self.n, is_small = graph.n, graph.n <= MOST_LABELED
        self.labels = [str(label) for label in graph.labels] if is_small else []
        self.edges = graph.edges.tolist() if is_small else []
        self.hidden = graph.hidden.colors.tolist() if graph.hidden else None
        self.fills = list(CLASS_COLORS)
        if graph.hidden and graph.hidden.k > len(CLASS_COLORS):
            shades = (0.8, 0.9), (0.45, 1), (0.9, 0.65)  # The golden angle keeps hues apart.
            tints = [(i * 0.382 % 1, *shades[i % 3]) for i in range(graph.hidden.k)]
            self.fills = [to_hex(tint) for tint in hsv_to_rgb(tints)]

    def for_browser(self) -> dict[str, Any]:
        return vars(self) | {"inks": [ink_on(fill) for fill in self.fills]}
