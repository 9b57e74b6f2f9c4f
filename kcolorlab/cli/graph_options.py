"""The graph argument of a command."""

import argparse
import re
from pathlib import Path
from typing import Any

import kcolorlab as kc
from kcolorlab import FewestColors, Graph, Problem, load, read
from kcolorlab.io import FORMATS, MATRIX_GRAPHS, is_benchmark

_OPTIONS = ("format", "header", "columns", "sheet", "separator", "encoding", "label", "matrix")


def add_graph_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("graph", metavar="GRAPH", help="a graph file, or a benchmark's name")
    add = parser.add_argument_group("reading the graph, if a message asks for it").add_argument
    add("--format", metavar="NAME", help=", ".join(FORMATS))
    add("--header", action=argparse.BooleanOptionalAction, help="the first row is not an edge")
    add("--columns", nargs=2, metavar=("A", "B"), help="the columns of vertices: names or numbers")
    add_where(add)
    add("--sheet", metavar="NAME", help="the sheet of a workbook")
    add("--separator", metavar="CHAR", help="what is between cells: a character, tab or space")
    add("--encoding", metavar="NAME", help="such as cp1251 or shift_jis")
    add("--label", metavar="PROPERTY", help="what names the regions of a map")
    add("--tolerance", type=float, metavar="GAP", help="the widest gap that is a border on a map")
    add("--matrix", choices=MATRIX_GRAPHS, help="the graph of a Matrix Market file")
    add("--index", type=int, metavar="I", help="which graph of several in the file, from 0")
    add("--allow-incomplete", action="store_true", help="read a file that seems to be cut off")


def add_where(add: Any) -> None:
    about = "the rows that count, or COLUMN!=VALUE, or 'all'; may be repeated"
    add("--where", action="append", metavar="COLUMN=VALUE", help=about)


def where_of(args: argparse.Namespace) -> dict[str | int, Any] | None:
    """Values for one column add up, and different columns must all fit."""
    where: dict[str | int, Any] = {}
    for text in (text for text in args.where or () if text != "all"):
        if not (found := re.fullmatch(r"(.+?)(!?=)(.*)", text)):
            raise ValueError(f"--where takes COLUMN=VALUE, COLUMN!=VALUE or all, not {text!r}")
        where.setdefault(found[1], []).append(found[3] if found[2] == "=" else f"!={found[3]}")
    return where if args.where else None


def open_graph(args: argparse.Namespace) -> Graph:
    if not Path(args.graph).exists() and is_benchmark(args.graph):
        return load(args.graph)
    options = {name: getattr(args, name) for name in (*_OPTIONS, "tolerance", "index")}
    graph = read(
        args.graph, where=where_of(args), allow_incomplete=args.allow_incomplete, **options
    )
    args.was_read = f"read {args.graph} as {graph.read_as}"
    return graph


def add_problem_argument(parser: argparse.ArgumentParser) -> None:
    add_graph_argument(parser)
    about = "read GRAPH as this problem, from a DIMACS file or by a benchmark's name"
    parser.add_argument("--problem", choices=("weighted", "bandwidth"), help=about)


def open_problem(args: argparse.Namespace) -> Problem:
    if args.problem is None:
        return FewestColors(open_graph(args))
    for name in (*_OPTIONS, "where", "tolerance", "index", "allow_incomplete"):
        if getattr(args, name) not in (None, False):
            raise ValueError(f"--problem does not go with --{name.replace('_', '-')}")
    if not Path(args.graph).exists() and args.graph in kc.problems.catalogue(args.problem).index:
        return kc.problems.load(args.problem, args.graph)
    return kc.problems.read(args.graph, args.problem)
