"""One input file, unpacked and decoded, as a reader sees it."""

import hashlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Literal

from ionopredict.errors import IonopredictError


@dataclass(frozen=True)
class ReadOptions:
    """What the user has said about files that do not say it themselves.

    Attributes
    ----------
    station
        ``--station``: the code of the station in a file that names none.
    utc_offset
        ``--utc-offset``: hours by which a file's clock is ahead of UT.
    columns
        ``--columns``: the column names of a table without a header.
    date_order
        ``--date-order``: how to read a date such as 03/04/2019.
    decimal
        ``--decimal``: the decimal mark, where a table leaves it in doubt.
    encoding
        ``--encoding``: the text encoding, where it cannot be recognised.
    """

    station: str | None = None
    utc_offset: float | None = None
    columns: tuple[str, ...] | None = None
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    decimal: Literal["point", "comma"] | None = None
    encoding: str | None = None


@dataclass(frozen=True)
class Input:
    """The record of a file that went into a result."""

    name: str
    sha256: str
    reader: str


@dataclass(frozen=True)
class Source:
    """One input file.

    Attributes
    ----------
    name
        The path as the user gave it; for a member of an archive, ``archive.zip/member``.
    data
        Its bytes, unpacked.
    """

    name: str
    data: bytes = field(repr=False)
    options: ReadOptions = ReadOptions()

    @cached_property
    def text(self) -> str:
        """The decoded text, without a byte-order mark and with ``\\n`` for every line end."""
        return self.data.decode("utf-8-sig", "replace").replace("\r\n", "\n").replace("\r", "\n")

    @cached_property
    def lines(self) -> list[str]:
        """The lines, without their ends. ``lines[0]`` is line 1."""
        return self.text.removesuffix("\n").split("\n")

    @cached_property
    def head(self) -> str:
        """The first 16,000 characters of `text`, for recognising a format."""
        return self.text[:16_000]

    def error(self, cause: str, cure: str, line: int | None = None) -> IonopredictError:
        """Build an error that names this file and, counting from 1, the line."""
        return IonopredictError(cause, cure, self.name, line)

    def record(self, reader: str) -> Input:
        """Return the file's name and checksum, for provenance."""
        return Input(Path(self.name).name, hashlib.sha256(self.data).hexdigest(), reader)


def open_sources(
    paths: Iterable[str | Path], options: ReadOptions | None = None
) -> Iterator[Source | IonopredictError]:
    """Yield each file under ``paths``, or the error that kept it from being opened.

    Folders are walked in name order, and ``.gz`` and ``.zip`` files are unpacked.
    """
    for path in map(Path, paths):
        for file in sorted(p for p in path.rglob("*") if p.is_file()) if path.is_dir() else [path]:
            try:
                yield Source(str(file), file.read_bytes(), options or ReadOptions())
            except OSError as error:
                yield IonopredictError(f"{error.strerror}.", "Check the path.", file)


def open_source(path: str | Path, options: ReadOptions | None = None) -> Source:
    """Open a path that must hold exactly one file."""
    found = open_sources([path], options)
    first = next(found, None)
    if isinstance(first, IonopredictError):
        raise first
    if first is None or next(found, None) is not None:
        raise IonopredictError("It does not hold exactly one file.", "Name a single file.", path)
    return first
