"""Wording for messages."""


def counted(count: float, noun: str, plural: str | None = None) -> str:
    """Return a count with its noun, as in "1 color" or "1,200 colors"."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"
