"""Colors that read as a dict by label, in networkx, numpy and pandas alike.

pandas gives a value no say in how it becomes a column. It matches the keys to the frame's index,
and fills in NaN where they differ. So `keys` looks whether pandas is asking, and for which frame.
"""

from __future__ import annotations

import sys
from collections.abc import Hashable, Mapping
from typing import Any, TypeVar

import numpy as np

Color = TypeVar("Color")

_ADVICE = "use frame[column].map(colors) with the column of labels, or pandas.Series(colors)"


class ColorsByLabel(Mapping[Hashable, Color]):
    """What `Coloring` and the answers of `kc.problems` have in common."""

    def keys(self) -> Any:
        if (index := index_being_filled()) is None or len(index) == 0:
            return super().keys()
        if (rows := self._rows_in(index)) is not None:
            return rows
        is_label = [row in self for row in index]
        only_counts_rows = type(index).__name__ == "RangeIndex"
        if not (all(is_label) if only_counts_rows else any(is_label)):
            stranger = index[is_label.index(False)]
            raise ValueError(f"the frame's index has {stranger}, which has no color; {_ADVICE}")
        return super().keys()

    def _rows_in(self, index: Any) -> Any:
        """Return each label's row, if the labels were taken from a frame with such an index."""
        return None

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> np.ndarray:
        """Return the colors by vertex. numpy would otherwise list the labels."""
        caller = sys._getframe(1)
        is_pandas = caller.f_globals.get("__name__", "").startswith("pandas.")
        if is_pandas and any(value is self for value in caller.f_locals.values()):
            raise TypeError(f"pandas would match these colors to rows by position; {_ADVICE}")
        return np.array(list(self.values()), dtype)


def index_being_filled() -> Any:
    """Return the frame's index during `frame[name] = value`, and None at any other time."""
    caller = sys._getframe(2)
    while caller.f_back and caller.f_globals.get("__name__", "").startswith("pandas."):
        if caller.f_code.co_name == "_sanitize_column":
            return caller.f_locals["self"].index
        caller = caller.f_back
    return None
