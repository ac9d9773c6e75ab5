"""IAGA-2002, the exchange format of magnetic observatories."""

import re
from dataclasses import replace

import numpy as np

from ionopredict.kit import Array, Observations, Reader, Source, declination, hookimpl

from . import _magnetic as magnetic
from ._elements import Magnetometer, horizontal_pair
from ._rows import Rows
from ._text import MEND, NO_DATA, check_last_number, lines_matching, station_position

_FORMAT = re.compile(r"^[^\w\n]*Format[\s;,]+IAGA.?2002", re.IGNORECASE | re.MULTILINE)
_HEADING = re.compile(r"DATE[^\w\n]+TIME[^\w\n]+DOY[^\w\n]+\w", re.IGNORECASE)
# The USGS marks what is left without the quiet field with a suffix, as in BOUXdt.
_DISTURBANCE = re.compile(r"(?<=[XYZHDEF])_?(?:DT|DIST)$")
_ENOUGH_TO_VARY = 30  # values
_MOST_EASTWARD = 8  # halfway from 1 to 60, as ratios go


class Iaga2002(Reader):
    """One station's XYZ, HDZ, HEZ or DIF, in any order, below a header of labels."""

    name = "iaga2002"
    description = "IAGA-2002 magnetometer files, as INTERMAGNET serves them"

    def sniff(self, source: Source) -> bool:
        head, capitals = source.head, source.head.upper()
        return bool(
            ("IAGA" in capitals and _FORMAT.search(head))
            or ("IAGA CODE" in capitals and _HEADING.search(head))
        )

    def read(self, source: Source) -> Observations:
        headings = _headings(source)
        if not headings:
            raise source.error("It has no line DATE TIME DOY.", MEND, len(source.lines))
        # Days are often joined into one file, each with its header.
        starts = [0, *(_header_start(source, heading) for heading in headings[1:])]
        spans = zip(starts, headings, [*starts[1:], len(source.lines)], strict=True)
        parts = [_part(source, *span) for span in spans]
        check_last_number(source, 2)
        return parts[0] if len(parts) == 1 else Observations.concat(parts)


def _headings(source: Source) -> list[int]:
    lettered = lines_matching(source, re.compile("DOY|doy|Doy"))
    return [index for index in lettered if _HEADING.match(source.lines[index].lstrip(' \t"'))]


def _header_start(source: Source, heading: int) -> int:
    start = heading
    while start and not (
        source.lines[start - 1].lstrip()[:1].isdigit() or _HEADING.search(source.lines[start - 1])
    ):
        start -= 1
    return start


class _Header:
    def __init__(self, source: Source, start: int, stop: int) -> None:
        self.lines = dict(enumerate(source.lines[start:stop], start + 1))

    def find(self, label: str) -> tuple[int, str]:
        """Return the line and the value of a label; 0 and nothing if it is absent."""
        pattern = re.compile(rf"\W*{label.replace(' ', r'.')}\b([^|]*)", re.IGNORECASE)
        for number, line in self.lines.items():
            if found := pattern.match(line):
                return number, found[1].strip(' \t;,:"\xa0')
        return 0, ""

    def __getitem__(self, label: str) -> str:
        return self.find(label)[1]


def _part(source: Source, start: int, heading: int, stop: int) -> Observations:
    header = _Header(source, start, heading)
    names = re.findall(r"\w+", source.lines[heading].upper())[3:]
    rows = Rows(source, range(heading + 1, stop), "ttn" + "n" * len(names))
    if not len(rows):
        raise source.error("It has an IAGA-2002 header but no rows.", NO_DATA, heading + 1)
    time = rows.stamps(np.strings.add(np.strings.add(rows.words(0), b" "), rows.words(1)))
    code = header["IAGA Code"].upper() or names[0][:-1]
    line, latitude = header.find("Geodetic Latitude")
    notes: list[str] = []
    lat, lon = station_position(source, code, latitude, header["Geodetic Longitude"], line, notes)

    values = magnetic.without_markers(rows.numbers(*range(3, 3 + len(names))))
    elements = dict(zip((_element(name, code) for name in names), values, strict=True))
    if not (pair := horizontal_pair(elements)):
        raise source.error(
            f"The elements {', '.join(elements)[:40]} cannot be turned into X, Y and Z.",
            "Fetch the data as XYZ, HDZ or HEZ.",
            heading + 1,
        )
    site = Magnetometer(
        code,
        lat,
        lon,
        header["Station Name"],
        baseline=None if pair == "XY" else _baseline(source, header),
        variometer=header["Data Type"][:1].upper() in ("V", "R"),
    )
    if pair == "HD" and _in_degrees(elements, site, site.main_field(source, time)):
        notes.append(
            f"The angles of {code or 'the station'} are taken as degrees, in which they agree with "
            "IGRF, although IAGA-2002 prescribes minutes of arc."
        )
    else:
        elements |= {name: elements[name] / 60 for name in elements.keys() & {"D", "I"}}
    simulated = any("SIMULATED" in line.upper() for line in header.lines.values())
    return replace(site.observations(source, time, elements, notes), simulated=simulated)


def _element(column: str, code: str) -> str:
    """Take the station's code, or its first three letters, off the name of a column."""
    column = _DISTURBANCE.sub("", column)
    if len(column) == 1:
        return column
    return column.removeprefix(code) if column.startswith(code) and column != code else column[3:]


def _in_degrees(elements: dict[str, Array], site: Magnetometer, igrf: Array) -> bool:
    """Tell whether the angles are in degrees, as some institutes write them."""

    def fits_better(angle: float, modelled: float, baseline: float = 0) -> bool:
        degrees, minutes = magnetic.apart([angle, angle / 60 + baseline], modelled)
        return bool(degrees < magnetic.NEAR_IGRF and minutes > max(2 * degrees, 1))

    if "H" not in elements:
        dip = np.degrees(np.arctan2(igrf[2], np.hypot(igrf[0], igrf[1])))
        return fits_better(magnetic.typical(elements["I"]), dip)
    h, d = elements["H"], elements["D"]
    if not (
        magnetic.typical(h) > magnetic.LEAST_FULL_FIELD
        and fits_better(magnetic.typical(d), float(declination(igrf)), site.baseline or 0)
    ):
        return False
    # Minutes from a baseline may equal the declination by chance. Taken as degrees, they would
    # make the field vary sixty times as much eastward as it does.
    northward, eastward = _spread(h), magnetic.typical(h) * np.radians(_spread(d))
    if northward > 0 and np.isfinite(h).sum() >= _ENOUGH_TO_VARY:
        return bool(eastward < _MOST_EASTWARD * northward)
    return not site.variometer


def _spread(values: Array) -> float:
    return magnetic.typical(np.abs(values - magnetic.typical(values)))


def _baseline(source: Source, header: _Header) -> float | None:
    """Return the declination of the sensor's north in degrees, from tenths of minutes."""
    line, text = header.find("DECBAS")
    if not line:
        return None
    found = re.match(r"[-+]?\d+(?:\.\d*)?(?![\w.])", text)
    if not found or abs(float(found[0])) > 216_000:
        raise source.error("The declination baseline DECBAS cannot be read.", MEND, line)
    return float(found[0]) / 600


@hookimpl
def ionopredict_readers() -> list[Reader]:
    """Offer the reader."""
    return [Iaga2002()]
