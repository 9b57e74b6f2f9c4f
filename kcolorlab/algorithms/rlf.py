"""Leighton's Recursive Largest First."""

from dataclasses import dataclass

from kcolorlab.algorithms.parts.peeling import Peeling, peel_classes
from kcolorlab.core.graph import adjacency
from kcolorlab.core.problem import Problem
from kcolorlab.kernels.constructive.peeling import Remainder
from kcolorlab.kernels.constructive.rlf import grow_set, new_state
from kcolorlab.search import Job, Steps


@dataclass(frozen=True, kw_only=True, repr=False)
class RLF(Peeling):
    """Build one class at a time, so as to leave few edges among the uncolored vertices.

    Leighton (1979), as in Culberson and Luo, section 5. A class starts with the uncolored
    vertex of highest degree. It then takes the candidate with most edges to the vertices that
    it has excluded. Ties go to the fewest edges to other candidates, then to the first vertex.

    An iteration colors one vertex. The default limit is 10 seconds, or 300 with a target.
    """

    name = "rlf"

    def takes(self, problem: Problem) -> bool:
        return problem.swappable

    def search(self, job: Job) -> Steps:
        graph, state = adjacency(job.graph), new_state(job.graph.n)

        def find_class(rest: Remainder) -> Steps:
            yield from job.drive(grow_set, graph, rest, state)
            return state.members[: state.counts.members]

        yield from peel_classes(job, find_class)
