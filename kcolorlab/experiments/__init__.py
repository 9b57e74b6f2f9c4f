"""Sweeps of graphs × algorithms × seeds, their store, and their summaries."""

import importlib
from typing import Any

from kcolorlab.experiments.comparisons import Comparison, Ranking, compare, rank
from kcolorlab.experiments.grid import Grid
from kcolorlab.experiments.summaries import results_table, summarize
from kcolorlab.experiments.sweeping import sweep
from kcolorlab.experiments.table import algorithm_of, read_store, traces
from kcolorlab.experiments.tuning import Tuning, tune

__all__ = [
    "Comparison",
    "Grid",
    "Ranking",
    "Tuning",
    "algorithm_of",
    "bundle",
    "compare",
    "papers",
    "rank",
    "read_store",
    "results_table",
    "save_summary",
    "summarize",
    "sweep",
    "traces",
    "tune",
    "verify_bundle",
]


def __getattr__(name: str) -> Any:
    if name == "papers":  # It draws, so it lies above `plot`, and is imported on first use.
        return importlib.import_module(f"{__name__}.papers")
    if name in __all__:  # The same holds for bundles.
        return getattr(importlib.import_module(f"{__name__}.bundles"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
