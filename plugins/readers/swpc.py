"""The lists of recent soundings that NOAA's Space Weather Prediction Center issued."""

import re
from typing import Any

import numpy as np

from ionopredict.kit import Array, Observations, Reader, Source, hookimpl

from ._rows import Rows
from ._text import MEND, NO_DATA, check_last_number, lines_matching, position
from ._ursi import ASSUMED_DISTANCE, HIGHEST_FACTOR, characteristic, soundings, station_at

_TITLE = re.compile(r"Real-Time\sIonosonde\sData", re.IGNORECASE)
_HEADING = re.compile(r"#[^\w\n]{0,20}YR\W+MO\W+DA\W+HHMM\b", re.IGNORECASE)
_SITE = re.compile(r"#\W*(.*?)[\s;,]+([NS])(\d\d)([EW])(\d{3})\b", re.IGNORECASE)
_EMPTY = re.compile(r"No data available", re.IGNORECASE)


class Swpc(Reader):
    """A header with the station's name and position, then a row for each sounding."""

    name = "swpc"
    description = "NOAA SWPC lists of real-time ionosonde data"

    def sniff(self, source: Source) -> bool:
        return bool(_TITLE.search(source.head) and _HEADING.search(source.head))

    def read(self, source: Source) -> Observations:
        headings = lines_matching(source, _HEADING)
        if not headings:
            raise source.error("It has no heading YR MO DA HHMM.", MEND, 1)
        # Lists are often joined into one file, each with its header.
        spans = zip([0, *headings], headings, [*headings[1:], len(source.lines)], strict=False)
        parts = [part for span in spans if (part := _list(source, *span)) is not None]
        if not parts:
            raise source.error("This NOAA list is empty: no data.", NO_DATA, len(source.lines))
        return parts[0] if len(parts) == 1 else Observations.concat(parts)


def _list(source: Source, start: int, heading: int, stop: int) -> Observations | None:
    lines = source.lines
    names = re.findall(r"[^\s;,#]+", lines[heading])[4:]
    filled = [
        i for i in range(heading + 1, stop) if lines[i][:1] != ":" and not _EMPTY.match(lines[i])
    ]
    rows = Rows(source, filled, "n" * (4 + len(names)))
    if not len(rows) or not names:
        return None
    if rows.line(len(rows) - 1) == len(lines):
        check_last_number(source, 1)
    year, month, day, clock = rows.numbers(0, 1, 2, 3)
    rows.check(np.isfinite(clock), "There is no such date or time.")
    time = rows.times(year, month, day, *np.divmod(clock, 100), 0)
    values = rows.numbers(*range(4, 4 + len(names)))
    columns = dict(zip(map(str.lower, names), np.where(values < 0, np.nan, values), strict=True))
    distance = columns.pop("d", np.full(len(rows), np.nan))
    notes = [ASSUMED_DISTANCE] if np.isnan(distance).any() else []
    quantities = {name: [characteristic(name)] * len(rows) for name in columns}
    if "muf(d)" in columns:
        quantities["muf(d)"] = _factor_or_muf(columns, distance, notes)
    return soundings(
        [name for column in quantities.values() for name in column],
        np.concatenate(list(columns.values())),
        time=np.tile(time, len(columns)),
        notes=notes,
        **_station(source, start, heading),
    )


def _factor_or_muf(columns: dict[str, Array], distance: Array, notes: list[str]) -> list[str]:
    """Name each value under MUF(D), where the lists put M(D)."""
    known = columns["muf(d)"][columns["muf(d)"] > 0]
    name = "MUF(D)" if known.size and np.median(known) > HIGHEST_FACTOR else "M(D)"
    if name == "M(D)":
        notes.append("In NOAA's lists the column headed MUF(D) holds M(D), and was read as that.")
    return [characteristic(name, km if km > 0 else 3000) for km in distance]


def _station(source: Source, start: int, heading: int) -> dict[str, Any]:
    for index in reversed(range(start, heading)):
        if found := _SITE.match(source.lines[index][:200]):
            lat, lon = position(source, found[3] + found[2], found[5] + found[4], index + 1)
            code = station_at(source, found[1], lat, lon)
            return {"station": code, "name": found[1], "lat": lat, "lon": lon}
    return {"station": ""}


@hookimpl
def ionopredict_readers() -> list[Reader]:
    """Offer the reader."""
    return [Swpc()]
