"""Cutting text into cells, at commas, semicolons, tabs, bars, colons, arrows or spaces."""

import contextlib
import csv
import functools
import io
import itertools
import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np

from kcolorlab.core.edge_tables import renumbered
from kcolorlab.io.source import Source
from kcolorlab.kernels.primitives.arrays import Array

SPACES = " "
ARROWS = ("<->", "-->", "->", "--", "=>", "→", " - ", " – ", " = ")
_SEPARATORS = "\t;|,"  # In order of trust: a comma may be a decimal mark, or part of a name.
_NAMES = {"tab": "\t", "\\t": "\t", "space": SPACES, "comma": ",", "semicolon": ";"}
_EXCEL_HINT = re.compile(r'"?sep=([^"])"?\n', re.IGNORECASE)
_COMMENT = re.compile(r"\s*(?:[#%]++(?:\s|$)|//|```)")
# Tabs mixed with spaces; a decimal comma in a weight; the attributes that networkx appends.
_SPACED = re.compile(r"[0-9]+(?:[ \t]+-?[0-9.]+)+(?:(?<=[0-9]),[0-9]+)?\s*|\S+ \S+ \{.*\}")
_NAME_AND_COLON = re.compile(r'\s*+(?:"[^"]*"|[^:,;|\t{"]+):(\s|$)')
_TIGHT_COLON = re.compile(r"[^\s:,;|]+:[^:]*")
_QUOTED = re.compile(r'^\s*"([^"]*)"\s*$')
_ODD = np.uint64(0x9E3779B97F4A7C15)  # Multiplying by it is one to one, and spreads close keys.
_NOT_PLAIN = ['"', *(c for c in map(chr, range(0x3001)) if c.isspace() and c not in " \t\n")]
_LEADING_ZERO = re.compile(rb"0(?<![0-9]0)[0-9]")
_AS_IT_IS: Any = {"header": None, "na_filter": False, "skip_blank_lines": False}
_END = "\0"
_SAMPLE_LINES = 200


def separator_of(source: Source) -> str:
    if (given := source.options.get("separator")) is not None:
        given = _NAMES.get(given, given)
        if not isinstance(given, str) or len(given) != 1 or given in '"\n\r':
            raise ValueError(f"separator must be one character, 'tab' or 'space', not {given!r}")
        return given
    if hint := _EXCEL_HINT.match(source.text):
        return hint[1]
    filled = (line for _, line in source.lines() if line.strip() and not _COMMENT.match(line))
    sample = [line[:10_000] for line in itertools.islice(filled, _SAMPLE_LINES)]
    if all(map(_SPACED.fullmatch, sample)) and not any("\t\t" in line for line in sample[:1]):
        return SPACES
    if 2 * sum(bool(_NAME_AND_COLON.match(line)) for line in sample) > len(sample):
        return ":"
    mark = max(_SEPARATORS, key=lambda mark: _evidence(sample, mark))
    having = sum(mark in line for line in sample)
    is_even = len({line.count(mark) for line in sample}) == 1 and having > 0
    for arrow in ARROWS:  # It follows the first name, where a name with a dash has it anywhere.
        first = re.compile(rf'(?:"[^"]*"|[^"{_SEPARATORS}])*?{re.escape(arrow)}').match
        is_in_names = (is_even and ">" not in arrow) or (having and arrow not in sample[0])
        if 2 * sum(map(bool, map(first, sample))) > len(sample) and not is_in_names:
            return arrow
    if all(map(_TIGHT_COLON.fullmatch, sample)) and not is_even:
        return ":"
    only_spaces = sum(mark not in line and len(line.split()) > 1 for line in sample)
    return mark if having > only_spaces or mark in sample[-1] else SPACES


def has_na_of_r(text: str) -> bool:
    """Whether a bare NA is a blank, as it is where R has put all names in quotes."""
    bare = {*re.findall(r"[^\W\d]{2,}", re.sub(r'"[^"]*("|$)', " ", text[:20_000]))}
    return text.startswith('"') and bare <= {"NA", "TRUE", "FALSE"} and '"NA"' not in text


def _evidence(sample: list[str], separator: str) -> int:
    """Count the lines that the separator splits, and again those that it splits alike."""
    counts = Counter(re.sub(r'"[^"]*"', "", line).strip().count(separator) for line in sample)
    del counts[0]
    return counts.total() + max(counts.values(), default=0)


def rows_of(source: Source, separator: str) -> Iterator[tuple[int, list[str]]]:
    """Yield each row with the number of its first line. Comments are left out."""
    lines = itertools.islice(source.lines(), bool(_EXCEL_HINT.match(source.text)), None)
    # In a table with a separator, '#1,#2' is a row, and '#note' is not.
    one_cell = "" if separator == SPACES else f"(?!.*{re.escape(separator)})"
    is_comment = re.compile(rf"{_COMMENT.pattern}|\s*[#%]{one_cell}").match
    for number, line in lines:
        if is_comment(line):
            continue
        if '"' not in line or separator in (":", *ARROWS):
            cells = line.split(None if separator == SPACES else separator)
            yield number, [_QUOTED.sub(r"\1", cell) for cell in cells] if '"' in line else cells
            continue
        line = line.replace("\t", " ").strip() if separator == SPACES else line
        # A quoted cell may run on over the next lines. One never closed swallows the end mark.
        rest = (more + "\n" for _, more in itertools.chain([(0, line)], lines, [(0, _END)]))
        try:
            cells = next(csv.reader(rest, delimiter=separator, skipinitialspace=True))
        except csv.Error:
            cells = [_END]
        if _END in cells[-1]:
            raise source.error("a quote is never closed; the file may be cut off", number)
        yield number, cells


def in_bulk(source: Source, separator: str, head: list[Any]) -> tuple[Array, list[str]] | None:
    """Number the cells with pandas, from the last row of `head` on, if they are as plain as it."""
    import pandas

    text, head = source.text.split("\n", head[-1][0] - 1)[-1], [cells for _, cells in head]
    width, longest = max(map(len, head)), max(len(c) for r in head[20:] or head for c in r or " ")
    is_odd = separator == SPACES and any(mark in text for mark in _NOT_PLAIN)
    has_comment = any(mark in text for mark in "#%/`") and re.search(r"(?m)^\s*+[#%/`]", text)
    is_ragged = 2 * sum(map(len, head)) <= width * len(head)
    if is_odd or has_comment or is_ragged or separator not in _SEPARATORS + SPACES:
        return None
    content = (separator.join("0" * width) + "\n" + text).encode()  # A full row sets the width.
    sep = r"\s+" if separator == SPACES else separator
    read = functools.partial(pandas.read_csv, sep=sep, skipinitialspace=True, **_AS_IT_IS)
    if not (content.translate(None, b"0123456789 \t\n,;|") or _LEADING_ZERO.search(content)):
        with contextlib.suppress(ValueError, OverflowError):  # A cell is blank, or is no number.
            if (numbers := read(io.BytesIO(content), dtype=int).to_numpy(int)[1:]).min() >= 0:
                places, labels = renumbered(numbers)
                return places, [*map(str, labels)]
    # Other cells stay bytes: a Python string of each is slow to make.
    for size in (size for size in (8, 16, 32, 64) if size > longest):
        try:
            frame = read(io.BytesIO(content), dtype=f"S{size}")
        except pandas.errors.ParserError:
            return None
        is_by_line = len(frame) == text.count("\n") + 1 + (text[-1] != "\n")
        cells = np.concatenate([np.asarray(frame.pop(i), f"S{size}")[1:] for i in range(width)])
        if is_by_line and not cells.view(np.uint8)[size - 1 :: size].any():  # None was cut short.
            first, *rest = cells.view(np.uint64).reshape(len(cells), -1).T
            codes = pandas.factorize(first * _ODD)[0]
            for words in filter(np.any, rest):  # The cells are told apart eight bytes at a time.
                codes = codes << 32 | pandas.factorize(words * _ODD)[0]
                codes = pandas.factorize(codes.view(np.uint64) * _ODD)[0]
            distinct = np.empty(codes.max() + 1, cells.dtype)
            distinct[codes] = cells
            return codes.reshape(width, -1).T, b"\n".join(distinct.tolist()).decode().split("\n")
    return None
