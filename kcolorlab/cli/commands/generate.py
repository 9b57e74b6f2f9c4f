"""`kcolorlab generate`"""

import argparse
import inspect
import sys
from collections.abc import Callable
from typing import Any

from kcolorlab import Graph, generators, write
from kcolorlab.cli.option_values import parse_value
from kcolorlab.core import summary, writable
from kcolorlab.io import dimacs


def add_command(commands: Any) -> None:
    parser = commands.add_parser("generate", help="make a graph of some family")
    families = parser.add_subparsers(title="families", metavar="FAMILY", required=True)
    for name in generators.__all__:
        family = getattr(generators, name)
        if inspect.isfunction(family) and family.__annotations__["return"] is Graph:
            _add_family(families, name, family)


def _add_family(families: Any, name: str, family: Callable[..., Graph]) -> None:
    summary = (family.__doc__ or "").partition("\n")[0]
    parser = families.add_parser(
        name.replace("_", "-"),
        aliases=[name] if "_" in name else [],
        help=summary,
        description=f"{summary} Give the parameters in order, or as flags.",
    )
    for key, parameter in inspect.signature(family).parameters.items():
        if parameter.kind is not parameter.KEYWORD_ONLY:
            parser.add_argument(f"bare_{key}", nargs="?", type=parse_value, metavar=key.upper())
        parser.add_argument(f"--{key.replace('_', '-')}", type=parse_value)
    parser.add_argument("--output", metavar="FILE", help="a .col or .col.b file; else stdout")
    parser.set_defaults(run=run, family=family)


def run(args: argparse.Namespace) -> None:
    arguments = {}
    for key, parameter in inspect.signature(args.family).parameters.items():
        given = [
            v for v in (getattr(args, f"bare_{key}", None), getattr(args, key)) if v is not None
        ]
        if len(given) > 1:
            raise ValueError(f"{key} is given twice: in order, and as --{key}")
        if given:
            arguments[key] = given[0]
        elif parameter.default is parameter.empty:
            raise ValueError(f"{args.family.__name__} needs {key}")
    if args.output:
        writable(args.output)
    graph = args.family(**arguments)
    if args.output:
        write(graph, args.output)
        print(f"wrote {args.output}: {graph.name}, {summary(graph)}")
    else:
        dimacs.write(graph, sys.stdout.buffer)
