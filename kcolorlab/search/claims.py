"""Checking the evidence with which an algorithm claims a lower bound."""

import numpy as np

from kcolorlab.graph import Graph
from kcolorlab.search.result import Evidence


def check_claim(graph: Graph, bound: int, evidence: Evidence) -> None:
    """Raise an error unless the evidence shows that the graph needs `bound` colors."""
    if not isinstance(evidence, Evidence):
        raise TypeError(f"a lower bound needs a kc.Evidence, not {evidence!r}")
    vertices = np.array(evidence.vertices)
    if vertices.dtype.kind not in "iu" or not 0 <= vertices.min() <= vertices.max() < graph.n:
        raise ValueError(f"the evidence must name vertices by number, from 0 to {graph.n - 1}")
    if evidence.method == "clique":
        inside = np.bincount(vertices, minlength=graph.n) > 0
        holds = all(inside[graph.neighbors(v)].sum() == len(vertices) - 1 for v in vertices)
        proved = len(vertices) if holds else 0
    elif evidence.method == "odd cycle":
        steps = zip(vertices, np.roll(vertices, 1), strict=True)
        proved = 3 if len(vertices) % 2 and all(u in graph.neighbors(v) for u, v in steps) else 0
    else:
        raise ValueError(
            f"evidence of the method {evidence.method!r} cannot be checked; give a clique or an "
            "odd cycle, or delegate to an exact algorithm such as kc.BranchAndBound"
        )
    if proved < bound:
        raise ValueError(
            f"the {evidence.method} given does not show that {bound} colors are needed"
        )
