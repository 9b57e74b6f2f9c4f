"""The picture of a pass: color classes as columns. `widgets/views/columns.js` is its twin.

Attributes:
    MOST_IN_COLUMNS: the most vertices that the picture shows.
    WORDS: the picture's sentences, which Python and the browser share.
"""

import json
import math
import textwrap
from collections.abc import Iterator
from importlib import resources
from typing import Any

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.colors import hsv_to_rgb, to_hex
from matplotlib.figure import Figure
from matplotlib.patches import FancyArrowPatch

from kcolorlab import Graph
from kcolorlab.core import counted, whole
from kcolorlab.plot.labels import MOST_LABELED
from kcolorlab.plot.style import CLASS_COLORS, as_text, ink_on

__all__ = ["MOST_IN_COLUMNS", "WORDS", "Columns"]

MOST_IN_COLUMNS = 5000
WORDS = json.loads((resources.files(__package__) / "columns.json").read_text("utf-8"))
_UPPER = 1.35  # A column is 1 wide and 1 high. The old ones stand at this height.
_CORNERS = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]) / 2
_PILL = {"boxstyle": "round,pad=0.25,rounding_size=0.7", "ec": "white"}


class Columns:
    """Draws what `Run.last_pass` returns. A view in a browser is sent the attributes."""

    def __init__(self, graph: Graph) -> None:
        self.n = whole("the vertices in a picture of columns", graph.n, 1, MOST_IN_COLUMNS)
        self.labels = [str(label) for label in graph.labels] if graph.n <= MOST_LABELED else []
        self.edges = graph.edges.tolist() if self.labels else []
        self.hidden = graph.hidden.colors.tolist() if graph.hidden else None
        more = range(len(CLASS_COLORS), graph.hidden.k if graph.hidden else 0)
        tints = [(0.382 * i % 1, 0.9 - i % 2 / 3, 1 - i % 3 / 7) for i in more]  # The golden angle.
        self.fills = [*CLASS_COLORS, *(to_hex(tuple(hsv_to_rgb(tint))) for tint in tints)]
        self.inks = [ink_on(fill) for fill in self.fills]

    def frames(self, shown: Any, widest: int, *, slowly: bool) -> Iterator[tuple[Figure, float]]:
        """Yield a pass, or just its outcome among `widest` columns, each frame with its seconds."""
        old, k = (max(shown.get(when, [0])) + 1 for when in ("before", "after"))
        facts = shown | {"k": k, "colors": counted(k, "color"), "old": counted(old, "color")}
        moments: list[Any] = [("latest", 0.3, 0, 0) if shown["iteration"] else ("start", 2, 0, 0)]
        if slowly:
            meanings = [WORDS["meanings"].get(key) for key in shown["reordering"].split("+")]
            facts["meaning"] = WORDS["tie"].join(meanings) if all(meanings) else WORDS["own"]
            moments = [("slide", 0.08 if 0 < x < 1 else 1.5, x, 0) for x in np.linspace(0, 1, 13)]
            story, n = "drop" if shown["first_fit"] else "other", self.n
            each = [(0.7, 0.01), (0.15, 0.5), (0.15, 0.8)] if n <= 20 else [(0.15, 0.01)]
            moments += [(story, t, 1, i + x) for i in range(0, n, n // 40 + 1) for t, x in each]
            moments.append(("gained" if k < old else "same", 3, 1, n))
        for story, seconds, slid, dropped in moments:
            figure = Figure(figsize=(7.6, 5.2), dpi=100, facecolor="white")
            ax = figure.add_axes((0.03, 0.17, 0.94, 0.7), frameon=False, xticks=[], yticks=[])
            self._draw(ax, shown, *((old, slid, dropped) if slowly else (max(widest, k),)))
            sentence = as_text(textwrap.fill(WORDS[story].format(**facts), 68))
            figure.text(0.03, 0.975, sentence, size=12, weight="bold", va="top")
            note = "lemma" if dropped and shown["first_fit"] else "tints" if self.hidden else ""
            figure.text(0.03, 0.11, textwrap.fill(WORDS.get(note, ""), 99), color="0.3", va="top")
            yield figure, seconds

    def _draw(self, ax: Any, shown: Any, count: int, slid: Any = None, dropped: Any = 0) -> None:
        """Draw the outcome, or with `slid` from 0 to 1, the moment when so many have `dropped`."""
        after, order = np.array(shown["after"]), np.array(shown.get("order", range(self.n)))
        before, k = after if slid is None else np.array(shown["before"]), after.max() + 1
        tallest = max(np.bincount(colors).max() for colors in (before, after, self.hidden or [0]))
        across = math.ceil(tallest / 12 if self.labels else (2 * tallest / count) ** 0.5)
        cell = np.array([0.8 / across, 0.94 / math.ceil(tallest / across)])
        places, share, blockers = self._places(after, order, cell), np.ones(self.n), []
        _trays(ax, range(count), 0, 1, fc="0.92")
        if k < count and (slid is None or dropped == self.n):
            _trays(ax, range(k, count), 0, 1, fc="white", ec="0.5", ls="--")
            ax.text(count - 0.57, 1.02, f"{count - k} {WORDS['saved']}", ha="right", weight="bold")
        if slid is not None:
            slots = np.argsort(list(dict.fromkeys(before[order])))
            shift = slid * (slots - np.arange(count))
            share = np.clip(dropped - np.argsort(order), 0, 1)
            _trays(ax, np.arange(count) + shift, _UPPER, 1, fc="0.92")
            old = self._places(before, order, cell) + np.c_[shift[before], [_UPPER] * self.n]
            old[share > 0, 1] = (1 + _UPPER) / 2
            places = old + np.c_[2 * share, 2 * share - 1].clip(0, 1) * (places - old)
            if 0 < dropped < self.n and shown["first_fit"]:
                lane = slots[before[mover := order[int(dropped)]]]
                _trays(ax, [lane], 0, _UPPER + 1, fc="none", ec="0.3", clip_on=False)
                ax.text(lane, -0.03, WORDS["room"], ha="center", va="top", weight="bold")
                blockers = [{mover, u} for u in order[: int(dropped)] if after[u] < after[mover]]
        for u, v in self.edges:
            look: Any = {"ec": "#E03C31", "lw": 2} if {u, v} in blockers else {"ec": "0.8"}
            if {u, v} in blockers or len(self.edges) <= 40:
                bow: Any = {"arrowstyle": "-", "connectionstyle": "arc3,rad=0.1"}
                ax.add_artist(FancyArrowPatch(places[u], places[v], **bow, **look))
        hues = np.array(self.hidden or np.where(share == 1, after, before)) % len(self.fills)
        is_wiped = (share < 1) & (dropped > 0) & (self.hidden is None)
        fills = np.where(is_wiped, "#D8D8D8", np.array(self.fills)[hues])
        boxes: Any = [] if self.labels else places[:, None] + _CORNERS * cell * (1, 0.9)
        ax.add_collection(PolyCollection(boxes, fc=fills, lw=0))
        letters = count * max([5, *map(len, self.labels)])
        size = np.clip(min(75 * cell[1], 1200 * cell[0] / letters), 5, 13)
        for label, place, fill in zip(self.labels, places, fills, strict=False):
            look = {"c": ink_on(fill), "bbox": _PILL | {"fc": fill}, "size": size}
            ax.text(*place, as_text(label), ha="center", va="center", **look)
        ax.set(xlim=(-0.55, count - 0.45), ylim=(0, 1.1 if slid is None else _UPPER + 1.02))

    def _places(self, colors: Any, order: Any, cell: Any) -> Any:
        """Stack named vertices as they came, and others by tint, so that pure parts show."""
        tints = self.hidden if self.hidden and not self.labels else np.argsort(order)
        sizes, across = np.bincount(colors), round(0.8 / cell[0])
        levels = np.argsort(np.lexsort((tints, colors))) - (sizes.cumsum() - sizes)[colors]
        beside = (levels % across - (across - 1) / 2) * cell[0]
        return np.c_[colors + beside, 0.03 + (levels // across + 0.5) * cell[1]]


def _trays(ax: Any, middles: Any, floor: float, height: float, **look: Any) -> None:
    ax.broken_barh([(middle - 0.43, 0.86) for middle in middles], (floor, height), **look)
