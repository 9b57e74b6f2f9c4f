"""The roles of a table's columns. They come from the user, or from a header that leaves one choice.

Cells may cause a refusal, but never choose a role.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple, Self

import numpy as np

from kcolorlab.core.checks import one_of
from kcolorlab.io.cells import is_total, mark, number
from kcolorlab.io.source import FormatError, excerpt, say
from kcolorlab.io.tables import Row, Table
from kcolorlab.kernels.primitives.arrays import Array


def vocabulary(words: str) -> frozenset[str]:
    """Return the set of the words in a text."""
    return frozenset(words.split())


KEY = vocabulary("id no nr nbr num number code sid")
# What these measure may be 0 in a row that counts.
_MEASURES = vocabulary(
    "grade mark score point gpa credit hour room seat year date time timestamp term semester "
    "section distance length km mile cost price lat lon latitude longitude unnamed index age"
)
ORDINARY = _MEASURES | vocabulary(
    "weight count value rating capacity type label relation interaction note comment why reason "
    "level severity priority statu teacher instructor lecturer professor day duration"
)
_ENDED = r"drop(ped)?\b|withdr\w+|cancel\w*|deleted"
_STATUS = re.compile(
    rf"(?i)(is.?)?({_ENDED}|statu[st]|estado|situa\w+|(in)?active|valid|attending"
    r"|enrol+(ed|ment.state))"
)
_CANCELS = re.compile(
    r"(?im)^(drop(ped)?|withdr[ae]wn?|cancell?ed|deleted|removed|inactive|rejected|exempt(ed)?"
    r"|wait[ -]?list(ed)?|(un|de|not )(enrol+ed|registered))$"
)
_ZERO = re.compile(r"(?m)^-?0+([.,]0*)?([eE].00)?$")
_SHOWN = 30


def words_of(name: str) -> set[str]:
    """Return the words of a column's name, in lower case and without a plural's s."""
    gaps = r"(?<=[a-z])(?=[A-Z])|(?<=[a-zA-Z]{4})(?=(?i:id|name|code|no|number)$)|\d(st|nd|rd|th)"
    words = re.findall(r"[^\W\d_]{2,}", re.sub(gaps, " ", name).lower())
    return {re.sub("(?<=sse)s$|(?<!s)s$", "", word) for word in words}


def matching(names: Sequence[str], *patterns: str) -> list[list[int]]:
    """Return, as choices, the columns that the first pattern to fit any of them fits."""
    fits = ([[i] for i, n in enumerate(names) if re.fullmatch(p, n, re.I)] for p in patterns)
    return next(filter(None, fits), [])


class Columns(NamedTuple):
    """A table, cut into its titles, its header and its body."""

    titles: list[Row]
    names: list[str]  # Empty without a header.
    line: int  # Of the header, or else of the first row of data.
    body: Table

    def option(self, name: str) -> Any:
        return self.body.source.options.get(name)

    def without_total(self) -> Self:
        has_total = len(self.body) > 1 and is_total(self.body.row(len(self.body) - 1).filled[0])
        return self._replace(body=self.body[:-1]) if has_total else self

    def title(self, column: int) -> str:
        return "".join(self.names[column : column + 1])

    def name_of(self, column: int) -> str | int:
        """Return a column as a user would give it: by its name, or by its number from 1."""
        name = self.title(column)
        return name if name and self.names.count(name) == 1 else column + 1

    def shown(self, columns: Sequence[int]) -> str:
        names = [repr(self.name_of(column)) for column in columns[:_SHOWN]]
        return ", ".join(names + ["..."] * (len(columns) > _SHOWN))

    def named(self, name: Any) -> list[int]:
        """Return the columns of a name, of a number from 1, or of a range such as 2-5 or 2-."""
        name, path = str(name).strip(), self.body.source.path
        width = max(self.body.widths.max(), len(self.names))
        span = None if name in self.names else re.fullmatch(r"([0-9]{1,9})(-([0-9]{0,9}))?", name)
        if self.names and not span:
            name = name if name in self.names else one_of(path, "column", name, self.names)
            return [i for i, each in enumerate(self.names) if each == name]
        if not span or not 1 <= int(span[1]) <= min(int(span[3] or width), width):
            raise FormatError(f"{path} has the columns 1 to {width}, not {name!r}")
        last = int(span[3] or width) if span[2] else int(span[1])
        return list(range(int(span[1]) - 1, min(last, width)))

    def role(self, noun: str, choices: list[list[int]], advice: str, given: Any = ()) -> list[int]:
        """Return the columns that the user has `given`, or else the header's only choice."""
        if given:
            return [column for name in given for column in self.named(name)]
        if len(choices) == 1:
            return choices[0]
        if choices:
            cause = f"{noun} may be in {' or in '.join(map(self.shown, choices[:4]))}"
            raise self.refusal(cause, advice)
        raise self.refusal(f"no header says which columns hold {noun}", advice)

    def refusal(self, cause: str, *advice: str, line: int | None = None) -> FormatError:
        cells = self.names or self.body.head[0].cells
        listed = ", ".join([*map(excerpt, cells[:_SHOWN])] + ["..."] * (len(cells) > _SHOWN))
        seen = f"the columns {'are' if self.names else 'start with'} {listed}"
        message = "; ".join([cause, seen, *filter(None, advice)])
        return self.body.source.error(message, self.line if line is None else line)

    def others(self, used: Iterable[int]) -> list[int]:
        return sorted({*self.body.columns}.difference(used))

    def account(self, what: str, used: Iterable[int]) -> str:
        """Return the text of `read_as`."""
        where, ignored = self.option("where"), self.others(used)
        what += f", in the rows where {where}" if where else ""
        return f"{what}; ignored: {self.shown(ignored)}" if ignored else what

    def picked(self, used: Iterable[int]) -> tuple[Array, Array]:
        """Return which rows belong to the table, by `where`, and which of these count.

        A row that a status, a flag or a 0 cancels still names its vertices or its course.
        """
        body, where = self.body, self.option("where")
        if not isinstance(where, Mapping | None):
            raise TypeError(f"where must be a dict, such as {{'status': 'enrolled'}}: {where!r}")
        belongs, counts = np.ones((2, len(body)), bool)
        chosen = {self.named(name)[0]: wanted for name, wanted in (where or {}).items()}
        for column, wanted in chosen.items():
            passes = self._passing(column, wanted)
            counts &= passes
            belongs &= passes | self._may_cancel(column)
        for column in self.others([*used, *chosen]) if where != {} else ():
            if where is None and self._may_cancel(column):
                raise self._doubt_of_rows(column)
            if where and _CANCELS.search("\n".join(body.names(body.column(column)[counts]))):
                raise self._doubt_of_rows(column)
        return belongs, counts

    def check_statuses(self, columns: Iterable[int]) -> None:
        """Refuse a column of marks that has the name of a status."""
        for column in columns:
            if _STATUS.fullmatch(self.title(column)):
                raise self._doubt_of_rows(column)

    def _passing(self, column: int, wanted: Any) -> Array:
        def plain(value: str) -> str | float:
            return value.casefold() if (found := number(value)) is None else found

        values = [*map(str, wanted if isinstance(wanted, list | tuple | set) else [wanted])]
        barred = {plain(value[2:].strip()) for value in values if value.startswith("!=")}
        allowed = {plain(value) for value in values if not value.startswith("!=")}

        def fits(cell: str) -> bool:
            return plain(cell) not in barred and (plain(cell) in allowed or not allowed)

        cells = self.body.column(column)
        passes = np.where(cells > 0, self.body.where(cells, fits), fits(""))
        if not passes.any():
            cause = f"where= picks no row: column {self.shown([column])} has {self._values(column)}"
            raise self.refusal(cause)
        return passes

    def _may_cancel(self, column: int) -> bool:
        cells, words = self.body.column(column), words_of(self.title(column))
        values = self.body.names(cells) + [""] * (not cells.all())
        text = "\n".join(values)
        if _CANCELS.search(text) or ("grade" in words and "W" in values):
            return True
        is_index = self.names and not self.title(column)
        is_measure = words & (_MEASURES | KEY - {"no", "num", "number"}) or is_index
        if is_measure and not re.search(_ENDED, " ".join(words)):
            return False
        is_flag = len(values) < 5 and {*map(mark, values)} == {True, False}
        is_status = _STATUS.search(" ".join([self.title(column), *words]))
        is_status = is_status if len(values) > 1 or mark(values[0]) is False else None
        is_count = _ZERO.search(text) and not self.body.counts_up(column)
        return bool(is_flag or is_status or is_count)

    def _values(self, column: int) -> str:
        values = self.body.names(self.body.column(column))
        return ", ".join([*map(excerpt, values[:8])] + ["..."] * (len(values) > 8))

    def _doubt_of_rows(self, column: int) -> FormatError:
        name = self.name_of(column)
        return self.refusal(
            f"column {name!r}, with {self._values(column)}, may cancel some rows",
            f"to pick rows, say where={{{name!r}: VALUE}} (--where '{name}=VALUE')",
            "VALUE may be a list, or '!=0' for all but 0",
            f"if every row counts, {say(where={})}",
        )
