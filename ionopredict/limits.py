"""Limits, set well above real use, past which input is refused before it can exhaust memory."""

from ionopredict.errors import IonopredictError

FILE_BYTES = 1_000_000_000
UNPACKED_BYTES = 1_000_000_000
# Real data pack by less than 50 to 1. The ratio is not applied to what is small anyway.
PACKING_RATIO = 250
SMALL_BYTES = 50_000_000
ARCHIVE_MEMBERS = 200_000
ARCHIVE_DEPTH = 4
TEXT_LINES = 30_000_000
TABLE_COLUMNS = 2_000
TABLE_CELLS = 100_000_000
ABSENT_CELLS = 10_000_000
WORKBOOK_CELLS = 20_000_000
GRID_VALUES = 250_000_000
STATIONS = 2_000


def check_limit(amount: int, limit: int, what: str, cure: str, file: object = None) -> None:
    """Refuse ``amount`` of ``what`` (a plural noun) if it is past ``limit``."""
    if amount > limit:
        raise IonopredictError(f"{amount:,} {what} are past the limit of {limit:,}.", cure, file)
