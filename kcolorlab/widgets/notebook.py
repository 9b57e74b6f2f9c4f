"""What the widgets know of the notebook around them."""

import itertools
import weakref
from collections.abc import Container
from typing import Any

from IPython import get_ipython


class Notebook:
    """Closes a widget when its cell is run again, and pauses all when the kernel is interrupted."""

    def __init__(self) -> None:
        self.cell_is_running = False
        self._cell_of: weakref.WeakKeyDictionary[Any, str | None] = weakref.WeakKeyDictionary()

    def add(self, widget: Any) -> None:
        shell = get_ipython()
        if shell is None or not hasattr(shell, "get_parent"):
            return
        request = shell.get_parent()
        code = request.get("content", {}).get("code")
        self._cell_of[widget] = request.get("metadata", {}).get("cellId") or code
        if self._before_cell not in shell.events.callbacks["pre_run_cell"]:
            self.cell_is_running = bool(code)
            shell.events.register("pre_run_cell", self._before_cell)
            shell.events.register("post_run_cell", self._after_cell)

    def interrupt(self, *_: Any) -> None:
        for widget in list(self._cell_of):
            widget._interrupt()

    def _before_cell(self, info: Any) -> None:
        self.cell_is_running = True
        # Where the front end does not name its cells, the same code counts as the same cell.
        again = info.cell_id or info.raw_cell
        for widget, cell in list(self._cell_of.items()):
            if cell == again:
                del self._cell_of[widget]
                widget.close()

    def _after_cell(self, result: Any) -> None:
        self.cell_is_running = False
        # ipykernel installs this handler between cells. Its own ignores the interrupt.
        get_ipython().kernel.saved_sigint_handler = self.interrupt
        if isinstance(getattr(result, "error_in_exec", None), KeyboardInterrupt):
            self.interrupt()
        for widget in list(self._cell_of):
            widget._refresh()  # The cell may have reused a variable that replay code names.


notebook = Notebook()


def variable_for(value: object, default: str, *, avoiding: Container[str]) -> str:
    """Return the name that the user's notebook has for a value. If it has none, it gets one."""
    if (shell := get_ipython()) is None:
        return default
    variables = dict(shell.user_ns)
    for name, held in variables.items():
        if held is value and name[:1] != "_" and name not in avoiding:
            return name
    names = (f"widget_{default}_{number}" for number in itertools.count(1))
    shell.user_ns[name := next(name for name in names if name not in variables)] = value
    return name
