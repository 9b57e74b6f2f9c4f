"""Declaring a kernel's state: a named tuple of arrays, with its numbers in a record."""

from typing import Annotated, Any, Self, TypeVar, dataclass_transform, get_type_hints

import numpy as np

from kcolorlab.kernels.primitives.arrays import UNCOLORED, Array, ints, longs, secluded
from kcolorlab.kernels.primitives.bitsets import new_sets

State = TypeVar("State")

# The types of the fields that `allocate` makes, for n vertices.
Ints = Annotated[Array, ints]
Longs = Annotated[Array, longs]
Uncolored = Annotated[Array, lambda n: ints(n) + UNCOLORED]
Bitset = Annotated[Array, new_sets]
ByDepth = Annotated[Array, lambda n: longs(n + 1)]


def allocate(kind: type[State], n: int, /, **given: Any) -> State:
    """Return a state with the fields given. Other arrays are zeros, and records their defaults."""
    for name, hint in kind.__annotations__.items():
        if name not in given:
            given[name] = hint() if isinstance(hint, type) else hint.__metadata__[0](n)
    return kind(**given)


@dataclass_transform(kw_only_default=True)
class Scalars:
    """The base of records: named numbers that a kernel changes in place.

    Declare each field as `int`, `float` or `bool`, as in a dataclass. Calling the class gives
    a numpy record with those fields, which kernels and Python both read and write.

    >>> class Tally(Scalars):
    ...     limit: int  # The moves allowed.
    ...     moves: int = 0  # The moves made.
    >>> tally = Tally(limit=10)
    >>> tally.moves += 3
    >>> print(tally.limit - tally.moves)
    7
    """

    _layout: np.dtype[Any]
    _defaults: dict[str, float]

    def __init_subclass__(cls) -> None:
        formats = {int: "i8", float: "f8", bool: "?"}
        fields = {k: v for k, v in get_type_hints(cls).items() if not k.startswith("_")}
        for name, kind in fields.items():
            if kind not in formats:
                raise TypeError(f"{cls.__name__}.{name} must be an int, a float or a bool")
            if hasattr(np.record, name):
                raise TypeError(f"{cls.__name__}.{name} needs another name: numpy uses that one")
        layout = np.dtype([(name, formats[kind]) for name, kind in fields.items()], align=True)
        cls._layout = np.dtype((np.record, layout))
        cls._defaults = {name: getattr(cls, name) for name in fields if hasattr(cls, name)}

    def __new__(cls, **values: float) -> Self:
        names, values = cls._layout.names or (), cls._defaults | values
        if wrong := values.keys() ^ set(names):
            raise TypeError(f"{cls.__name__} got no value, or has no field, for {sorted(wrong)}")
        home = secluded(cls._layout)
        home[0] = tuple(values[name] for name in names)
        return home[0]
