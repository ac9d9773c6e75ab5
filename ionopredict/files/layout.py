"""Finding a table's header and separator, and splitting its rows into cells."""

import csv
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import chain, islice, pairwise
from typing import TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ionopredict import limits
from ionopredict.arrays import Indices
from ionopredict.errors import warn
from ionopredict.files.headers import TIME_ROLES, ZONE, heading, headings, key
from ionopredict.files.source import Source
from ionopredict.files.units import is_unit

Texts: TypeAlias = NDArray[np.object_]

BLANKS, GAPS = " ", "  "  # as separators: any white space, and two or more blanks
_SEPARATORS = ("\t", ";", ",", "|", BLANKS, GAPS)
_SEARCHED_LINES, _LONGEST_HEADER, _CHUNK_ROWS = 500, 20_000, 10_000
_COMMENT = re.compile(r"""\s*(?:"?#(?!N/A|#+[,;\t])|%|//)""")
_RULE = re.compile(r"[\s,;|+:\"=_*-]*")
_NUMERIC = re.compile(r"[-+−]?[.,]?\d|[A-Za-z]{3,9}\.?,? \d")
_WORD = re.compile(r'"((?:[^"]|"")*)"|(\S+)')
# Under blanks, these stay with the word before them: a unit, and a time after its date.
_HEADING = re.compile(r'"([^"]*)"|(\S+(?:\s+(?!\(DDD\))[(\[][^)\]]*[)\]])?)', re.I)
_DATE, _CLOCK = re.compile(r"\d+[-/.]\w+[-/.]\d+"), re.compile(r"\d\d?:\d\d.*")
_AFTER_CLOCK = re.compile(rf"[ap]m|[+-]\d\d:\d\d|{ZONE}", re.I)
_GUARD = re.compile(r"'(?='*(?:[-=+@#%\s]|//))")
_FREE_TEXT = ("operators", "comment", "comments", "note", "notes", "remarks")


@dataclass(frozen=True)
class Layout:
    """How a table is laid out. ``top`` and ``start`` index its header and the line after."""

    separator: str
    header: tuple[str, ...]
    top: int
    start: int
    units: tuple[str, ...] = ()


def find_layout(lines: Sequence[str], columns: Sequence[str] | None = None) -> Layout | None:
    """Find the header: the first line that names a time or a place, and that fits the next.

    Failing that, ``columns`` are the names of a table without one.
    """
    filled = ((index, line) for index, line in enumerate(lines) if not _RULE.fullmatch(line[:1000]))
    top = [pair for pair in islice(filled, _SEARCHED_LINES) if len(pair[1]) < _LONGEST_HEADER]
    separators: Sequence[str] = _SEPARATORS
    if top and (declared := re.fullmatch(r'"?sep=(.)"?[,;\t ]*', top[0][1], re.I)):
        separators, top = [declared[1]], top[1:]
    misfit = None
    for place, (index, line) in enumerate(top):
        below = [pair for pair in top[place + 1 : place + 100] if not _COMMENT.match(pair[1])][:6]
        for separator in separators:
            header = _split_header(line, separator)
            if not _is_header(header):
                continue
            layout, rows = _with_units(Layout(separator, header, index, index + 1), below)
            if _fits(layout, rows):
                return _lowest(layout, top[place + 1 :])
            prose = _COMMENT.match(line) or not _is_header(header[:2])
            if not prose and (not misfit or _roles(header) > _roles(misfit.header)):
                misfit = layout
        if columns and (layout_found := _headerless(columns, index, line, separators)):
            return misfit if misfit and len(misfit.header) == len(columns) else layout_found
    return misfit


def _lowest(layout: Layout, below: Sequence[tuple[int, str]]) -> Layout:
    """Prefer a later comment that is a header too: the first may be prose that happens to fit."""
    for index, line in below:
        if not _COMMENT.match(line):
            break
        header = _split_header(line, layout.separator)
        fuller = _is_header(header) and _roles(header) >= _roles(layout.header)
        if fuller and len(header) == len(layout.header):
            layout = replace(layout, header=header, top=index, start=max(index + 1, layout.start))
    return layout


def _split(line: str, separator: str) -> list[str]:
    if separator == GAPS:
        return re.split(r"\s{2,}|\t", line.strip())
    if separator == BLANKS:
        if '"' not in line:
            return line.split()
        return [quoted.replace('""', '"') or word for quoted, word in _WORD.findall(line)]
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    except (csv.Error, ValueError):
        return []


def _split_header(line: str, separator: str) -> tuple[str, ...]:
    line = line.lstrip(" ").removeprefix("//").lstrip("#% ")
    if separator == BLANKS:
        names: list[str] = []
        for quoted, word in _HEADING.findall(line):
            if names and is_unit(word) and len(word) > 1:
                names[-1] += f" {word}"
            else:
                names.append(quoted or word)
        return tuple(names)
    names = [_clean(name) for name in _split(line, separator)]
    while names and not names[-1]:
        names.pop()
    return tuple(names)


def _roles(header: Sequence[str]) -> int:
    return sum(bool(one.role) for one in headings(header))


def _is_header(names: Sequence[str]) -> bool:
    if not 2 <= len(names) <= limits.TABLE_COLUMNS or _NUMERIC.match(names[0]):
        return False
    roles = {one.role for one in headings(names)}
    # "Date, 2019-03-01" and "Latitude: 38.0" are statements above a table.
    if len(names) < 5 and any(map(_NUMERIC.match, names)):
        return False
    return bool(roles & {*TIME_ROLES, "lat", "lon"} - {"zone"})


def _with_units(layout: Layout, below: Sequence[tuple[int, str]]) -> tuple[Layout, list[list[str]]]:
    """Take a row of units into the layout, and return the first rows of data beside it."""
    rows = [_split(line, layout.separator) for _, line in below]
    units = [cell.strip("()[]{} ") for cell in rows[0]] if rows else []
    known = [is_unit(unit) or re.fullmatch(ZONE, unit, re.I) for unit in units]
    aligned = layout.separator not in (BLANKS, GAPS) or len(units) == len(layout.header)
    if any(known) and aligned and not any(re.search(r"\d\d\d|\d:\d", unit) for unit in units):
        numbers = [unit for unit in units if re.fullmatch(r"[-+]?[\d.,]+", unit)]
        if set(numbers) <= {"1", "0.01", "0.1"}:
            return replace(layout, start=below[0][0] + 1, units=tuple(units)), rows[1:]
    return layout, rows


def _fits(layout: Layout, rows: Sequence[list[str]]) -> bool:
    if not rows or not any(_NUMERIC.match(cell.strip()) for cell in rows[0]):
        return False
    if _is_header(rows[0]) and heading(rows[0][0]).role:
        return False
    return any(len(_trimmed(row, layout)) == len(layout.header) for row in rows)


def _headerless(
    columns: Sequence[str], index: int, line: str, separators: Sequence[str]
) -> Layout | None:
    if _COMMENT.match(line):
        return None
    for separator in separators:
        layout = Layout(separator, tuple(columns), index, index)
        cells = _trimmed(_split(line, separator), layout)
        if len(cells) == len(columns) and any(_NUMERIC.match(cell.strip()) for cell in cells):
            return layout
    return None


def _trimmed(cells: list[str], layout: Layout) -> list[str]:
    """Return a row that has too many cells, without those that can be explained."""
    width = len(layout.header)
    if len(cells) > width and layout.separator == BLANKS:
        joined = cells[:1]
        for before, cell in pairwise(cells):
            timed = _DATE.fullmatch(before) and _CLOCK.fullmatch(cell) and not _has_date(layout)
            zoned = ":" in before and _AFTER_CLOCK.fullmatch(cell)
            if timed or zoned:
                joined[-1] += f" {cell}"
            else:
                joined.append(cell)
        cells = joined
    if len(cells) > width:
        rest = [cell for cell in cells[width:] if cell.strip()]
        if not rest or _COMMENT.match(rest[0]):
            return cells[:width]
        if key(layout.header[-1]) in _FREE_TEXT and re.search(r"[^\W\d]", cells[width - 1]):
            return [*cells[: width - 1], layout.separator.join([cells[width - 1], *rest])]
    return cells


@cache
def _has_date(layout: Layout) -> bool:
    roles = [one.role for one in headings(layout.header)]
    return "date" in roles and ("time" in roles or "hour" in roles)


def _clean(cell: str) -> str:
    """Strip a cell, and undo the apostrophe that keeps it text in a spreadsheet."""
    cell = cell.strip()
    return cell[1:] if cell[:1] == "'" and _GUARD.match(cell) else cell


def split_rows(source: Source, layout: Layout) -> tuple[Texts, Indices]:
    """Return the cells, shape (row, column), and each row's line number.

    Blank rows, rules, comments, and repeats of the header and of the title are passed over.
    """
    width, lines = len(layout.header), source.lines
    most = (len(lines) - layout.start) * width
    limits.check_limit(most, limits.TABLE_CELLS, "cells", "Split the file.", source.name)
    if (zero := source.text.find("\0")) >= 0:
        line = source.text.count("\n", 0, zero) + 1
        raise source.error("It holds a zero byte, which no text has.", "Mend the file.", line)
    blocks, numbers, short = [np.empty((0, width), dtype=object)], [], []
    flat: list[str] = []
    for number, cells in _records(source, layout):
        if len(cells) != width:
            cells = _trimmed(cells, layout)
            if len(cells) != width:
                _check_short(source, layout, cells, number)
                short.append(number)
                cells += [""] * (width - len(cells))
        flat += cells
        numbers.append(number)
        if not len(numbers) % _CHUNK_ROWS:
            blocks.append(_block(flat, width))
            flat = []
    if short:
        warn(
            f"{source.name}, line {short[0]}: {len(short):,} of the rows have fewer cells than the "
            "header. Their last columns are taken to be blank."
        )
    return np.concatenate([*blocks, _block(flat, width)]), np.array(numbers, dtype=np.intp)


def _block(flat: list[str], width: int) -> Texts:
    # Equal cells share one string, which takes a fifth of the memory.
    codes, distinct = pd.factorize(np.array(flat, dtype=object))
    return np.array(list(map(_clean, distinct)), dtype=object)[codes].reshape(-1, width)


def _check_short(source: Source, layout: Layout, cells: list[str], line: int) -> None:
    """Refuse a row of the wrong length, unless it may merely lack its last, blank, cells."""
    count = f"The row has {len(cells)} cells, and the header names {len(layout.header)}."
    if (
        line == len(source.lines)
        and not source.text.endswith("\n")
        and len(cells) < len(layout.header)
    ):
        raise source.error(f"{count} The file may be cut short.", "Mend or remove the row.", line)
    if layout.separator in (BLANKS, GAPS):
        cure = "Write NaN for a missing value, and put quotes around text that has blanks."
        raise source.error(count, cure, line)
    if len(cells) > len(layout.header):
        cure = f"Put quotes around a cell that holds {layout.separator!r}, or mend the header."
        raise source.error(count, cure, line)


def _records(source: Source, layout: Layout) -> Iterator[tuple[int, list[str]]]:
    """Yield the line number and the cells of each row of data."""
    lines, separator = source.lines, layout.separator
    above = {line.strip().lower() for line in lines[: layout.start]}
    numbered = enumerate(islice(lines, layout.start, None), layout.start + 1)
    first = next((name for name in layout.header if name), "").lower()
    delimited = separator not in (BLANKS, GAPS)
    for number, line in numbered:
        # Nearly every row of data begins with a digit or a code, and so is soon known for one.
        if not line[:1].isdigit():
            plain = line.strip().lower()
            if plain in above or _RULE.fullmatch(plain):
                continue
            if (
                first
                and plain.lstrip('"#% ').startswith(first)
                and _repeats(source, layout, number)
            ):
                continue
            if _COMMENT.match(line):
                continue
        if not delimited:
            yield number, _split(line, separator)
        elif '"' not in line:
            yield number, line.split(separator)
        else:
            yield number, _quoted(source, separator, number, line, numbered)


def _repeats(source: Source, layout: Layout, number: int) -> bool:
    """Tell whether a line repeats the header. Refuse one that brings other columns."""
    names = _split_header(source.lines[number - 1], layout.separator)
    if not _is_header(names) or any(map(_NUMERIC.match, names)):
        return False
    if [name.lower() for name in names] == [name.lower() for name in layout.header]:
        return True
    if _COMMENT.match(source.lines[number - 1]) and len(names) != len(layout.header):
        return False
    raise source.error("A second table begins, with other columns.", "Split the file.", number)


def _quoted(
    source: Source, separator: str, number: int, line: str, rest: Iterator[tuple[int, str]]
) -> list[str]:
    """Split a row that has quotes, taking further lines if a cell runs on."""
    following = (f"{text}\n" for _, text in rest)
    tight = re.sub(rf'" +(?={re.escape(separator)}|$)', '"', line) if '" ' in line else line
    try:
        lines = chain([f"{tight}\n"], following)
        return next(csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True))
    except csv.Error:
        cure = 'Close it, and write a quote inside a cell as "".'
        raise source.error("A quote is not closed where its cell ends.", cure, number) from None
