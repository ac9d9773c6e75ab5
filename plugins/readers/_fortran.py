"""Numbers as Fortran's E format writes them, which all the coefficient files use."""

import re

import numpy as np

from ionopredict.kit import Array, Source

# A minus sign may touch the number before it, so splitting on blanks would fail.
NUMBER = re.compile(r"[-+]?\d?\.\d+[EeDd][-+]\d\d")
CURE = "Fetch the coefficient file again, and do not edit it."


def is_numbers(line: str) -> bool:
    """Tell whether a line holds such numbers and nothing else."""
    return bool(line.strip()) and not NUMBER.sub("", line).strip()


def read_numbers(source: Source, start: int, stop: int) -> Array:
    """Read every number in ``source.lines[start:stop]``."""
    words = []
    for number, line in enumerate(source.lines[start:stop], start + 1):
        if stray := NUMBER.sub(" ", line).split():
            raise source.error(f"{stray[0][:30]!r} is not a coefficient.", CURE, number)
        words += NUMBER.findall(line.upper().replace("D", "E"))
    return np.array(words, dtype=np.float64)
