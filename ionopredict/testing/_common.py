"""What the contracts share."""

import contextlib
import tempfile
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import TypeVar

from ionopredict.errors import IonopredictWarning
from ionopredict.hosting import Component, registry

C = TypeVar("C", bound=Component)


def installed(kind: type[C], name: str) -> C:
    component = registry().get(kind, name)
    assert component.description, f"give the {component.kind} {name} a description"
    return component


@contextlib.contextmanager
def scratch() -> Iterator[Path]:
    with tempfile.TemporaryDirectory() as folder:
        yield Path(folder)


@contextlib.contextmanager
def quietly() -> Iterator[None]:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", IonopredictWarning)
        yield
