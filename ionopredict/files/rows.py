"""Splitting the rows of a table into cells."""

import csv
import re
from collections.abc import Iterator
from itertools import chain, islice
from typing import TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ionopredict import limits
from ionopredict.arrays import Indices
from ionopredict.errors import warn
from ionopredict.files.layout import (
    BLANKS,
    COMMENT,
    GAPS,
    RULE,
    Layout,
    clean,
    is_header,
    numbers_in,
    split_header,
    split_line,
    trimmed,
)
from ionopredict.files.source import Source

Texts: TypeAlias = NDArray[np.object_]

_CHUNK_ROWS = 10_000
_MOST_PADDING = 10_000_000
_ROWS_FOR_A_HABIT = 6
_DECIMALS = re.compile(r"[.,]\d*$")
_SUMMARIES = ("total", "sum", "mean", "average")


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
    padding = 0
    for number, cells in _records(source, layout):
        if len(cells) != width:
            cells = trimmed(cells, layout)
            if len(cells) != width:
                _check_short(source, layout, cells, number)
                short.append(number)
                padding += width - len(cells)
                limits.check_limit(padding, _MOST_PADDING, "absent cells", "Add them.", source.name)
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
    table = np.concatenate([*blocks, _block(flat, width)])
    if len(table) and table[-1, 0].lower().rstrip(":") in _SUMMARIES:
        warn(f"{source.name}, line {numbers.pop()}: the row {table[-1, 0]!r} is passed over.")
        table = table[:-1]
    if len(table):
        _check_title(source, layout, [cell for cell in table[0] if cell])
        _check_end(source, table[-_ROWS_FOR_A_HABIT:, -1], numbers[-1])
    return table, np.array(numbers, dtype=np.intp)


def _check_end(source: Source, last_cells: Texts, line: int) -> None:
    """Warn if the file stops, with no line end, in a number shorter than those above it."""
    if source.text[-1:].isspace() or len(last_cells) < _ROWS_FOR_A_HABIT:
        return
    *above, last = (len(m[0]) if (m := _DECIMALS.search(cell)) else 0 for cell in last_cells)
    if len(set(above)) == 1 and last < above[0]:
        warn(f"{source.name}, line {line}: the last number may be cut short.")


def _check_title(source: Source, layout: Layout, first_row: list[str]) -> None:
    """Warn of a line above the table that is more like its first row than like a title."""
    figures = numbers_in(first_row)
    for number, line in enumerate(source.lines[: layout.top], 1):
        cells = [cell for cell in split_line(line, layout.separator) if cell.strip()]
        found = 0 if COMMENT.match(line) else numbers_in(cells)
        words = sum(cell.strip().lower() != "nan" for cell in cells) - found
        if found >= max(2, figures / 2) and words <= len(first_row) - figures:
            warn(f"{source.name}, line {number}: it looks like data, but is taken for a title.")
            return


def _block(flat: list[str], width: int) -> Texts:
    # Equal cells share one string, which takes a fifth of the memory.
    codes, distinct = pd.factorize(np.array(flat, dtype=object))
    return np.array(list(map(clean, distinct)), dtype=object)[codes].reshape(-1, width)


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
            if plain in above or RULE.fullmatch(plain):
                continue
            if (
                first
                and plain.lstrip('"#% ').startswith(first)
                and _repeats(source, layout, number)
            ):
                continue
            if COMMENT.match(line):
                continue
        if not delimited:
            yield number, split_line(line, separator)
        elif '"' not in line:
            yield number, line.split(separator)
        else:
            yield number, _quoted(source, separator, number, line, numbered)


def _repeats(source: Source, layout: Layout, number: int) -> bool:
    """Tell whether a line repeats the header. Refuse one that brings other columns."""
    names = split_header(source.lines[number - 1], layout.separator)
    if not is_header(names) or 0 < numbers_in(names) < 12:
        return False
    if [name.lower() for name in names] == [name.lower() for name in layout.header]:
        return True
    if COMMENT.match(source.lines[number - 1]) and len(names) != len(layout.header):
        return False
    raise source.error("A second table begins, with other columns.", "Split the file.", number)


def _quoted(
    source: Source, separator: str, number: int, line: str, rest: Iterator[tuple[int, str]]
) -> list[str]:
    """Split a row that has quotes, taking further lines if a cell runs on."""
    following = (f"{text}\n" for _, text in rest)
    tight = re.sub(rf'(?<!")" +(?={re.escape(separator)}|$)', '"', line) if '" ' in line else line
    try:
        lines = chain([f"{tight}\n"], following)
        return next(csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True))
    except csv.Error:
        cure = 'Close it, and write a quote inside a cell as "".'
        raise source.error("A quote is not closed where its cell ends.", cure, number) from None
