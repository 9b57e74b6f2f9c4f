"""Reading and writing graphs and colorings.

Attributes:
    FORMATS: each format of graph files, by its name.
    MATRIX_GRAPHS: the graphs that a Matrix Market file can stand for.
    KEY: the words by which a header marks a column of ids.
    ORDINARY: the words of a header whose column can be ignored.
    MAYBE_NOTHING: cells that may be a blank or a name.
    TITLE_ROWS: the rows among which a header is looked for.
    is_placeholder: a function that says whether a cell stands for a blank.
    is_total: a function that says whether a cell starts a row of totals.
"""

from kcolorlab.io import benchmarks, dimacs, toronto
from kcolorlab.io.benchmarks import best_known, catalogue, is_benchmark, load
from kcolorlab.io.borders import border_graph
from kcolorlab.io.cells import (
    MAYBE_NOTHING,
    cutter,
    is_placeholder,
    is_total,
    kind_of,
    mark,
    number,
    tidy,
    whole_number,
)
from kcolorlab.io.colorings import coloring_in, read_coloring, write_coloring
from kcolorlab.io.columns import KEY, ORDINARY, Columns, matching, vocabulary, words_of
from kcolorlab.io.geojson import placed_regions
from kcolorlab.io.graph_tables import end_choices
from kcolorlab.io.graphs import FORMATS, format_of, read, write
from kcolorlab.io.header import TITLE_ROWS, check_top, find_header, named_columns
from kcolorlab.io.labels import about, checked_words
from kcolorlab.io.matrix_market import MATRIX_GRAPHS, column_graph, matrix_in
from kcolorlab.io.source import FormatError, Source, excerpt, say
from kcolorlab.io.spreadsheets import as_csv, table_suffix, unguarded, write_table
from kcolorlab.io.tables import Pairs, Table, count, count_pairs, paired, share, table_in
from kcolorlab.io.toronto import Enrollments

__all__ = [
    "FORMATS",
    "KEY",
    "MATRIX_GRAPHS",
    "MAYBE_NOTHING",
    "ORDINARY",
    "TITLE_ROWS",
    "Columns",
    "Enrollments",
    "FormatError",
    "Pairs",
    "Source",
    "Table",
    "about",
    "as_csv",
    "benchmarks",
    "best_known",
    "border_graph",
    "catalogue",
    "check_top",
    "checked_words",
    "coloring_in",
    "column_graph",
    "count",
    "count_pairs",
    "cutter",
    "dimacs",
    "end_choices",
    "excerpt",
    "find_header",
    "format_of",
    "is_benchmark",
    "is_placeholder",
    "is_total",
    "kind_of",
    "load",
    "mark",
    "matching",
    "matrix_in",
    "named_columns",
    "number",
    "paired",
    "placed_regions",
    "read",
    "read_coloring",
    "say",
    "share",
    "table_in",
    "table_suffix",
    "tidy",
    "toronto",
    "unguarded",
    "vocabulary",
    "whole_number",
    "words_of",
    "write",
    "write_coloring",
    "write_table",
]
