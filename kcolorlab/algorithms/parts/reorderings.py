"""The reorderings that a mix may hold: ours by name, and a user's as functions."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from kcolorlab.core.checks import one_of
from kcolorlab.core.graph import Graph
from kcolorlab.kernels.constructive.class_fit import Partition
from kcolorlab.kernels.constructive.iterated_greedy import BY_CALLER, KEYS, RANDOM, REVERSE
from kcolorlab.kernels.primitives.arrays import Array
from kcolorlab.search.parameters import Weights, checked_weights, name_of

REORDERINGS = ("largest", "reverse", "random", *KEYS[KEYS.index("smallest") :])
TUNED = Weights(promising=48, reverse=24, largest=12, smallest=12, random=4)


class ColorClasses:
    """What a reordering of your own is given. It returns a key for each class; lowest goes first.

    Attributes:
        k: the number of classes.
        graph: the graph, as in `Job.graph`.
        rng: the run's numpy generator.

    >>> import kcolorlab as kc
    >>> def lightest(classes):
    ...     return np.bincount(classes.colors, weights=classes.graph.degrees) / classes.sizes
    >>> mixed = kc.IteratedGreedy(mix={lightest: 30, "reverse": 50})
    >>> result = kc.solve(kc.generators.gnp(50, 0.5, seed=1), mixed, iterations=80, seed=1)
    >>> list(result.details["uses"])
    ['lightest', 'reverse']
    """

    def __init__(self, graph: Graph, rng: np.random.Generator, k: int, classes: Partition) -> None:
        self.graph, self.rng, self.k, self._classes = graph, rng, k, classes

    @property
    def sizes(self) -> Array:
        """The number of vertices in each class."""
        starts, k = self._classes.starts, self.k
        return (starts[1 : k + 1] - starts[:k]).astype(np.int64)

    @property
    def colors(self) -> Array:
        """The class of each vertex, from 0 to k - 1, in the order that the last pass made them."""
        return self._classes.colors.astype(np.int64)


Reordering = str | Callable[[ColorClasses], Any]


def checked_mix(mix: Any) -> Weights:
    """Return the weights of a `mix` in their normal form, or raise an error that names a fault."""
    if isinstance(mix, str) and "+" not in mix:
        name = one_of("mix", "reordering", mix, (*KEYS, "tuned"))
        mix = TUNED if name == "tuned" else name
    return checked_weights("mix", {mix: 1} if callable(mix) else mix, _spelled)


def _spelled(name: Any) -> Reordering:
    if callable(name):
        return name
    if name == "tuned":
        raise ValueError(f'"tuned" is a whole mix, so it takes no weight; it stands for {TUNED}')
    parts = name if isinstance(name, tuple) else str(name).split("+")
    keys = [one_of("mix", "reordering", part, KEYS) for part in parts]
    for key in keys[:-1]:
        if KEYS.index(key) <= RANDOM:
            raise ValueError(f"in the reordering {name!r}, {key!r} leaves no ties: put it last")
    if len(keys) > 3:
        raise ValueError(f"the reordering {name!r} has {len(keys)} keys; the most is 3")
    return "+".join(keys)


def add_names(names: dict[Reordering, str], reorderings: Iterable[Reordering]) -> None:
    """Add a name for each new reordering to `names`, numbered if another has it already."""
    for reordering in sorted(reorderings, key=callable):
        name, count = name_of(reordering), 1
        while reordering not in names and name in names.values():
            count += 1
            name = f"{name_of(reordering)} {count}"
        names.setdefault(reordering, name)


def key_codes(reordering: Reordering) -> list[int]:
    """Return a reordering as the kernel takes it: a row of four keys."""
    if not isinstance(reordering, str):
        return [BY_CALLER] * 4
    codes = [KEYS.index(key) for key in reversed(reordering.split("+"))]
    codes = codes if codes[0] <= RANDOM else [REVERSE, *codes]
    return codes + [KEYS.index("in-order")] * (4 - len(codes))


def class_order(given: Any, k: int, giver: str) -> Array:
    """Return the classes by the keys of a user's function. Equal ones go in reverse, as ours do."""
    keys = np.asarray(given)
    if keys.shape != (k,) or keys.dtype.kind not in "biuf":
        got = f"an array of {keys.dtype} with the shape {keys.shape}" if keys.ndim else repr(given)
        raise ValueError(f"{giver} must return a number for each of the {k} classes, not {got}")
    order = k - 1 - keys[::-1].argsort(kind="stable")
    if (last := keys[order[-1]]) != last:
        raise ValueError(f"{giver} returned NaN for a class")
    return order
