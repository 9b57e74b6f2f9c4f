"""Figures from graphs, results and tables, and their export. A plot takes `ax=` and returns it."""

from kcolorlab.plot._classes import draw_classes
from kcolorlab.plot._convergence import convergence
from kcolorlab.plot._descent import descent, plateau
from kcolorlab.plot._distributions import performance_profile, time_to_target
from kcolorlab.plot._draw import draw
from kcolorlab.plot._figures import save_figure
from kcolorlab.plot._heatmap import heatmap
from kcolorlab.plot._paper import Paper
from kcolorlab.plot._tables import latex, save_table
from kcolorlab.plot.csv_tables import read_table
from kcolorlab.plot.marked_text import tex
from kcolorlab.plot.ranking import critical_difference

__all__ = [
    "Paper",
    "convergence",
    "critical_difference",
    "descent",
    "draw",
    "draw_classes",
    "heatmap",
    "latex",
    "performance_profile",
    "plateau",
    "read_table",
    "save_figure",
    "save_table",
    "tex",
    "time_to_target",
]
