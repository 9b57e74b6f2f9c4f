"""The greedy, or sequential, algorithm."""

from kcolorlab.algorithms.parts.declaring import Partitioner, built_in
from kcolorlab.algorithms.parts.orders import Order, order_parameter, vertex_order
from kcolorlab.core.graph import Graph, as_held
from kcolorlab.kernels.constructive.greedy import CHOICES, Workspace, completed, greedy_pass
from kcolorlab.kernels.constructive.kempe import Kempe, reduce_pairs
from kcolorlab.kernels.primitives.arrays import ints
from kcolorlab.kernels.primitives.rng import new_rng
from kcolorlab.kernels.primitives.state import allocate
from kcolorlab.search import Job, Steps, Stop, parameter


@built_in("greedy")
class Greedy(Partitioner):
    """Put each vertex in turn into a class that holds none of its neighbors, or a new one.

    From the manual of Culberson's coloring programs. `choice` picks among the free classes:
    the first, the largest, the smallest, a random one, or the last ("reverse"); of two equal
    classes, the earlier. "stir" takes the first too, but where none is free it forces the
    vertex into its class of fewest conflicts, and recolors the ejected vertices greedily.

    A Kempe reduction goes through all pairs of classes, and swaps each connected piece of the
    pair that has more vertices in the later class.

    The whole pass is one iteration, and the algorithm ends after it.

    >>> import kcolorlab as kc
    >>> path = kc.Graph.from_edges([(0, 1), (1, 2), (2, 3)])
    >>> kc.solve(path, kc.Greedy()).k, kc.solve(path, kc.Greedy(order=[0, 3, 1, 2])).k
    (2, 3)
    """

    order: Order = order_parameter("in-order", "the order of the vertices")
    choice: str = parameter("first", "which free class a vertex joins", choices=CHOICES)
    kempe: bool = parameter(False, "whether a Kempe reduction follows the pass")

    def default_stop(self, graph: Graph, target: int | None) -> Stop:
        return Stop()

    def search(self, job: Job) -> Steps:
        n, graph = job.graph.n, as_held(job.graph, bits=None if self.kempe else False)
        order = vertex_order(job, self.order)
        if self.choice == "first":
            colors = completed(graph, order=order)
        else:
            colors, choice = ints(n), CHOICES.index(self.choice)
            greedy_pass(graph, order, choice, colors, allocate(Workspace, n + 2), new_rng(job.rng))
        if self.kempe:
            job.show(lambda: colors)
            k = int(colors.max()) + 1
            yield from job.drive(reduce_pairs, graph, allocate(Kempe, n), colors, k)
        job.count()
        job.offer(colors)
