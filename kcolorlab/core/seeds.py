"""Seeds as users give them."""

import secrets

from kcolorlab.core.checks import whole


def seed_or_new(seed: int | None) -> int:
    """Return the seed given, or draw one that is short enough to copy by hand."""
    return secrets.randbelow(10**9) if seed is None else whole("seed", seed)
