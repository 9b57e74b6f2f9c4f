"""Color a graph. Ctrl-C keeps the best coloring so far. An algorithm's parameters are flags too,
such as --mix largest=70,reverse=50; 'kcolorlab algorithms' lists them. With - as GRAPH it reads
graph6 from stdin, and prints each line with its colors and its lower bound.
"""

import json
import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

from kcolorlab import ALGORITHMS, Algorithm, Result, read, read_coloring, solve, write_coloring
from kcolorlab.cli import flags
from kcolorlab.core import one_of, plain_name, real
from kcolorlab.io import graph6_lines, table_suffix


def add_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument
    flags.add_problem(parser)
    add("--algorithm", metavar="NAME", help=", ".join(ALGORITHMS))
    flags.add_options(parser, solve, but="initial proximity")
    add("--initial", metavar="FILE", help="a coloring to start from")
    add("--output", metavar="FILE", help="save it as CSV, .json, .xlsx or .res")
    add("--certificate", metavar="FILE", help="save it with a proof of the bound")
    add("--certificate-seconds", type=float, default=60, metavar="S", help="to make it in (60)")
    add("--json", action="store_true", help="print the result as one object")
    parser.set_defaults(rest=[])


def run(args: Namespace) -> None:
    algorithm = _algorithm(args.algorithm, *flags.parse_words(args.rest))
    if args.graph == "-":
        _stream(args, algorithm)
        return
    flags.check_output(args.output, {"graph": args.graph, "weights": f"{args.graph}.w"})
    flags.check_output(args.certificate, {"graph": args.graph, "output": args.output})
    if args.output and Path(args.output).suffix.lower() != ".json":
        table_suffix(args.output)
    if args.certificate and args.problem:
        raise ValueError("--certificate proves a number of colors; leave out it or --problem")
    real("--certificate-seconds", args.certificate_seconds)
    problem = flags.open_problem(args)
    args.initial = read_coloring(args.initial, problem) if args.initial else None
    result = solve(problem, algorithm, **flags.options_for(solve, args))
    try:
        if args.output:
            write_coloring(result, args.output)
    finally:
        print(json.dumps(_as_json(result)) if args.json else _as_text(result), flush=True)
    if args.certificate:
        result.save_certificate(args.certificate, seconds=args.certificate_seconds)


def _stream(args: Namespace, algorithm: Algorithm | None) -> None:
    for name in ("problem", "initial", "output", "certificate", *flags.options_for(read, args)):
        if getattr(args, name) not in (None, "graph6"):
            raise ValueError(f"--{name.replace('_', '-')} needs a graph file, not graph6 on stdin")
    options = flags.options_for(solve, args)
    for code, graph in graph6_lines(sys.stdin.buffer, "stdin", "stdin"):
        result = solve(graph, algorithm, **options)
        if args.json:
            print(json.dumps({"graph6": code, **_as_json(result)}), flush=True)
        else:
            print(f"{code}\t{result.k}\t{result.lower_bound}", flush=True)
        if result.reason == "interrupted":
            raise KeyboardInterrupt


def _algorithm(name: str | None, bare: list[Any], parameters: dict[str, Any]) -> Algorithm | None:
    if bare:
        raise ValueError(f"unexpected argument {bare[0]!r}")
    if name is None:
        for flag in map(plain_name, parameters):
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
