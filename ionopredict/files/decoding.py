"""From bytes to text, whatever program saved them."""

import codecs
import re

from ionopredict.errors import IonopredictError, warn

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_LINE_ENDS = ("\r\r\n", "\r\n", "\r", "\x85", "\u2028")
_WINDOWS = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
# Western languages seldom have several accented letters in a row, and other scripts have no others.
# Nor do they use the single bytes here, which are unassigned or begin Japanese characters.
_FOREIGN = re.compile("[\udc80-\udcff][^\x00-\x7f]{3}|[\udc81-\udc83\udc8d\udc8f\udc90\udc9d]")


def decode(name: str, data: bytes, encoding: str | None = None, *, partial: bool = False) -> str:
    """Return the text, with ``\\n`` for every line end.

    A byte-order mark decides, then ``encoding``, then the look of the bytes. What is neither UTF-16
    nor UTF-8 is taken as Windows-1252, which holds Latin-1. With ``partial`` the bytes are only
    the start of a file that may not be text at all, and they are never refused.
    """
    stated = next((codec for mark, codec in _MARKS if data.startswith(mark)), encoding)
    if codec := stated or _wide_encoding(data[:4096]):
        text = _decode_as(name, data, codec, "replace" if partial or not stated else "strict")
    else:
        text = _decode_unstated(name, data, partial)
    for end in _LINE_ENDS:
        if end[0] in text:
            text = text.replace(end, "\n")
    # Files joined end to end have marks in the middle, and DOS ends a file with Ctrl-Z.
    return text.replace("\ufeff", "").removesuffix("\x1a")


def _decode_unstated(name: str, data: bytes, partial: bool) -> str:
    try:
        return codecs.getincrementaldecoder("utf-8")().decode(data, final=not partial)
    except UnicodeDecodeError:
        # Byte by byte, since a file may have been edited in both.
        text = data.decode("utf-8", "surrogateescape")
    if not partial and "\0" not in text and (foreign := _FOREIGN.search(text)):
        line = text.count("\n", 0, foreign.start()) + 1
        warn(
            f"{name}, line {line}: the text is not UTF-8 and does not look like Windows-1252, so "
            "names may be garbled. Name its encoding with --encoding."
        )
    return text.translate(_WINDOWS)


def _wide_encoding(start: bytes) -> str | None:
    """Recognise UTF-16 with no mark: mostly ASCII, so that every other byte is zero."""
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 and min(even, odd) < len(start) / 40:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _decode_as(name: str, data: bytes, codec: str, errors: str) -> str:
    try:
        return data.decode(codec, errors)
    except UnicodeDecodeError as error:
        raise IonopredictError(
            f"It is not valid {codec} text.",
            "Save it again as UTF-8, or name its encoding with --encoding.",
            name,
            data[: error.start].decode(codec, "replace").count("\n") + 1,
        ) from None
    except (LookupError, ValueError):
        raise IonopredictError(
            f"There is no text encoding called {codec!r}.",
            "Give --encoding a name such as utf-8, cp1250 or shift_jis.",
        ) from None
