"""The search protocol: how every algorithm is started, stopped, traced and chained.

Attributes:
    Steps: the type of the generator that `Algorithm.search` is.
"""

from kcolorlab.search.algorithm import (
    PAUSE,
    Algorithm,
    Steps,
    algorithm_for,
    as_algorithm,
    fields_of,
)
from kcolorlab.search.chain import Chain, Stage
from kcolorlab.search.interrupts import on_interrupt
from kcolorlab.search.job import Job, search_rng, vouch
from kcolorlab.search.parameters import name_of, parameter
from kcolorlab.search.progress import ProgressBar, bar_of_compiling
from kcolorlab.search.result import Attempt, Event, Result
from kcolorlab.search.run import Run
from kcolorlab.search.stop import Stop

__all__ = [
    "PAUSE",
    "Algorithm",
    "Attempt",
    "Chain",
    "Event",
    "Job",
    "ProgressBar",
    "Result",
    "Run",
    "Stage",
    "Steps",
    "Stop",
    "algorithm_for",
    "as_algorithm",
    "bar_of_compiling",
    "fields_of",
    "name_of",
    "on_interrupt",
    "parameter",
    "search_rng",
    "vouch",
]
