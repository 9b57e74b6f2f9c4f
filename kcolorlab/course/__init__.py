"""Tools for teaching: checkers, worksheets, and runs as pictures, tables and animations."""

from kcolorlab.course.animation import animate, filmstrip
from kcolorlab.course.exercises import check
from kcolorlab.course.feedback import Feedback
from kcolorlab.course.listings import source, step_table
from kcolorlab.course.own_exercise import exercise
from kcolorlab.course.worksheets import Worksheet, check_trace, save_worksheets, worksheet
from kcolorlab.plot.scene import tikz

__all__ = [
    "Feedback",
    "Worksheet",
    "animate",
    "check",
    "check_trace",
    "exercise",
    "filmstrip",
    "save_worksheets",
    "source",
    "step_table",
    "tikz",
    "worksheet",
]
