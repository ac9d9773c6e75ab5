"""Renderers write an atlas in one format; exporters write a map's own numbers."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, ClassVar

from ionopredict.contracts.atlas import Atlas
from ionopredict.hosting import Component
from ionopredict.maps.map import Map


class Renderer(Component, ABC):
    """A format of ``ionopredict atlas --format``.

    Attributes
    ----------
    needs
        Formats that this one links to, and that are therefore written too, in no set order.
    """

    kind = "atlas format"
    hook = "renderers"
    needs: ClassVar[tuple[str, ...]] = ()

    def parts(self, atlas: Atlas) -> Sequence[Any]:
        """Split the work into picklable parts that can run in separate processes."""
        return [None]

    @abstractmethod
    def render(self, atlas: Atlas, folder: Path, part: Any) -> None:
        """Write one part's files under ``folder``. The core moves them into place at the end."""

    def downloads(self, atlas: Atlas) -> Mapping[str, str]:
        """Return the files that a web page should offer, as {relative path: link text}."""
        return {}


class Exporter(Component, ABC):
    """A format of ``ionopredict export --format``.

    Attributes
    ----------
    binary
        True if the output cannot go to a terminal.
    """

    kind = "export format"
    hook = "renderers"
    binary: ClassVar[bool] = False

    @abstractmethod
    def export(self, source: Map, path: Path, options: Mapping[str, str]) -> Sequence[str]:
        """Write the map to ``path``, and return sentences that say what the conversion lost.

        ``options`` are those of ``--set``; one that is not known must be refused.
        """
