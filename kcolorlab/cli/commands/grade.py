"""`kcolorlab grade`"""

import argparse
from contextlib import closing
from pathlib import Path
from typing import Any

from kcolorlab.cli.commands.compile import fill_cache
from kcolorlab.core import counted, real, unused, warn, whole, writable
from kcolorlab.io import write_table


def add_command(commands: Any) -> None:
    parser = commands.add_parser(
        "grade",
        help="run students' notebooks, and mark their exercises",
        description="Run each notebook in a process and a scratch folder of its own, mark its "
        "answers with your checkers, and write a row for each notebook.",
        epilog="This is no sandbox: the students' code runs with your rights, can read and change "
        "your files, and can tamper with its own marks. Use a container or a spare account.",
    )
    add = parser.add_argument
    add("notebooks", nargs="+", type=_path, metavar="NOTEBOOK", help="a notebook, or a folder")
    add("--output", type=_path, help=".csv, .tsv or .xlsx (marks.csv, or numbered)")
    add("--exercises", type=_path, metavar="FILE", help="a .py file that calls kc.course.exercise")
    add(
        "--handout",
        type=_path,
        action="append",
        default=[],
        metavar="NOTEBOOK",
        help="of the course's exercises, mark just those that this notebook checks; "
        "may be repeated (by default, all that any student checks)",
    )
    add(
        "--data",
        type=_path,
        action="append",
        default=[],
        metavar="PATH",
        help="a file or folder of yours that each notebook gets a copy of; may be repeated",
    )
    add("--seconds", type=float, default=300, help="the time limit for a notebook (300)")
    add(
        "--statement-seconds",
        type=float,
        metavar="SECONDS",
        help="the limit for one statement of a cell, such as a check (a fifth of --seconds)",
    )
    add("--memory", type=float, default=2, metavar="GB", help="the limit for a notebook (2)")
    add("--workers", type=int, default=1, help="how many notebooks run at once (1)")
    parser.set_defaults(run=run)


def _path(text: str) -> Path:
    return Path(text).expanduser()


def run(args: argparse.Namespace) -> None:
    from kcolorlab.course.grading import Assignment, Limits, Teacher, find_notebooks

    seconds = real("--seconds", args.seconds, 1)
    each = seconds / 5 if args.statement_seconds is None else args.statement_seconds
    limits = Limits(
        seconds, real("--statement-seconds", each, 0.1), real("--memory", args.memory, 0.5)
    )
    workers = whole("--workers", args.workers, 1)
    args.output = args.output or unused("marks.csv")
    if args.output.suffix.lower() not in (".csv", ".tsv", ".xlsx"):
        raise ValueError(f"--output must end in .csv, .tsv or .xlsx: {args.output}")
    writable(args.output)
    notebooks = find_notebooks(args.notebooks, but=args.handout)
    teacher = Teacher(args.exercises, args.handout, args.data, args.output)
    assignment, reports = Assignment(teacher, args.handout), {}
    fill_cache()  # Or the first notebooks would lose their time to the compiler.
    with closing(assignment.mark(notebooks, limits, workers)) as marked:
        for path, report in marked:
            reports[path] = report
            write_table(assignment.table(notebooks, reports), args.output)  # Ctrl-C keeps these.
            notes = f", {counted(len(report.notes), 'note')}" if report.notes else ""
            print(f"{path}: total {assignment.total(report):g}{notes}", flush=True)
    names = assignment.names(reports.values())
    print(f"{args.output}: {counted(len(reports), 'notebook')}, {counted(len(names), 'exercise')}")
    if not names:
        warn("no notebook checks an exercise of the course; give yours with --exercises FILE")
