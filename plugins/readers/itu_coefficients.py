"""The ITU-R's ``COEFFmmW.txt``."""

import math
import re

from ionopredict.kit import Array, CoefficientSet, MapReader, Source, hookimpl

from ._fortran import CURE, read_numbers

_TITLE = re.compile(r"month\s*=\s*(\d{1,2})\s+ITU\s+Ionospheric", re.IGNORECASE)
_HEADING = re.compile(r"\s*([a-z]\w*)\s*\([\d,\s]+\)\s*", re.IGNORECASE)
# The last term of each longitude order, then the number of harmonics.
_FOF2_BASIS, _M3000_BASIS = "11 35 53 63 67 69 71 73 75 6", "6 22 34 40 44 46 48 48 48 4"


class ItuCoefficients(MapReader):
    """Named blocks of numbers, of which those of foF2 and M(3000)F2 are read."""

    name = "itu-coefficients"
    description = "the ITU-R's monthly coefficient files, COEFFmmW.txt"

    def sniff(self, source: Source) -> bool:
        return bool(_TITLE.search(source.head[:1000]))

    def read(self, source: Source) -> CoefficientSet:
        title = _TITLE.search(source.head)
        if not title or not 1 <= int(title[1]) <= 12:
            raise source.error("Its title gives no month from 1 to 12.", CURE, 1)
        headings = [
            (i, m[1]) for i, line in enumerate(source.lines) if (m := _HEADING.fullmatch(line))
        ]
        ends = [i for i, _ in headings[1:]] + [len(source.lines)]
        blocks = {
            name.lower(): (i + 1, end) for (i, name), end in zip(headings, ends, strict=False)
        }
        return CoefficientSet.from_tables(
            "ITU-R maps",
            int(title[1]),
            _table(source, blocks, "f2", _FOF2_BASIS, (2, 76, 13)),
            _table(source, blocks, "fm3", _M3000_BASIS, (2, 49, 9)),
        )


def _table(
    source: Source,
    blocks: dict[str, tuple[int, int]],
    stem: str,
    basis: str,
    shape: tuple[int, ...],
) -> Array:
    for name in (f"i{stem}", f"x{stem}"):
        if name not in blocks:
            raise source.error(f"It has no block {name}.", CURE, len(source.lines))
    start, stop = blocks[f"i{stem}"]
    if " ".join(source.lines[start:stop]).split() != basis.split():
        raise source.error(f"The block i{stem} is not CCIR's basis, {basis}.", CURE, start)
    start, stop = blocks[f"x{stem}"]
    numbers = read_numbers(source, start, stop)
    if numbers.size != math.prod(shape):
        cause = f"The block x{stem} holds {numbers.size:,} numbers, and not {math.prod(shape):,}."
        raise source.error(cause, CURE, start)
    return numbers.reshape(shape)


@hookimpl
def ionopredict_readers() -> list[MapReader]:
    """Offer the reader."""
    return [ItuCoefficients()]
