"""The default algorithm: reductions, lower bounds and several searches that share the cores."""

from kcolorlab.algorithms.portfolio.algorithm import Portfolio
from kcolorlab.algorithms.portfolio.worker import portfolio_rehearsals

__all__ = ["Portfolio", "portfolio_rehearsals"]
