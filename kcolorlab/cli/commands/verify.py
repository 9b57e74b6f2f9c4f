"""Check a coloring or a certificate of GRAPH, or without COLORING the folder of a bundle."""

import re
from argparse import Action, ArgumentParser, Namespace
from pathlib import Path
from typing import Any

import numpy as np

import kcolorlab as kc
from kcolorlab.cli.flags import add_problem, open_problem
from kcolorlab.io import Source, coloring_in
from kcolorlab.proofs import as_subgraph, checker

_CERTIFICATE = re.compile(rb'[^{]{0,100}\{.*?"format"\s*:\s*"%b"' % checker.FORMAT.encode(), re.S)


class _PrintChecker(Action):
    def __call__(self, parser: ArgumentParser, *_: Any, **__: Any) -> None:
        print(Path(checker.__file__).read_text(encoding="ascii"), end="")
        parser.exit()


def add_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add_problem(parser)
    add("coloring", metavar="COLORING", nargs="?", help="CSV, Excel, JSON, .res or a certificate")
    about = "print the checker of certificates, a Python program that runs by itself"
    add("--print-checker", action=_PrintChecker, nargs=0, help=about)


def run(args: Namespace) -> None:
    if args.coloring is None:
        return print(kc.experiments.verify_bundle(args.graph))
    problem, path = open_problem(args), args.coloring
    source = Source(path)
    if not _CERTIFICATE.match(source.content):
        coloring = coloring_in(source, problem)
        cost = "" if problem.is_plain else f", {problem.in_words(problem.cost(coloring.colors))}"
        print(f"valid: {len(coloring):,} vertices, {coloring.k:,} colors{cost}")
        return
    if not problem.is_plain:
        raise ValueError(f"{path} is a certificate of a number of colors; leave out --problem")
    try:
        print(_check(problem.graph, source.json()))
    except checker.Rejected as error:
        raise ValueError(f"{path} is rejected: {error}") from None


def _check(graph: kc.Graph, certificate: Any) -> str:
    """Match vertices by their places, or else by labels: a table's rows may be in any order."""
    try:
        return checker.check(as_subgraph(graph, 1), certificate)
    except checker.Rejected:
        own, saved = [str(label) for label in graph.labels], certificate.get("labels")
        saved = [str(label) for label in saved] if isinstance(saved, list) else own
        if own == saved or sorted(own) != sorted(set(saved)) or len(saved) != graph.n:
            raise
    place = {label: vertex for vertex, label in enumerate(saved)}
    renumbered = np.array([place[label] for label in own])[graph.edges]
    return checker.check(as_subgraph(kc.Graph.from_edges(renumbered, graph.n), 1), certificate)
