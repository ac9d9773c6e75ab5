"""IRI's ``ccirNN.asc`` and ``ursiNN.asc``, and NeQuick's ``ccirNN.txt``."""

import re
from pathlib import Path

from ionopredict.kit import CoefficientSet, MapReader, Source, hookimpl

from ._fortran import CURE, is_numbers, read_numbers

FOF2_COUNT, M3000_COUNT = 2 * 76 * 13, 2 * 49 * 9
_TITLE_LINES = 3


class CcirCoefficients(MapReader):
    """The bare numbers of foF2 at two solar levels, then perhaps those of M(3000)F2."""

    name = "ccir-coefficients"
    description = "CCIR or URSI coefficients as IRI (.asc) and NeQuick (.txt) store them"

    def sniff(self, source: Source) -> bool:
        return _first_line(source) is not None

    def read(self, source: Source) -> CoefficientSet:
        numbers = read_numbers(source, _first_line(source) or 0, len(source.lines))
        if numbers.size not in (FOF2_COUNT, FOF2_COUNT + M3000_COUNT):
            raise source.error(
                f"It holds {numbers.size:,} numbers, where foF2 takes {FOF2_COUNT:,}, and foF2 "
                f"with M(3000)F2 takes {FOF2_COUNT + M3000_COUNT:,}.",
                CURE,
                len(source.lines),
            )
        name = Path(source.name).name
        # Only the name tells the month, as NN = month + 10.
        numbered = re.match(r"(?:ccir|ursi)(1[1-9]|2[0-2])(?!\d)", name, re.IGNORECASE)
        return CoefficientSet.from_tables(
            f"Coefficients of {name}",
            int(numbered[1]) - 10 if numbered else None,
            numbers[:FOF2_COUNT].reshape(2, 76, 13),
            numbers[FOF2_COUNT:].reshape(2, 49, 9) if numbers.size > FOF2_COUNT else None,
        )


def _first_line(source: Source) -> int | None:
    """Find where the numbers start, below at most a short title."""
    filled = [(i, line) for i, line in enumerate(source.head.split("\n", 30)[:30]) if line.strip()]
    for index, line in filled[:_TITLE_LINES]:
        if re.search(r"ITU\s+Ionospheric|START_HEADER|^\w+\(\d", line, re.IGNORECASE):
            return None
        if is_numbers(line) and len(line) > 40:
            return index
    return None


@hookimpl
def ionopredict_readers() -> list[MapReader]:
    """Offer the reader."""
    return [CcirCoefficients()]
