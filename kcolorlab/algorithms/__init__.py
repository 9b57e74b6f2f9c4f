"""The coloring algorithms, one to a file.

Attributes:
    REORDERINGS: the names of the built-in reorderings of `IteratedGreedy`.
    Reordering: the type of a key of a `mix`: a name or a function.
"""

from kcolorlab.algorithms.backtrack_dsatur import BacktrackDSatur
from kcolorlab.algorithms.branch_and_bound import BranchAndBound
from kcolorlab.algorithms.dsatur import DSatur
from kcolorlab.algorithms.flat import FlatSearch
from kcolorlab.algorithms.greedy import Greedy
from kcolorlab.algorithms.greedy_tabu import GreedyTabu
from kcolorlab.algorithms.head import Head
from kcolorlab.algorithms.hybrid import Hybrid
from kcolorlab.algorithms.iterated_greedy import IteratedGreedy
from kcolorlab.algorithms.iterated_local_search import IteratedLocalSearch
from kcolorlab.algorithms.lmxrlf import LmXRLF
from kcolorlab.algorithms.lmxrlf_lottery import LmXRLFLottery
from kcolorlab.algorithms.lottery_search import LotterySearch
from kcolorlab.algorithms.maxis import Maxis
from kcolorlab.algorithms.min_conflicts import MinConflicts
from kcolorlab.algorithms.partialcol import PartialCol
from kcolorlab.algorithms.parts.heavy_set import heavy_set
from kcolorlab.algorithms.parts.reorderings import REORDERINGS, Reordering, add_names, checked_mix
from kcolorlab.algorithms.parts.rounds import Crew
from kcolorlab.algorithms.portfolio import Portfolio, portfolio_rehearsals
from kcolorlab.algorithms.rlf import RLF
from kcolorlab.algorithms.s_impasse import SImpasse
from kcolorlab.algorithms.tabu import Tabu
from kcolorlab.algorithms.tabucol import TabuCol
from kcolorlab.algorithms.weighted_impasse import WeightedImpasse
from kcolorlab.algorithms.xrlf import XRLF
from kcolorlab.search.algorithm import ALGORITHMS

ALGORITHMS |= {
    algorithm.name: algorithm
    for algorithm in (
        Greedy,
        DSatur,
        IteratedGreedy,
        RLF,
        XRLF,
        Maxis,
        BacktrackDSatur,
        Tabu,
        GreedyTabu,
        SImpasse,
        BranchAndBound,
        Hybrid,
        LmXRLF,
        LotterySearch,
        LmXRLFLottery,
        TabuCol,
        MinConflicts,
        IteratedLocalSearch,
        Head,
        WeightedImpasse,
        FlatSearch,
        PartialCol,
        Portfolio,
    )
}

__all__ = [
    "ALGORITHMS",
    "REORDERINGS",
    "Crew",
    "Reordering",
    "add_names",
    "checked_mix",
    "heavy_set",
    "portfolio_rehearsals",
]
__all__ += [algorithm.__name__ for algorithm in ALGORITHMS.values()]
