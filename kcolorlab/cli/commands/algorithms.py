"""List the algorithms and their parameters."""

import inspect
from argparse import ArgumentParser, Namespace

from kcolorlab import ALGORITHMS
from kcolorlab.core import one_of
from kcolorlab.search import fields_of


def add_flags(parser: ArgumentParser) -> None:
    parser.add_argument("name", nargs="?", help="describe this one in full")


def run(args: Namespace) -> None:
    names = [one_of("kcolorlab", "algorithm", args.name, ALGORITHMS)] if args.name else ALGORITHMS
    for name in names:
        description = (inspect.getdoc(ALGORITHMS[name]) or "").partition("\n\n>>>")[0]
        print(f"{name}: {description if args.name else description.splitlines()[0]}")
        for field in fields_of(ALGORITHMS[name]()):
            choices = field.metadata["choices"]
            options = f": {', '.join(choices)}" if choices else ""
            flag = field.name.replace("_", "-")
            print(f"  --{flag:<18} {field.metadata['help']}{options} [{field.default}]")
        print()
