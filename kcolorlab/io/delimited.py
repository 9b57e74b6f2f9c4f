"""Cutting text into cells, at commas, semicolons, tabs, bars, colons, arrows or spaces."""

import csv
import itertools
import re
from collections import Counter
from collections.abc import Iterator

import numpy as np

from kcolorlab.io.source import Source
from kcolorlab.kernels.primitives.arrays import Array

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
_ODD = np.uint64(0x9E3779B97F4A7C15)  # Multiplying by it is one to one, and spreads close keys.
_LONGEST_IN_BULK = 128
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

    None if a cell is long, or has a line break or a stray quote.
    """
    if any(mark in text for mark in "#%/`="):
        text = re.sub(f"(?m)\n{_comment(separator)}.*", "\n", f"\n{text}")[1:]
    if separator == SPACES:
        text = re.sub("  +", " ", text.replace("\t", " ")).replace("\n ", "\n").lstrip(" ")
    content = text.encode() + b"\n" * (text[-1:] != "\n") + bytes(8)
    data = np.frombuffer(content, np.uint8)
    is_gap = data == ord(separator)
    if '"' in text:
        is_gap &= ~np.logical_xor.accumulate(data == ord('"'))
    ends = np.flatnonzero(is_gap | (data == ord("\n"))).astype(np.uint32)
    widths = np.diff(np.flatnonzero(~is_gap[ends]), prepend=-1)
    starts = np.insert(ends[:-1] + 1, 0, 0)
    if (ends - starts).max() > _LONGEST_IN_BULK:
        return None
    places = _places(content, starts, ends)
    spans = np.empty((2, places.max() + 1), np.uint32)
    spans[0, places], spans[1, places] = starts, ends
    texts = [content[start:end].decode() for start, end in zip(*spans.tolist(), strict=True)]
    if '"' in text:
        if any('"' in cell and not _QUOTED.match(cell) for cell in texts):
            return None
        texts = [_QUOTED.sub(r"\1", cell) for cell in texts]
    return places, texts, widths


def _places(content: bytes, starts: Array, ends: Array) -> Array:
    """Tell the cells apart eight bytes at a time, since a string of each is slow to make."""
    import pandas

    words = np.ndarray(len(content) - 7, "<u8", content, strides=(1,))
    masks = np.array([2 ** (8 * size) - 1 for size in range(9)], np.uint64)
    places = np.zeros(len(starts), np.int64)
    for offset in range(0, (ends - starts).max(), 8):
        at = np.minimum(starts + offset, ends)
        keys = words[at] & masks[np.minimum(ends - at, 8)]
        if offset:
            keys = (places << 32 | pandas.factorize(keys * _ODD)[0]).view(np.uint64)
        places = pandas.factorize(keys * _ODD)[0]
    return places
