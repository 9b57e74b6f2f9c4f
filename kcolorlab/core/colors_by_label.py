"""Colors that read as a dict by label, in networkx and pandas alike."""

from collections.abc import Hashable, Mapping
from typing import Any, TypeVar

import numpy as np

Color = TypeVar("Color")


class ColorsByLabel(Mapping[Hashable, Color]):
    """What `Coloring` and the answers of `kc.problems` have in common."""

    def __array__(self, dtype: Any = None, **_: Any) -> Any:
        """numpy and pandas would otherwise take the labels for the colors."""
        if dtype == np.dtype(object):  # An array of colorings holds each one whole.
            whole = np.empty((), object)
            whole[()] = self
            return whole
        raise TypeError(
            "these colors go by label, not by position; use frame[column].map(colors) with the "
            "column of labels, pandas.Series(colors) or list(colors.values())"
        )
