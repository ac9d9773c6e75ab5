"""Numbers and lists as a report's sentences give them."""

from collections.abc import Sequence

import numpy as np

from ionopredict.physics.quantities import quantity


def counted(count: int, noun: str) -> str:
    """Return ``1 station`` or ``2,000 stations``."""
    return f"{count:,} {noun}{'s' * (count != 1)}"


def joined(words: Sequence[str]) -> str:
    """Return ``a, b and c``."""
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def number(value: float, name: str) -> str:
    """Return a value of a quantity, with the digits that its size calls for; a dash for NaN."""
    if not np.isfinite(value):
        return "–"
    largest = quantity(name).plausible[1]
    return f"{value:{'.2f' if largest <= 100 else '.1f' if largest <= 1e5 else '.3g'}}"


def units(name: str, pattern: str = " {}") -> str:
    """Return a quantity's units set into ``pattern``, or nothing for a pure number."""
    return "" if quantity(name).units == "1" else pattern.format(quantity(name).units)
