"""When and where each row of a table was measured."""

import re
from typing import Any

import numpy as np
import pandas as pd

from ionopredict.kit import Mask, Table, Times

from .._text import position
from .values import relabelled

_YES, _NO = ("yes", "y", "true", "1"), ("no", "n", "false", "0", "")
_STATEMENT = r"(?im)^[#%\s\"]*(?:{})\"?\s*[:=,;\t][\s,;\"]*({})[\s,;\"]*$"
_CODE = _STATEMENT.format(r"(?:station|ursi|iaga)(?:[ _-]?code)?", r"(?-i:[A-Z][A-Z0-9_]{2,4})")
_DEGREES = r"[-+−]?\d+(?:[.,]\d+)? ?°? ?[NSEW]?"
_LAT, _LON = (_STATEMENT.format(name, _DEGREES) for name in ("lat|latitude", "lon|long|longitude"))


def site_columns(table: Table) -> list[int]:
    """Return the columns that `row_columns` and `is_simulated` read."""
    roles = ("station", "name", "network", "lat", "lon", "simulated")
    return [*table.time_columns, *(c for c in map(table.find, roles) if c is not None)]


def row_columns(table: Table, several: bool) -> dict[str, Any]:
    """Return each row's station, position and time, as `Observations.from_columns` takes them.

    ``several`` says that the headings name several stations.
    """
    columns: dict[str, Any] = dict(zip(("time", "median"), _times(table), strict=True))
    if table.find("lat") is not None or table.find("lon") is not None:
        columns["lat"], columns["lon"] = table.latitudes(blanks=True), table.longitudes(blanks=True)
    elif not several:
        columns |= _stated_position(table)
    for role in ("station", "name", "network"):
        if (column := table.find(role)) is not None:
            columns[role] = table.labels(column)
    if "network" in columns:
        columns["network"] = relabelled(columns["network"], str.lower)
    if "station" not in columns:
        columns["station"] = _unnamed(table, columns)
    elif (blank := np.asarray(columns["station"] == "")).any() and not blank.all():
        # Only the first row of a merged cell has the code, so --station would be a guess.
        raise table.error("The station is blank.", "Fill it in on every row.", int(blank.argmax()))
    return columns


def _stated_position(table: Table) -> dict[str, Any]:
    """Return the position in lines above the header, if the table is of one station."""
    if (column := table.find("station", "name")) is not None and len(set(table.text(column))) > 1:
        return {}
    lats, lons = (_statements(table, pattern) for pattern in (_LAT, _LON))
    if len(lats) != 1 or len(lons) != 1:
        return {}
    ((lat, line),), (lon,) = lats.items(), lons
    north, east = position(table.source, lat, lon, line)
    return {"lat": np.full(len(table), north), "lon": np.full(len(table), east)}


def _statements(table: Table, pattern: str) -> dict[str, int]:
    """Return what lines above the header state, with the line of each."""
    matches = enumerate((re.match(pattern, line[:200]) for line in table.preamble), 1)
    return {found[1]: line for line, found in matches if found}


def _times(table: Table) -> tuple[Times, Mask]:
    """Return each row's time, and whether the row is a monthly median."""
    keys = [heading.key for heading in table.headings]
    monthly = np.zeros(len(table), dtype=bool)
    if {"time", "month", "hour"} <= set(keys):
        monthly = table.text(keys.index("time")) == ""
    if not monthly.any() or "day" in keys:
        return table.times(monthly=True), np.full(len(table), table.is_monthly)
    # The output of read may mix soundings, which have a time, with medians, which have a month.
    times = np.empty(len(table), "datetime64[s]")
    for rows, blank in ((monthly, ["time"]), (~monthly, ["month", "hour"])):
        columns = [column for column in table.time_columns if keys[column] not in blank]
        part = table.take(np.flatnonzero(rows), columns)
        if len(part) and part.is_monthly != (rows is monthly):
            raise part.error("The time is blank, or has no day.", "Correct it.", 0)
        times[rows] = part.times(monthly=True)
    return times, monthly


def _unnamed(table: Table, columns: dict[str, Any]) -> Any:
    """Return the stations of a table with no column of codes; blank if the user must name one."""
    stated = set(_statements(table, _CODE))
    names = columns.get("name")
    if names is not None and (len(names.categories) > 1 or not table.source.options.station):
        return names
    if "lat" in columns and not np.isnan(columns["lat"] + columns["lon"]).any():
        codes, places = pd.factorize(columns["lat"].round(2) + 1j * (columns["lon"] % 360).round(2))
        if len(places) > 1:
            labels = [f"{place.real:g}N {place.imag:g}E" for place in places]
            return relabelled(np.array(labels, dtype=object)[codes], str)
    return stated.pop() if len(stated) == 1 else ""


def is_simulated(table: Table) -> bool:
    """Tell whether a column, or a line above the header, marks the data as simulated."""
    if (column := table.find("simulated")) is None:
        return any(re.search(r"(?<!not )\bsimulated\b", line, re.I) for line in table.preamble)
    marks = relabelled(table.text(column), str.lower)
    for wrong in (mark for mark in marks.categories if mark not in _YES + _NO):
        row = int(np.argmax(marks == wrong))
        raise table.error(f"simulated is {wrong[:40]!r}.", "Write yes or no.", row)
    return any(mark in _YES for mark in marks.categories)
