"""A result's descent, in the form that the browser's chart takes."""

import dataclasses
import math

from kcolorlab import Result, Run
from kcolorlab.widgets.widget import Json


def glimpse(run: Run, previous: Result | None) -> Result:
    """Return a run's progress, for drawing only: the coloring may be an earlier one of that cost.

    `Run.result` verifies the coloring, which is too much to do for every frame.
    """
    if previous is None or previous.cost != run.cost or (run.done and previous.reason == "paused"):
        return run.result()
    return dataclasses.replace(
        previous, iterations=run.iterations, seconds=run.seconds, events=run.events
    )


def curve(result: Result, *, by_seconds: bool = False) -> Json:
    """Return the points at which the cost fell, and how far the run has come."""
    points: list[tuple[float, float]] = []
    for event in result.events:
        if event.cost < (points[-1][1] if points else math.inf):
            points.append((event.seconds if by_seconds else event.iteration, event.cost))
    return {"points": points, "end": result.seconds if by_seconds else result.iterations}
