"""Colors that read as a dict by label, in networkx and pandas alike."""

import functools
from abc import abstractmethod
from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import Any, TypeVar

import numpy as np

from kcolorlab.kernels.primitives.arrays import Array

Color = TypeVar("Color")


class ColorsByLabel(Mapping[Hashable, Color]):
    """The mapping that a `Coloring` and each answer of `kc.problems` is."""

    @property
    @abstractmethod
    def labels(self) -> Sequence[Hashable]:
        """The label of each vertex."""

    @property
    @abstractmethod
    def colors(self) -> Array:
        """The color of each vertex, as a number from 0, or -1 for none."""

    def to_dict(self) -> dict[Hashable, Color]:
        """Return the color of each label, as networkx does."""
        names, colors = getattr(self, "palette", range(2**31)), self.colors.tolist()
        named: list[Any] = [None if color < 0 else names[color] for color in colors]
        return dict(zip(self.labels, named, strict=True))

    @functools.cached_property
    def _by_label(self) -> dict[Hashable, Color]:
        return self.to_dict()

    def __getitem__(self, label: Hashable) -> Color:
        return self._by_label[label]

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self.labels)

    def __len__(self) -> int:
        return len(self.colors)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_by_label"}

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

    def _repr_pretty_(self, printer: Any, _: bool) -> None:
        printer.text(repr(self))
