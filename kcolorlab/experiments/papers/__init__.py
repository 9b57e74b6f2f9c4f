"""The experiments of the papers: rerun them, or read our full runs, and compare.

Attributes:
    EXPERIMENTS: each `Experiment` of the papers, by its id, such as "culberson-table-6".

>>> from kcolorlab.experiments import papers
>>> table = papers.recorded("culberson-table-6").side_by_side()
>>> table["paper_iterations_mean"].tolist()[:3]
[18.9, 41.5, 77.9]
"""

from kcolorlab.experiments.papers.definition import Experiment, Lab, experiment
from kcolorlab.experiments.papers.report import claims, differences, scorecard
from kcolorlab.experiments.papers.reproduction import EXPERIMENTS, Reproduction, recorded, reproduce

__all__ = [
    "EXPERIMENTS",
    "Experiment",
    "Lab",
    "Reproduction",
    "claims",
    "differences",
    "experiment",
    "recorded",
    "reproduce",
    "scorecard",
]
