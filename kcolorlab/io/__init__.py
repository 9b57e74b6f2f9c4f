"""Reading and writing graphs, colorings and enrollments."""

from kcolorlab.core.cells import tidy, whole_number
from kcolorlab.io import benchmarks, dimacs
from kcolorlab.io.benchmarks import best_known, catalogue, is_benchmark, load
from kcolorlab.io.colorings import coloring_in, read_coloring, write_coloring
from kcolorlab.io.enrollments import enrollments_in
from kcolorlab.io.geojson import border_graph, placed_regions
from kcolorlab.io.graph6 import graph6_lines
from kcolorlab.io.graphs import read, read_all, write
from kcolorlab.io.matrix_market import column_graph, matrix_in
from kcolorlab.io.roles import records
from kcolorlab.io.source import FormatError, Source, excerpt, say
from kcolorlab.io.spreadsheets import as_csv, table_suffix, unguarded, write_table
from kcolorlab.io.toronto import Enrollments

__all__ = [
    "Enrollments",
    "FormatError",
    "Source",
    "as_csv",
    "benchmarks",
    "best_known",
    "border_graph",
    "catalogue",
    "coloring_in",
    "column_graph",
    "dimacs",
    "enrollments_in",
    "excerpt",
    "graph6_lines",
    "is_benchmark",
    "load",
    "matrix_in",
    "placed_regions",
    "read",
    "read_all",
    "read_coloring",
    "records",
    "say",
    "table_suffix",
    "tidy",
    "unguarded",
    "whole_number",
    "write",
    "write_coloring",
    "write_table",
]
