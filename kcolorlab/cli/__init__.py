"""The `kcolorlab` command. Each module of `commands` has a description, `add_flags` and `run`."""

import argparse
import importlib
import io
import os
import sys
import warnings
from collections.abc import Collection, Sequence
from typing import NoReturn

from kcolorlab import __version__

__all__ = ["main"]

_COMMANDS = {
    "algorithms": "list the algorithms and their parameters",
    "compile": "compile every kernel, so that no first run waits",
    "demo": "watch iterated greedy find hidden colorings",
    "generate": "make a graph of some family",
    "grade": "run students' notebooks, and mark their exercises",
    "lab": "open the notebooks in JupyterLab",
    "reproduce": "rerun a figure or table of the papers",
    "solve": "color a graph",
    "timetable": "make an exam timetable from enrollments",
    "verify": "check a coloring, a certificate or a bundle",
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message} (see --help)\n")


def _parser(wanted: Collection[str] = _COMMANDS) -> _Parser:
    """Only the wanted commands get their flags, since some are slow to import."""
    # An abbreviation that works today would break once another flag is added.
    parser = _Parser(prog="kcolorlab", description="Color graphs.", allow_abbrev=False)
    parser.add_argument("--version", action="version", version=f"kcolorlab {__version__}")
    parser.set_defaults(run=lambda _: parser.print_help())
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    for name, summary in _COMMANDS.items():
        command = commands.add_parser(name, help=summary, allow_abbrev=False)
        if name in wanted:
            module = importlib.import_module(f"kcolorlab.cli.commands.{name}")
            command.description = module.__doc__
            command.set_defaults(run=module.run)
            module.add_flags(command)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit status. Bad input is one line on stderr."""
    words = sys.argv[1:] if argv is None else argv
    parser = _parser(words[:1])
    args, rest = parser.parse_known_args(words)
    if rest and getattr(args, "coloring", "") is None and not rest[0].startswith("-"):
        args.coloring = rest.pop(0)  # argparse loses an optional word that follows a flag.
    if rest and "rest" not in args:
        parser.error(f"unrecognized arguments: {' '.join(rest)}")
    args.rest = rest
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # Not every console has every letter.
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: _say(f"warning: {message}")
            args.run(args)
        if "was_read" in args:
            _say(args.was_read)
        return 0
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # Or exiting fails too.
    except OSError as error:
        _say(f"{error.filename}: {error.strerror}" if error.filename else str(error))
    except (ValueError, TypeError, MemoryError, ImportError) as error:
        _say(str(error))
    except KeyboardInterrupt:
        _say("interrupted")
        return 130
    return 1


def _say(message: str) -> None:
    line = " ".join(message.splitlines())
    print(line if line.startswith("kcolorlab ") else f"kcolorlab: {line}", file=sys.stderr)
