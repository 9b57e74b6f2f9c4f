"""A function's own source, for a notebook to show."""

import inspect
import re
import textwrap
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True, repr=False)
class Listing:
    """Python source. A notebook shows it highlighted, also when it is read without a kernel."""

    text: str

    def __repr__(self) -> str:
        return self.text

    def _repr_markdown_(self) -> str:
        # A longer fence than any run of backticks inside, so that none can close it.
        fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", self.text))])
        return f"{fence}python\n{self.text}\n{fence}"


def source(*functions: Callable[..., Any]) -> Listing:
    """Return the source of some functions, as the package runs it.

    >>> import kcolorlab as kc
    >>> source(kc.textbook.greedy).text.startswith("def greedy(")
    True
    """
    if not functions:
        raise TypeError("source needs a function, such as kc.textbook.greedy")
    return Listing("\n\n\n".join(map(_text, functions)))


def _text(function: Any) -> str:
    if not callable(function):
        raise TypeError(f"source needs a function, such as kc.textbook.greedy, not {function!r}")
    try:
        return textwrap.dedent(inspect.getsource(function)).rstrip()
    except (OSError, TypeError):
        raise ValueError(f"Python has kept no source for {function!r}") from None
