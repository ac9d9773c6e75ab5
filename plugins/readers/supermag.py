"""SuperMAG's downloads of station data, as CSV and as ASCII."""

import re
import unicodedata
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ionopredict.kit import (
    Array,
    Observations,
    Reader,
    Source,
    Times,
    declination,
    hookimpl,
    read_table,
    sniff_header,
)

from . import _magnetic as magnetic
from ._rows import Rows, labels
from ._text import MEND, NO_DATA, check_last_number, check_widths, in_ut

_FILL = 999_999
_LOCAL = (("dbn_nez", "dbe_nez", "dbz_nez"), ("N", "E", "Z"))
_GEOGRAPHIC = ("dbn_geo", "dbe_geo", "dbz_geo")
_INDICES = {"sme", "sml", "smu", "smr"}
_PARAMETERS = re.compile(r"^[^\w\n]*Parameters:\s*IAGA.*\|", re.IGNORECASE | re.MULTILINE)
_OPTIONS = re.compile(r"^[^\w\n]*Selected parameters:", re.IGNORECASE | re.MULTILINE)
_INDEX_HEADING = re.compile(r"^<year>.*<SM[ELUR]", re.IGNORECASE | re.MULTILINE)
_DATE = re.compile(r"date.{0,2}utc", re.IGNORECASE)
# The look-ahead changes no match, and more than halves the time of a search.
_FIELD_NAME = re.compile(r"(?=[di])\b(?:dbn[_ .]?(?:nez|geo)|IGRF_DECL)", re.IGNORECASE)
_TIME_LINE = re.compile(r"\s*\d{4}[\s;,]+\d")


@dataclass(frozen=True)
class _Columns:
    """A download's columns, with one entry for each station and time. Fields are (3, rows)."""

    station: "pd.Categorical[str]"
    time: Times
    field: Array
    declination: Array | float
    lat: Array | float = np.nan
    lon: Array | float = np.nan


class SuperMag(Reader):
    """Variations on local magnetic axes, which are turned by the file's own declination."""

    name = "supermag"
    description = "SuperMAG station data: CSV, and ASCII of revisions 2 and 5"

    def sniff(self, source: Source) -> bool:
        return _is_ascii(source) or _is_csv(source)

    def read(self, source: Source) -> Observations:
        if _INDEX_HEADING.search(source.head) or _names_indices(_names(source)):
            raise magnetic.index_file(source, "SuperMAG's SME, SML, SMU or SMR")
        columns = _ascii(source) if _is_ascii(source) else _csv(source)
        north, east, down = magnetic.without_fill(columns.field, _FILL)
        angle, notes = _declinations(source, columns)
        x, y = (north, east) if not angle.any() else magnetic.turned(north, east, angle)
        return magnetic.vectors(
            (x, y, down),
            columns.station,
            columns.time,
            columns.lat,
            columns.lon,
            network="supermag",
            notes=notes,
            dropped=magnetic.lost_in_turning((north, east), (x, y)),
        )


def _is_ascii(source: Source) -> bool:
    head = source.head
    return bool(_PARAMETERS.search(head)) or (
        "supermag" in head.lower() and bool(_OPTIONS.search(head) or _INDEX_HEADING.search(head))
    )


def _names(source: Source) -> set[str]:
    # A word is looked for first, as that costs far less than finding a header.
    return set(map(_key, sniff_header(in_ut(source)))) if _telling_word(source) else set()


def _telling_word(source: Source) -> re.Match[str] | None:
    return _DATE.search(source.head) or _FIELD_NAME.search(source.head)


def _key(name: str) -> str:
    """Return the letters of a column's name, without any unit in brackets."""
    return re.sub(r"[(\[].*|[^a-z]", "", name.lower())


def _is_csv(source: Source) -> bool:
    names = _names(source)
    has_field = any(names.issuperset(map(_key, triple)) for triple in (*_LOCAL, _GEOGRAPHIC))
    return has_field or _names_indices(names)


def _names_indices(names: set[str]) -> bool:
    return "iaga" not in names and bool(names & _INDICES)


def _csv(source: Source) -> _Columns:
    if word := _telling_word(source):
        check_widths(source, source.head.count("\n", 0, word.start()), len(source.lines))
    table = read_table(in_ut(source))
    if not len(table):
        raise source.error("It has a SuperMAG header but no rows.", NO_DATA, len(source.lines))
    if re.search(r"[^A-Za-z\"]$", source.text[-1:]):
        check_last_number(source, 1)

    def numbers(name: str) -> Array | float:
        column = table.find(name)
        return np.nan if column is None else table.numbers(column)

    triples = [t for t in (_GEOGRAPHIC, *_LOCAL) if None not in map(table.find, t)]
    if not triples:
        raise source.error("It has no columns N, E and Z, nor dbn, dbe and dbz.", MEND, 1)
    named = table.find("IAGA", "station")
    codes = pd.Categorical([""] * len(table) if named is None else table.text(named))
    spellings = [unicodedata.normalize("NFKC", code).upper() for code in codes.categories]
    placed = None not in (table.find("lat"), table.find("lon"))
    return _Columns(
        pd.Categorical(spellings).take(codes.codes),
        table.times(),
        np.array([numbers(name) for name in triples[0]]),
        0.0 if triples[0] is _GEOGRAPHIC else numbers("IGRF_DECL"),
        table.latitudes(blanks=True) if placed else np.nan,
        table.longitudes(blanks=True) if placed else np.nan,
    )


def _ascii(source: Source) -> _Columns:
    lines = source.lines
    heading = _PARAMETERS.search(source.head) or _OPTIONS.search(source.head)
    start = source.head.count("\n", 0, heading.end()) if heading else 0
    stamps = [i for i in range(start, len(lines)) if _TIME_LINE.match(lines[i])]
    if not stamps:
        raise source.error("It has a SuperMAG preamble but no data.", NO_DATA, len(lines))
    stamped = set(stamps)
    values = [i for i in range(stamps[0], len(lines)) if i not in stamped and lines[i].strip()]
    revised = heading is not None and heading.re is _PARAMETERS
    times = Rows(source, stamps, "n" * (8 if revised else 7))
    found = np.diff(np.searchsorted(values, [*stamps, len(lines)]))
    times.check(
        times.numbers(len(times.kinds) - 1)[0] == found,
        "The stations that follow are not as many as this line says.",
    )
    if not values:
        raise source.error("It lists no stations.", NO_DATA, len(lines))
    if revised:
        names = _listed_columns(lines[start])
    else:
        width = len(re.split(r"[\s;]+", lines[values[0]].strip()))
        names = _chosen_columns(" ".join(lines[start : stamps[0]]).lower().split(), width)
    rows = Rows(source, values, "w" + "n" * (len(names) - 1))
    if len(rows) != len(values):
        raise source.error("A comment stands in place of a station.", MEND, stamps[0] + 1)
    check_last_number(source, 1)

    def numbers(name: str) -> Array | float:
        return rows.numbers(names.index(name))[0] if name in names else np.nan

    geographic = "magfieldgeo" in names
    if not geographic and "magfieldnez" not in names:
        raise source.error("The parameters include no magnetic field.", MEND, start + 1)
    first = names.index("magfieldgeo" if geographic else "magfieldnez")
    lat, lon = numbers("geolat"), numbers("geolon")
    rows.check(
        np.atleast_1d(~((np.abs(lat) > 90) | (np.abs(lon) > 360))), "No such position exists."
    )
    return _Columns(
        labels(rows.words(0)),
        times.times(*times.numbers(*range(6))).repeat(found),
        rows.numbers(first, first + 1, first + 2),
        0.0 if geographic else numbers("magdeclination"),
        lat,
        lon,
    )


def _listed_columns(line: str) -> list[str]:
    """Name the fields of revision 5, in which each magnetic field takes three."""
    names = [_key(name) for name in line.partition(":")[2].split("|")]
    return [name for name in names for _ in range(3 if name.startswith("magfield") else 1) if name]


def _chosen_columns(options: list[str], width: int) -> list[str]:
    """Name the fields of revision 2, as far as the download's options tell them."""
    names = ["iaga", *["magfieldnez"] * 3]
    extras = {"-mlt": ["mlt", "mlat"], "-decl": ["magdeclination"], "-sza": ["sza"]}
    chosen = [name for option, added in extras.items() if option in options for name in added]
    unnamed = width - len(names)
    return names + (chosen if len(chosen) >= unnamed else [""] * unnamed)


def _declinations(source: Source, columns: _Columns) -> tuple[Array, list[str]]:
    """Return each row's declination, with IGRF's where the file has none, and notes on that."""
    given, lat, lon, _ = np.broadcast_arrays(
        columns.declination, columns.lat, columns.lon, columns.field[0]
    )
    angle, notes = magnetic.without_fill(given, 361), []
    lacking = np.isnan(angle)
    for code in columns.station[lacking].unique():
        at = np.flatnonzero(lacking & (columns.station == code))
        field = magnetic.site_field(
            source, code, "supermag", lat[at[0]], lon[at[0]], columns.time[at]
        )
        angle[at] = declination(field)
        notes.append(magnetic.unplaced(code) if np.isnan(field[0]) else magnetic.IGRF_TAKEN)
    return angle, list(dict.fromkeys(notes))


@hookimpl
def ionopredict_readers() -> list[Reader]:
    """Offer the reader."""
    return [SuperMag()]
