"""People's own tables of soundings, monthly medians or magnetometer values."""

import re

from ionopredict.kit import Observations, Reader, Source, hookimpl, read_table, sniff_header

from .assembly import observations

_DATED_NUMBERS = re.compile(r"\s*(?:\d\d?[./]){0,2}(?:18|19|20)\d\d(?:[-\d\s,;.:/+TZ]|nan)+", re.I)


class OwnTable(Reader):
    """A table with a header: CSV, TSV, blank-separated text or .xlsx.

    It is wide, with a column for each quantity, or long, with the columns quantity and value. Rows
    that give a month and an hour but no day are monthly medians. --columns names the columns of a
    table without a header, and --station the station of one that has no such column.
    """

    name = "table"
    description = "Your own table, long or wide, as text or .xlsx; also the output of read"
    fallback = True

    def sniff(self, source: Source) -> bool:
        if sniff_header(source):
            return True
        # Rows with no header are claimed too, so that the message can say what they lack.
        rows = [line for line in source.head.split("\n", 20)[:20] if line.strip()]
        if source.options.columns and "\0" not in source.head:
            return bool(rows)
        return any(_DATED_NUMBERS.fullmatch(row[:500]) for row in rows[:2])

    def read(self, source: Source) -> Observations:
        return observations(read_table(source))


@hookimpl
def ionopredict_readers() -> list[Reader]:
    """Offer the reader."""
    return [OwnTable()]
