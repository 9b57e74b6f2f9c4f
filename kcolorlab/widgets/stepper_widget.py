"""Going forward and back through a textbook algorithm, whose steps are recorded on demand."""

import inspect
import numbers
import sys
import textwrap
import time
from collections.abc import Hashable, Iterable, Mapping, Set
from types import FrameType
from typing import Any

from matplotlib.figure import Figure

from kcolorlab.core import real, whole
from kcolorlab.plot.scene import Scene
from kcolorlab.plot.style import as_text
from kcolorlab.textbook import Step
from kcolorlab.textbook.runs import checked_step, edge_looks, started
from kcolorlab.textbook.step import as_drawn
from kcolorlab.widgets.widget import Json, SavableWidget, action, in_turn
from kcolorlab.widgets.worker import Failure, Job, failure_of

_LOOK_AHEAD_SECONDS = 0.2
_TAG: Json = {"color": "#7030a0", "weight": "bold", "size": 8, "ha": "center", "va": "center"}
MOST_STEPS = 10_000
_STEP_SECONDS = 20
_LISTS = list | tuple | Set


class StepperWidget(SavableWidget):
    """What `kc.widgets.stepper` returns."""

    _view = "stepper"

    def __init__(self, graph: Any, algorithm: Any, *, pos: Any = None, **options: Any) -> None:
        """Step through an algorithm on a drawn graph, with its code, its reasons and its state.

        Args:
            graph: a `Graph`, a networkx graph or a dict of neighbors, of up to 300 vertices.
            algorithm: a function of `kc.textbook` or its name, a generator of your own that
                takes a dict of neighbors and yields `kc.textbook.Step`s, or the steps of either.
            pos: the vertices' places, as in `kc.plot.draw`.
            options: further arguments of the algorithm, such as `order=` or `k=`.

        >>> import kcolorlab as kc
        >>> widget = kc.widgets.stepper({"a": ["b"], "b": ["c"]}, "dsatur")
        >>> widget.go_to(2)
        >>> widget.result.colors
        {'b': 0, 'a': 1}
        >>> widget.close()
        """
        self._scene = Scene(graph, pos)
        steps = started(self._scene.graph, algorithm, **options)
        self._recording = Recording(steps, self._scene)
        self._place = 0  # The steps taken.
        self._rate, self._inches = 1.0, (self._scene.inches,) * 2
        setup = {"name": getattr(steps, "__name__", "steps"), "source": self._recording.source}
        super().__init__(self._scene.graph, setup | self._scene.for_browser(300, tagged=True))

    @property
    @in_turn
    def result(self) -> Step | None:
        """The step on show, or None before the first."""
        return self._recording.moments[self._place - 1][0] if self._place else None

    def go_to(self, step: int) -> None:
        """Show a step, counted from 1; 0 is the start. Beyond the last step, show the last."""
        self._seek(step)
        self.wait()

    @action
    def run(self) -> None:
        """Play the steps, from the start if the last is on show."""
        if self._at_end():
            self._place = 0
        self._start(self._playing())

    @action
    def _seek(self, step: int = MOST_STEPS + 1) -> None:
        self._start(None if self._approach(whole("step", step)) else self._going_to(step))

    @action
    def _move(self, steps: int) -> None:
        self._seek(max(self._place + steps, 0))

    @action
    def set_speed(self, rate: float) -> None:
        """Play this many steps a second."""
        self._rate, self._worker.due = real("speed", rate, 0.01, 100), 0.0

    def _playing(self) -> Job:
        while not self._at_end():
            yield from self._going_to(self._place + 1)
            yield 0 if self._at_end() else 1 / self._rate

    def _going_to(self, step: int) -> Job:
        while not self._approach(step):
            yield 0

    def _approach(self, step: int) -> bool:
        """Go as near to a step as a moment allows, and return whether that is as far as can be."""
        recording, deadline = self._recording, time.monotonic() + _LOOK_AHEAD_SECONDS
        if step > len(recording.moments):
            # Looking ahead tells how many steps there are, which gives the slider its end.
            while not recording.ended and time.monotonic() < deadline:
                recording.extend()
        self._place = min(step, len(recording.moments))
        return self._place == step or recording.ended

    def _failures(self) -> list[Failure]:
        return [self._recording.failure] if self._recording.failure and self._at_end() else []

    def _at_end(self) -> bool:
        return self._recording.ended and self._place == len(self._recording.moments)

    def _describe(self) -> Json:
        recording = self._recording
        return {
            "place": self._place,
            "known": len(recording.moments),
            "ended": recording.ended,
            "speed": self._rate,
            "step": recording.moments[self._place - 1][1] if self._place else None,
        }

    def _for_page(self) -> Json:
        recording = self._recording
        while not recording.ended:
            recording.extend()
        return {
            "steps": [shown for _, shown in recording.moments],
            "place": self._place,
            "speed": self._rate,
            "failure": recording.failure.text if recording.failure else "",
        }

    def _draw(self, figure: Figure) -> None:
        scene, ax = self._scene, figure.subplots()
        if not self._place:
            scene.draw(ax, Step({}, ""))
            return
        step, shown = self._recording.moments[self._place - 1]
        firsts = {row["kind"]: row["items"] for row in shown["state"][::-1] if row["items"]}
        scene.draw(ax, step, firsts.get("vertices", []))
        offset = (0, 0) if scene.long_labels else (12, 12)  # Inside, if the labels are beside.
        for vertex, text in firsts.get("by vertex", []):
            x, y = scene.points[vertex]
            ax.annotate(as_text(text), (x, y), offset, textcoords="offset points", **_TAG)
        title = f"Step {self._place}: {textwrap.fill(shown['why'], 60)}"
        ax.set_title(as_text(title), size="small", family=None)  # With any fonts added since.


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
