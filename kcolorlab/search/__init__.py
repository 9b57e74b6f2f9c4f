"""The search protocol: how every algorithm is started, stopped, traced and chained."""

from kcolorlab.search.algorithm import PAUSE, Algorithm
from kcolorlab.search.chain import Chain, Stage
from kcolorlab.search.job import Job
from kcolorlab.search.parameters import parameter
from kcolorlab.search.result import Attempt, Result
from kcolorlab.search.run import Run
from kcolorlab.search.stop import Stop

__all__ = [
    "PAUSE",
    "Algorithm",
    "Attempt",
    "Chain",
    "Job",
    "Result",
    "Run",
    "Stage",
    "Stop",
    "parameter",
]
