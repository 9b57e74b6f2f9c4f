"""Run each notebook in a process and a scratch folder of its own, mark its answers with your
checkers, and write a row for each notebook. This is no sandbox: the students' code runs with your
rights, can read and change your files, and can tamper with its own marks. Use a container or a
spare account.
"""

from argparse import ArgumentParser, Namespace
from contextlib import closing
from functools import partial

from kcolorlab.cli.commands.compile import fill_cache
from kcolorlab.cli.flags import path
from kcolorlab.core import counted, real, unused, warn, whole, writable
from kcolorlab.course.grading import Assignment, Limits, Teacher, find_notebooks
from kcolorlab.io import write_table


def add_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add_path = partial(add, type=path)
    add_paths = partial(add_path, action="append", default=[])
    add_path("notebooks", nargs="+", metavar="NOTEBOOK", help="a notebook, or a folder")
    add_path("--output", help=".csv, .tsv or .xlsx (marks.csv, or numbered)")
    add_path("--exercises", metavar="FILE", help="a .py file that calls kc.course.exercise")
    add_paths("--handout", help="mark just the exercises that this notebook checks; repeatable")
    add_paths("--data", help="a file or folder that each notebook gets a copy of; repeatable")
    add("--seconds", type=float, default=300, help="the time limit for a notebook (300)")
    add("--statement-seconds", type=float, help="that for one statement (a fifth of --seconds)")
    add("--memory", type=float, default=2, metavar="GB", help="the limit for a notebook (2)")
    add("--workers", type=int, default=1, help="how many notebooks run at once (1)")


def run(args: Namespace) -> None:
    seconds = real("--seconds", args.seconds, 1)
    each = seconds / 5 if args.statement_seconds is None else args.statement_seconds
    each, memory = real("--statement-seconds", each, 0.1), real("--memory", args.memory, 0.5)
    workers = whole("--workers", args.workers, 1)
    args.output = args.output or unused("marks.csv")
    if args.output.suffix.lower() not in (".csv", ".tsv", ".xlsx"):
        raise ValueError(f"--output must end in .csv, .tsv or .xlsx: {args.output}")
    writable(args.output)
    notebooks = find_notebooks(args.notebooks, but=args.handout)
    teacher = Teacher(args.exercises, args.handout, args.data, args.output)
    assignment, reports = Assignment(teacher, args.handout), {}
    fill_cache()  # Or the first notebooks would lose their time to the compiler.
    with closing(assignment.mark(notebooks, Limits(seconds, each, memory), workers)) as marked:
        for notebook, report in marked:
            reports[notebook] = report
            write_table(assignment.table(notebooks, reports), args.output)  # Ctrl-C keeps these.
            notes = f", {counted(len(report.notes), 'note')}" if report.notes else ""
            print(f"{notebook}: total {assignment.total(report):g}{notes}", flush=True)
    names = assignment.names(reports.values())
    print(f"{args.output}: {counted(len(reports), 'notebook')}, {counted(len(names), 'exercise')}")
    if not names:
        warn("no notebook checks an exercise of the course; give yours with --exercises FILE")
