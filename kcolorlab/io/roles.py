"""Which columns have which role, and which rows count. The user says so, or else the header.

Cells may cause a refusal, but never choose a role.
"""

import itertools
import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from kcolorlab.core.cells import number
from kcolorlab.core.checks import one_of
from kcolorlab.core.edge_tables import CANCELS, cancels_rows, open_columns
from kcolorlab.io.header import below_header, without_total
from kcolorlab.io.source import FormatError, Source, excerpt, say
from kcolorlab.io.tables import Table, table_in
from kcolorlab.kernels.primitives.arrays import Array


def named(table: Table, *names: Any) -> list[int]:
    """Return the columns of names, of numbers from 1, or of ranges such as 2-5 and 2-."""
    columns, path, header = list[int](), table.source.path, table.names
    width = max(table.widths.max(), len(header))
    for name in (str(name).strip() for name in names):
        span = None if name in header else re.fullmatch(r"([0-9]{1,9})(-([0-9]{0,9}))?", name)
        if header and not span:
            name = name if name in header else one_of(path, "column", name, header)
            columns += [i for i, each in enumerate(header) if each == name]
        elif span and 1 <= int(span[1]) <= (last := min(int(span[3] or width), width)):
            columns += range(int(span[1]) - 1, last if span[2] else int(span[1]))
        else:
            raise FormatError(f"{path} has the columns 1 to {width}, not {name!r}")
    return columns


def only_choice(table: Table, noun: str, choices: list[list[int]], advice: str) -> list[int]:
    """Return the columns of a role, if the header leaves one choice."""
    if not choices:
        raise table.refusal(f"no header says which columns hold {noun}", advice)
    if len(choices) > 1:
        places = " or in ".join(map(table.shown, choices[:4]))
        raise table.refusal(f"{noun} may be in {places}", advice)
    return choices[0]


def records(
    source: Source, fields: Mapping[str, str], labels: Collection[str], optional: str = ""
) -> Iterator[Any]:
    """Yield the line and the `fields` of each row, such as a vertex and its color.

    Each field has a pattern of further names, or none if a header must name it. Those that are
    not named take the other columns in order, if there are no more. A first row with a number or
    one of the `labels` is data. The column called `optional` comes last.
    """

    def choices(names: Sequence[str]) -> list[list[int]]:
        def fitting(pattern: str) -> list[int]:
            return [i for i, name in enumerate(names) if name and re.fullmatch(pattern, name, re.I)]

        return [fitting(field) or fitting(further) for field, further in fields.items()]

    def all_named(names: Sequence[str]) -> list[int]:
        return [each[0] for each in choices(names)] if all(choices(names)) else []

    table = table_in(source, kept=labels)
    if len(table) == 1 and all_named(table.head[0]):
        return iter(())
    top = next((row for row in table.head if row[1:]), [])
    is_data = any(cell in labels or number(cell) is not None for cell in top)
    table = below_header(table, all_named, any(map(all_named, table.head[:20])) or not is_data)
    table = without_total(table, labels)
    found, blank = choices(table.names), table.cells.shape[1]
    if len(rest := table.others(set().union(*found))) > found.count([]) and table.names:
        rest = sorted({*rest} & {*open_columns(table.names)})
    if len(rest) <= found.count([]) and all(fields.values()):
        spare = itertools.chain(rest, itertools.repeat(blank))
        found = [each or [next(spare)] for each in found]
    for field, each in zip(fields, found, strict=True):
        only_choice(table, f"the {field}", [[i] for i in each], f"call one {field!r}")
    columns: list[Any] = [table.texts(table.column(i)) for (i,) in found]
    if optional:  # A table without that column has None in each row.
        at = table.names.index(optional) if optional in table.names else None
        columns.append([None] * len(table) if at is None else table.texts(table.column(at)))
    return zip(table.lines.tolist(), *columns, strict=True)


def picked(table: Table, used: Iterable[int]) -> tuple[Array, Array]:
    """Return which rows belong to the table, by `where`, and which of these count.

    A row that a status, a flag or a 0 cancels still names its vertices or its course.
    """
    if not isinstance(where := table.option("where"), Mapping | None):
        raise TypeError(f"where must be a dict, such as {{'status': 'enrolled'}}: {where!r}")
    belongs, counts = np.ones((2, len(table)), bool)
    chosen = {named(table, name)[0]: wanted for name, wanted in (where or {}).items()}
    for column, wanted in chosen.items():
        counts &= (passes := _passing(table, column, wanted))
        belongs &= passes | may_cancel(table, column)
    for column in table.others([*used, *chosen]) if where != {} else ():
        if where is None and may_cancel(table, column):
            raise doubt_of_rows(table, column)
        if where and CANCELS.search("\n".join(table.values(table.column(column)[counts]))):
            raise doubt_of_rows(table, column)
    return belongs, counts


def _passing(table: Table, column: int, wanted: Any) -> Array:
    def plain(value: str) -> str | float:
        return value.casefold() if (found := number(value)) is None else found

    values = [*map(str, wanted if isinstance(wanted, list | tuple | set) else [wanted])]
    barred = {plain(value[2:].strip()) for value in values if value.startswith("!=")}
    allowed = {plain(value) for value in values if not value.startswith("!=")}

    def fits(cell: str) -> bool:
        return plain(cell) not in barred and (plain(cell) in allowed or not allowed)

    cells = table.column(column)
    if not (passes := np.where(cells > 0, table.where(cells, fits), fits(""))).any():
        raise table.refusal(f"where= picks no row: {_with_values(table, column)}")
    return passes


def may_cancel(table: Table, column: int) -> bool:
    """Whether a column is a status, a flag, or a count with a 0."""
    values = table.values(cells := table.column(column)) + [""] * (not cells.all())
    name = table.title(column) or "unnamed" * bool(table.names)  # As pandas calls its index.
    return cancels_rows(name, values, table.counts_up(column))


def _with_values(table: Table, column: int) -> str:
    values = table.values(table.column(column))
    listed = ", ".join([*map(excerpt, values[:8])] + ["..."] * (len(values) > 8))
    return f"column {table.shown([column])} has {listed}"


def doubt_of_rows(table: Table, column: int) -> FormatError:
    name, flag = table.shown([column]), table.title(column) or column + 1
    return table.refusal(
        f"{_with_values(table, column)}, so it may cancel some rows",
        f"to pick rows, say where={{{name}: VALUE}} (--where '{flag}=VALUE')",
        "VALUE may be a list, or '!=0' for all but 0",
        f"if every row counts, {say(where={})}",
    )
