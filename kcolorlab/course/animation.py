"""The steps of a run as pictures: side by side, as a GIF, or as a web page."""

import html
import math
import textwrap
from collections.abc import Collection, Iterator, Sequence
from contextlib import closing
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from PIL import Image

from kcolorlab import Algorithm, ByNumber, Run, solve
from kcolorlab.core import PathLike, as_problem, atomic, real, whole, writable
from kcolorlab.plot.columns import WORDS, Columns
from kcolorlab.plot.scene import Scene, hues, picture
from kcolorlab.plot.style import as_text, class_color
from kcolorlab.textbook import Step
from kcolorlab.textbook.runs import started, steps_of

_MOST_PANELS = 60
_ROW = '<div class="mathjax_ignore" style="display:flex;flex-wrap:wrap;gap:0 16px">{}</div>'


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
        columns: the pictures in a row of the figure. In a notebook they wrap to fit the window.
        pos: as in `kc.plot.draw`.
        limit: refuse a run of more steps.
    """
    scene = Scene(graph, pos)
    steps = steps_of(scene.graph, algorithm, limit)
    if isinstance(frames, Sequence) and not isinstance(frames, str):
        whole("the number of frames", len(frames), 1, _MOST_PANELS)
        numbers = [whole("a step in frames", number, 1, len(steps)) for number in frames]
    else:
        count = min(whole("frames", frames, 1, _MOST_PANELS), len(steps))
        numbers = np.linspace(len(steps), 1, count).round().astype(int).tolist()[::-1]
    shown = {f"Step {number}": steps[number - 1] for number in numbers}
    columns = min(whole("columns", columns, 1), len(shown))
    side = min(max(2.625, scene.label_inches), 6) if scene.long_labels else 2.1
    figure: Any = plt.figure()
    _draw_panels(figure, scene, shown, columns, side, 8.5)
    _add_legend(figure, shown.values())
    panels = "".join(
        f'<div style="flex:0 1 {90 * side:.0f}px"><b>{title}</b><br>'
        f"{picture(scene, step, width=200, legend=True)}<p>{html.escape(str(step.why))}</p></div>"
        for title, step in shown.items()
    )
    figure._repr_html_ = partial(_ROW.format, panels)  # On a phone the figure would be too small.
    return figure


def animate(
    graph: Any,
    algorithm: Any,
    path: PathLike,
    *,
    seconds_per_step: float = 1.0,
    pos: Any = None,
    limit: int = 500,
    **options: Any,
) -> Path:
    """Write a run as an animation, and return the file's path.

    Args:
        graph: a `Graph`, a networkx graph or a dict of neighbors.
        algorithm: a function of `kc.textbook`, its name, or the steps that it yields; or a
            `kc.Algorithm`, whose real run is drawn as columns, on up to 5,000 vertices.
        path: ends in ".gif", or in ".html" for a page that works offline, with the
            controls and the state of `kc.widgets.stepper`.
        seconds_per_step: the pace. A GIF rests three times as long on its last step.
        pos: as in `kc.plot.draw`, for a textbook algorithm.
        limit: refuse a run of more steps.
        options: further arguments of a textbook function, or for a `kc.Algorithm` those of
            `kc.solve`, such as `seed=` or `iterations=`.
    """
    writable(path)
    suffix = Path(path).suffix.lower()
    if suffix not in (".gif", ".html"):
        raise ValueError(f"the path of an animation must end in .gif or .html: {path}")
    seconds = real("seconds_per_step", seconds_per_step, 0.02, 60)
    if isinstance(algorithm, Algorithm):
        columns = Columns(plain := as_problem(graph).graph)
        passes = _passes(graph, algorithm, options)
        whole("the pictures of the run, which limit= bounds,", len(passes), 1, limit)
        widest = max(max(shown["after"]) + 1 for shown in passes)
        if suffix == ".html":
            from kcolorlab.widgets.view_files import save_page

            setup = {"name": algorithm.name, "subject": plain.name or "", "tempo": 1 / seconds}
            setup |= {"columns": vars(columns), "words": WORDS, "widest": widest, "offline": True}
            saved = {"steps": passes, "place": 1, "speed": 3 / seconds}
            return save_page(path, "passes", saved | {"setup": setup})
        told = [shown for shown in passes if "order" in shown]
        slow = told[:1] + [shown for shown in told if max(shown["after"]) + 1 < widest][:1]
        frames: Any = chain(*(columns.frames(one, widest, slowly=one in slow) for one in passes))
    else:
        scene = Scene(graph, pos)
        steps = steps_of(scene.graph, started(scene.graph, algorithm, **options), limit)
        frames = _frames(scene, steps)
    if suffix == ".html":
        from kcolorlab.widgets import stepper  # ipywidgets is slow to import.

        with closing(stepper(scene.graph, steps, pos=ByNumber(scene.points))) as player:
            player.set_speed(1 / seconds)
            player.go_to(len(steps))  # This raises the error of any step that cannot be shown.
            player.go_to(1)
            return player.save(path)
    (first, *rest), lengths = zip(*((_image(f), length) for f, length in frames), strict=True)
    times = [max(round(1000 * seconds * length), 20) for length in [*lengths[:-1], 3]]
    with atomic(path) as scratch:
        first.save(scratch, "GIF", save_all=True, append_images=rest, duration=times, loop=0)
    return Path(path).expanduser()


def _passes(graph: Any, algorithm: Algorithm, options: Any) -> list[dict[str, Any]]:
    """Solve, and then repeat that run, with a stop at each gain and at some iterations between."""
    result = solve(graph, algorithm, progress=options.pop("progress", None), **options)
    gains = {event.cost: event.iteration for event in result.events[::-1]}.values()
    last = max(1, *gains, result.iterations if "iterations" in options else 1)
    run, passes = Run(graph, algorithm, **options | {"seed": result.seed}), {}
    for iteration in sorted({0, *gains, *np.geomspace(1, last, 30).round()}):
        run.step(max(int(iteration) - run.iterations, 0))
        passes[run.iterations] = run.last_pass
    return list(passes.values())


def _image(figure: Figure) -> Image.Image:
    (canvas := FigureCanvasAgg(figure)).draw()
    image = Image.fromarray(np.array(canvas.buffer_rgba())).convert("RGB")
    return image.quantize(255, Image.Quantize.FASTOCTREE)


def _frames(scene: Scene, steps: Sequence[Step]) -> Iterator[tuple[Figure, float]]:
    side = min(max(1.2 * scene.label_inches, 4.8), 12)
    for number, step in enumerate(steps, 1):
        figure = Figure(dpi=100, facecolor="white")
        _draw_panels(figure, scene, {f"Step {number} of {len(steps)}": step}, 1, side, 12)
        _add_legend(figure, steps)
        yield figure, 1


def _draw_panels(
    figure: Figure, scene: Scene, steps: dict[str, Step], columns: int, side: float, points: float
) -> None:
    """Draw each step in a square of `side` inches, over its title and reason in so many points."""
    rows, margin, caption = math.ceil(len(steps) / columns), 0.2, round(points / 12, 1)
    width, height = (side + 2 * margin) * columns, (side + caption) * rows + 0.3
    figure.set_size_inches(width, height)
    below: Any = {"xycoords": "axes fraction", "textcoords": "offset points", "va": "top"}
    for place, (title, step) in enumerate(steps.items()):
        row, column = divmod(place, columns)
        left, top = margin + column * width / columns, (rows - row) * (side + caption)
        ax = figure.add_axes((left / width, (top - side) / height, side / width, side / height))
        scene.draw(ax, step)
        why = textwrap.fill(str(step.why), round(138 * side / points), max_lines=3)
        # The title has its own line, or "Step 3. 5 is next" would read as 3.5.
        text = as_text(f"{title}\n{why}")
        ax.annotate(text, (0.5, 0), (0, -points), size=points, ha="center", **below)


def _add_legend(figure: Figure, steps: Collection[Step]) -> None:
    colors = hues(c for step in steps for c in (*step.colors.values(), *step.edge_colors.values()))
    if patches := [Patch(color=class_color(color), label=f"color {color}") for color in colors]:
        columns = int(figure.get_figwidth())
        figure.legend(handles=patches, loc="upper center", ncols=columns, frameon=False, fontsize=9)
