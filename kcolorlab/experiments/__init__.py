"""Sweeps of graphs × algorithms × seeds, their store, and their summaries."""

from kcolorlab.experiments import papers
from kcolorlab.experiments._grid import Grid
from kcolorlab.experiments._rebuilding import algorithm_of
from kcolorlab.experiments._results_table import results_table
from kcolorlab.experiments._summaries import Comparison, compare, summarize
from kcolorlab.experiments._sweep import sweep
from kcolorlab.experiments._table import read_store, traces
from kcolorlab.experiments._tuning import Tuning, tune
from kcolorlab.plot.ranking import Ranking, rank

__all__ = [
    "Comparison",
    "Grid",
    "Ranking",
    "Tuning",
    "algorithm_of",
    "compare",
    "papers",
    "rank",
    "read_store",
    "results_table",
    "summarize",
    "sweep",
    "traces",
    "tune",
]
