"""A run as a GIF, or as a web page that needs nothing else."""

from contextlib import closing
from pathlib import Path
from typing import Any

from kcolorlab import ByNumber
from kcolorlab.core import PathLike, atomic, real, writable
from kcolorlab.course.frames import images
from kcolorlab.plot.scene import Scene
from kcolorlab.textbook.runs import steps_of


def animate(
    graph: Any,
    algorithm: Any,
    path: PathLike,
    *,
    seconds_per_step: float = 1.0,
    pos: Any = None,
    limit: int = 500,
) -> Path:
    """Write a run as an animation, and return the file's path.

    Args:
        graph: a `Graph`, a networkx graph or a dict of neighbors.
        algorithm: a function of `kc.textbook`, its name, or the steps that it yields.
        path: ends in ".gif", or in ".html" for a page that works offline, with the
            controls and the state of `kc.widgets.stepper`.
        seconds_per_step: the pace. A GIF rests three times as long on its last step.
        pos: as in `kc.plot.draw`.
        limit: refuse a run of more steps.
    """
    writable(path)
    suffix = Path(path).suffix.lower()
    if suffix not in (".gif", ".html"):
        raise ValueError(f"the path of an animation must end in .gif or .html: {path}")
    seconds = real("seconds_per_step", seconds_per_step, 0.02, 60)
    scene = Scene(graph, pos)
    steps = steps_of(scene.graph, algorithm, limit)
    if suffix == ".html":
        from kcolorlab.widgets import stepper  # ipywidgets is slow to import.

        with closing(stepper(scene.graph, steps, pos=ByNumber(scene.points))) as player:
            player.set_speed(1 / seconds)
            player.go_to(len(steps))  # This raises the error of any step that cannot be shown.
            player.go_to(1)
            return player.save(path)
    first, *rest = images(scene, steps)
    times = [round(1000 * seconds)] * len(rest) + [round(3000 * seconds)]
    with atomic(path) as scratch:
        first.save(scratch, "GIF", save_all=True, append_images=rest, duration=times, loop=0)
    return Path(path).expanduser()
