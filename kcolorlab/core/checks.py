"""Checks on users' arguments, with messages that say what would be right."""

import contextlib
import difflib
import math
import numbers
import os
import sys
import warnings
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import psutil

_CGROUPS, _OWN_CGROUPS = Path("/sys/fs/cgroup"), Path("/proc/self/cgroup")


def whole(name: str, value: Any, low: float = 0, high: float = math.inf) -> int:
    """Return `value` as an int. A float such as 1e6 counts if it is whole."""
    _check_number(name, value, "whole", low, high)
    return int(value)


def real(name: str, value: Any, low: float = 0, high: float = math.inf) -> float:
    """Return `value` as a finite float."""
    _check_number(name, value, "finite", low, high)
    return float(value)


def _check_number(name: str, value: Any, kind: str, low: float, high: float) -> None:
    if isinstance(value, bool) or not issubclass(type(value), numbers.Real):
        raise TypeError(f"{name} must be a number {range_in_words(low, high)}, not {value!r}")
    try:
        is_of_kind = math.isfinite(value) and (kind != "whole" or value % 1 == 0)
    except OverflowError:
        raise ValueError(f"{name} is too large: it has over 300 digits") from None
    if not (is_of_kind and low <= value <= high):
        raise ValueError(f"{name} must be a {kind} number {range_in_words(low, high)}, not {value}")


def seed_or_new(seed: int | None) -> int:
    """Return the seed given, or draw one that is short enough to copy by hand."""
    return int.from_bytes(os.urandom(8)) % 10**9 if seed is None else whole("seed", seed)


def one_of(owner: str, kind: str, value: Any, choices: Iterable[str]) -> str:
    """Return the choice that `value` names, whatever its case and word separators."""
    by_spelling = {plain_name(choice): choice for choice in choices}
    spelling = plain_name(str(value))
    if spelling in by_spelling:
        return by_spelling[spelling]
    if close := difflib.get_close_matches(spelling, by_spelling, n=1):
        hint = f"did you mean {by_spelling[close[0]]!r}?"
    else:
        names = list(by_spelling.values())
        hint = "choose from " + ", ".join(names[:25]) + (", ..." if len(names) > 25 else "")
    raise ValueError(f"{owner} has no {kind} {value!r}; {hint}")


def warn(message: str) -> None:
    """Warn at the user's own line, however deep in the package the doubt arose."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("kcolorlab."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)


def require_memory(size: float, purpose: str) -> None:
    """Refuse work that cannot fit, before anything large is allocated."""
    if not fits_in_memory(size):
        raise MemoryError(
            f"{purpose} needs about {size / 1e9:,.1f} GB of memory, "
            f"and {free_memory() / 1e9:,.1f} GB are free"
        )


def fits_in_memory(size: float) -> bool:
    """Whether so many bytes are free. Up to 100 MB are taken to be."""
    return size <= 1e8 or size <= free_memory()


def free_memory() -> float:
    """Return what the machine has free, or less in a container, a job or under `ulimit -v`."""
    process, free = psutil.Process(), [psutil.virtual_memory().available]
    used = process.memory_info()
    if hasattr(psutil, "RLIMIT_AS") and (limit := process.rlimit(psutil.RLIMIT_AS)[0]) > 0:
        free.append(limit - used.vms)
    for file in _cgroup_limits():
        with contextlib.suppress(OSError, ValueError):  # No limit is set here, or it is "max".
            free.append(int(file.read_text()) - used.rss)
    return max(min(free), 0)


def _cgroup_limits() -> Iterator[Path]:
    """Yield the files that may limit memory. SLURM and systemd set theirs on an outer group."""
    for line in _OWN_CGROUPS.read_text().splitlines() if _OWN_CGROUPS.exists() else ():
        _, controllers, group = line.split(":", 2)
        if not controllers or "memory" in controllers.split(","):
            file = "memory.limit_in_bytes" if controllers else "memory.max"  # Version 1, or 2.
            inner = Path(group.lstrip("/"))
            yield from (_CGROUPS / controllers / each / file for each in (inner, *inner.parents))


def plain_name(name: str) -> str:
    """Return a name in lower case, with hyphens between its words."""
    return name.strip().lower().replace("_", "-").replace(" ", "-")


def range_in_words(low: float, high: float) -> str:
    """Return a range for a message, as in "from 1 to 9" or "of at least 1"."""
    if low == -math.inf and high == math.inf:
        return "of any sign"
    return f"of at least {low:,}" if high == math.inf else f"from {low:,} to {high:,}"
