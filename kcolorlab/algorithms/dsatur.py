"""Brélaz's DSATUR."""

from kcolorlab.algorithms.parts.declaring import Partitioner, built_in
from kcolorlab.algorithms.parts.orders import Order, order_parameter, vertex_order
from kcolorlab.core.graph import Graph, as_held
from kcolorlab.kernels.constructive.dsatur import color_vertices, new_state
from kcolorlab.search import Job, Steps, Stop, parameter


@built_in("dsatur")
class DSatur(Partitioner):
    """Always color the vertex whose neighbors have the most distinct colors (its saturation).

    Brélaz (1979), as in Culberson and Luo, section 4. With `ties="order"`, vertices of equal
    saturation go by `order`, which is by degree as in that paper. With `ties="uncolored"` the
    one with most uncolored neighbors goes first, as in most textbooks, and then `order` decides.

    An iteration colors one vertex, and the algorithm ends after the last.

    >>> import kcolorlab as kc
    >>> print(kc.solve(kc.Graph.from_edges([(0, 2), (2, 3), (3, 1)]), kc.DSatur()))
    2 colors (optimal)
    """

    order: Order = order_parameter("decreasing-degree", "the initial order of the vertices")
    ties: str = parameter("order", "what breaks a tie first", choices=("order", "uncolored"))

    def default_stop(self, graph: Graph, target: int | None) -> Stop:
        return Stop()

    def search(self, job: Job) -> Steps:
        graph = as_held(job.graph)
        order = vertex_order(job, self.order)
        state = new_state(graph, order, self.ties == "uncolored")
        job.show(lambda: state.colors)
        yield from job.drive(color_vertices, graph, state)
        job.show(None)
        job.offer(state.colors)
