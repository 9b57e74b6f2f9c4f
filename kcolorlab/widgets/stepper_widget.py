"""Going forward and back through a textbook algorithm."""

import textwrap
import time
from typing import Any

from matplotlib.figure import Figure

from kcolorlab.core import real, whole
from kcolorlab.plot.scene import Scene
from kcolorlab.plot.style import as_text
from kcolorlab.textbook import Step
from kcolorlab.textbook.runs import started
from kcolorlab.widgets.figures import NotebookFigure
from kcolorlab.widgets.page import SavableWidget
from kcolorlab.widgets.recording import MOST_STEPS, Recording
from kcolorlab.widgets.widget import SLICE_SECONDS, Json, action, in_turn, in_words, subject_of

_LOOK_AHEAD_SECONDS = 0.2
_TAG: Json = {"color": "#7030a0", "weight": "bold", "size": 8, "ha": "center", "va": "center"}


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
        self._goal: int | None = None  # The place to hurry to, or None to play.
        self._rate, self._due = 1.0, 0.0
        setup = {"name": getattr(steps, "__name__", "steps"), "source": self._recording.source}
        super().__init__(
            subject_of(self._scene.graph), setup | self._scene.for_browser(300, tagged=True)
        )

    @property
    @in_turn
    def result(self) -> Step | None:
        """The step on show, or None before the first."""
        return self._recording.moments[self._place - 1].step if self._place else None

    def go_to(self, step: int) -> None:
        """Show a step, counted from 1; 0 is the start. Beyond the last step, show the last."""
        self._seek(step)
        self.wait()

    @action
    def run(self) -> None:
        """Play the steps, from the start if the last is on show."""
        if self._at_end():
            self._place = 0
        self._goal, self._due, self._worker.busy = None, 0.0, True

    @action
    def _seek(self, step: int = MOST_STEPS + 1) -> None:
        self._goal, self._worker.busy = whole("step", step), True
        self._work()

    @action
    def _move(self, steps: int) -> None:
        self._seek(max(self._place + steps, 0))

    @action
    def set_speed(self, rate: float) -> None:
        """Play this many steps a second."""
        self._rate, self._due = real("speed", rate, 0.01, 100), 0.0

    def _work(self) -> float:
        recording, now = self._recording, time.monotonic()
        if self._goal is None and now < self._due:
            return self._due - now
        self._due = now + 1 / self._rate
        goal = self._place + 1 if self._goal is None else self._goal
        if goal > len(recording.moments):
            # Looking ahead tells how many steps there are, which gives the slider its end.
            deadline = now + (SLICE_SECONDS if recording.moments else _LOOK_AHEAD_SECONDS)
            while not recording.ended and time.monotonic() < deadline:
                recording.extend()
        self._place = min(goal, len(recording.moments))
        if self._place == self._goal or self._at_end():
            self._worker.busy = False
        if self._at_end() and recording.failure:
            self._fail(recording.failure)
        return 0.0

    def _at_end(self) -> bool:
        return self._recording.ended and self._place == len(self._recording.moments)

    def _describe(self) -> Json:
        recording = self._recording
        return {
            "place": self._place,
            "known": len(recording.moments),
            "ended": recording.ended,
            "speed": self._rate,
            "step": recording.moments[self._place - 1].shown if self._place else None,
        }

    def _for_page(self) -> Json:
        recording = self._recording
        while not recording.ended:
            recording.extend()
        return {
            "steps": [moment.shown for moment in recording.moments],
            "place": self._place,
            "speed": self._rate,
            "failure": in_words(recording.failure) if recording.failure else "",
        }

    def _figure(self) -> Figure:
        scene, figure = self._scene, NotebookFigure(side := self._scene.inches, side)
        ax = figure.subplots()
        if not self._place:
            scene.draw(ax, Step({}, ""))
            return figure
        step, shown = self._recording.moments[self._place - 1]
        firsts = {row["kind"]: row["items"] for row in shown["state"][::-1] if row["items"]}
        scene.draw(ax, step, firsts.get("vertices", []))
        offset = (0, 0) if scene.long_labels else (12, 12)  # Inside, if the labels are beside.
        for vertex, text in firsts.get("by vertex", []):
            x, y = scene.points[vertex]
            ax.annotate(as_text(text), (x, y), offset, textcoords="offset points", **_TAG)
        title = f"Step {self._place}: {textwrap.fill(shown['why'], 60)}"
        ax.set_title(as_text(title), size="small")
        return figure
