"""What SAO and SAOXML share: one record for each ionogram, in files named for station and day."""

import re
from collections import Counter
from dataclasses import dataclass, field
from pathlib import PurePath
from typing import Any

import numpy as np

from ionopredict.kit import Observations, Source

from ._text import MEND, calendar_times
from ._ursi import is_kept, soundings, station_at

_FILE_NAME = re.compile(r"([A-Z0-9_]{5})_(\d{4})(\d{3})")
_YEARS = range(1930, 2101)
_COLUMNS = ("quantity", "value", "letters", "confidence", "station", "name", "lat", "lon", "time")


@dataclass
class Record:
    """One ionogram.

    Attributes
    ----------
    stamp
        Year, month, day, hour, minute and second in UT; None if they cannot be read.
    values
        For each characteristic its quantity, value, two letters and confidence.
    """

    line: int
    station: str
    name: str
    lat: float
    lon: float
    stamp: tuple[int, ...] | None
    values: list[tuple[str, float, str, float]]


@dataclass
class Records:
    """Collects a file's records, and mends from its name what they lack."""

    source: Source
    notes: list[str] = field(default_factory=list)
    dropped: Counter[str] = field(default_factory=Counter)
    _rows: list[tuple[Any, ...]] = field(default_factory=list)
    _timed: bool = False
    _timeless: int | None = None

    def add(self, record: Record) -> None:
        """Add a record, or count its values as dropped if it has no valid time."""
        named = _FILE_NAME.match(PurePath(self.source.name).name.upper())
        time = self._time(record.stamp, named) if record.stamp else None
        if time is None:
            self._timeless = self._timeless or record.line
            self.dropped["no valid time"] += sum(
                is_kept(quantity) and value > 0 for quantity, value, _, _ in record.values
            )
            return
        self._timed = True
        code = record.station or station_at(self.source, "", record.lat, record.lon)
        if not code and named:
            code = named[1]
            self.notes.append(f"The station code {code} was taken from the names of its files.")
        site = (code.upper(), record.name, record.lat, record.lon, time)
        self._rows += [(*value, *site) for value in record.values]

    def _time(self, stamp: tuple[int, ...], named: re.Match[str] | None) -> np.datetime64 | None:
        year, month, day, *clock = stamp
        if year == 0 and named:
            year = int(named[2])
            self.notes.append("Where a record's year is 0000, it was taken from the file's name.")
        time = calendar_times(year, month, day, *clock)
        if year not in _YEARS or np.isnat(time):
            return None
        # Around New Year a file may well be named for the year before or after.
        if named and abs(year - int(named[2])) > ((month, day) in ((1, 1), (12, 31))):
            self.notes.append(
                f"Files named {named[1]}_{named[2]} hold records dated {year}; "
                "the records' dates were kept. Check which is right."
            )
        return np.datetime64(time.item(), "s")

    def observations(self) -> Observations:
        """Return all that was added."""
        if not self._timed:
            raise self.source.error("The record has no valid date and time.", MEND, self._timeless)
        columns: dict[str, Any] = {
            name: [row[place] for row in self._rows] for place, name in enumerate(_COLUMNS)
        }
        return soundings(**columns, notes=dict.fromkeys(self.notes), dropped=self.dropped)
