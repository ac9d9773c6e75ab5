"""CSV from NOAA's Space Physics Interactive Data Resource."""

import re

import numpy as np

from ionopredict.kit import IonopredictError, Observations, Reader, Source, hookimpl, read_table

from ._text import MEND, NO_DATA, ZONE_CURE, check_last_number, check_widths, in_ut, lines_matching
from ._ursi import characteristic, soundings, unit_factor

_BANNER = re.compile(r"#\s*Spidr\sdata\soutput", re.IGNORECASE)
_ELEMENT = re.compile(r"#\s*Element:", re.IGNORECASE)
_HEADING = re.compile(r"#?\s?yyyy.?MM.?dd.?HH.?mm(?:.?ss)?", re.IGNORECASE)
_IN_UT = re.compile(r"#\s*(?:GMT|UTC?)\stime", re.IGNORECASE)
_ROW = re.compile(r"\W*\d[-\d./ T]{8,}:\d\d")
_LABEL = re.compile(r"#([\w ]{1,30}):(.*)")


class Spidr(Reader):
    """For each station and element a ``#`` header, then rows of time, value and two letters."""

    name = "spidr"
    description = "SPIDR's CSV of ionosonde data"

    def sniff(self, source: Source) -> bool:
        head = source.head
        return bool(_BANNER.search(head) or (_ELEMENT.search(head) and _HEADING.search(head)))

    def read(self, source: Source) -> Observations:
        offset = 0 if _IN_UT.search(source.head) else source.options.utc_offset
        starts = lines_matching(source, _ELEMENT)
        if starts and offset is None:
            raise source.error(
                "The header does not say that its times are GMT.",
                ZONE_CURE,
                1,
            )
        if any(_ROW.match(line) for line in source.lines[: min(starts, default=0)]):
            raise source.error("The first rows have no line '#Element:' above them.", MEND, 1)
        spans = zip(starts, [*starts[1:], len(source.lines)], strict=False)
        parts = [part for span in spans if (part := _block(source, *span, offset or 0)) is not None]
        if not parts:
            raise source.error("It holds no ionosonde values.", NO_DATA, len(source.lines))
        return Observations.concat(parts)


def _block(source: Source, start: int, stop: int, offset: float) -> Observations | None:
    lines = dict(enumerate(source.lines[start:stop], start + 1))
    heading, *others = [n for n, line in lines.items() if _HEADING.search(line)] or [stop + 1]
    if others:
        raise source.error("These columns have no line '#Element:' above them.", MEND, others[0])
    header = {number: line for number, line in lines.items() if number < heading}
    if early := [number for number, line in header.items() if _ROW.match(line)]:
        raise source.error("No line of column names stands above this row.", MEND, early[0])
    filled = [n for n, line in lines.items() if line.strip(' \t,;"')[:1] not in "#"]
    numbers = [heading, *(number for number in filled if number > heading)]
    if len(numbers) == 1:
        return None
    check_widths(source, heading - 1, stop)
    rows = [_HEADING.sub("time", lines[heading]), *(lines[number] for number in numbers[1:])]
    try:
        table = read_table(in_ut(source, "\n".join([*rows, ""])))
        time, value = table.times(), table.numbers(column := table.require("value"))
        letters = [table.find("qualifier"), table.find("description", "descriptor")]
    except IonopredictError as error:
        raise source.error(error.cause, error.cure, numbers[(error.line or 1) - 1]) from None
    if column == len(table.header) - 1 and numbers[-1] == len(source.lines):
        check_last_number(source, 1)
    pairs = [[""] * len(table) if place is None else table.text(place) for place in letters]
    labels = {
        found[1].strip().lower(): found[2].strip(' \t,;"')
        for found in map(_LABEL.search, header.values())
        if found
    }
    fill = re.fullmatch(r"-?\d+(?:\.\d*)?", labels.get("missing value", "").replace(",", "."))
    value = np.where(value == (float(fill[0]) if fill else 9999), np.nan, value)
    code = labels.get("station code", "").upper()
    return soundings(
        [characteristic(labels.get("element", ""))] * len(table),
        value * unit_factor(labels.get("measure units", "")),
        [(first or " ")[0] + second[:1] for first, second in zip(*pairs, strict=True)],
        time=time - np.timedelta64(round(3600 * offset), "s"),
        station=code,
        name=labels.get("station name", "").removesuffix(f"({code})").strip(),
    )


@hookimpl
def ionopredict_readers() -> list[Reader]:
    """Offer the reader."""
    return [Spidr()]
