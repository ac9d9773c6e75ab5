"""The column format of the IMAGE magnetometer network."""

import re

import numpy as np
import pandas as pd

from ionopredict.kit import Observations, Reader, Source, hookimpl

from . import _magnetic as magnetic
from ._rows import Rows
from ._text import MEND, NO_DATA, check_last_number

_HEADING = re.compile(
    r"^[^\w\n]*YYYY\W+MM\W+DD\W+HH\W+MM\W+SS\W+\w{3}[^\w\n]+[XYZ]\b", re.IGNORECASE | re.MULTILINE
)
_INDEX = re.compile(r"^%.*(?:stations are used|\bIU and IL\b)", re.IGNORECASE | re.MULTILINE)
_FILL = 99_999


class Image(Reader):
    """Six fields of time, then X, Y and Z for each station. The catalogue gives the positions."""

    name = "image"
    description = "IMAGE magnetometer data in columns"

    def sniff(self, source: Source) -> bool:
        return bool(_HEADING.search(source.head) or _INDEX.search(source.head))

    def read(self, source: Source) -> Observations:
        if _INDEX.search(source.head):
            raise magnetic.index_file(source, "IMAGE's IL, IU and IE")
        lines = source.lines
        headings = [index for index, line in enumerate(lines) if _HEADING.match(line[:200])]
        if not headings:
            raise source.error("It has no heading YYYY MM DD HH MM SS.", MEND, 1)
        # Days are often joined into one file, each with its own order of stations.
        spans = zip(headings, [*headings[1:], len(lines)], strict=True)
        parts = [_part(source, *span) for span in spans]
        check_last_number(source, 1)
        return parts[0] if len(parts) == 1 else Observations.concat(parts)


def _part(source: Source, heading: int, stop: int) -> Observations:
    words = re.findall(r"\w+", source.lines[heading].upper())[6:]
    codes, components = words[::2], words[1::2]
    if len(codes) != len(components) or not set(components) <= set("XYZ"):
        cause = "The heading does not name each column by station and X, Y or Z."
        raise source.error(cause, MEND, heading + 1)
    filled = [index for index in range(heading + 1, stop) if source.lines[index].strip("- ;,\t")]
    rows = Rows(source, filled, "n" * (6 + len(codes)))
    if not len(rows):
        raise source.error("It has an IMAGE heading but no rows.", NO_DATA, heading + 1)
    columns = np.tile(np.arange(len(codes)), len(rows))
    return Observations.from_columns(
        station=pd.Categorical(codes).take(columns),
        quantity=pd.Categorical(components).take(columns),
        time=rows.times(*rows.numbers(*range(6))).repeat(len(codes)),
        value=magnetic.without_fill(rows.numbers(*range(6, 6 + len(codes))), _FILL).T.ravel(),
        network="image",
    )


@hookimpl
def ionopredict_readers() -> list[Reader]:
    """Offer the reader."""
    return [Image()]
