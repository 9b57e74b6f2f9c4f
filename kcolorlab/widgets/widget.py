"""What all the widgets share."""

import functools
import inspect
import json
import math
import time
from collections import defaultdict
from collections.abc import Callable
from concurrent import futures
from typing import Any, ClassVar, TypeVar, cast

import anywidget
import traitlets
from matplotlib.figure import Figure

from kcolorlab import Graph, Problem
from kcolorlab.core import as_problem, one_of, real, summary
from kcolorlab.plot.style import PALETTE
from kcolorlab.widgets.figures import saved
from kcolorlab.widgets.notebook import notebook
from kcolorlab.widgets.view_files import script, stylesheet
from kcolorlab.widgets.worker import Worker, in_background

Method = TypeVar("Method", bound=Callable[..., Any])
Json = dict[str, Any]

SLICE_SECONDS = 0.02
STARTING = "Starting… The first use of an algorithm compiles it, which takes some seconds."

_FRAME_SECONDS = 0.1
# On a huge graph frames come less often, so that they take no more than this share of the time.
_FRAME_SHARE = 0.1
_ANSWER_SECONDS = 0.05  # The longest that a view's question may hold the kernel up.
_UNWATCHED_SECONDS = 5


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
        if self._worker.is_calling:
            return method(self, *args, **options)
        self._unwatched = None
        try:
            return self._worker.call(lambda: self._act(lambda: method(self, *args, **options)))
        finally:
            self._publish()

    act.is_action = True  # type: ignore[attr-defined]
    return cast(Method, act)


class Widget(anywidget.AnyWidget):
    """A view in the browser, and a thread that does what it asks.

    The browser holds no state of its own. It is sent `_setup` once, and a `_frame` after each
    action. During work the view asks for ten frames a second. So the widget's thread never
    sends anything, which some notebooks forbid, and work stops when no view is asking.

    A subclass writes `_describe` and `_figure`, and `_work` if it has any.
    """

    _view: ClassVar[str]
    # As text, because ipywidgets would walk through each number of a dict, in Python.
    _setup = traitlets.Unicode().tag(sync=True)
    _frame = traitlets.Unicode().tag(sync=True)

    def __init__(self, subject: str, setup: Json) -> None:
        self._subject = subject
        self._look: Json = {"log": True, "peeking": False}  # Switches that the figure follows.
        self._error = ""
        self._failure: BaseException | None = None
        self._worker = Worker(self._slice, self._fail)
        self._asker = ""  # The view whose action is being carried out.
        self._files: defaultdict[str, list[tuple[str, bytes]]] = defaultdict(list)  # By view.
        self._obeying: futures.Future[None] | None = None
        self._describing: futures.Future[None] | None = None
        self._unwatched: float | None = None  # Seconds of work since a view asked, if one has.
        self._sliced_at = self._frame_due = 0.0
        self._described = self._describe()
        self._latest = self._encoded()
        self._esm, self._css = f"{script(self._view)}\nexport default view;", stylesheet()
        setup = {"subject": subject, "palette": PALETTE, **setup}
        super().__init__(_setup=json.dumps(setup), _frame=self._latest)
        self.on_msg(self._receive)
        notebook.add(self)

    @property
    @in_turn
    def figure(self) -> Figure:
        """What the widget shows now, with its switches such as log scale, as a new figure."""
        return self._figure()

    @property
    def running(self) -> bool:
        """Whether the widget is at work in the background."""
        return self._worker.busy

    @action
    def pause(self) -> None:
        """Stop after the slice of work at hand."""
        self._worker.busy = False

    def wait(self, seconds: float | None = None) -> bool:
        """Wait until the widget pauses, and return whether it did so in time.

        An error that ended its work is raised here. Ctrl-C pauses it.
        """
        deadline = time.monotonic() + (math.inf if seconds is None else real("seconds", seconds))
        try:
            while True:
                paused = self._worker.wait(min(deadline - time.monotonic(), _FRAME_SECONDS))
                self._refresh()  # Not every kernel hears a view while a cell runs.
                if paused or time.monotonic() >= deadline:
                    break
        except KeyboardInterrupt:
            self._interrupt()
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
    def _set_look(self, look: Json) -> None:
        self._look = look

    @action
    def _save_figure(self, format: str) -> None:
        content = saved(self._figure(), one_of("a figure", "format", format, ("png", "pdf")))
        self._files[self._asker].append((f"{self._view}.{format}", content))

    def _receive(self, _widget: Any, message: Json, _buffers: Any) -> None:
        """Answer a view, which asks for a frame and perhaps first for an action."""
        view, self._unwatched = message["view"], 0.0
        try:
            if "action" in message:
                self._obeying = self._worker.post(lambda: self._act(lambda: self._obey(message)))
                futures.wait([self._obeying], _ANSWER_SECONDS)
            else:
                self._refresh()
        except KeyboardInterrupt:
            notebook.interrupt()
        obeyed = self._obeying is None or self._obeying.done()
        self._publish()
        for name, content in self._files.pop(view, []):
            self.send({"view": view, "file": name}, [content])
        self.send({"view": view, "number": message["number"], "obeyed": obeyed})

    def _obey(self, message: Json) -> None:
        self._asker = message["view"]
        try:
            if not hasattr(getattr(type(self), message["action"], None), "is_action"):
                raise ValueError(f"this widget has no action {message['action']!r}")
            getattr(self, message["action"])(*message["args"])
        except BaseException as error:
            self._fail(error)

    def _act(self, change: Callable[[], Any]) -> Any:
        self._error, self._failure = "", None
        try:
            return change()
        finally:
            self._make_frame()  # At once, since the next slice may compile for a minute.

    def _slice(self) -> float:
        rest = self._work()
        before, self._sliced_at = self._sliced_at, time.monotonic()
        # A running cell can keep a view from being heard, and so can a long wait for the compiler.
        if (unwatched := self._unwatched) is not None and not notebook.cell_is_running:
            self._unwatched = unwatched + min(self._sliced_at - before, 1)
            if unwatched > _UNWATCHED_SECONDS:
                self._worker.busy = False
        return rest

    def _interrupt(self) -> None:
        if self.running:
            self._worker.post(self.pause)

    def _refresh(self) -> None:
        """Send a new frame, or the one before if the thread cannot make one in a moment."""
        if self._worker.stopped:
            return
        is_due = not self.running or time.monotonic() >= self._frame_due
        if is_due and (self._describing is None or self._describing.done()):
            self._describing = self._worker.post(self._make_frame)
            futures.wait([self._describing], _ANSWER_SECONDS)
        self._publish()

    def _make_frame(self) -> None:
        began = time.monotonic()
        try:
            self._described = self._describe()
        except Exception as error:
            self._worker.busy = False
            self._fail(error)
        self._latest = self._encoded()
        self._frame_due = began + (time.monotonic() - began) / _FRAME_SHARE

    def _encoded(self) -> str:
        shared = {"running": self.running, "error": self._error, "look": self._look}
        return json.dumps(shared | self._described)

    def _publish(self) -> None:
        if not (self._worker.stopped or in_background()):
            self._frame = self._latest

    def _fail(self, error: BaseException, context: str = "") -> None:
        self._failure = error
        self._error = context + in_words(error)

    def __repr__(self) -> str:
        return f"<{self._view.replace('-', '_')} widget: {self._subject}>"


def factory(kind: Method) -> Method:
    """Return a function that makes a widget. The class's own help would list all of ipywidgets."""
    widget: Any = kind

    def make(*args: Any, **options: Any) -> Any:
        return widget(*args, **options)

    _, *parameters = inspect.signature(widget.__init__).parameters.values()
    make.__name__ = make.__qualname__ = widget._view.replace("-", "_")
    make.__module__, make.__doc__ = __package__, widget.__init__.__doc__
    make.__signature__ = inspect.Signature(parameters, return_annotation=kind)  # type: ignore[attr-defined]
    return cast(Method, make)


def in_words(error: BaseException) -> str:
    return f"{type(error).__name__}: {error}"


def subject_of(given: Graph | Problem) -> str:
    """Return a line that says which graph or problem a widget is about."""
    graph = (problem := as_problem(given)).graph
    line = f"{graph.name}: {summary(graph)}" if graph.name else summary(graph)
    return line if problem.is_plain else f"{type(problem).__name__} of {line}"
