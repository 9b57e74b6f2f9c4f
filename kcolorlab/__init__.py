"""Graph coloring for teaching, exploring and publishing.

Attributes:
    ALGORITHMS: each built-in algorithm's class, by the name that `solve` and the command line take.
    PAUSE: what a search yields to let the run look at its limits, without counting an iteration.
    __version__: the version of kcolorlab, as text.

>>> import kcolorlab as kc
>>> graph = kc.generators.equipartite(300, 0.5, 10, seed=1)
>>> kc.solve(graph, kc.IteratedGreedy(), target=10, seed=1).k
10
"""

import importlib
from typing import TYPE_CHECKING, Any

from kcolorlab import generators, kit
from kcolorlab.algorithms import (
    ALGORITHMS,
    RLF,
    XRLF,
    BacktrackDSatur,
    BranchAndBound,
    DSatur,
    FlatSearch,
    Greedy,
    GreedyTabu,
    Head,
    Hybrid,
    IteratedGreedy,
    IteratedLocalSearch,
    LmXRLF,
    LmXRLFLottery,
    LotterySearch,
    Maxis,
    MinConflicts,
    PartialCol,
    Portfolio,
    SImpasse,
    Tabu,
    TabuCol,
    WeightedImpasse,
)
from kcolorlab.algorithms.parts.reorderings import ColorClasses
from kcolorlab.algorithms.program import Program
from kcolorlab.algorithms.questions import (
    Answer,
    LowerBound,
    chromatic_number,
    fractional_chromatic_number,
    is_colorable,
    lower_bound,
)
from kcolorlab.core.coloring import Coloring, ColoringError
from kcolorlab.core.graph import Graph
from kcolorlab.core.labels import ByLabel, ByNumber
from kcolorlab.core.problem import FewestColors, Problem
from kcolorlab.core.version import __version__
from kcolorlab.io import FormatError, catalogue, load, read_coloring, write_coloring
from kcolorlab.io.graphs import read, read_all, write
from kcolorlab.proofs.counting import ChromaticPolynomial, chromatic_polynomial
from kcolorlab.proofs.evidence import Evidence, Undecided
from kcolorlab.proofs.formulations import to_cnf, to_lp
from kcolorlab.search import (
    PAUSE,
    Algorithm,
    Attempt,
    Chain,
    Job,
    Result,
    Run,
    Stage,
    Stop,
    parameter,
)
from kcolorlab.search.run import solve

if TYPE_CHECKING:
    from kcolorlab import course, experiments, plot, problems, textbook, widgets
    from kcolorlab.experiments import sweep

__all__ = [
    "ALGORITHMS",
    "PAUSE",
    "RLF",
    "XRLF",
    "Algorithm",
    "Answer",
    "Attempt",
    "BacktrackDSatur",
    "BranchAndBound",
    "ByLabel",
    "ByNumber",
    "Chain",
    "ChromaticPolynomial",
    "ColorClasses",
    "Coloring",
    "ColoringError",
    "DSatur",
    "Evidence",
    "FewestColors",
    "FlatSearch",
    "FormatError",
    "Graph",
    "Greedy",
    "GreedyTabu",
    "Head",
    "Hybrid",
    "IteratedGreedy",
    "IteratedLocalSearch",
    "Job",
    "LmXRLF",
    "LmXRLFLottery",
    "LotterySearch",
    "LowerBound",
    "Maxis",
    "MinConflicts",
    "PartialCol",
    "Portfolio",
    "Problem",
    "Program",
    "Result",
    "Run",
    "SImpasse",
    "Stage",
    "Stop",
    "Tabu",
    "TabuCol",
    "Undecided",
    "WeightedImpasse",
    "__version__",
    "catalogue",
    "chromatic_number",
    "chromatic_polynomial",
    "course",
    "experiments",
    "fractional_chromatic_number",
    "generators",
    "is_colorable",
    "kit",
    "load",
    "lower_bound",
    "parameter",
    "plot",
    "problems",
    "read",
    "read_all",
    "read_coloring",
    "solve",
    "sweep",
    "textbook",
    "to_cnf",
    "to_lp",
    "widgets",
    "write",
    "write_coloring",
]

# Loaded on first use, because matplotlib, pandas and ipywidgets are slow to import.
_LAZY_MODULES = ("course", "experiments", "plot", "problems", "textbook", "widgets")


def __getattr__(name: str) -> Any:
    if name in _LAZY_MODULES:
        return importlib.import_module(f"kcolorlab.{name}")
    if name == "sweep":
        return importlib.import_module("kcolorlab.experiments").sweep
    raise AttributeError(f"module 'kcolorlab' has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
