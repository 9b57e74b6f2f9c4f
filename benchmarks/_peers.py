"""What the benchmark scripts share."""

import os
import re
import shutil
import time
from collections.abc import Callable
from pathlib import Path

REPEATS = 3


def peer(variable: str, program: str = "") -> Path | None:
    """Return a peer's program, from an environment variable that names it or its folder."""
    path = Path(os.environ.get(variable, "")) / program
    if os.environ.get(variable) and shutil.which(path):
        return path.resolve()
    print(f"{variable} does not lead to {program or 'a program'}: that column is skipped.")
    return None


def number_after(label: str, lines: list[str]) -> float:
    """Return the last number that follows `label` in a peer's output."""
    return float(re.findall(rf"{label}\s*([0-9.]+)", "\n".join(lines))[-1])


def fastest(function: Callable[[], object], repeats: int = REPEATS) -> float:
    """Return the least wall time of some calls, after one that compiles."""
    function()
    times = []
    for _ in range(repeats):
        began = time.perf_counter()
        function()
        times.append(time.perf_counter() - began)
    return min(times)


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def header(*cells: str) -> None:
    print()
    row(*cells)
    row(*["---"] * len(cells))
