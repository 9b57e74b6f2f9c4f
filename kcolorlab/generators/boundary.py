"""Where hidden colorings become hard to find (Culberson and Luo, section 10.1)."""

import math

from kcolorlab.core.checks import real, whole


def matula(n: int, p: float = 0.5) -> float:
    """Return I(n), Matula's estimate of the largest independent set of G(n, p).

    >>> round(matula(1000, 0.5), 2)
    15.18
    """
    n, p = whole("n", n, 2), real("p", p, 0, 1)
    if not 0 < p < 1:
        raise ValueError(f"p must lie strictly between 0 and 1, not {p}")
    log_b = -math.log1p(-p)
    depth = math.log(n) / log_b
    estimate = 2 * depth - 2 * math.log(depth) / log_b + 1 + 2 * math.log(math.e / 2) / log_b
    if not 1 <= estimate <= n:
        raise ValueError(f"Matula's estimate does not hold for n = {n} and p = {p}: raise n·p")
    return estimate


def k_for_ratio(n: int, p: float, r: float) -> int:
    """Return the k whose classes are r times I(n) in size. Graphs near r = 1 are hardest.

    >>> k_for_ratio(1000, 0.25, 1.5)
    22
    """
    if real("r", r) == 0:
        raise ValueError("r must be above 0")
    return min(max(math.floor(n / (r * matula(n, p))), 1), int(n))
