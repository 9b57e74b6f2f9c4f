"""Backtracking DSATUR, from the manual of Culberson's programs."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from kcolorlab.algorithms.maxis import Maxis, checked_cutoffs, checked_sort_limits
from kcolorlab.algorithms.parts.declaring import built_in
from kcolorlab.algorithms.parts.orders import Order, order_parameter, vertex_order
from kcolorlab.algorithms.parts.peeling import require_matrices
from kcolorlab.core.checks import whole
from kcolorlab.core.graph import as_held
from kcolorlab.kernels.constructive import maxis
from kcolorlab.kernels.constructive.peeling import new_remainder
from kcolorlab.kernels.exact.backtracking import MAX_VERTICES, explore, new_state
from kcolorlab.kernels.primitives.adjacency import Adjacency
from kcolorlab.kernels.primitives.arrays import NEVER, ints
from kcolorlab.proofs.evidence import Evidence, exhaustion
from kcolorlab.search import Job, Steps, parameter
from kcolorlab.search.algorithm import PlainAlgorithm
from kcolorlab.search.job import vouch
from kcolorlab.search.parameters import is_list

_CLIQUE_NODES = 100_000


def _checked_depths(depths: Any) -> tuple[int, int]:
    if not is_list(depths) or len(depths) != 2:
        raise ValueError(f"blocked must be a pair of depths such as (10, 280), not {depths!r}")
    first = whole("the first blocked depth", depths[0])
    return first, whole("the last blocked depth", depths[1], first)


def tree_search_graph(job: Job, searches: int) -> Adjacency:
    """Return the arrays for some depth-first searches, or refuse a graph that is too large."""
    if job.graph.n > MAX_VERTICES:
        raise ValueError(
            f"{job.algorithm.name} takes up to {MAX_VERTICES:,} vertices, not {job.graph.n:,}"
        )
    require_matrices(job, 1 + 2 * searches)
    return as_held(job.graph, bits=True)


def prove_by_exhaustion(job: Job, k: int) -> None:
    vouch(job, k, exhaustion(k, range(job.graph.n)))


@built_in("backtrack-dsatur")
class BacktrackDSatur(PlainAlgorithm):
    """Run DSATUR, then go back over its choices of color in search of a better coloring.

    From the manual of Culberson's programs, whose section is cut short. Our reading: a
    `branching` of 0 is plain DSATUR, and each alternative color taken lowers it by one for
    that subtree. No alternative is taken at the `blocked` depths, where the depth is the number
    of vertices already colored. `clique` first colors a clique, found by MAXIS in the
    complement, whose size is then a lower bound. `order` and `ties` are those of `DSatur`.

    The `clique_` parameters are those of `Maxis`, with degrees counted in the complement. Without
    them the clique search has the cutoff (0, 3) and the sort "min". Unless `clique_cutoffs` is
    given, it ends after 100,000 nodes.

    If the search ends and no limit has cut off a branch, its coloring is `optimal`.

    An iteration is a node: one vertex given one color. The default limit is 10 seconds, or
    60 with a target. Graphs may have up to 32,767 vertices.

    >>> import kcolorlab as kc, networkx as nx
    >>> print(kc.solve(nx.mycielski_graph(4), kc.BacktrackDSatur()))
    4 colors (optimal)
    """

    branching: int | None = parameter(None, "the alternatives allowed on a path; else all", low=0)
    blocked: tuple[int, int] | None = parameter(
        None, "the first and last depth without alternatives", check=_checked_depths
    )
    clique: bool = parameter(False, "whether to color a large clique first")
    saturation: str = parameter("max", "which saturation goes first", choices=("max", "min"))
    order: Order = order_parameter("decreasing-degree", "the initial order of the vertices")
    ties: str = parameter("order", "what breaks a tie first", choices=("order", "uncolored"))
    clique_cutoffs: Sequence[tuple[int, int]] | None = parameter(
        None, "the clique search's pairs of candidates and branching limit", check=checked_cutoffs
    )
    clique_backtrack_limit: int = parameter(0, "the clique's vertices never taken back", low=0)
    clique_sort_limits: tuple[int, int] | None = parameter(
        None, "the clique search's UpSort and MidSort, in percent", check=checked_sort_limits
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        chosen = self.clique_cutoffs or self.clique_backtrack_limit or self.clique_sort_limits
        if chosen and not self.clique:
            raise ValueError("the clique_ parameters need clique=True")

    def search(self, job: Job) -> Steps:
        graph, n = tree_search_graph(job, 2), job.graph.n
        order = vertex_order(job, self.order)
        clique = (yield from self._find_clique(job)) if self.clique else ints(0)
        job.prove(len(clique), Evidence.of_clique(clique.tolist()))
        least, ties = self.saturation == "min", self.ties == "uncolored"
        state = new_state(graph, order, clique, least=least, ties=ties)
        if self.branching is not None:
            state.allowance[0] = self.branching
        if self.blocked:
            state.position.first_blocked = min(self.blocked[0], n)
            state.position.last_blocked = min(self.blocked[1], n)
        job.show(lambda: state.colors if job.k > n else None)
        yield from job.drive(explore, state)
        if not state.position.limited:
            prove_by_exhaustion(job, job.k)

    def _find_clique(self, job: Job) -> Steps:
        n, everyone = job.graph.n, new_remainder(job.graph.degrees)
        search = Maxis(
            cutoffs=self.clique_cutoffs or Maxis.cutoffs,
            backtrack_limit=self.clique_backtrack_limit,
            sort_limits=self.clique_sort_limits or (100, 100),
        )
        rules = search._rules(np.arange(n, dtype=np.int32))
        require_matrices(job, 5 + 64 * int(rules.branches.max()) / n)
        state, graph = maxis.new_state(rules), as_held(job.graph.complement(), bits=True)
        nodes = NEVER if self.clique_cutoffs else _CLIQUE_NODES
        yield from job.prepare(maxis.find_set, graph, everyone, state, iterations=nodes)
        return state.best[: state.search.best_size]
