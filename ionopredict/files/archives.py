"""Unpacking gzip, zip and tar files in memory, within the limits."""

import gzip
import io
import re
import struct
import tarfile
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import IO, TypeAlias

from ionopredict import limits
from ionopredict.errors import IonopredictError

Member: TypeAlias = tuple[str, Callable[[], bytes]]

_CHUNK = 1 << 20
_UNPACK_IT = "Unpack it yourself, and give the files that you need."
_LITTER = re.compile(r"\.(?!\.?$).*|~\$.*|.*~|__MACOSX|Thumbs\.db|desktop\.ini|Icon\r", re.I)
_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_OTHER_PACKINGS = {
    b"BZh91AY": "bzip2",
    b"\xfd7zXZ\x00": "xz",
    b"7z\xbc\xaf\x27\x1c": "7-Zip",
    b"Rar!\x1a\x07": "RAR",
    b"\x1f\x9d\x90": "compress",
    b"\x28\xb5\x2f\xfd": "Zstandard",
}
# What the standard library raises for a damaged archive; RuntimeError for one with a password.
_DAMAGE = (
    EOFError,
    OSError,
    OverflowError,
    RuntimeError,
    ValueError,
    struct.error,
    tarfile.TarError,
    zipfile.BadZipFile,
    zlib.error,
)


def is_litter(name: str) -> bool:
    """Tell whether any part of a path is hidden, or left by an editor or operating system."""
    return any(_LITTER.fullmatch(part) for part in name.split("/"))


def is_workbook(data: bytes) -> bool:
    """Tell whether the bytes are an ``.xlsx`` workbook, which is a zip file too."""
    # The name follows the 46 fixed bytes of its entry in the directory, which ends the file.
    entry = rb"PK\x01\x02.{42}xl/workbook\.xml"
    if not data.startswith(_ZIP) or len(data) < 22:
        return False
    end = data.rfind(_ZIP[1])
    directory = int.from_bytes(data[end + 16 : end + 20], "little")
    return re.compile(entry, re.DOTALL).search(data, directory) is not None


def read_stream(stream: IO[bytes] | gzip.GzipFile, check: Callable[[int], None]) -> bytes:
    """Read to the end, calling ``check`` with the size so far. Memory stays small till then."""
    with tempfile.SpooledTemporaryFile(limits.SMALL_BYTES) as spool:
        while chunk := stream.read(_CHUNK):
            check(spool.tell() + len(chunk))
            spool.write(chunk)
        spool.seek(0)
        return spool.read()


@dataclass
class Allowance:
    """What may still come out of a file of ``packed`` bytes, over all its levels of packing."""

    name: str
    packed: int
    unpacked: int = 0
    members: int = 0

    def check(self, size: int) -> None:
        """Refuse ``size`` more bytes if they are too many."""
        total = self.unpacked + size
        limits.check_limit(total, limits.UNPACKED_BYTES, "unpacked bytes", _UNPACK_IT, self.name)
        if total > max(limits.SMALL_BYTES, limits.PACKING_RATIO * self.packed):
            cause = f"It unpacks to more than the limit of {limits.PACKING_RATIO} times its size."
            raise IonopredictError(cause, _UNPACK_IT, self.name)

    def spend(self, size: int = 0, members: int = 0) -> None:
        """Count bytes and members, or refuse them."""
        self.check(size)
        self.unpacked += size
        self.members += members
        limits.check_limit(self.members, limits.ARCHIVE_MEMBERS, "members", _UNPACK_IT, self.name)


def unpack(name: str, data: bytes) -> Iterator[tuple[str, bytes] | IonopredictError]:
    """Yield the name and bytes of each file within, or of the file itself if it is not packed.

    A damaged member gives its error in its place. Passing a limit raises, and ends the file.
    """
    return _unpack(name, lambda: data, Allowance(name, len(data)), 0)


def open_zip(data: bytes, allowance: Allowance) -> zipfile.ZipFile:
    """Open a zip file whose members are within the allowance."""
    allowance.spend(members=data.count(b"PK\x01\x02"))
    archive = zipfile.ZipFile(io.BytesIO(data))
    allowance.spend(sum(member.file_size for member in archive.infolist()))
    # The other methods are unpacked with no bound on the size.
    if {m.compress_type for m in archive.infolist()} - {zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED}:
        raise IonopredictError("Its zip method is not deflate.", _UNPACK_IT, allowance.name)
    return archive


class _DamageError(IonopredictError):
    """A fault of one member, after which the others can still be read."""


@contextmanager
def _naming_damage(name: str) -> Iterator[None]:
    try:
        yield
    except IonopredictError:
        raise
    except _DAMAGE as error:
        raise _DamageError(
            f"It cannot be unpacked, and may be damaged or cut short ({error}).",
            "Fetch it again, or unpack it yourself.",
            name,
        ) from None


def _unpack(
    name: str, load: Callable[[], bytes], allowance: Allowance, depth: int
) -> Iterator[tuple[str, bytes] | IonopredictError]:
    limits.check_limit(depth, limits.ARCHIVE_DEPTH, "levels of packing", _UNPACK_IT, name)
    try:
        with _naming_damage(name):
            data = load()
            members = _members(name, data, allowance)
    except _DamageError as error:
        yield error
        return
    if members is None:
        yield name, data
    for member, read in members or ():
        yield from _unpack(member, read, allowance, depth + 1)


def _members(name: str, data: bytes, allowance: Allowance) -> list[Member] | None:
    """Return the files within, each with the means to read it; None if the file is not packed."""
    if data.startswith(b"\x1f\x8b"):
        return [(name, partial(_gunzip, data, allowance))]
    if data.startswith(_ZIP) and not is_workbook(data):
        members = _zip_members(name, open_zip(data, allowance))
    elif data[257:263] in (b"ustar\x00", b"ustar "):
        members = _tar_members(data, allowance)
    elif packing := next((v for k, v in _OTHER_PACKINGS.items() if data.startswith(k)), None):
        raise _DamageError(f"It is packed with {packing}.", _UNPACK_IT, name)
    else:
        return None
    members.sort(key=lambda member: member[0])
    return [(f"{name}/{member}", read) for member, read in members if not is_litter(member)]


def _gunzip(data: bytes, allowance: Allowance) -> bytes:
    with gzip.GzipFile(fileobj=io.BytesIO(data)) as stream:
        unpacked = read_stream(stream, allowance.check)
    allowance.spend(len(unpacked))
    return unpacked


def read_member(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    """Read a member of a zip file, unpacking no more than its stated size."""
    # With no size asked for, a member that lies about its own is unpacked whole first.
    with archive.open(member) as stream:
        return stream.read(member.file_size + 1)


def _zip_members(name: str, archive: zipfile.ZipFile) -> list[Member]:
    if {"mimetype", "content.xml"} <= set(archive.namelist()):
        raise _DamageError("It is an OpenDocument file.", "Save it as .xlsx or CSV.", name)
    files = [member for member in archive.infolist() if not member.filename.endswith("/")]
    return [(member.filename, partial(read_member, archive, member)) for member in files]


def _tar_members(data: bytes, allowance: Allowance) -> list[Member]:
    members: list[Member] = []
    with tarfile.open(fileobj=io.BytesIO(data), mode="r:") as archive:
        for member in archive:
            # A sparse member holds more than the archive's own bytes.
            allowance.spend(member.size if member.issparse() else 0, members=1)
            if member.isfile() and (stream := archive.extractfile(member)):
                members.append((member.name.removeprefix("./"), stream.read))
        # tarfile takes a damaged or missing header for the end, which is truly marked by zeros.
        if data[archive.offset : archive.offset + 512] != bytes(512):
            raise EOFError("the archive breaks off")
    return members
