"""GIRO's IRTAM coefficient files."""

import re

import numpy as np

from ionopredict.kit import (
    FOF2_CUTOFFS,
    IonopredictError,
    Map,
    MapReader,
    NumericalMap,
    Period,
    Source,
    decimal_year,
    find_quantity,
    hookimpl,
)

from ._fortran import CURE, read_numbers

_TIME_TERMS, _PLACE_TERMS = 13, 76


class Irtam(MapReader):
    """One characteristic over the 24 hours up to a time of validity: foF2's basis and a trend."""

    name = "irtam"
    description = "GIRO's IRTAM coefficients of foF2, hmF2, B0 or B1"

    def sniff(self, source: Source) -> bool:
        head = source.head.upper()
        return "START_HEADER" in head and "IRTAM" in head

    def read(self, source: Source) -> Map:
        end, _ = _header(source, "END_HEADER", "")
        line, basis = _header(source, "Expansion Basis", r":\s*(\S+)")
        if basis.lower() != "jonesgallet_lintrend":
            raise source.error(f"The basis {basis} is not JonesGallet_LinTrend.", CURE, line)
        line, name = _header(source, "Ionospheric Characteristic", r":\s*(\w+?)(?:in)?\b")
        quantity = find_quantity(name)
        if quantity is None:
            raise source.error(f"The characteristic {name} is not known.", CURE, line)
        line, time = _header(source, "Time of Validity", r":?\s*(.+)")
        try:
            valid = Period.instant(time).end
        except IonopredictError as error:
            raise source.error(error.cause, CURE, line) from None

        numbers = read_numbers(source, end, len(source.lines))
        if numbers.size != (expected := (_TIME_TERMS + 1) * _PLACE_TERMS):
            cause = f"It holds {numbers.size:,} coefficients, and not {expected:,}."
            raise source.error(cause, CURE, len(source.lines))
        period = Period("day", valid - np.timedelta64(24, "h"), valid)
        series = NumericalMap(
            numbers[:-_PLACE_TERMS].reshape(_PLACE_TERMS, _TIME_TERMS).T,
            FOF2_CUTOFFS,
            trend=numbers[-_PLACE_TERMS:],
            trend_end=float(period.hours(valid)),
        )
        return Map(
            title="IRTAM map",
            method="irtam",
            period=period,
            models={quantity.name: series},
            field_year=float(decimal_year(valid)),
        )


def _header(source: Source, label: str, value: str) -> tuple[int, str]:
    """Return the number of the line with that label, and the pattern's group if it has one."""
    for number, line in enumerate(source.lines, 1):
        if found := re.search(label + value, line, re.IGNORECASE):
            return number, found[found.lastindex or 0]
    raise source.error(f"The header has no line {label!r}.", CURE, 1)


@hookimpl
def ionopredict_readers() -> list[MapReader]:
    """Offer the reader."""
    return [Irtam()]
