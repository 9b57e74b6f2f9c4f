"""Variants of coloring, and applications with answers in their own terms.

Each function that searches takes `seconds`, `iterations` (rounds of about 10 ms of counted
work) and `seed`. With no limit it ends when it stalls. Ctrl-C returns the best so far. A demand
that is not met raises `ImpossibleError` with the cause, or else `UnsolvedError`.

For vertices, `k` is a count or a list of color names. `weights` is the name of a networkx
attribute, a dict in which whatever is left out weighs 1, or a list.
"""

from kcolorlab.problems.applications.edges import EdgeColoring, edge_coloring, line_graph
from kcolorlab.problems.applications.faces import FaceColoring, dual_graph, face_coloring
from kcolorlab.problems.applications.maps import MapColoring, color_map
from kcolorlab.problems.applications.matrices import (
    ColumnGroups,
    Ordering,
    column_groups,
    multicolor_ordering,
)
from kcolorlab.problems.applications.paulis import group_paulis
from kcolorlab.problems.applications.registers import Allocation, allocate_registers
from kcolorlab.problems.applications.squares import Square, latin_square, sudoku
from kcolorlab.problems.applications.timetables.problem import Timetabling
from kcolorlab.problems.applications.timetables.schedule import Timetable, timetable
from kcolorlab.problems.assignment import Assignment
from kcolorlab.problems.errors import ImpossibleError, UnsolvedError
from kcolorlab.problems.variant import VariantSearch
from kcolorlab.problems.variants.balance import (
    Balanced,
    Equitable,
    balanced_coloring,
    equitable_coloring,
)
from kcolorlab.problems.variants.bandwidth import Bandwidth
from kcolorlab.problems.variants.impasse import ImpasseSearch
from kcolorlab.problems.variants.instances import catalogue, load, read
from kcolorlab.problems.variants.lists import ListColoring, Precoloring, list_coloring, precoloring
from kcolorlab.problems.variants.repair import FewestMoves, Repair, repair
from kcolorlab.problems.variants.too_few_colors import (
    LeastConflict,
    LeastUncolored,
    least_conflict,
    least_uncolored,
    max_independent_set,
)
from kcolorlab.problems.variants.weighted import Weighted

__all__ = [
    "Allocation",
    "Assignment",
    "Balanced",
    "Bandwidth",
    "ColumnGroups",
    "EdgeColoring",
    "Equitable",
    "FaceColoring",
    "FewestMoves",
    "ImpasseSearch",
    "ImpossibleError",
    "LeastConflict",
    "LeastUncolored",
    "ListColoring",
    "MapColoring",
    "Ordering",
    "Precoloring",
    "Repair",
    "Square",
    "Timetable",
    "Timetabling",
    "UnsolvedError",
    "VariantSearch",
    "Weighted",
    "allocate_registers",
    "balanced_coloring",
    "catalogue",
    "color_map",
    "column_groups",
    "dual_graph",
    "edge_coloring",
    "equitable_coloring",
    "face_coloring",
    "group_paulis",
    "latin_square",
    "least_conflict",
    "least_uncolored",
    "line_graph",
    "list_coloring",
    "load",
    "max_independent_set",
    "multicolor_ordering",
    "precoloring",
    "read",
    "repair",
    "sudoku",
    "timetable",
]
