"""The coloring algorithms, one to a file.

Attributes:
    REORDERINGS: the names of the built-in reorderings of `IteratedGreedy`.
    Reordering: the type of a key of a `mix`: a name or a function.
"""

# ruff: noqa: I001
# The order of these imports is that of `ALGORITHMS`.
from kcolorlab.algorithms.greedy import Greedy as Greedy
from kcolorlab.algorithms.dsatur import DSatur as DSatur
from kcolorlab.algorithms.iterated_greedy import IteratedGreedy as IteratedGreedy
from kcolorlab.algorithms.rlf import RLF as RLF
from kcolorlab.algorithms.xrlf import XRLF as XRLF
from kcolorlab.algorithms.maxis import Maxis as Maxis
from kcolorlab.algorithms.backtrack_dsatur import BacktrackDSatur as BacktrackDSatur
from kcolorlab.algorithms.tabu import Tabu as Tabu
from kcolorlab.algorithms.greedy_tabu import GreedyTabu as GreedyTabu
from kcolorlab.algorithms.s_impasse import SImpasse as SImpasse
from kcolorlab.algorithms.branch_and_bound import BranchAndBound as BranchAndBound
from kcolorlab.algorithms.hybrid import Hybrid as Hybrid
from kcolorlab.algorithms.lmxrlf import LmXRLF as LmXRLF
from kcolorlab.algorithms.lottery_search import LotterySearch as LotterySearch
from kcolorlab.algorithms.lmxrlf_lottery import LmXRLFLottery as LmXRLFLottery
from kcolorlab.algorithms.tabucol import TabuCol as TabuCol
from kcolorlab.algorithms.min_conflicts import MinConflicts as MinConflicts
from kcolorlab.algorithms.iterated_local_search import IteratedLocalSearch as IteratedLocalSearch
from kcolorlab.algorithms.head import Head as Head
from kcolorlab.algorithms.weighted_impasse import WeightedImpasse as WeightedImpasse
from kcolorlab.algorithms.flat import FlatSearch as FlatSearch
from kcolorlab.algorithms.partialcol import PartialCol as PartialCol
from kcolorlab.algorithms.portfolio import Portfolio as Portfolio

from kcolorlab.algorithms.parts.heavy_set import heavy_set
from kcolorlab.algorithms.parts.reorderings import REORDERINGS, Reordering, add_names, checked_mix
from kcolorlab.algorithms.parts.rounds import Crew
from kcolorlab.algorithms.portfolio import portfolio_rehearsals
from kcolorlab.search.algorithm import ALGORITHMS

ALGORITHMS |= {kind.name: kind for kind in vars().values() if hasattr(kind, "default_stop")}

__all__ = ["ALGORITHMS", "REORDERINGS", "Reordering", "add_names", "checked_mix"]
__all__ += ["Crew", "heavy_set", "portfolio_rehearsals"]
__all__ += [algorithm.__name__ for algorithm in ALGORITHMS.values()]
