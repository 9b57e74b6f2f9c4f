"""The two ways in which a demand can fail."""

from kcolorlab import Undecided


class ImpossibleError(ValueError):
    """It is proved that no answer meets the demand. The message gives the cause."""


class UnsolvedError(Undecided, ValueError):
    """No answer was found within the limits, and no proof that there is none."""
