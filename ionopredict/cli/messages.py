"""What the commands tell the user on standard error, and where their results go."""

import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

from ionopredict.files.writing import replacing


def say(message: str) -> None:
    """Print a message, with any control character from a file made harmless."""
    try:
        print(re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", "?", message), file=sys.stderr)
    except BrokenPipeError:  # nobody is listening, which is no reason to stop the work
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stderr.fileno())


@contextmanager
def text_output(path: Path | None) -> Iterator[TextIO]:
    """Yield standard output, or a UTF-8 file that replaces ``path`` once it is complete."""
    if path is None or str(path) == "-":
        yield sys.stdout
        return
    with replacing(path) as temporary, temporary.open("w", encoding="utf-8", newline="") as file:
        yield file
