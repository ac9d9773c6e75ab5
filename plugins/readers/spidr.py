"""CSV from NOAA's Space Physics Interactive Data Resource."""

import re

import numpy as np

from ionopredict.files.tables import read_table
from ionopredict.kit import IonopredictError, Observations, Reader, Source, hookimpl

from ._text import MEND, NO_DATA, check_last_number, check_widths, in_ut, lines_matching
from ._ursi import characteristic, soundings, unit_factor

_BANNER = re.compile(r"#\s*Spidr\sdata\soutput", re.IGNORECASE)
_ELEMENT = re.compile(r"#\s*Element:", re.IGNORECASE)
_HEADING = re.compile(r"#\W*yyyy-MM-dd.{0,20}[,;\t]", re.IGNORECASE)
_IN_UT = re.compile(r"#\s*(?:GMT|UTC?)\stime", re.IGNORECASE)
_LABEL = re.compile(r"#\s*([\w ]+):(.*)")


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
                "Give the hours that the times are ahead of UT with --utc-offset HOURS.",
                1,
            )
        if any(
            line[:4].isdigit() and line.count(":")
            for line in source.lines[: min(starts, default=0)]
        ):
            raise source.error("The first rows have no line '#Element:' above them.", MEND, 1)
        spans = zip(starts, [*starts[1:], len(source.lines)], strict=False)
        parts = [part for span in spans if (part := _block(source, *span, offset or 0)) is not None]
        if not parts:
            raise source.error("It holds no ionosonde values.", NO_DATA, len(source.lines))
        return Observations.concat(parts)


def _block(source: Source, start: int, stop: int, offset: float) -> Observations | None:
    lines = dict(enumerate(source.lines[start:stop], start + 1))
    rows = {n: line for n, line in lines.items() if line.strip(' \t,;"')[:1] not in "#"}
    if not rows:
        return None
    numbers = list(rows)
    header = [line for number, line in lines.items() if number < numbers[0]]
    labels = {
        found[1].strip().lower(): found[2].strip(' \t,;"')
        for found in map(_LABEL.search, header)
        if found
    }
    headings = [number for number, line in lines.items() if _HEADING.search(line)]
    if not headings or headings[0] > numbers[0]:
        raise source.error("No line of column names stands above this row.", MEND, numbers[0])
    if len(headings) > 1:
        raise source.error("These columns have no line '#Element:' above them.", MEND, headings[1])
    separator = check_widths(source, headings[0] - 1, stop)
    width = lines[headings[0]].rstrip(" \t,;").count(separator) + 1
    if width < 3 and numbers[-1] == len(source.lines):
        check_last_number(source, 1)
    names = ["time", "value", "qualifier", "descriptor"][:width]
    try:
        table = read_table(in_ut(source, "\n".join([separator.join(names), *rows.values(), ""])))
        time, value = table.times(), table.numbers(1)
    except IonopredictError as error:
        row = min(max((error.line or 0) - 2, 0), len(numbers) - 1)
        raise source.error(error.cause, error.cure, numbers[row]) from None
    if len(table) != len(rows) or [name.lower() for name in table.header[:width]] != names:
        raise source.error("The rows cannot be read as times and values.", MEND, numbers[0])
    pairs = [table.text(i) if i < width else [""] * len(table) for i in (2, 3)]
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
