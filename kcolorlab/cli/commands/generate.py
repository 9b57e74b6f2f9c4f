"""Make a graph of some family. Give its parameters in order, or as flags such as --seed 1."""

import inspect
import sys
from argparse import ArgumentParser, Namespace

from kcolorlab import Graph, generators, write
from kcolorlab.cli.flags import parse_words
from kcolorlab.core import one_of, plain_name, summary, writable
from kcolorlab.io import dimacs

_FAMILIES = {
    plain_name(name): family
    for name, family in inspect.getmembers(generators, inspect.isfunction)
    if family.__annotations__["return"] is Graph
}


def add_flags(parser: ArgumentParser) -> None:
    parameters = (inspect.signature(family).parameters for family in _FAMILIES.values())
    calls = map("{} ({})".format, _FAMILIES, map(", ".join, parameters))
    parser.add_argument("family", metavar="FAMILY", help="; ".join(calls))
    parser.add_argument("--output", metavar="FILE", help="a .col or .col.b file; else stdout")
    parser.set_defaults(rest=[])


def run(args: Namespace) -> None:
    family = _FAMILIES[one_of("kcolorlab", "family", args.family, _FAMILIES)]
    bare, named = parse_words(args.rest)
    if args.output:
        writable(args.output)
    graph = family(*bare, **named)
    if args.output:
        write(graph, args.output)
        print(f"wrote {args.output}: {graph.name}, {summary(graph)}")
    else:
        dimacs.write(graph, sys.stdout.buffer)
