"""The graph argument of a command."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

import kcolorlab as kc
from kcolorlab.cli.flags import add_options, add_where, options_for, parse_where
from kcolorlab.io import is_benchmark


def add_problem(parser: ArgumentParser) -> None:
    parser.add_argument("graph", metavar="GRAPH", help="a graph file, or a benchmark's name")
    about = "read GRAPH as this problem, from a DIMACS file or by a benchmark's name"
    parser.add_argument("--problem", choices=("weighted", "bandwidth"), help=about)
    reading = parser.add_argument_group("reading the graph, if a message asks for it")
    add_options(reading, kc.read, but="columns where")
    reading.add_argument("--columns", nargs=2, help="the columns of vertices: names or numbers")
    add_where(reading)


def open_problem(args: Namespace) -> kc.Problem:
    args.where = parse_where(args.where)
    options, is_file = options_for(kc.read, args), Path(args.graph).exists()
    if args.problem:
        for name in options:
            raise ValueError(f"--problem does not go with --{name.replace('_', '-')}")
        if not is_file and args.graph in kc.problems.catalogue(args.problem).index:
            return kc.problems.load(args.problem, args.graph)
        return kc.problems.read(args.graph, args.problem)
    if not is_file and is_benchmark(args.graph):
        return kc.FewestColors(kc.load(args.graph))
    graph = kc.read(args.graph, **options)
    args.was_read = f"read {args.graph} as {graph.read_as}"
    return kc.FewestColors(graph)
