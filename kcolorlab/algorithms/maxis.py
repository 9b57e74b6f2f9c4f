"""Culberson and Luo's MAXIS."""

from collections.abc import Sequence
from typing import Any, Self

import numpy as np

from kcolorlab.algorithms.parts.declaring import Adjustable, built_in
from kcolorlab.algorithms.parts.orders import Order, order_parameter, vertex_order
from kcolorlab.algorithms.parts.peeling import build_matrix, finder, peel_classes
from kcolorlab.core.checks import one_of, whole
from kcolorlab.core.graph import is_sparse
from kcolorlab.kernels.constructive.maxis import SORTS, MaxisRules, find_set, new_state
from kcolorlab.kernels.primitives.arrays import NEVER, Array, longs
from kcolorlab.search import Job, Steps, parameter
from kcolorlab.search.parameters import is_list

_VARIANTS = {
    "A1": ("min",),
    "A2": ("max", "min"),
    "A3": ("max",),
    "A4": ("mean",),
    "A5": ("mean", "min"),
}


def checked_cutoffs(cutoffs: Any) -> tuple[tuple[int, int], ...]:
    pairs = list(
        cutoffs.items() if isinstance(cutoffs, dict) else cutoffs if is_list(cutoffs) else []
    )
    if pairs and not any(map(is_list, pairs)):
        pairs = [pairs]
    if not pairs or not all(is_list(pair) and len(pair) == 2 for pair in pairs):
        raise ValueError(f"cutoffs must be pairs such as [(200, 2), (0, 3)], not {cutoffs!r}")
    limits = {whole("a cutoff's size", n): whole("a cutoff's limit", b, 1) for n, b in pairs}
    if len(limits) < len(pairs) or 0 not in limits:
        raise ValueError(f"cutoffs must have distinct sizes, one of them 0, not {cutoffs!r}")
    return tuple(sorted(limits.items(), reverse=True))


def _checked_sorts(sorts: Any) -> tuple[str, ...]:
    names = list(sorts) if is_list(sorts) else [sorts]
    return tuple(one_of("sorts", "sort", name, SORTS) for name in names or [None])


def checked_sort_limits(limits: Any) -> tuple[int, int]:
    if not is_list(limits) or len(limits) != 2:
        raise ValueError(f"sort limits must be two percentages such as (75, 50), not {limits!r}")
    up = whole("the UpSort limit", limits[0], 0, 100)
    return up, whole("the MidSort limit", limits[1], 0, 100)


@built_in("maxis")
class Maxis(Adjustable):
    """Color the largest independent set that a pruned backtrack finds, and repeat.

    Culberson and Luo, section 5, and their programs' manual. At each depth the candidates are
    sorted by their degree among themselves: "min" first, "max" first, or nearest the "mean".
    `sorts` names the sort at depths 0, 1, ..., and its last holds for the rest. A cutoff
    (s, b) tries only the first b of s or more candidates. Of two largest sets, the one with the
    higher total degree in the uncolored graph wins. `Maxis.variant` gives Table 1's settings.

    `sort_limits=(U, M)`, the manual's UpSort and MidSort limits, takes the place of `sorts`. The
    sort is "max" while more than U% of the uncolored vertices are candidates, then "mean" while
    more than M% are, and then "min".

    The tree grows exponentially with the size of the sets. So with the default cutoffs, we take a
    set of over 24 vertices once a million nodes have not beaten it. With others, on a sparse
    graph, branch only among few candidates, as with `cutoffs=[(30, 1), (0, 2)]`.

    An iteration is a node of the search. The default limit is 10 seconds; with a target or
    other than the default parameters, 300.
    """

    cutoffs: Sequence[tuple[int, int]] = parameter(
        ((0, 3),), "pairs of a number of candidates and a branching limit", check=checked_cutoffs
    )
    sorts: Sequence[str] = parameter(
        ("mean", "min"), "the degree sort at each depth: min, max or mean", check=_checked_sorts
    )
    backtrack_limit: int = parameter(0, "the first vertices of a set, never taken back", low=0)
    order: Order = order_parameter("random", "the order that breaks ties in degree")
    sort_limits: tuple[int, int] | None = parameter(
        None, "UpSort and MidSort, in percent; else by depth", check=checked_sort_limits
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.sort_limits and self.sorts != Maxis.sorts:
            raise ValueError("sorts and sort_limits both choose the sort; give one of them")

    @classmethod
    def variant(cls, name: str) -> Self:
        """Return "A1" to "A5" of the paper's Table 1, which do not backtrack.

        >>> Maxis.variant("A2")
        Maxis(cutoffs=((0, 1),), sorts=('max', 'min'))
        """
        return cls(cutoffs=((0, 1),), sorts=_VARIANTS[one_of("Maxis", "variant", name, _VARIANTS)])

    def search(self, job: Job) -> Steps:
        patience = 10**6 if self.cutoffs == Maxis.cutoffs else NEVER
        rules = self._rules(vertex_order(job, self.order))
        rules = rules._replace(by_lists=is_sparse(job.graph), patience=patience)
        yield from build_matrix(job, 2 + 32 * int(rules.branches.max()) / job.graph.n)
        yield from peel_classes(job, finder(job, find_set, new_state(rules)))

    def _rules(self, order: Array) -> MaxisRules:
        n = len(order)
        branches, sorts = longs(n + 1), longs(n + 1)
        for size, limit in reversed(self.cutoffs):
            branches[size:] = min(limit, n)
        for depth, sort in enumerate(("min",) if self.sort_limits else self.sorts):
            sorts[depth:] = SORTS.index(sort)
        limits = self.sort_limits or (100, 100)
        return MaxisRules(branches, sorts, limits, self.backtrack_limit, order, np.argsort(order))
