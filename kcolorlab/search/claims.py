"""Checking the evidence with which an algorithm claims a lower bound."""

import numbers
from typing import Any

from kcolorlab.core.graph import Graph
from kcolorlab.proofs.certificates.checker import Rejected, lower_bound
from kcolorlab.proofs.certificates.refutations import as_subgraph
from kcolorlab.proofs.certificates.writing import stated_proof
from kcolorlab.proofs.evidence import Evidence


def check_claim(graph: Graph, bound: int, evidence: Evidence) -> None:
    """Raise an error unless the checker of certificates finds that the evidence shows the bound."""
    if not isinstance(evidence, Evidence):
        raise TypeError(f"a lower bound needs a kc.Evidence, not {evidence!r}")

    def number(vertex: Any) -> int:
        if not (isinstance(vertex, numbers.Integral) and 0 <= int(vertex) < graph.n):
            raise ValueError(f"the evidence must name vertices by number, from 0 to {graph.n - 1}")
        return int(vertex)

    if (proof := stated_proof(evidence, bound, number)) is None:
        raise ValueError(
            f"this evidence of the method {evidence.method!r} cannot be checked; give a clique, an "
            "odd cycle, cones over a base, or weights, or delegate to an exact algorithm such as "
            "kc.BranchAndBound"
        )
    fault = f"the {evidence.method} evidence does not show that {bound} colors are needed"
    try:
        proved = lower_bound(as_subgraph(graph), proof)
    except Rejected as error:
        raise ValueError(f"{fault}: {error}") from None
    if proved < bound:
        raise ValueError(f"{fault}, only {proved}")
