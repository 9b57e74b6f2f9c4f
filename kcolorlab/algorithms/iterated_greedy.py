"""Culberson and Luo's iterated greedy."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from kcolorlab._checks import one_of
from kcolorlab.algorithms._starts import greedy_colors
from kcolorlab.graph import Graph, adjacency
from kcolorlab.kernels.arrays import ints
from kcolorlab.kernels.greedy import CHOICES
from kcolorlab.kernels.iterated_greedy import (
    IN_ORDER,
    KEYS,
    RANDOM,
    REVERSE,
    Mix,
    iterate,
    iterate_with_extras,
    new_state,
)
from kcolorlab.kernels.rng import new_rng
from kcolorlab.search import PAUSE, Algorithm, Job, Stop, parameter
from kcolorlab.search.algorithm import Steps
from kcolorlab.search.parameters import Weights, checked_weights

REORDERINGS = ("largest", "reverse", "random", "smallest", "increasing-degree", "decreasing-degree")


def _spell_reordering(name: Any) -> str:
    parts = name if isinstance(name, tuple) else str(name).split("+")
    keys = [one_of("mix", "reordering", part, KEYS) for part in parts]
    for key in keys[:-1]:
        if KEYS.index(key) <= RANDOM:
            raise ValueError(f"in the reordering {name!r}, {key!r} leaves no ties: put it last")
    if len(keys) > 3:
        raise ValueError(f"the reordering {name!r} has {len(keys)} keys; the most is 3")
    return "+".join(keys)


def checked_mix(mix: Any) -> Weights:
    return checked_weights("mix", mix, _spell_reordering)


def _checked_choices(choices: Any) -> Weights:
    return checked_weights(
        "choices", choices, lambda name: one_of("choices", "greedy type", name, CHOICES)
    )


@dataclass(frozen=True, kw_only=True, repr=False)
class IteratedGreedy(Algorithm):
    """Color greedily again and again, with each color class kept together in the order.

    Culberson and Luo (1996), section 3, with the extras of their programs' manual. A pass
    never needs more colors than the one before. Each draws a reordering of the classes from
    `mix`: "largest" or "smallest" first, "reverse", "random", or "increasing-degree" or
    "decreasing-degree" by the classes' total degree. Equal classes go in reverse, as the paper
    has it for sizes. Keys joined by "+" break ties in turn, as in "largest+random"; the last
    may also be "in-order".

    `choices` weighs the types of `Greedy`. A stirring pass that uses more colors is dropped.

    An iteration is one pass; the first coloring, greedy in a random order, is iteration 0.
    Progress is a lower k, or a lower sum of the 1-based colors plus n·k: the trace's `score`.
    The default limit is a stall of 1,000, as in the paper's appendix, or 10 seconds. With a
    target it is a stall of 200,000, or 300 seconds.

    >>> import kcolorlab as kc
    >>> graph = kc.generators.equipartite(300, 0.5, 10, seed=1)
    >>> kc.solve(graph, kc.IteratedGreedy(), target=10, seed=1).k
    10
    """

    name = "iterated-greedy"

    mix: Mapping[str, float] = parameter(
        Weights(largest=50, reverse=50, random=30),
        "the weight of each reordering",
        check=checked_mix,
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
        n = job.graph.n
        colors = greedy_colors(job) if job.initial is None else job.initial.colors
        state = new_state(colors, new_rng(job.rng))
        state.at.best_score = score = int(colors.sum()) + n + n * int(state.at.k)
        if job.initial is None:
            job.offer(colors, "greedy", score=score)
        job.show(lambda: state.classes.colors)
        yield PAUSE

        graph = adjacency(job.graph, bits=None)
        while True:
            settings: Any = job.algorithm
            names, mix = settings._for_kernel()
            plain = not mix.kempe_every and mix.choice_weights[0] == mix.choice_weights[-1]
            while job.algorithm is settings or state.at.reducing:
                job.call(
                    iterate if plain else iterate_with_extras, graph, state, mix, sources=names
                )
                yield PAUSE

    def _for_kernel(self) -> tuple[list[str], Mix]:
        # Sorted, so that equal mixes run alike in whatever order they were written.
        names = sorted(name for name, weight in self.mix.items() if weight)
        keys = ints(len(names), 4) + IN_ORDER
        for row, name in zip(keys, names, strict=True):
            codes = [KEYS.index(key) for key in reversed(name.split("+"))]
            codes = codes if codes[0] <= RANDOM else [REVERSE, *codes]
            row[: len(codes)] = codes
        return names, Mix(
            keys=keys,
            weights=np.cumsum([self.mix[name] for name in names], dtype=float),
            choice_weights=np.cumsum([self.choices.get(name, 0) for name in CHOICES], dtype=float),
            kempe_every=self.kempe_every,
        )
