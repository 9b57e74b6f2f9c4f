"""The search protocol: how every algorithm is started, stopped, traced and chained.

Attributes:
    Steps: the type of the generator that `Algorithm.search` is.
"""

from kcolorlab.search.algorithm import PAUSE as PAUSE
from kcolorlab.search.algorithm import Algorithm as Algorithm
from kcolorlab.search.algorithm import Steps as Steps
from kcolorlab.search.algorithm import algorithm_for as algorithm_for
from kcolorlab.search.algorithm import as_algorithm as as_algorithm
from kcolorlab.search.algorithm import fields_of as fields_of
from kcolorlab.search.chain import Chain as Chain
from kcolorlab.search.chain import Stage as Stage
from kcolorlab.search.interrupts import on_interrupt as on_interrupt
from kcolorlab.search.job import Job as Job
from kcolorlab.search.job import search_rng as search_rng
from kcolorlab.search.job import vouch as vouch
from kcolorlab.search.parameters import name_of as name_of
from kcolorlab.search.parameters import parameter as parameter
from kcolorlab.search.progress import ProgressBar as ProgressBar
from kcolorlab.search.progress import bar_of_compiling as bar_of_compiling
from kcolorlab.search.result import Attempt as Attempt
from kcolorlab.search.result import Event as Event
from kcolorlab.search.result import Result as Result
from kcolorlab.search.run import Run as Run
from kcolorlab.search.stop import Stop as Stop

# Type checkers go by each `as`, and would trust only an `__all__` that is spelled out.
vars().update(__all__=["PAUSE", *(n for n, v in vars().items() if callable(v))])
