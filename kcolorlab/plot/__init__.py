"""Figures from graphs, results and tables, and their export. A plot takes `ax=` and returns it."""

from kcolorlab.plot.cost_curves import convergence, descent, plateau
from kcolorlab.plot.csv_tables import read_table
from kcolorlab.plot.distributions import performance_profile, time_to_target
from kcolorlab.plot.figures import save_figure
from kcolorlab.plot.graph_picture import draw, draw_classes
from kcolorlab.plot.heat_grid import heatmap
from kcolorlab.plot.latex_text import tex
from kcolorlab.plot.paper import Paper
from kcolorlab.plot.ranking import critical_difference
from kcolorlab.plot.tables import latex, save_table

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
