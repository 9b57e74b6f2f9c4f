"""The gate: a table is read only if just one of its possible readings explains all of it."""

import contextlib
import itertools
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from kcolorlab._checks import warn
from kcolorlab.io.cells import FORMULA_ERRORS, is_compound, is_decimal, kind_of, look_alikes
from kcolorlab.io.header import Misfit, Parts
from kcolorlab.io.tables import Splits
from kcolorlab.io.text import FormatError, excerpt, option
from kcolorlab.kernels.arrays import Array

_STRAY = re.compile(
    r"^[^(\[{]*+[)\]}]|[(\[{][^)\]}]*+$|^\{|[:,;]$|\t|^[-=>]+$|^[\d.]++([ ,;]++[\d.]++)+$"
)
_NAME_AND_MARK = re.compile(r"(.+?)(?::|=|->| - | \[)")
_SAMPLE = 5000


@dataclass
class Reading:
    """One meaning of a table: pairs of cells, by their numbers in the table, with 0 for none.

    A fault shows that the reading is wrong. A doubt is settled by one of the `options`.
    """

    what: str
    parts: Parts
    pairs: Array
    options: list[dict[str, Any]] = field(default_factory=list)
    labels: Sequence[Any] | None = None  # If given, the pairs hold places in it instead.
    is_miscut: bool = False  # Whether so many labels are odd that no option excuses the faults.
    faults: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def said(self, message: str, about: str | int | None = None) -> str:
        """Place a message at a label, at a row of the body, or else at the table's top."""
        body = self.parts.body
        if not isinstance(about, str):
            return body.at(self.parts.line if about is None else body.lines[about], message)
        if not (holds := body.cells.data == body.codes[about]).any():
            holds = body.where(body.cells.data, lambda cell: about in cell)
        row = np.searchsorted(body.cells.indptr, holds.argmax(), "right") - 1
        return body.at(body.lines[row], f"{excerpt(about)} {message}")

    def fault(self, message: str, about: str | int | None = None) -> None:
        self.faults.append(self.said(message, about))

    def doubt(self, message: str, about: str | int | None = None) -> None:
        self.doubts.append(self.said(message, about))

    def warn(self, message: str, about: str | int | None = None) -> None:
        self.warnings.append(self.said(message, about))

    def check_labels(self, codes: Array, nouns: str, *, named: bool) -> None:
        """Look for labels that show a wrong cut. A header that has `named` them excuses some."""
        body = self.parts.body
        names = body.texts(body.distinct(codes))
        for name in sorted(FORMULA_ERRORS.intersection(names)):
            raise FormatError(self.said("is a formula's error", name).replace(repr(name), name))
        words = list(itertools.filterfalse(str.isdecimal, names))
        odd = [name for name in words if not (name.isalnum() and name.isascii())]
        is_bare = body.separator == " " and '"' not in body.text
        cells = np.append(codes, body.cells.data) if odd and not self.parts.names else codes
        known = set(body.texts(body.distinct(cells)) if odd else ())
        stray = [n for n in odd if _STRAY.search(n) or (is_bare and re.search("[,;|]", n))]
        compound = [name for name in odd[:_SAMPLE] if is_compound(name, known)]
        decimals, count = [*filter(is_decimal, odd[:_SAMPLE] * (not named))], len(names[:_SAMPLE])
        for found, most, sign in (
            (stray, named * len(names) / 4, f"holds a separator or a bracket, as {nouns} do not"),
            (compound, len(odd[:_SAMPLE]) / 10, f"may be more than a name of one of the {nouns}"),
            (decimals, count / 4, f"is a decimal number, as {nouns} are not"),
        ):
            if len(found) > most:
                (self.warn if body.is_stated else self.fault)(sign, found[0])
        self.is_miscut |= len(stray + compound) >= count / 4 and not body.is_stated
        for name in itertools.filterfalse(str.isascii, odd):
            meant = name.encode("cp1252", "replace").decode(errors="replace")
            if meant != name and meant in known and "?" not in meant:
                self.fault(f"is {meant!r} in a second encoding; save the file in one", name)
        if alike := look_alikes(words):
            self.warn(f"and {excerpt(alike[1])} are read as two {nouns}", alike[0])

    def check_top(self, header: bool | None) -> None:
        """Look for data among the titles, and for a header among the data."""
        titles, names, _, body = self.parts
        used = [body.codes[row.filled[0]] in self.pairs for row in titles]
        is_data = [len(row.cells) > 1 and kind_of(row.cells[-1]) != "number" for row in titles]
        if any(map(min, used, is_data)) or (sum(used) > 2 and not all(used[1:])):
            self.fault("the rows above hold data too, so the file has several tables")
        keys = [key[1] for row in body.head if (key := _NAME_AND_MARK.match(row.filled[0]))]
        if len(keys) == len({*keys}) > max(1, 0.6 * len(body.head)):
            self.fault("each first cell holds a name, a mark and more")
        first = body.head[0].filled
        if names or header is not None or re.search(r"\d", "".join(first)):
            return
        ones, others = self.pairs[self.pairs.all(axis=1)].T
        counts = np.bincount(self.pairs.ravel())
        lonely = ~np.isin(ones, np.append(others, ones[counts[others] > 1]))
        is_once = (body.cells.data == body.codes[first[0]]).sum() == 1 and len(first) > 1
        if (
            is_once
            and lonely[:1].any()
            and 4 * (body.count(ones[lonely]) - 1) < body.count(ones) > 1
        ):
            self.doubt("nothing in the first row comes again, so it may be a header")
            self.options = [{"header": True}, {"header": False}]


def settle(
    splits: Splits,
    read: Callable[..., list[Reading]],
    options: dict[str, Any],
    *,
    certain: bool = False,
    size: Callable[[Reading], str] = str,
) -> Reading:
    """Return the one reading that passes, or refuse with the cause and the options that work.

    `read(table, **options)` lists the readings. If the user is `certain` of one, a fault is only
    a warning.
    """
    passed, first = _tried(splits, read, **options)
    if isinstance(first, Misfit):
        raise FormatError(str(first))
    if (certain and not (first.faults and first.is_miscut)) or (
        len(passed) == 1 and not first.doubts
    ):
        for message in first.faults[:1] + first.warnings:
            warn(message)
        return first
    causes = first.faults + [doubt for reading in passed for doubt in reading.doubts]
    seen = (first.parts.names or first.parts.body.head[0].cells)[:12]
    message = causes[0] if causes else first.said("the table can be read in several ways")
    message += f"; the columns start with {', '.join(map(excerpt, seen))}"
    for more in [more for reading in passed for more in reading.options][:6]:
        with contextlib.suppress(ValueError):
            if len(found := _tried(splits, read, **options | more)[0]) == 1 and not found[0].doubts:
                spelled = " and ".join(option(*item) for item in more.items())
                message += f"; for {found[0].what} ({size(found[0])}), say {spelled}"
    raise FormatError(message)


def _tried(
    splits: Splits, read: Callable[..., list[Reading]], separator: str | None = None, **options: Any
) -> tuple[list[Reading], Reading | Misfit]:
    """Return the faultless readings of the first cut that has any, and the likeliest reading."""
    failures: list[Reading | Misfit] = []
    for table in splits(separator):
        try:
            readings = read(table, **options)
        except Misfit as misfit:
            failures.append(misfit)
            continue
        if passed := [reading for reading in readings if not reading.faults]:
            return passed, passed[0]
        failures += readings
    return [], min(failures, key=lambda failure: isinstance(failure, Misfit))


def share(codes: Array, among: Array) -> float:
    """Return the share of the filled cells that also occur among the others."""
    return float(np.isin(codes[codes > 0], among).mean()) if codes.any() else 0.0


def paired(ones: Array, others: Array) -> Array:
    """Return one number for each pair."""
    return ones.astype(np.int64) << 32 | others


def count_pairs(ones: Array, others: Array) -> int:
    """Return the number of distinct pairs."""
    return int(np.count_nonzero(np.diff(np.sort(paired(ones, others)), prepend=-1)))
