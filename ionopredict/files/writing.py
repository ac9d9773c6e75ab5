"""Output that appears whole or not at all."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ionopredict.errors import IonopredictError


def write_error(error: OSError, path: Path) -> IonopredictError:
    """Explain a failure to write ``path``."""
    return IonopredictError(
        f"It cannot be written: {error.strerror or error}.",
        "Free some space or mend the folder's permissions, or choose another place with -o.",
        path,
    )


@contextmanager
def replacing(path: str | Path) -> Iterator[Path]:
    """Yield a temporary path beside ``path``, and move it into place if the block succeeds."""
    target = Path(path)
    temporary = target.with_name(f".{secrets.token_hex(4)}.partial.{target.name}")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        yield temporary
        with temporary.open("r+b") as written:
            os.fsync(written.fileno())
        temporary.replace(target)
    except OSError as error:
        raise write_error(error, target) from error
    finally:
        with suppress(OSError):
            temporary.unlink()
