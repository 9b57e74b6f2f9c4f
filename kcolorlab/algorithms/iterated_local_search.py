"""Chiarandini and Stützle's iterated local search."""

import math
from functools import partial
from typing import Any

from kcolorlab.algorithms.parts.declaring import built_in
from kcolorlab.algorithms.parts.fixed_k import fit_into, remove_conflicts
from kcolorlab.algorithms.tabucol import TabuCol
from kcolorlab.core.graph import Graph
from kcolorlab.kernels.local.perturbation import KINDS, Spells, iterated_tabucol, new_perturbing
from kcolorlab.kernels.local.tabucol import TabuRules
from kcolorlab.kernels.primitives.arrays import NEVER
from kcolorlab.search import Job, Steps, Stop, parameter

_LONG_TENURE = 2


@built_in("iterated-local-search")
class IteratedLocalSearch(TabuCol):
    """Run TabuCol for a while, perturb its assignment, and run it again.

    Chiarandini and Stützle (2002), section 4; the defaults are those of its appendix. The
    "dsat" perturbation (P3) empties γ·k classes, at least one, and gives their vertices other
    colors by saturation; "random" (P2) does so at random. "directed" (P1) makes `p_iter`·n
    moves, each random with the chance `walk` and otherwise TabuCol's, with a long tenure.
    What a perturbation changes is tabu to undo, from when the search resumes, for the tenure of
    a move just before it. With the chance `accept` (the paper's Div) the perturbation is applied
    to the latest assignment, and otherwise to the best at this k.

    The paper says neither how long that tenure is nor which classes go. We double the tenure.
    We empty the same classes each time, at first the last ones, and draw others at random after
    every k·n moves without progress. New classes each time undo the work of short spells, and
    never changing them leaves the search trapped in a large clique.

    It starts, descends, fails and stops as `TabuCol` does. An iteration is a move of the tabu
    search. `f_end` is the paper's own rule in place of the default limits: it gives up after
    `f_end`·k·n moves without progress. `Result.details` counts the `perturbations`.
    """

    delta: float = parameter(0.3, "δ: the tenure for each vertex in conflict", low=0.0, high=100)
    perturbation: str = parameter("dsat", "P3, P2 or P1", choices=KINDS)
    gamma: float = parameter(0.001, "γ: the share of the classes to empty", low=0.0, high=1)
    ls_iter: int | None = parameter(None, "moves between perturbations, in n; else k", low=1)
    accept: float = parameter(1.0, "the chance to go on from the latest", low=0.0, high=1)
    p_iter: float = parameter(1.0, "the moves of a directed perturbation, in n", low=0.0, high=1000)
    walk: float = parameter(0.5, "w_p: the chance that such a move is random", low=0.0, high=1)
    f_end: int | None = parameter(None, "the patience, in k·n moves", low=1)

    def default_stop(self, graph: Graph, target: int | None) -> Stop:
        return Stop() if self.f_end else super().default_stop(graph, target)

    def _try(self, job: Job, k: int) -> Steps:
        n, plan = job.graph.n, self._plan(job.graph.n, k)
        plan.ends_at = job.iterations + plan.spell
        plan.perturbations = job.details.setdefault("perturbations", 0)
        long_tenure = _LONG_TENURE * self.tenure_spread, _LONG_TENURE * self.delta
        perturbing = new_perturbing(n, k, plan, TabuRules(*long_tenure, self.walk))

        def kernel(ledger: Any, table: Any, tools: Any, rules: TabuRules) -> bool:
            done = iterated_tabucol(ledger, table, tools, rules, perturbing)
            job.details["perturbations"] = int(plan.perturbations)
            return done

        colors = fit_into(job, k, by_saturation=True)
        equip = partial(self._equip, job, stretch=_LONG_TENURE)
        patience = min(self.f_end * k * n, NEVER) if self.f_end else NEVER
        return remove_conflicts(job, colors, k, kernel, equip, patience=patience)

    def _plan(self, n: int, k: int) -> Spells:
        return Spells(
            kind=KINDS.index(self.perturbation),
            spell=min((self.ls_iter or k) * n, NEVER // 2),
            accept=self.accept,
            emptied=max(1, int(self.gamma * k)),
            redraw_after=k * n,
            directed_moves=math.ceil(self.p_iter * n),
        )
