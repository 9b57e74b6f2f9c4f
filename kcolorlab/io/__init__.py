"""Reading and writing graphs, colorings and enrollments."""

from kcolorlab.core.cells import tidy as tidy
from kcolorlab.core.cells import whole_number as whole_number
from kcolorlab.io import benchmarks as benchmarks
from kcolorlab.io import dimacs as dimacs
from kcolorlab.io.benchmarks import best_known as best_known
from kcolorlab.io.benchmarks import catalogue as catalogue
from kcolorlab.io.benchmarks import is_benchmark as is_benchmark
from kcolorlab.io.benchmarks import load as load
from kcolorlab.io.colorings import coloring_in as coloring_in
from kcolorlab.io.colorings import read_coloring as read_coloring
from kcolorlab.io.colorings import write_coloring as write_coloring
from kcolorlab.io.crossings import crossing_graph as crossing_graph
from kcolorlab.io.enrollments import enrollments_in as enrollments_in
from kcolorlab.io.geojson import border_graph as border_graph
from kcolorlab.io.geojson import placed_regions as placed_regions
from kcolorlab.io.graph6 import graph6_lines as graph6_lines
from kcolorlab.io.graphs import read as read
from kcolorlab.io.graphs import read_all as read_all
from kcolorlab.io.graphs import write as write
from kcolorlab.io.matrix_market import column_graph as column_graph
from kcolorlab.io.matrix_market import matrix_in as matrix_in
from kcolorlab.io.roles import records as records
from kcolorlab.io.source import FormatError as FormatError
from kcolorlab.io.source import Source as Source
from kcolorlab.io.source import excerpt as excerpt
from kcolorlab.io.source import say as say
from kcolorlab.io.spreadsheets import as_csv as as_csv
from kcolorlab.io.spreadsheets import table_suffix as table_suffix
from kcolorlab.io.spreadsheets import unguarded as unguarded
from kcolorlab.io.spreadsheets import write_table as write_table
from kcolorlab.io.toronto import Enrollments as Enrollments

# Type checkers go by each `as`, and would trust only an `__all__` that is spelled out.
vars().update(__all__=["benchmarks", "dimacs", *(n for n, v in vars().items() if callable(v))])
