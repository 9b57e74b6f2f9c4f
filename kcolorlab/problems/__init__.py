"""Variants of coloring, and applications with answers in their own terms.

Each function that searches takes `seconds`, `iterations` (rounds of about 10 ms of counted
work) and `seed`. With no limit it ends when it stalls. Ctrl-C returns the best so far. A demand
that is not met raises `ImpossibleError` with the cause, or else `UnsolvedError`.

For vertices, `k` is a count or a list of color names. `weights` is the name of a networkx
attribute, a dict in which whatever is left out weighs 1, or a list.
"""

from kcolorlab.problems.applications.edges import EdgeColoring as EdgeColoring
from kcolorlab.problems.applications.edges import edge_coloring as edge_coloring
from kcolorlab.problems.applications.edges import line_graph as line_graph
from kcolorlab.problems.applications.faces import FaceColoring as FaceColoring
from kcolorlab.problems.applications.faces import dual_graph as dual_graph
from kcolorlab.problems.applications.faces import face_coloring as face_coloring
from kcolorlab.problems.applications.maps import MapColoring as MapColoring
from kcolorlab.problems.applications.maps import color_map as color_map
from kcolorlab.problems.applications.matrices import ColumnGroups as ColumnGroups
from kcolorlab.problems.applications.matrices import Ordering as Ordering
from kcolorlab.problems.applications.matrices import column_groups as column_groups
from kcolorlab.problems.applications.matrices import multicolor_ordering as multicolor_ordering
from kcolorlab.problems.applications.paulis import group_paulis as group_paulis
from kcolorlab.problems.applications.registers import Allocation as Allocation
from kcolorlab.problems.applications.registers import allocate_registers as allocate_registers
from kcolorlab.problems.applications.squares import Square as Square
from kcolorlab.problems.applications.squares import latin_square as latin_square
from kcolorlab.problems.applications.squares import sudoku as sudoku
from kcolorlab.problems.applications.timetables.problem import Timetabling as Timetabling
from kcolorlab.problems.applications.timetables.schedule import Timetable as Timetable
from kcolorlab.problems.applications.timetables.schedule import timetable as timetable
from kcolorlab.problems.assignment import Assignment as Assignment
from kcolorlab.problems.errors import ImpossibleError as ImpossibleError
from kcolorlab.problems.errors import UnsolvedError as UnsolvedError
from kcolorlab.problems.variant import VariantSearch as VariantSearch
from kcolorlab.problems.variants.balance import Balanced as Balanced
from kcolorlab.problems.variants.balance import Equitable as Equitable
from kcolorlab.problems.variants.balance import balanced_coloring as balanced_coloring
from kcolorlab.problems.variants.balance import equitable_coloring as equitable_coloring
from kcolorlab.problems.variants.bandwidth import Bandwidth as Bandwidth
from kcolorlab.problems.variants.impasse import ImpasseSearch as ImpasseSearch
from kcolorlab.problems.variants.instances import catalogue as catalogue
from kcolorlab.problems.variants.instances import load as load
from kcolorlab.problems.variants.instances import read as read
from kcolorlab.problems.variants.lists import ListColoring as ListColoring
from kcolorlab.problems.variants.lists import Precoloring as Precoloring
from kcolorlab.problems.variants.lists import list_coloring as list_coloring
from kcolorlab.problems.variants.lists import precoloring as precoloring
from kcolorlab.problems.variants.repair import FewestMoves as FewestMoves
from kcolorlab.problems.variants.repair import Repair as Repair
from kcolorlab.problems.variants.repair import repair as repair
from kcolorlab.problems.variants.too_few_colors import LeastConflict as LeastConflict
from kcolorlab.problems.variants.too_few_colors import LeastUncolored as LeastUncolored
from kcolorlab.problems.variants.too_few_colors import least_conflict as least_conflict
from kcolorlab.problems.variants.too_few_colors import least_uncolored as least_uncolored
from kcolorlab.problems.variants.too_few_colors import max_independent_set as max_independent_set
from kcolorlab.problems.variants.weighted import Weighted as Weighted

# Type checkers go by each `as`, and would trust only an `__all__` that is spelled out.
vars().update(__all__=sorted(name for name, value in vars().items() if callable(value)))
