"""IAGA-2002, the exchange format of magnetic observatories."""

import re

import numpy as np

from ionopredict.kit import Array, Observations, Reader, Source, declination, hookimpl

from . import _magnetic as magnetic
from ._rows import Rows
from ._text import MEND, NO_DATA, check_last_number, lines_matching, position

_FORMAT = re.compile(r"^[^\w\n]*Format[\s;,]+IAGA.?2002", re.IGNORECASE | re.MULTILINE)
_HEADING = re.compile(r"DATE[^\w\n]+TIME[^\w\n]+DOY[^\w\n]+\w", re.IGNORECASE)
_FILL = 88_888  # not recorded; 99999 is missing
_NETWORK = "intermagnet"
_VARIATION_DEGREES = 1.0


class Iaga2002(Reader):
    """One station's XYZ, HDZ, HEZ or DIF, in any order, below a header of labels."""

    name = "iaga2002"
    description = "IAGA-2002 magnetometer files, as INTERMAGNET serves them"

    def sniff(self, source: Source) -> bool:
        return bool(_FORMAT.search(source.head)) or bool(
            _HEADING.search(source.head) and re.search(r"IAGA CODE", source.head, re.IGNORECASE)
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
    lat, lon = position(source, latitude, header["Geodetic Longitude"], line)

    values = magnetic.without_fill(rows.numbers(*range(3, 3 + len(names))), _FILL)
    elements = dict(zip((_element(name, code) for name in names), values, strict=True))
    if {"I", "F"} <= elements.keys():
        dip = np.radians(elements["I"] / 60)
        elements = {"H": elements["F"] * np.cos(dip), "Z": elements["F"] * np.sin(dip)} | elements
    pair = next((p for p in ("XY", "HD", "HE", "NE") if set(p) <= elements.keys()), None)
    if pair is None:
        raise source.error(
            f"The elements {', '.join(elements)[:40]} cannot be turned into X, Y and Z.",
            "Fetch the data as XYZ, HDZ or HEZ.",
            heading + 1,
        )
    first, second = (elements[letter] for letter in pair)
    x, y, notes = first, second, list[str]()
    if pair != "XY":
        igrf = magnetic.site_field(source, code, _NETWORK, lat, lon, time)
        baseline = _baseline(source, header)
        if pair == "HD":
            variometer = header["Data Type"][:1].upper() in ("V", "R")
            x, y, notes = _from_angle(first, second / 60, baseline, igrf, variometer, code)
        else:
            x, y, notes = _from_sensor_axes(first, second, baseline, igrf, code)
    return magnetic.vectors(
        (x, y, elements.get("Z", np.full(len(rows), np.nan))),
        code,
        time,
        lat,
        lon,
        name=header["Station Name"],
        network=_NETWORK,
        notes=notes,
        dropped=magnetic.lost_in_turning((first, second), (x, y)),
        simulated=any("SIMULATED" in line.upper() for line in header.lines.values()),
    )


def _element(column: str, code: str) -> str:
    """Take the station's code, or its first three letters, off the name of a column."""
    if len(column) == 1:
        return column
    return column.removeprefix(code) if column.startswith(code) and column != code else column[3:]


def _baseline(source: Source, header: _Header) -> float | None:
    """Return the declination of the sensor's north in degrees, from tenths of minutes."""
    line, text = header.find("DECBAS")
    if not line:
        return None
    found = re.match(r"[-+]?\d+(?:\.\d*)?(?![\w.])", text)
    if not found or abs(float(found[0])) > 216_000:
        raise source.error("The declination baseline DECBAS cannot be read.", MEND, line)
    return float(found[0]) / 600


def _from_sensor_axes(
    north: Array, east: Array, baseline: float | None, igrf: Array, code: str
) -> tuple[Array, Array, list[str]]:
    if baseline is not None:
        return *magnetic.turned(north, east, baseline), []
    note = magnetic.unplaced(code) if np.isnan(igrf[0]) else magnetic.IGRF_TAKEN
    return *magnetic.turned(north, east, declination(igrf)), [note]


def _from_angle(
    h: Array, angle: Array, baseline: float | None, igrf: Array, variometer: bool, code: str
) -> tuple[Array, Array, list[str]]:
    """Turn H and D, either of which may be a mere variation. The angle is in degrees."""
    usual_h, usual_angle = magnetic.typical(h), magnetic.typical(angle)
    strength = np.hypot(igrf[0], igrf[1])
    if abs(usual_h) < magnetic.LEAST_FULL_FIELD and not strength < 2 * magnetic.LEAST_FULL_FIELD:
        east = strength * np.radians(angle - (usual_angle if abs(usual_angle) > 2 else 0))
        x, y, notes = _from_sensor_axes(h, east, baseline, igrf, code)
        note = f"H of {code} is a variation, so IGRF's H was taken to turn D into nT."
        return x, y, [*notes, magnetic.unplaced(code) if np.isnan(strength) else note]

    def misfit(degrees: float) -> float:
        return abs((degrees - float(declination(igrf)) + 180) % 360 - 180)

    small, notes = abs(usual_angle) < _VARIATION_DEGREES, []
    if baseline is None and variometer and small and np.isnan(strength):
        baseline = 0
        notes = [
            f"D of {code} was taken as the whole declination, though it may be a variation. "
            "Give its position with --stations FILE to have that checked."
        ]
    elif baseline is None:
        relative = variometer and small and misfit(usual_angle) > magnetic.NEAR_IGRF
        baseline, notes = (float(declination(igrf)), [magnetic.IGRF_TAKEN]) if relative else (0, [])
    elif not small and misfit(usual_angle) < magnetic.NEAR_IGRF < misfit(usual_angle + baseline):
        baseline, notes = 0, [f"D of {code} is the whole declination, so DECBAS was not added."]
    return *magnetic.turned(h, np.zeros_like(h), angle + baseline), notes


@hookimpl
def ionopredict_readers() -> list[Reader]:
    """Offer the reader."""
    return [Iaga2002()]
