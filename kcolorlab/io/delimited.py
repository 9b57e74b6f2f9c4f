"""Cutting text into cells, at commas, semicolons, tabs, bars, colons, arrows or spaces."""

import csv
import itertools
import re
from collections import Counter
from collections.abc import Iterator

import numpy as np

from kcolorlab.io.source import Source
from kcolorlab.jit.decorators import kernel
from kcolorlab.kernels.primitives.arrays import Array, ints, ix, longs, signed

SPACES = " "
ARROWS = ("<->", "-->", "->", "--", "=>", "→", " - ", " – ", " = ")
_SEPARATORS = "\t;|,"  # In order of trust: a comma may be a decimal mark, or part of a name.
_NAMES = {"tab": "\t", "\\t": "\t", "space": SPACES, "comma": ",", "semicolon": ";"}
_EXCEL_HINT = re.compile(r'"?sep=([^"])"?(?=\n)', re.IGNORECASE)
_COMMENT = re.compile(r'[ \t]*+(?:[#%]++(?!\S)|//|```|"?sep=."?$)', re.MULTILINE)
# Tabs mixed with spaces; a decimal comma in a weight; the attributes that networkx appends.
_SPACED = re.compile(r"[0-9]+(?:[ \t]+-?[0-9.]+)+(?:(?<=[0-9]),[0-9]+)?\s*|\S+ \S+ \{.*\}")
_NAME_AND_COLON = re.compile(r'\s*+(?:"[^"]*"|[^:,;|\t{"]+):(\s|$)')
_TIGHT_COLON = re.compile(r"[^\s:,;|]+:[^:]*")
_QUOTED = re.compile(r'^\s*"([^"]*)"\s*$')
_END = "\0"
(_NEWLINE, _QUOTE), _ODD = b'\n"', 0x1E3779B97F4A7C15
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


def _comment(separator: str) -> str:
    """In a table with a separator, '#1,#2' is a row, and '#note' is not."""
    one_cell = "" if separator == SPACES else f"(?!.*{re.escape(separator)})"
    return rf"(?:{_COMMENT.pattern}|[ \t]*+[#%]{one_cell})"


def rows_of(source: Source, separator: str) -> Iterator[tuple[int, list[str]]]:
    """Yield each row with the number of its first line. Comments are left out."""
    lines, is_comment = source.lines(), re.compile(_comment(separator)).match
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


def in_bulk(text: str, separator: str) -> tuple[Array, list[str], Array] | None:
    """Return each cell's place among the distinct ones, those, and the cells on each line.

    None if a cell has a line break or a stray quote.
    """
    if any(mark in text for mark in "#%/`="):
        text = re.sub(f"(?m)\n{_comment(separator)}.*", "\n", f"\n{text}")[1:]
    if separator == SPACES:
        text = re.sub("  +", " ", text.replace("\t", " ")).replace("\n ", "\n").lstrip(" ")
    data = np.frombuffer((text + "\n" * (text[-1:] != "\n")).encode(), np.uint8)
    lines, cuts = (int(np.count_nonzero(data == mark)) for mark in (_NEWLINE, ord(separator)))
    places, joined, size, room = ints(lines + cuts), np.empty_like(data), 0, 2**13
    while not size:
        slots, widths = longs(room := 4 * room, 2), ints(lines)
        size = _number_cells(data, ord(separator), slots, joined, places, widths)
    texts = joined[: size - 1].tobytes().decode().split("\0")
    if '"' in text:
        if any('"' in cell and not _QUOTED.match(cell) for cell in texts):
            return None
        texts = [_QUOTED.sub(r"\1", cell) for cell in texts]
    return places[: widths.sum()], texts, widths


@kernel
def _number_cells(
    data: Array, separator: int, slots: Array, texts: Array, places: Array, widths: Array
) -> int:
    """Write each cell's number to `places`, and each different cell, with a 0 byte, to `texts`.

    Return the bytes in `texts`, or 0 if half the slots fill up. A slot has a key, and a number
    beside its text's start. Up to seven bytes are their own key; more give a negative hash.
    """
    size = length = key = cell = line = found = is_quoted = 0
    for byte in data:
        is_quoted = (is_quoted ^ (byte == _QUOTE)) & (byte != _NEWLINE)
        if is_quoted or (byte != _NEWLINE and byte != separator):
            texts[ix(size + length)], length = byte, length + 1
            key = key << 8 | signed(byte) if length < 8 else (key + signed(byte)) * _ODD | -(2**63)
            continue
        texts[size + length], slot, same = 0, (key * _ODD >> 32) % 2**32 * len(slots) >> 32, 0
        while slots[slot, 1] and (slots[slot, 0] != key or (key < 0 and same <= length)):
            start = slots[slot, 1] % 2**32
            if slots[slot, 0] == key and texts[start + same] == texts[size + same]:
                same += 1
            else:
                slot, same = (slot + 1) & (len(slots) - 1), 0
        if not slots[slot, 1]:
            if 2 * (found := found + 1) > len(slots):
                return 0
            slots[slot, 0], slots[slot, 1], size = key, found << 32 | size, size + length + 1
        places[cell], widths[line] = (slots[slot, 1] >> 32) - 1, widths[line] + 1
        cell, line, length, key = cell + 1, line + (byte == _NEWLINE), 0, 0
    return size
