"""`kcolorlab timetable`"""

from __future__ import annotations

import argparse
import json
from pathlib import Path
from typing import TYPE_CHECKING, Any

from kcolorlab.cli.commands.solve import number
from kcolorlab.cli.graph_options import add_where, where_of
from kcolorlab.core import warn, writable
from kcolorlab.io import table_suffix

if TYPE_CHECKING:
    from kcolorlab.problems import Timetable

_PASSED_ON = (
    "severity",
    "per_day",
    "previous",
    "student",
    "header",
    "sheet",
    "encoding",
    "seconds",
    "iterations",
    "seed",
)


def add_command(commands: Any) -> None:
    parser = commands.add_parser(
        "timetable",
        help="make an exam timetable from enrollments",
        description="Give each course a slot, so that no student has two at once. "
        "With too few slots, find the least conflict. Ctrl-C keeps the best so far.",
    )
    add = parser.add_argument
    add("file", metavar="FILE", help="students and courses as CSV or Excel, or a Toronto .stu file")
    add("--slots", metavar="N", help="how many, or their names with commas; by default the fewest")
    add("--seats", metavar="N", help="the most students in a slot, or SLOT=N,SLOT=N")
    add(
        "--fixed",
        action="append",
        default=[],
        metavar="COURSE=SLOT",
        help="a slot that a course must have; may be repeated",
    )
    add(
        "--forbidden",
        action="append",
        default=[],
        metavar="COURSE=SLOT,SLOT",
        help="slots that a course must not have; may be repeated",
    )
    add("--severity", metavar="FILE", help="rows of two courses and a level from 1 up")
    add("--per-day", type=int, metavar="N", help="slots in a day; a night is a break")
    add("--no-spread", action="store_true", help="do not avoid exams back to back")
    add("--previous", metavar="FILE", help="an earlier --output, from which few courses move")
    add("--student", metavar="COLUMN", help="the students' column, by name or number")
    add("--course", action="append", metavar="COLUMN", help="a column of courses; may be repeated")
    add_where(add)
    add("--header", action=argparse.BooleanOptionalAction, help="the first row holds names")
    add("--sheet", metavar="NAME", help="the sheet of a workbook")
    add("--encoding", metavar="NAME", help="such as cp1251 or shift_jis")
    add("--allow-incomplete", action="store_true", help="read a .stu file that looks cut off")
    add("--seconds", type=float, metavar="S", help="stop after this time")
    add("--iterations", type=number, metavar="N", help="stop after N rounds of counted work")
    add("--seed", type=int, metavar="N", help="repeat an earlier run")
    add("--output", metavar="FILE", help="save the timetable, as CSV or .xlsx")
    add("--json", action="store_true", help="print the timetable as one object")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    from kcolorlab.problems import timetable

    inputs = [Path(name).expanduser().resolve() for name in (args.file, args.severity) if name]
    if args.output and writable(args.output) in inputs:
        raise ValueError(f"--output {args.output} would overwrite an input")
    if args.output:
        table_suffix(args.output)
    slots: Any = args.slots and (_slots(args.slots) if "," in args.slots else _slot(args.slots))
    fixed: dict[str, Any] = {}
    for course, slot in _settings("--fixed", args.fixed):
        if fixed.setdefault(course, _slot(slot)) != _slot(slot):
            raise ValueError(f"--fixed gives {course!r} two slots")
    forbidden: dict[str, list[Any]] = {}
    for course, barred in _settings("--forbidden", args.forbidden):
        forbidden.setdefault(course, []).extend(_slots(barred))
    seats: Any = args.seats and _slot(args.seats)
    if seats and "=" in args.seats:
        seats = {_slot(slot): _slot(n) for slot, n in _settings("--seats", args.seats.split(","))}
    found = timetable(
        args.file,
        slots,
        fixed=fixed,
        forbidden=forbidden,
        seats=seats,
        spread=not args.no_spread,
        course=args.course[0] if len(args.course or ()) == 1 else args.course,
        where=where_of(args),
        allow_incomplete=args.allow_incomplete,
        **{name: getattr(args, name) for name in _PASSED_ON},
    )
    args.was_read = f"read {args.file} as {found.graph.read_as}"
    if found.note:
        warn(f"clashes are left, because {found.note}")
    try:
        if args.output:
            found.save(args.output)
    finally:
        print(json.dumps(_as_json(found)) if args.json else _as_text(found, not args.output))


def _slot(text: str) -> int | str:
    return int(text) if text.strip().isdecimal() else text.strip()


def _slots(text: str) -> list[int | str]:
    return [_slot(name) for name in text.split(",") if name.strip()]


def _settings(flag: str, texts: list[str]) -> list[tuple[str, str]]:
    """Split at the last equals sign, since a course's name may have one too."""
    parts = [text.rpartition("=") for text in texts]
    for text, (name, _, value) in zip(texts, parts, strict=True):
        if not name or not value:
            raise ValueError(f"{flag} takes NAME=VALUE, not {text!r}")
    return [(name.strip(), value) for name, _, value in parts]


def _as_text(found: Timetable, in_full: bool) -> str:
    slots = [f"{slot}: {', '.join(map(str, held))}" for slot, held in found.classes().items()]
    return "\n".join([*slots * in_full, f"{found}; seed {found.seed}"])


def _as_json(found: Timetable) -> dict[str, Any]:
    facts = ("k", "measure", "cost", "lower_bound", "optimal", "students_with_clashes")
    more = ("back_to_back", "moved", "note", "seed", "reason")
    return {
        **{name: getattr(found, name) for name in facts + more},
        "slots": found.palette,
        "timetable": found.to_dict(),
        "clashes": found.conflicts,
    }
