"""The latest sounding of each station, as prop.kc2g.com serves them."""

import json
import math
import re
from collections import Counter
from dataclasses import dataclass
from typing import Any

import numpy as np

from ionopredict.kit import IonopredictError, Observations, Reader, Source, hookimpl

from ._text import MEND, NO_DATA, position, quoted, spelt_times
from ._ursi import characteristic, is_kept, soundings

_START = re.compile(r"^[ \t]*(\[)\s*\{\s*\"", re.MULTILINE)
_NOT_MEASURED = ("time", "station", "cs", "id", "source", "station_id")
_CODE_IN_NAME = re.compile(r"\b[A-Z]{2}[0-9A-Z]\d[0-9A-Z]$")


class Kc2g(Reader):
    """A JSON array of soundings, each with its time in UT and a ``station`` object."""

    name = "kc2g"
    description = "stations.json of prop.kc2g.com"

    def sniff(self, source: Source) -> bool:
        return bool(
            _START.search(source.head)
            and re.search(r'"station"\s*:\s*\{', source.head, re.IGNORECASE)
            and re.search(r'"(?:fof2|mufd)"\s*:', source.head, re.IGNORECASE)
        )

    def read(self, source: Source) -> Observations:
        entries = _entries(source)
        stations = [entry.station() for entry in entries]
        codes = _codes(stations)
        rows, timeless = [], 0
        for place, entry in enumerate(entries):
            values = entry.values()
            if entry.fields.get("time") is None:
                timeless += len(values)
                continue
            score = entry.number("cs")
            known = (codes[place], *stations[place][1:], score if score >= 0 else np.nan)
            rows += [(place, *pair, *known) for pair in values]
        if not rows:
            raise source.error("It holds no soundings.", NO_DATA, 1)
        places, quantity, value, code, name, lat, lon, confidence = zip(*rows, strict=True)
        times = [str(entries[place].fields["time"]) for place in places]
        return soundings(
            quantity,
            value,
            station=code,
            name=name,
            lat=lat,
            lon=lon,
            confidence=confidence,
            time=spelt_times(source, times, lambda row: entries[places[row]].line),
            dropped={"no valid time": timeless},
        )


@dataclass(frozen=True)
class _Entry:
    source: Source
    line: int
    place: int
    fields: dict[str, Any]

    def error(self, fault: str) -> IonopredictError:
        return self.source.error(f"Entry {self.place} {fault}.", "Correct or remove it.", self.line)

    def number(self, key: str) -> float:
        """Read a field that may be a number, a number in quotes, or null."""
        given = self.fields.get(key)
        if given in (None, ""):
            return np.nan
        try:
            return float(str(given))
        except ValueError:
            raise self.error(f"has {quoted(str(given))} for {key}, which is no number") from None

    def values(self) -> list[tuple[str, float]]:
        names = {key: characteristic(key) for key in self.fields if key not in _NOT_MEASURED}
        found = [
            (name, self.number(key))
            for key, name in sorted(names.items())
            if is_kept(name) or isinstance(self.fields[key], float)
        ]
        return [(name, value) for name, value in found if not math.isnan(value)]

    def station(self) -> tuple[str, str, float, float]:
        station = self.fields.get("station")
        if not isinstance(station, dict):
            raise self.error("has no station")
        code, name, lat, lon = (
            "" if station.get(key) is None else " ".join(str(station[key]).split())
            for key in ("code", "name", "latitude", "longitude")
        )
        if not (code or name):
            raise self.error("gives its station neither a code nor a name")
        return code.upper(), name, *position(self.source, lat, lon, self.line)


def _entries(source: Source) -> list[_Entry]:
    """Decode the array one entry at a time, so that each knows its line."""
    text = source.text
    decoder = json.JSONDecoder(
        object_hook=lambda fields: {key.lower(): value for key, value in fields.items()},
        parse_int=float,
    )
    opening = _START.search(text)
    if not opening:
        raise source.error("It is not a JSON array of soundings.", "Check the format.", 1)
    entries: list[_Entry] = []
    offset, counted, line = opening.end(1), 0, 1
    while True:
        gap = re.compile(r"\s*(?:,\s*)?(\])?").match(text, offset)
        assert gap is not None
        line += text.count("\n", counted, gap.end())
        counted = gap.end()
        if gap[1]:
            break
        try:
            fields, offset = decoder.raw_decode(text, gap.end())
        except json.JSONDecodeError as error:
            cause = f"The JSON is damaged or cut off at column {error.colno}."
            raise source.error(cause, MEND, min(error.lineno, len(source.lines))) from None
        except RecursionError:
            raise source.error("The JSON is nested too deeply.", MEND, line) from None
        entries.append(_Entry(source, line, len(entries) + 1, fields))
        if not isinstance(fields, dict):
            raise entries[-1].error("is not a sounding")
    if text[counted:].strip("` \t\n"):
        raise source.error("Something follows the end of the JSON array.", MEND, line)
    return entries


def _codes(stations: list[tuple[str, str, float, float]]) -> list[str]:
    """Give a station with no code the one in its name, or else the name of its town."""
    towns = {name: name.partition(",")[0] for _, name, _, _ in stations}
    coded = {name: found[0] for name in towns if (found := _CODE_IN_NAME.search(name))}
    uses = Counter(town for name, town in towns.items() if name not in coded)
    # Commas would split the code in --only and --exclude.
    plain = {
        name: town if uses[town] == 1 else name.replace(",", "") for name, town in towns.items()
    }
    return [code or coded.get(name) or plain[name] for code, name, _, _ in stations]


@hookimpl
def ionopredict_readers() -> list[Reader]:
    """Offer the reader."""
    return [Kc2g()]
