"""What all the widgets share."""

import functools
import json
import math
from collections.abc import Callable
from typing import Any, ClassVar, TypeVar, cast

import anywidget
import traitlets
from matplotlib.figure import Figure

from kcolorlab._checks import one_of, real
from kcolorlab.graph import Graph, summary
from kcolorlab.plot.style import PALETTE
from kcolorlab.widgets._figures import saved
from kcolorlab.widgets._notebook import close_with_cell
from kcolorlab.widgets._views import script, stylesheet
from kcolorlab.widgets._worker import Worker

Method = TypeVar("Method", bound=Callable[..., Any])
Json = dict[str, Any]

SLICE_SECONDS = 0.02
STARTING = "Starting… The first use of an algorithm compiles it, which can take a minute."


def in_turn(method: Method) -> Method:
    """Make a method run on the widget's thread, between two slices of its search."""

    @functools.wraps(method)
    def call(self: "Widget", *args: Any, **options: Any) -> Any:
        return self._worker.call(lambda: method(self, *args, **options))

    return cast(Method, call)


def action(method: Method) -> Method:
    """Mark a method that changes the widget. The browser may call these, and no others."""

    @functools.wraps(method)
    def act(self: "Widget", *args: Any, **options: Any) -> Any:
        if self._worker.stopped:
            raise RuntimeError("this widget is closed; make a new one")
        self._error, self._failure = "", None
        return method(self, *args, **options)

    routed = in_turn(act)
    routed.is_action = True  # type: ignore[attr-defined]
    return cast(Method, routed)


class Widget(anywidget.AnyWidget):
    """A view in the browser, and a thread that does what it asks.

    The browser holds no state of its own. It is sent `_setup` once, and a `_frame` after each
    action and ten times a second during work. A subclass writes `_describe` and `_figure`, and
    `_work` if it has any.
    """

    _view: ClassVar[str]
    # As text, because ipywidgets would walk through each number of a dict, in Python.
    _setup = traitlets.Unicode().tag(sync=True)
    _frame = traitlets.Unicode().tag(sync=True)
    _error = traitlets.Unicode().tag(sync=True)

    def __init__(self, subject: str, setup: Json) -> None:
        self._subject = subject
        self._heard: str | None = None
        self._failure: BaseException | None = None
        self._worker = Worker(self._work, self._show, self._fail)
        self._esm, self._css = script(self._view), stylesheet()
        setup = {"subject": subject, "palette": PALETTE, **setup}
        super().__init__(_setup=json.dumps(setup), _frame=self._encoded())
        self.on_msg(self._receive)
        close_with_cell(self)

    @property
    @in_turn
    def figure(self) -> Figure:
        """What the widget shows now, as a new matplotlib figure."""
        return self._figure()

    @property
    def running(self) -> bool:
        return self._worker.busy

    @action
    def pause(self) -> None:
        """Stop after the slice of work at hand."""
        self._worker.busy = False

    def wait(self, seconds: float | None = None) -> bool:
        """Wait until the widget pauses, and return whether it did so in time.

        An error that ended its work is raised here. Ctrl-C pauses it.
        """
        try:
            paused = self._worker.wait(math.inf if seconds is None else real("seconds", seconds))
        except KeyboardInterrupt:
            self._worker.post(self.pause)
            raise
        if self._failure is not None:
            raise self._failure
        return paused

    def close(self) -> None:
        """Stop the thread and remove the view. `result` and `figure` remain."""
        if hasattr(self, "_worker"):  # A widget whose arguments were refused is closed too.
            self._worker.stop()
            super().close()

    def _describe(self) -> Json:
        raise NotImplementedError

    def _figure(self) -> Figure:
        raise NotImplementedError

    def _work(self) -> float:
        """Do a short slice of work, and return the seconds to rest before the next."""
        raise NotImplementedError

    @action
    def _save_figure(self, format: str) -> None:
        content = saved(self._figure(), one_of("a figure", "format", format, ("png", "pdf")))
        self.send({"file": f"{self._view}.{format}", "for": self._heard}, [content])

    def _receive(self, _widget: Any, message: Json, _buffers: Any) -> None:
        def obey() -> None:
            self._heard = message["id"]
            if not hasattr(getattr(type(self), message["action"], None), "is_action"):
                raise ValueError(f"this widget has no action {message['action']!r}")
            getattr(self, message["action"])(*message["args"])

        self._worker.post(obey)

    def _encoded(self) -> str:
        return json.dumps({"running": self.running, "heard": self._heard, **self._describe()})

    def _show(self) -> None:
        if not self._worker.stopped:
            self._frame = self._encoded()

    def _fail(self, error: BaseException, context: str = "") -> None:
        self._failure = error
        self._error = f"{context}{type(error).__name__}: {error}"

    def __repr__(self) -> str:
        return f"<{self._view.replace('-', '_')} widget: {self._subject}>"


def subject_of(graph: Graph) -> str:
    """Return a line that says which graph a widget is about."""
    return f"{graph.name}: {summary(graph)}" if graph.name else summary(graph)
