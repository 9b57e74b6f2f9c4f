"""Sweeps of graphs × algorithms × seeds, their store, and their summaries."""

from kcolorlab.experiments import papers
from kcolorlab.experiments.grid import Grid
from kcolorlab.experiments.paper_table import results_table
from kcolorlab.experiments.rebuilding import algorithm_of
from kcolorlab.experiments.summaries import Comparison, compare, summarize
from kcolorlab.experiments.sweeping import sweep
from kcolorlab.experiments.table import read_store, traces
from kcolorlab.experiments.tuning import Tuning, tune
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
