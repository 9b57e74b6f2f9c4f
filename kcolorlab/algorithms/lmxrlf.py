"""Kirovski and Potkonjak's lmXRLF."""

from typing import Self

from kcolorlab.algorithms.parts.declaring import Adjustable, built_in
from kcolorlab.algorithms.parts.peeling import ClassFinder, build_matrix, peel_classes
from kcolorlab.core.checks import one_of
from kcolorlab.core.graph import as_held, is_sparse
from kcolorlab.kernels.constructive.lmxrlf import LISTED, begin_class, find_set, new_state
from kcolorlab.kernels.constructive.peeling import Remainder
from kcolorlab.kernels.primitives.rng import new_rng
from kcolorlab.search import Job, Steps, parameter

_SETTINGS = {"A": (1, 1, 1), "B": (1000, 100, 6), "C": (100_000, 100, 8)}


@built_in("lmxrlf")
class LmXRLF(Adjustable):
    """Color the independent set of most constrained vertices that a random search finds.

    Kirovski and Potkonjak (1998), section 3.1. A vertex weighs its degree squared, times the
    sum of its neighbors' degrees cubed, in the uncolored graph. A random walk among maximal
    sets keeps a list of the heaviest; a local search then climbs from each, and the heaviest
    is colored. Listed sets that it leaves whole carry over. `LmXRLF.setting` gives the three
    settings of the paper's Tables 3 and 4; the default is the middle one.

    We follow the prose where it differs from the pseudo-code: the walk ends after that many
    sets in a row fail to beat the best. The paper precomputes its random numbers, which we read
    as one random order of the vertices, from which the first set of every walk is taken. A
    deleted vertex may return once another has joined.

    An iteration generates one set. The default limit is 10 seconds; with a target or other
    than the default parameters, 300.
    """

    global_sets: int = parameter(1000, "GLOBAL: sets without a gain that end the walk", low=1)
    local_sets: int = parameter(100, "LOCAL: the neighbors tried at each step of a climb", low=1)
    list_size: int = parameter(6, "F: the length of the list of best sets", low=1, high=1000)

    @classmethod
    def setting(cls, name: str) -> Self:
        """Return the paper's setting "A", "B" or "C".

        >>> LmXRLF.setting("C")
        LmXRLF(global_sets=100000, list_size=8)
        """
        walk, climb, kept = _SETTINGS[one_of(cls.__name__, "setting", name, _SETTINGS)]
        return cls(global_sets=walk, local_sets=climb, list_size=kept)

    def search(self, job: Job) -> Steps:
        yield from peel_classes(job, self._class_finder(job))

    def _class_finder(self, job: Job) -> ClassFinder:
        n, by_lists = job.graph.n, is_sparse(job.graph)
        order, rng = job.rng.permutation(n), new_rng(job.rng)
        state = new_state(order, self.list_size, self.local_sets, rng, by_lists)

        def find_class(rest: Remainder) -> Steps:
            yield from () if by_lists else build_matrix(job)
            graph = as_held(job.graph, bits=not by_lists)
            colored = 1 - int(rest.counts.vertices) / n
            share = 1 - colored**2 if colored else self.list_size
            state.search.patience = max(1, round(self.global_sets * share))
            job.call(begin_class, graph, rest, state)
            yield from job.drive(find_set, graph, rest, state)
            best = LISTED + int(state.values[LISTED:].argmax())
            return state.sets[best, : state.sizes[best]]

        return find_class
