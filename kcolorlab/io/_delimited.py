"""Rows of text whose cells are set apart by commas, semicolons, tabs, bars or spaces."""

import csv
import itertools
import re
from collections import Counter
from collections.abc import Iterator

from kcolorlab.io.text import line_error, lines_of

SPACES = " "
_SEPARATORS = "\t;|,"  # In order of trust: a comma may be a decimal mark, or part of a name.
_NAMES = {"tab": "\t", "\\t": "\t", "space": SPACES, "comma": ",", "semicolon": ";"}
_EXCEL_HINT = re.compile(r'"?sep=(.)"?\n', re.IGNORECASE)
_COMMENT = re.compile(r"\s*(?:[#%]++(?:\s|$)|//|```)")
# Tabs mixed with spaces; a decimal comma in a weight; the attributes that networkx appends.
_SPACED = re.compile(r"[0-9]+(?:[ \t]+-?[0-9.]+)+(?:(?<=[0-9]),[0-9]+)?\s*|\S+ \S+ \{.*\}")
_END = "\0"
_SAMPLE_LINES = 200


def separator_of(text: str, given: str | None) -> str:
    if given is not None:
        given = _NAMES.get(given, given)
        if not isinstance(given, str) or len(given) != 1 or given in '"\n\r':
            raise ValueError(f"separator must be one character, 'tab' or 'space', not {given!r}")
        return given
    if (hint := _EXCEL_HINT.match(text)) and hint[1] != '"':
        return hint[1]
    filled = (line for line in lines_of(text) if line.strip() and not _COMMENT.match(line))
    sample = [line[:10_000] for line in itertools.islice(filled, _SAMPLE_LINES)]
    if all(map(_SPACED.fullmatch, sample)) and not any("\t\t" in line for line in sample[:1]):
        return SPACES
    best = max(_SEPARATORS, key=lambda separator: _evidence(sample, separator))
    with_best = sum(best in line for line in sample)
    with_spaces = sum(best not in line and len(line.split()) > 1 for line in sample)
    ends_with_it = bool(sample) and best in sample[-1]
    return best if with_best > with_spaces or ends_with_it else SPACES


def _evidence(sample: list[str], separator: str) -> int:
    """Count the lines that the separator splits, and again those that it splits alike."""
    counts = Counter(re.sub(r'"[^"]*"', "", line).strip().count(separator) for line in sample)
    del counts[0]
    return counts.total() + max(counts.values(), default=0)


def rows_of(text: str, separator: str, path: str) -> Iterator[tuple[int, list[str]]]:
    """Yield each row with the number of its first line. Comments are left out."""
    lines = lines_of(text)
    done = 0
    if _EXCEL_HINT.match(text):
        next(lines)
        done = 1
    for line in lines:
        done += 1
        if line.lstrip()[:1] in "#%/`" and _is_comment(line, separator):
            continue
        if '"' not in line:
            yield done, line.split(None if separator == SPACES else separator)
            continue
        if separator == SPACES:
            line = line.replace("\t", " ").strip()
        # A quoted cell may run on over the next lines. One never closed swallows the end mark.
        rest = (more + "\n" for more in itertools.chain([line], lines, [_END]))
        reader = csv.reader(rest, delimiter=separator, skipinitialspace=True)
        try:
            cells = next(reader)
        except csv.Error:
            cells = [_END]
        if _END in cells[-1]:
            raise line_error(path, done, "a quote is never closed; the file may be cut off")
        yield done, cells
        done += reader.line_num - 1


def _is_comment(line: str, separator: str) -> bool:
    """In a table with a separator, '#1,#2' is a row, and '# note' is not."""
    if line.lstrip().startswith(("#", "%")) and (separator == SPACES or separator not in line):
        return True
    return _COMMENT.match(line) is not None
