"""Give each course a slot, so that no student has two at once. With too few slots, find the
least conflict. Ctrl-C keeps the best so far.
"""

import json
from argparse import ArgumentParser, Namespace
from functools import partial
from typing import Any

from kcolorlab.cli import flags
from kcolorlab.cli.flags import parse_name
from kcolorlab.core import warn
from kcolorlab.io import table_suffix
from kcolorlab.problems import Timetable, timetable


def add_flags(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add_several = partial(add, action="append", default=[])
    add("file", metavar="FILE", help="students and courses as CSV or Excel, or a Toronto .stu file")
    add("--slots", metavar="N", help="how many, or their names with commas; by default the fewest")
    add("--seats", metavar="N", help="the most students in a slot, or SLOT=N,SLOT=N")
    add_several("--fixed", metavar="COURSE=SLOT", help="a slot that it must have; repeatable")
    add_several("--forbidden", metavar="COURSE=SLOT,SLOT", help="slots that it must not have")
    add("--student", metavar="COLUMN", help="the students' column, by name or number")
    add_several("--course", metavar="COLUMN", help="a column of courses; repeatable")
    flags.add_where(parser)
    flags.add_options(parser, timetable, but="seats fixed forbidden student course where")
    add("--output", metavar="FILE", help="save the timetable, as CSV or .xlsx")
    add("--json", action="store_true", help="print the timetable as one object")


def run(args: Namespace) -> None:
    if args.output:
        flags.check_output(args.output, {"enrollments": args.file, "severities": args.severity})
        table_suffix(args.output)
    slots: Any = args.slots and (_slots if "," in args.slots else parse_name)(args.slots)
    args.course = args.course[0] if len(args.course) == 1 else args.course or None
    args.where = flags.parse_where(args.where)
    found = timetable(args.file, slots, **flags.options_for(timetable, args) | _rules(args))
    args.was_read = f"read {args.file} as {found.graph.read_as}"
    if found.note:
        warn(f"clashes are left, because {found.note}")
    try:
        if args.output:
            found.save(args.output)
    finally:
        print(json.dumps(_as_json(found)) if args.json else _as_text(found, not args.output))


def _rules(args: Namespace) -> dict[str, Any]:
    fixed, forbidden = dict[str, Any](), dict[str, list[Any]]()
    for course, slot in map(_setting, args.fixed):
        if fixed.setdefault(course, parse_name(slot)) != parse_name(slot):
            raise ValueError(f"--fixed gives {course!r} two slots")
    for course, barred in map(_setting, args.forbidden):
        forbidden.setdefault(course, []).extend(_slots(barred))
    seats: Any = args.seats and parse_name(args.seats)
    if seats and "=" in args.seats:
        seats = {parse_name(slot): parse_name(n) for slot, n in map(_setting, seats.split(","))}
    return {"fixed": fixed, "forbidden": forbidden, "seats": seats}


def _slots(text: str) -> list[int | str]:
    return [parse_name(name) for name in text.split(",") if name.strip()]


def _setting(text: str) -> tuple[str, str]:
    name, _, value = text.rpartition("=")  # A course's name may have an equals sign too.
    if not name or not value:
        raise ValueError(f"expected NAME=VALUE, not {text!r}")
    return name.strip(), value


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
