"""A station."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Station:
    """A station's code, its position in degrees (longitude from -180 to 180) and its name."""

    code: str
    lat: float
    lon: float
    name: str = ""
