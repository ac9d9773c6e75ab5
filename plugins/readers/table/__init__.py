"""People's own tables of soundings, monthly medians or magnetometer values."""

import re

from ionopredict.kit import Observations, Reader, Source, hookimpl, read_tables, sniff_header

_DATED_NUMBERS = re.compile(r"\s*(?:\d\d?[./]){0,2}(?:18|19|20)\d\d(?:[-\d\s,;.:/+TZ]|nan)+", re.I)
_TIMED_ROW = re.compile(r"(?:[\w.]+[,;\t])*\d\d?:\d\d.*[,;\t ]\d|[\w. ]+[,;\t ]\d{4}-\d\d-\d\d.*\d")
_NUMBERS = re.compile(r'[-\d\s,;.:/"]+')
_MANY_CELLS = re.compile(r"(?:[^,;\t{\[<\0]{0,40}[,;\t]){300}|(?:[\w.-]{1,40} +){1000}")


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
        if source.sheets or sniff_header(source, any_names=True):
            return True
        # Near misses are claimed too, so that the message can say what they lack.
        rows = [line for line in source.head.split("\n", 20)[:20] if line.strip()]
        if source.options.columns and "\0" not in source.head:
            return bool(rows)
        rows = [row for row in rows if "\0" not in row]
        timed = sum(
            bool(_DATED_NUMBERS.fullmatch(r[:500]) or _TIMED_ROW.match(r[:500])) for r in rows
        )
        first = any(_DATED_NUMBERS.fullmatch(row[:500]) for row in rows[:2])
        named = any(re.search(r"\bfo[EF]\w?\b", row[:200]) for row in rows[:2])
        named = named and all(_NUMBERS.fullmatch(row[:500]) for row in rows[2:] or rows[-1:])
        return first or named or 2 * timed > len(rows) or any(map(_MANY_CELLS.match, rows))

    def read(self, source: Source) -> Observations:
        from .book import read_all

        return read_all(read_tables(source))


@hookimpl
def ionopredict_readers() -> list[Reader]:
    """Offer the reader."""
    return [OwnTable()]
