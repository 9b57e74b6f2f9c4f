"""What all the widgets share."""

import functools
import inspect
import json
import math
import threading
import time
from collections.abc import Callable
from concurrent import futures
from pathlib import Path
from typing import Any, ClassVar, TypeVar, cast

import anywidget
import traitlets
from IPython.core.pylabtools import print_figure
from matplotlib.figure import Figure

from kcolorlab import Graph, Problem
from kcolorlab.core import PathLike, as_problem, one_of, real, summary, writable
from kcolorlab.plot.style import PALETTE
from kcolorlab.widgets.chart import NotebookFigure
from kcolorlab.widgets.notebook import notebook
from kcolorlab.widgets.view_files import read, save_page, script
from kcolorlab.widgets.worker import THREAD_NAME, Failure, Job, Worker, failure_of

Method = TypeVar("Method", bound=Callable[..., Any])
Json = dict[str, Any]

STARTING = "Starting… The first use of an algorithm compiles it, which takes some seconds."

# On a huge graph frames come less often, so that they take no more than this share of the time.
_FRAME_SHARE = 0.1
_ANSWER_SECONDS = 0.05  # The longest that a view's question may hold the kernel up.
_UNWATCHED_SECONDS = 5


def in_turn(method: Method) -> Method:
    """Make a method run on the widget's thread, between two slices of its search."""

    @functools.wraps(method)
    def call(self: "Widget", *args: Any, **options: Any) -> Any:
        if threading.current_thread() is self._worker.thread:
            return method(self, *args, **options)
        return self._worker.post(lambda: method(self, *args, **options)).result()

    return cast(Method, call)


def action(method: Method) -> Method:
    """Mark a method that changes the widget. The browser may call these, and no others."""

    @in_turn
    def change(self: "Widget", *args: Any, **options: Any) -> None:
        method(self, *args, **options)
        self._make_frame()  # At once, since the next slice may compile for a minute.

    @functools.wraps(method)
    def act(self: "Widget", *args: Any, **options: Any) -> None:
        if self._worker.stopped:
            raise RuntimeError("this widget is closed; make a new one")
        if threading.current_thread() is not self._worker.thread:  # Python asks, and no view.
            self._unwatched, self._refusal = None, ""
        change(self, *args, **options)
        self._publish()

    act.is_action = True  # type: ignore[attr-defined]
    return cast(Method, act)


class Widget(anywidget.AnyWidget):
    """A view in the browser, and a thread that does what it asks.

    The browser holds no state of its own. It is sent `_setup` once, and a `_frame` after each
    action. During work the view asks for frame after frame. So the widget's thread never
    sends anything, which some notebooks forbid, and work stops when no view is asking.

    A subclass writes `_describe`, which returns a frame, and `_draw`, which fills a figure.
    Its actions hand any long work to `_start`, as a generator.
    """

    _view: ClassVar[str]
    _describe: Callable[[], Json]
    _draw: Callable[[Figure], None]
    _inches, _frame_seconds = (7.5, 3.8), 0.1
    # As text, because ipywidgets would walk through each number of a dict, in Python.
    _setup = traitlets.Unicode().tag(sync=True)
    _frame = traitlets.Unicode().tag(sync=True)

    def __init__(self, subject: Graph | Problem | str, setup: Json) -> None:
        self._subject = subject if isinstance(subject, str) else _in_a_line(subject)
        self._look: Json = {"log": True, "peeking": False, "picture": True}  # The view's switches.
        self._refusal = ""  # Why a view's latest action was not carried out.
        self._worker = Worker()
        self._downloads: list[tuple[Json, list[bytes]]] = []
        self._obeying = self._describing = futures.Future[None]()  # The latest orders of each kind.
        self._obeying.set_result(None)
        self._unwatched: float | None = None  # Seconds of work since a view asked, if one has.
        self._make_frame()
        self._esm, self._css = f"{script(self._view)}\nexport default view;", read("style.css")
        setup = {"subject": self._subject, "palette": PALETTE, "pace": self._frame_seconds, **setup}
        super().__init__(_setup=json.dumps(setup), _frame=self._latest)
        self.on_msg(self._receive)
        notebook.add(self)

    @property
    @in_turn
    def figure(self) -> Figure:
        """What the widget shows now, with its switches such as log scale, as a new figure."""
        figure = NotebookFigure(*self._inches)
        self._draw(figure)
        return figure

    @property
    def running(self) -> bool:
        """Whether the widget is at work in the background."""
        return self._worker.job is not None

    @action
    def pause(self) -> None:
        """Stop after the slice of work at hand."""
        self._worker.job = None

    def wait(self, seconds: float | None = None) -> bool:
        """Wait until the widget pauses, and return whether it did so in time.

        An error that ended its work is raised here. Ctrl-C pauses it.
        """
        deadline = time.monotonic() + (math.inf if seconds is None else real("seconds", seconds))
        try:
            while True:
                # Frames keep to a beat, so that the wait for a slice's end does not add up.
                rest = -time.monotonic() % self._frame_seconds
                paused = self._worker.wait(min(deadline - time.monotonic(), rest))
                self._refresh()  # Not every kernel hears a view while a cell runs.
                if paused or time.monotonic() >= deadline:
                    break
        except KeyboardInterrupt:
            self._interrupt()
            raise
        if failures := self._failures():
            raise failures[0].error
        return paused

    def close(self) -> None:
        """Stop the thread and remove the view. `result` and `figure` remain."""
        if hasattr(self, "_worker"):  # A widget whose arguments were refused is closed too.
            self._worker.stopped = True
            if self.running:
                self._worker.post(lambda: None)  # This ends its rest.
                self._worker.wait(2)  # A slice that is compiling ends later, by itself.
            super().close()

    def _failures(self) -> list[Failure]:
        return [self._worker.failure] if self._worker.failure else []

    def _start(self, job: Job | None) -> None:
        """Replace the work at hand, and forget how the last ended."""
        worker = self._worker
        worker.job, worker.failure, worker.due = job and self._while_watched(job), None, 0.0

    def _while_watched(self, job: Job) -> Job:
        before = time.monotonic()
        for rest in job:
            # A running cell can keep a view from being heard, and so can a wait for the compiler.
            if self._unwatched is not None and not notebook.cell_is_running:
                self._unwatched += min(time.monotonic() - before, 1)
            if (self._unwatched or 0) > _UNWATCHED_SECONDS:
                return
            before = time.monotonic()
            yield rest

    def _interrupt(self) -> None:
        if self.running:
            self._worker.post(self.pause)

    @action
    def _set_look(self, look: Json) -> None:
        self._look |= look

    @action
    def _save_figure(self, format: str) -> None:
        format = one_of("a figure", "format", format, ("png", "pdf"))
        content = print_figure(self.figure, format, bbox_inches=None, dpi=200)
        self._downloads.append(({"view": self._asker, "file": f"{self._view}.{format}"}, [content]))

    def _receive(self, _widget: Any, message: Json, _buffers: Any) -> None:
        """Answer a view, which asks for a frame and perhaps first for an action."""
        self._unwatched = 0.0
        try:
            if "action" in message:
                self._obeying = self._worker.post(lambda: self._obey(message))
                futures.wait([self._obeying], _ANSWER_SECONDS)
            else:
                self._refresh()
        except KeyboardInterrupt:
            notebook.interrupt()
        obeyed = self._obeying.done()
        self._publish()
        while self._downloads:
            self.send(*self._downloads.pop())
        self.send({"view": message["view"], "number": message["number"], "obeyed": obeyed})

    def _obey(self, message: Json) -> None:
        self._asker, self._refusal = message["view"], ""
        try:
            if not hasattr(getattr(type(self), message["action"], None), "is_action"):
                raise ValueError(f"this widget has no action {message['action']!r}")
            getattr(self, message["action"])(*message["args"])
        except BaseException as error:
            self._refusal = failure_of(error).text
            self._make_frame()

    def _refresh(self) -> None:
        """Send a new frame, or the one before if the thread cannot make one in a moment."""
        is_due = not self.running or time.monotonic() >= self._frame_due
        if is_due and self._describing.done() and not self._worker.stopped:
            self._describing = self._worker.post(self._make_frame)
            futures.wait([self._describing], _ANSWER_SECONDS)
        self._publish()

    def _make_frame(self) -> None:
        began = time.monotonic()
        errors = [*(failure.text for failure in self._failures()), self._refusal]
        shared = {"running": self.running, "error": "\n".join(errors).strip(), "look": self._look}
        self._latest = json.dumps(shared | self._describe())
        self._frame_due = began + (time.monotonic() - began) / _FRAME_SHARE

    def _publish(self) -> None:
        if not self._worker.stopped and threading.current_thread().name != THREAD_NAME:
            self._frame = self._latest

    def __repr__(self) -> str:
        return f"<{self._view.replace('-', '_')} widget: {self._subject}>"


class SavableWidget(Widget):
    """A widget that can become a web page, which starts from `_for_page()`."""

    _for_page: Callable[[], Json]

    @in_turn
    def save(self, path: PathLike) -> Path:
        """Write the widget as it is now to a web page, and return the path.

        The page is one file that works offline and on a phone, with no Python behind it.
        """
        if Path(path).suffix.lower() not in (".html", ".htm"):
            raise ValueError(f"the path of a page must end in .html: {path}")
        writable(path)
        setup = json.loads(self._setup) | {"offline": True}
        return save_page(path, self._view, self._for_page() | {"setup": setup, "look": self._look})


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


def _in_a_line(given: Graph | Problem) -> str:
    graph = (problem := as_problem(given)).graph
    line = f"{graph.name}: {summary(graph)}" if graph.name else summary(graph)
    return line if problem.is_plain else f"{type(problem).__name__} of {line}"
