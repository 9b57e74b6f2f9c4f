"""What `views/iterated-greedy.js` needs in order to repeat a run of the kernel."""

import base64

import numpy as np

from kcolorlab import Algorithm, FewestColors, Graph, Job, Run
from kcolorlab.kit import new_rng
from kcolorlab.search import Steps
from kcolorlab.widgets.widget import Json

_MOST_VERTICES = 5000


def twin_input(graph: Graph, seed: int) -> Json:
    if graph.n > _MOST_VERTICES:
        raise ValueError(f"a page holds up to {_MOST_VERTICES:,} vertices, not {graph.n:,}")
    joined = np.zeros((graph.n, -(-graph.n // 32) * 32), bool)
    u, v = graph.edges.T
    joined[u, v] = joined[v, u] = True
    start: Json = {"order": [], "word": "0"}

    class Start(Algorithm):
        def search(self, job: Job) -> Steps:  # It draws what iterated greedy draws first.
            start["order"] = job.rng.permutation(graph.n).tolist()
            start["word"] = str(new_rng(job.rng)[0])
            yield None

    Run(graph, Start(), seed=seed).step()
    return {
        "rows": base64.b64encode(np.packbits(joined, bitorder="little").tobytes()).decode(),
        "degrees": graph.degrees.tolist(),
        "lowerBound": FewestColors(graph).lower_bound(),
        "start": start,
    }
