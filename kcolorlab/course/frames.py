"""The steps of a run as matplotlib pictures."""

import math
import textwrap
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from PIL import Image

from kcolorlab.core import whole
from kcolorlab.plot.scene import Scene, hues
from kcolorlab.plot.style import as_text, class_color
from kcolorlab.textbook import Step
from kcolorlab.textbook.runs import steps_of

_MOST_PANELS = 60
_PANEL_INCHES = 2.1


def filmstrip(
    graph: Any,
    algorithm: Any,
    *,
    frames: int | Sequence[int] = 8,
    columns: int = 4,
    pos: Any = None,
    limit: int = 10_000,
) -> Figure:
    """Draw some steps of a run side by side, each with its reason, and return the figure.

    Args:
        graph: a `Graph`, a networkx graph or a dict of neighbors.
        algorithm: a function of `kc.textbook`, its name, or the steps that it yields.
        frames: how many steps to show, spread from first to last; or their numbers, from 1.
        columns: the pictures in a row.
        pos: as in `kc.plot.draw`.
        limit: refuse a run of more steps.
    """
    import matplotlib.pyplot as plt

    scene = Scene(graph, pos)
    steps = steps_of(scene.graph, algorithm, limit)
    if isinstance(frames, Sequence) and not isinstance(frames, str):
        whole("the number of frames", len(frames), 1, _MOST_PANELS)
        numbers = [whole("a step in frames", number, 1, len(steps)) for number in frames]
    else:
        count = min(whole("frames", frames, 1, _MOST_PANELS), len(steps))
        numbers = np.linspace(len(steps), 1, count).round().astype(int).tolist()[::-1]
    columns = min(whole("columns", columns, 1), len(numbers))
    rows = math.ceil(len(numbers) / columns)
    panel = _PANEL_INCHES
    if scene.long_labels:
        panel = min(max(1.25 * panel, scene.label_inches), 6)
    height = (panel + 0.7) * rows + 0.3  # In inches, with room for the captions and the legend.
    margin = 0.2
    width = (panel + 2 * margin) * columns
    figure = plt.figure(figsize=(width, height))
    grid = figure.add_gridspec(
        rows,
        columns,
        left=margin / width,
        right=1 - margin / width,
        bottom=0.65 / height,
        top=1 - 0.4 / height,
        wspace=2 * margin / panel,
        hspace=0.76 / panel,
    )
    _add_legend(figure, [steps[number - 1] for number in numbers], 2 * columns)
    letters = round(34 * panel / _PANEL_INCHES)  # In a line of a caption.
    for place, number in enumerate(numbers):
        step = steps[number - 1]
        _draw_step(figure.add_subplot(grid[place]), scene, step, f"Step {number}", letters, 8.5)
    return figure


def images(scene: Scene, steps: Sequence[Step]) -> Iterator[Image.Image]:
    """Yield a picture of each step, all of one size. pyplot is not involved."""
    side = min(max(round(1.2 * scene.label_inches, 1), 4.8), 12)
    width, height = side + 0.8, side + 1.4
    figure = Figure(figsize=(width, height), dpi=100, facecolor="white")
    canvas = FigureCanvasAgg(figure)
    ax = figure.add_axes((0.2 / width, 0.95 / height, 1 - 0.4 / width, side / height))
    _add_legend(figure, steps, 5)
    for number, step in enumerate(steps, 1):
        ax.clear()
        _draw_step(ax, scene, step, f"Step {number} of {len(steps)}", 54, 12)
        canvas.draw()
        yield Image.fromarray(np.array(canvas.buffer_rgba())).convert("RGB").quantize(128)


def _add_legend(figure: Figure, steps: Sequence[Step], columns: int) -> None:
    colors = hues(c for step in steps for c in (*step.colors.values(), *step.edge_colors.values()))
    patches = [Patch(color=class_color(color), label=f"color {color}") for color in colors]
    if patches:
        figure.legend(handles=patches, loc="upper center", ncols=columns, frameon=False, fontsize=9)


def _draw_step(ax: Axes, scene: Scene, step: Step, title: str, width: int, size: float) -> None:
    scene.draw(ax, step)
    # The title has its own line, or "Step 3. 5 is next" would read as 3.5.
    text = as_text(f"{title}\n{textwrap.fill(str(step.why), width, max_lines=3)}")
    below: Any = {"xycoords": "axes fraction", "textcoords": "offset points"}
    ax.annotate(text, (0.5, 0), (0, -size), size=size, ha="center", va="top", **below)
