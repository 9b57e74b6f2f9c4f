"""`kcolorlab solve`"""

import argparse
import json
from pathlib import Path
from typing import Any

from kcolorlab import ALGORITHMS, Algorithm, Result, read_coloring, solve, write_coloring
from kcolorlab.cli.graph_options import add_problem_argument, open_problem
from kcolorlab.cli.option_values import parse_flags
from kcolorlab.core import one_of, real, writable
from kcolorlab.io import table_suffix

_LIMITS = ("seconds", "iterations", "stall", "target", "seed", "workers")


def add_command(commands: Any) -> None:
    parser = commands.add_parser(
        "solve",
        help="color a graph",
        description="Color a graph. Ctrl-C keeps the best coloring so far.",
        epilog="An algorithm's parameters are flags too, such as --mix largest=70,reverse=50. "
        "'kcolorlab algorithms' lists them.",
    )
    add_problem_argument(parser)
    parser.add_argument("--algorithm", metavar="NAME", help=", ".join(ALGORITHMS))
    parser.add_argument("--seconds", type=float, metavar="S", help="stop after this time")
    parser.add_argument("--iterations", type=number, metavar="N", help="stop after N iterations")
    parser.add_argument("--stall", type=number, metavar="N", help="or after N without progress")
    parser.add_argument("--target", type=number, metavar="K", help="stop at K colors, or cost K")
    parser.add_argument("--seed", type=int, metavar="N", help="repeat an earlier run")
    parser.add_argument("--workers", type=int, metavar="N", help="threads of a parallel search")
    parser.add_argument("--initial", metavar="FILE", help="a coloring to start from")
    parser.add_argument("--output", metavar="FILE", help="save it as CSV, .json, .xlsx or .res")
    parser.add_argument("--certificate", metavar="FILE", help="save it with a proof of the bound")
    parser.add_argument(
        "--certificate-seconds", type=float, default=60, metavar="S", help="to make it in (60)"
    )
    parser.add_argument("--json", action="store_true", help="print the result as one object")
    parser.set_defaults(run=run, rest=[])


def number(text: str) -> float:
    """Accept 1e6 for a count."""
    return int(text) if text.lstrip("-").isdecimal() else float(text)


def run(args: argparse.Namespace) -> None:
    algorithm = _algorithm(args.algorithm, parse_flags(args.rest))
    inputs = (Path(args.graph + suffix).expanduser().resolve() for suffix in ("", ".w"))
    if args.output and writable(args.output) in inputs:
        raise ValueError(f"--output {args.output} would overwrite the graph")
    if args.output and Path(args.output).suffix.lower() != ".json":
        table_suffix(args.output)
    if args.certificate:
        if args.problem:
            raise ValueError("--certificate proves a number of colors; leave out it or --problem")
        real("--certificate-seconds", args.certificate_seconds)
        others = (Path(path).expanduser().resolve() for path in (args.graph, args.output) if path)
        if writable(args.certificate) in others:
            raise ValueError(f"--certificate {args.certificate} is the graph or the output")
    problem = open_problem(args)
    initial = read_coloring(args.initial, problem) if args.initial else None
    limits = {name: getattr(args, name) for name in _LIMITS}
    result = solve(problem, algorithm, initial=initial, **limits)
    try:
        if args.output:
            write_coloring(result, args.output)
    finally:
        print(json.dumps(_as_json(result)) if args.json else _as_text(result), flush=True)
    if args.certificate:
        result.save_certificate(args.certificate, seconds=args.certificate_seconds)


def _algorithm(name: str | None, parameters: dict[str, Any]) -> Algorithm | None:
    if name is None:
        if parameters:
            flag = next(iter(parameters)).replace("_", "-")
            raise ValueError(f"solve has no option --{flag}; a parameter needs --algorithm")
        return None
    kind = ALGORITHMS[one_of("kcolorlab", "algorithm", name, ALGORITHMS)]
    known = kind().parameters
    return kind(**{one_of(kind.name, "parameter", key, known): v for key, v in parameters.items()})


def _as_text(result: Result) -> str:
    graph = result.graph
    return (
        f"{graph.name}: {graph.n:,} vertices, {graph.m:,} edges\n{result}\n"
        f"{result.algorithm!r}: {result.iterations:,} iterations in {result.seconds:.2f} s, "
        f"seed {result.seed}, stopped: {result.reason}"
    )


def _as_json(result: Result) -> dict[str, Any]:
    facts = ("k", "cost", "lower_bound", "optimal", "seed", "iterations", "seconds", "reason")
    missed = result.attempt
    return {
        "n": result.graph.n,
        "m": result.graph.m,
        "algorithm": result.algorithm.name,
        **{name: getattr(result, name) for name in facts},
        "attempt": missed and {"k": missed.k, "conflicts": missed.conflicts},
        "colors": result.coloring.colors.tolist(),
    }
