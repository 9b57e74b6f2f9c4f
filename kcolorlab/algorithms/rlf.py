"""Leighton's Recursive Largest First."""

from kcolorlab.algorithms.parts.declaring import Adjustable, Partitioner, built_in
from kcolorlab.algorithms.parts.peeling import finder, peel_classes
from kcolorlab.kernels.constructive.rlf import RlfState, grow_set
from kcolorlab.kernels.primitives.state import allocate
from kcolorlab.search import Job, Steps


@built_in("rlf")
class RLF(Partitioner, Adjustable):
    """Build one class at a time, so as to leave few edges among the uncolored vertices.

    Leighton (1979), as in Culberson and Luo, section 5. A class starts with the uncolored
    vertex of highest degree. It then takes the candidate with most edges to the vertices that
    it has excluded. Ties go to the fewest edges to other candidates, then to the first vertex.

    An iteration colors one vertex. The default limit is 10 seconds, or 300 with a target.
    """

    def search(self, job: Job) -> Steps:
        state = allocate(RlfState, job.graph.n)
        yield from peel_classes(job, finder(job, grow_set, state, bits=False))
