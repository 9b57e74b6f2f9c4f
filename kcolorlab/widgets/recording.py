"""The steps of a textbook algorithm, taken on demand, each with the lines of code behind it."""

import inspect
import numbers
import sys
import textwrap
import time
from collections.abc import Hashable, Iterable, Mapping, Set
from types import FrameType
from typing import Any

from kcolorlab.plot.scene import Scene
from kcolorlab.textbook import Step
from kcolorlab.textbook.runs import checked_step, edge_looks
from kcolorlab.textbook.step import as_drawn
from kcolorlab.widgets.widget import Json
from kcolorlab.widgets.worker import Failure, failure_of

MOST_STEPS = 10_000
_STEP_SECONDS = 20
_LISTS = list | tuple | Set


class Recording:
    """Keeps each step, so that going back costs nothing.

    An error in the algorithm ends the recording, and waits in `failure` until the user gets there.
    """

    def __init__(self, steps: Iterable[Step], scene: Scene) -> None:
        self.moments: list[tuple[Step, Json]] = []
        self.ended = False
        self.failure: Failure | None = None
        self._steps, self._scene = iter(steps), scene
        code: Any = getattr(steps, "gi_code", None)
        try:
            lines, first = inspect.getsourcelines(code)
        except (OSError, TypeError):
            lines, first = [], 0
        self.source = textwrap.dedent("".join(lines)).splitlines()
        self._file = code.co_filename if lines else None
        self._lines = range(first, first + len(lines))

    def extend(self) -> None:
        """Record one more step, or end."""
        try:
            step, passed = self._traced_step()
            if len(self.moments) == MOST_STEPS:
                raise ValueError(f"the stepper keeps {MOST_STEPS:,} steps; use a smaller graph")
            step = as_drawn(checked_step(step, self._scene.vertex))
            self.moments.append((step, self._shown(step, passed)))
        except StopIteration:
            self.ended = True
        except Exception as error:
            self.ended, self.failure = True, failure_of(error)

    def _traced_step(self) -> tuple[Any, set[int]]:
        passed: set[int] = set()
        deadline = time.monotonic() + _STEP_SECONDS

        def trace(frame: FrameType, event: str, _: Any) -> Any:
            if (line := self._line_of(frame)) is None:
                return None
            if event == "line":
                passed.add(line)
                if time.monotonic() > deadline:
                    raise TimeoutError(f"the algorithm yielded no step in {_STEP_SECONDS} seconds")
            return trace

        theirs = sys.gettrace()
        sys.settrace(trace)
        try:
            return next(self._steps), passed
        finally:
            sys.settrace(theirs)

    def _line_of(self, frame: FrameType) -> int | None:
        ours = frame.f_code.co_filename == self._file and frame.f_lineno in self._lines
        return frame.f_lineno - self._lines.start if ours else None

    def _shown(self, step: Step, passed: set[int]) -> Json:
        line, generator, vertex = None, self._steps, self._scene.vertex
        while (frame := getattr(generator, "gi_frame", None)) is not None:
            line = line if (inner := self._line_of(frame)) is None else inner
            generator = generator.gi_yieldfrom  # type: ignore[attr-defined]
        return {
            "why": str(step.why),
            "vertex": vertex.get(step.vertex),
            "colors": self._scene.by_vertex(step.colors),
            "edges": edge_looks(self._scene.graph, step)._asdict(),
            "state": [_row(str(name), value, vertex) for name, value in step.state.items()],
            "line": line,
            "passed": sorted(passed),
        }


def _row(name: str, value: Any, vertex: Mapping[Hashable, int]) -> Json:
    """Say how to show one value of a step's state, going by its shape."""

    def are_vertices(values: Any) -> bool:
        try:
            return isinstance(values, _LISTS) and all(each in vertex for each in values)
        except TypeError:  # What cannot be hashed is no label.
            return False

    items: list[Any]
    if isinstance(value, Mapping) and value and are_vertices(list(value)):
        kind, items = "by vertex", [(vertex[label], _text(each)) for label, each in value.items()]
    elif isinstance(value, Mapping) and value:
        kind, items = "list", [f"{key}: {_text(each)}" for key, each in value.items()]
    elif not isinstance(value, _LISTS | Mapping):
        kind, items = "text", [_text(value)]
    elif name.startswith("colors") and all(isinstance(each, numbers.Integral) for each in value):
        kind, items = "colors", list(map(int, value))  # Labels may be numbers too.
    elif are_vertices(value):
        kind, items = "vertices", [vertex[label] for label in value]
    elif all(map(are_vertices, value)):
        kind, items = "classes", [[vertex[label] for label in group] for group in value]
    else:
        kind, items = "list", list(map(_text, value))
    return {"name": name, "kind": kind, "items": items}


def _text(value: Any) -> str:
    return f"{value:.4g}" if isinstance(value, float) else "none" if value is None else str(value)
