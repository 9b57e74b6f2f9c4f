"""Culberson and Luo's iterated greedy."""

import contextlib
import math
import time
from collections.abc import Mapping
from typing import Any

import numpy as np

from kcolorlab.algorithms.parts import reorderings
from kcolorlab.algorithms.parts.declaring import Partitioner, built_in
from kcolorlab.algorithms.parts.starts import greedy_colors
from kcolorlab.core.checks import one_of
from kcolorlab.core.coloring import ColoringError, check_proper, numbered
from kcolorlab.core.graph import Graph, as_held
from kcolorlab.core.problem import cost_of
from kcolorlab.kernels.constructive.greedy import CHOICES, Workspace
from kcolorlab.kernels.constructive.iterated_greedy import Mix, PassState, iterate, new_state
from kcolorlab.kernels.constructive.kempe import Kempe
from kcolorlab.kernels.primitives.adjacency import Adjacency
from kcolorlab.kernels.primitives.arrays import Array, longs
from kcolorlab.kernels.primitives.ledger import Ledger
from kcolorlab.kernels.primitives.rng import new_rng
from kcolorlab.kernels.primitives.state import allocate
from kcolorlab.search import PAUSE, Job, Steps, Stop, parameter
from kcolorlab.search.parameters import Weights, checked_weights

_EXTRAS = (Kempe, Workspace)


def _checked_choices(choices: Any) -> Weights:
    return checked_weights(
        "choices", choices, lambda name: one_of("choices", "greedy type", name, CHOICES)
    )


@built_in("iterated-greedy")
class IteratedGreedy(Partitioner):
    """Color greedily again and again, with each color class kept together in the order.

    Culberson and Luo (1996), section 3, with the extras of their programs' manual. A pass
    never needs more colors than the one before. Each draws a reordering of the classes from
    `mix`: "largest" or "smallest" first, "reverse", "random", or "increasing-degree" or
    "decreasing-degree" by the classes' total degree. Equal classes go in reverse, as the paper
    has it for sizes. Keys joined by "+" break ties in turn, as in "largest+random"; the last
    may also be "in-order". A reordering may also be a function of your own: see `ColorClasses`.
    `Run.details` and `Result.details` count each reordering's `uses` and `gains`, by its name.

    Three more reorderings are ours. "open" puts first the class with the fewest vertices adjacent
    to it, "tilted" that with the highest size + 6 · position / k, and "promising" that which looks
    most like a part of a larger independent set. The default mix is the paper's. `mix="tuned"`
    stands for a mix with "promising" that finds hidden colorings in fewer iterations.

    `choices` weighs the types of `Greedy`. A stirring pass that uses more colors is dropped.

    It takes any `Problem` whose colors can be swapped, and returns the cheapest coloring that a
    pass has made. There a drawn pass may raise the cost, so passes in the order of the problem's
    `class_keys` follow while they lower it. They count for the reordering that was drawn, and
    progress is a lower cost.

    An iteration is one pass; the first coloring, greedy in a random order, is iteration 0.
    Progress is a lower k, or a lower sum of the 1-based colors plus n·k: the trace's `score`.
    The default limit is a stall of 1,000, as in the paper's appendix, or 10 seconds. With a
    target it is a stall of 200,000, or 300 seconds.

    >>> import kcolorlab as kc
    >>> graph = kc.generators.equipartite(300, 0.5, 10, seed=1)
    >>> kc.solve(graph, kc.IteratedGreedy(), target=10, seed=1).k
    10
    """

    mix: Mapping[Any, float] | str = parameter(
        Weights(largest=50, reverse=50, random=30),
        "the weight of each reordering, or 'tuned'",
        check=reorderings.checked_mix,
        live=True,
    )
    choices: Mapping[str, float] = parameter(
        Weights(first=1), "the weight of each greedy type", check=_checked_choices, live=True
    )
    kempe_every: int = parameter(
        0, "the passes from one Kempe reduction to the next; 0 for none", low=0, live=True
    )

    def default_stop(self, graph: Graph, target: int | None) -> Stop:
        return Stop(stall=1000, seconds=10) if target is None else Stop(stall=200_000, seconds=300)

    def search(self, job: Job) -> Steps:
        colors = _first_colors(job)
        state = new_state(colors, new_rng(job.rng))
        job.show(lambda: state.classes.colors)
        if not job.problem.is_plain:
            yield from _lower_cost(job, state)
        if job.initial is None:
            job.offer(colors, "greedy", score=state.current.best_score)
        passes = _Passes(job, state, {})
        yield PAUSE

        graph = as_held(job.graph, bits=None)
        while True:
            passes = passes.updated()
            job.call(passes.run, graph, sources=passes.names)
            passes.report()
            yield PAUSE


def _first_colors(job: Job) -> Array:
    """A pass needs a proper coloring, which a problem's `initial` need not be."""
    if job.initial is not None:
        with contextlib.suppress(ColoringError):
            check_proper(job.graph, job.initial.colors)
            return numbered(job.initial.colors)
    return greedy_colors(job)


def _lower_cost(job: Job, state: PassState) -> Steps:
    """Make one pass at a time, since only Python can ask a problem for its cost."""
    graph, settles = as_held(job.graph, bits=None), True
    passes, cost = _Passes(job, state, {}), _offer(job, state, "greedy")
    yield PAUSE
    while True:
        if (updated := passes.updated()) is not passes:
            passes, settles = updated, False
        if settles:
            k, keys = state.current.k, job.problem.class_keys(state.classes.colors.astype(np.int64))
            state.class_order[:k] = reorderings.class_order(keys, k, "class_keys")
            state.current.asked = True
        best, passes.settles = job.cost, settles
        yield from job.prepare(passes.run, graph, iterations=1)
        job.count()
        before, cost = cost, _offer(job, state, passes.names[state.current.reordering])
        settles = not settles or cost < before
        # The kernel has counted a gain in colors, in place of cost.
        passes.mix.gains[state.current.reordering] = job.cost < best
        passes.report()
        yield PAUSE


def _offer(job: Job, state: PassState, source: str) -> float:
    """Hand in the current coloring if it is the best, and return its cost."""
    try:
        coloring = job.problem.verified(state.classes.colors)
    except ColoringError:  # It breaks a further rule of the problem, which a later pass may keep.
        return math.inf
    if (cost := cost_of(job.problem, coloring)) < job.cost:
        job.offer(coloring, source)
    return cost


class _Passes:
    """Iterated greedy under one setting of its parameters."""

    def __init__(
        self, job: Job, state: PassState, names: dict[reorderings.Reordering, str]
    ) -> None:
        settings: Any = job.algorithm
        reorderings.add_names(names, settings.mix)
        self.job, self.state, self.settings, self._known = job, state, settings, names
        # Sorted, so that equal mixes run alike in whatever order they were written.
        self.reorderings = sorted(filter(settings.mix.get, settings.mix), key=names.__getitem__)
        self.names = [names[reordering] for reordering in self.reorderings]
        keys = np.array(
            [reorderings.key_codes(reordering) for reordering in self.reorderings], np.int32
        )
        choices = np.cumsum([settings.choices.get(name, 0) for name in CHOICES], dtype=float)
        weights = np.cumsum([settings.mix[key] for key in self.reorderings], dtype=float)
        self.mix = Mix(keys, weights, choices, settings.kempe_every, *longs(2, len(keys)))
        is_plain = not settings.kempe_every and choices[0] == choices[-1]
        self.extras = [None if is_plain else allocate(kind, job.graph.n + 2) for kind in _EXTRAS]
        self.settles = False  # Whether the problem's `class_keys` gave the latest order.
        job.last_pass = self.last
        self.report()

    def updated(self) -> "_Passes":
        """Return the passes under the run's latest parameters, once a reduction is over."""
        is_current = self.job.algorithm is self.settings or self.state.current.reducing
        return self if is_current else _Passes(self.job, self.state, self._known)

    def run(self, ledger: Ledger, graph: Adjacency) -> None:
        job, state = self.job, self.state
        # A function's work is known only to the clock. Where a slice ends changes no result.
        ends = time.perf_counter() + ledger.meter.work / 1e9
        while True:
            row, k = iterate(ledger, graph, state, self.mix, *self.extras)
            if not k:
                return
            reordering: Any = self.reorderings[row]
            keys = reordering(reorderings.ColorClasses(job.graph, job.rng, k, state.classes))
            state.class_order[:k] = reorderings.class_order(
                keys, k, f"the reordering {self.names[row]}"
            )
            if time.perf_counter() > ends:
                ledger.meter.work = 0

    def last(self) -> dict[str, Any]:
        """Read the latest pass from what the kernel has left in its workspace."""
        state, n = self.state, self.job.graph.n
        if not state.current.done or state.current.asked or state.current.reducing:
            return {}
        order, bounds = state.lineup.order[:n], state.lineup.bounds
        sizes, before = np.diff(bounds[: np.argmax(bounds == n) + 1]), np.empty(n, int)
        before[order] = np.repeat(state.class_order[: len(sizes)], sizes)
        return {
            "reordering": "class_keys" if self.settles else self.names[state.current.reordering],
            "order": order.tolist(),
            "before": before.tolist(),
            "after": state.classes.colors.tolist(),
            "first_fit": self.extras[0] is None,
        }

    def report(self) -> None:
        """Move the kernel's counts to the job's details."""
        zeros, details = dict.fromkeys(sorted(self._known.values()), 0), self.job.details
        for measure, counts in (("uses", self.mix.uses), ("gains", self.mix.gains)):
            totals = zeros | details.get(measure, {})
            for name, count in zip(self.names, counts.tolist(), strict=True):
                totals[name] += count
            details[measure], counts[:] = totals, 0
