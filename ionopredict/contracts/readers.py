"""Readers turn a file into observations or into a map."""

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, ClassVar

from ionopredict.files.source import Source
from ionopredict.hosting import Component
from ionopredict.maps.map import Map
from ionopredict.maps.reference import CoefficientSet

if TYPE_CHECKING:
    from ionopredict.stations.observations import Observations


class FileFormat(Component, ABC):
    """What the two kinds of reader share.

    Attributes
    ----------
    fallback
        True for a general reader that is asked only when no other claims the file.
    """

    kind = "reader"
    hook = "readers"
    fallback: ClassVar[bool] = False

    @abstractmethod
    def sniff(self, source: Source) -> bool:
        """Tell from the content, quickly, whether the file is in this format."""


class Reader(FileFormat):
    """A format of station data."""

    @abstractmethod
    def read(self, source: Source) -> "Observations":
        """Read the file, or raise ``source.error(cause, cure, line)``."""


class MapReader(FileFormat):
    """A format of stored maps."""

    @abstractmethod
    def read(self, source: Source) -> Map | CoefficientSet:
        """Read the file, or raise ``source.error(cause, cure, line)``."""
