"""What is certain about a graph: lower bounds with their evidence, certificates and counts."""

from kcolorlab.proofs.bounds.cliques import CliqueSearch
from kcolorlab.proofs.bounds.reductions import Forest
from kcolorlab.proofs.bounds.sat import SatSolver
from kcolorlab.proofs.certificates import checker
from kcolorlab.proofs.certificates.refutations import as_subgraph

__all__ = ["CliqueSearch", "Forest", "SatSolver", "as_subgraph", "checker"]
