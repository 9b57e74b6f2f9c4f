"""XRLF, the semi-exhaustive RLF of Johnson, Aragon, McGeoch and Schevon."""

from kcolorlab.algorithms.backtrack_dsatur import BacktrackDSatur
from kcolorlab.algorithms.parts.declaring import Adjustable, built_in
from kcolorlab.algorithms.parts.peeling import ClassFinder, build_matrix, finder, peel_classes
from kcolorlab.core.graph import is_sparse
from kcolorlab.kernels.constructive.xrlf import Trials, XrlfState, find_set
from kcolorlab.kernels.primitives.rng import new_rng
from kcolorlab.kernels.primitives.state import allocate
from kcolorlab.search import Job, Steps, Stop, parameter

_EXACT_NODES = 1_000_000


@built_in("xrlf")
class XRLF(Adjustable):
    """Try each class many times in the manner of RLF, and finish small cases exactly.

    Johnson et al. (1991), as Culberson and Luo describe it in section 5. A trial starts from a
    random vertex (with one trial, from one of highest degree). It samples `candidates` vertices
    and takes the one with most edges to those excluded, until `set_limit` or fewer are left,
    among which it finds the best completion. The set of highest total degree is colored.
    The last `exact_limit` vertices go to `BacktrackDSatur`, which we cap at a million nodes.
    That description gives no values for the parameters; the defaults are our choice.

    An iteration is a trial, or a node of the exact finish. The default limit is 10 seconds;
    with a target or other than the default parameters, 300.
    """

    trials: int = parameter(64, "the trials for each class", low=1)
    candidates: int = parameter(50, "the vertices sampled at each step of a trial", low=1)
    set_limit: int = parameter(63, "the candidates among which to search exactly", low=0, high=64)
    exact_limit: int = parameter(70, "the last vertices, which are colored exactly", low=0)

    def search(self, job: Job) -> Steps:
        yield from build_matrix(job)
        rest = yield from peel_classes(
            job, self._class_finder(job), lambda rest: rest.counts.vertices <= self.exact_limit
        )
        if rest.counts.vertices:
            exact = BacktrackDSatur(ties="uncolored")
            beside = rest.colors if rest.counts.classes else None
            yield from job.delegate(exact, Stop(iterations=_EXACT_NODES), beside=beside)

    def _class_finder(self, job: Job) -> ClassFinder:
        trials = Trials(trials=self.trials, candidates=self.candidates, set_limit=self.set_limit)
        trials.by_lists = is_sparse(job.graph)
        state = allocate(XrlfState, job.graph.n, search=trials, rng=new_rng(job.rng))
        return finder(job, find_set, state)
