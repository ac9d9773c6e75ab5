"""Ionospheric prediction maps from stored numerical maps and from station data.

The public interface is the names here, and for plugin authors `ionopredict.kit`,
`ionopredict.drawing` and `ionopredict.testing`. Every other module is private.
"""

import importlib
from typing import TYPE_CHECKING, Any

from ionopredict.errors import IonopredictError, IonopredictWarning

if TYPE_CHECKING:
    from ionopredict.maps.map import Map
    from ionopredict.stations.observations import Observations
    from ionopredict.work.fit import fit
    from ionopredict.work.open_map import load
    from ionopredict.work.predict import predict
    from ionopredict.work.read import read
    from ionopredict.work.validate import validate

__all__ = [
    "IonopredictError",
    "IonopredictWarning",
    "Map",
    "Observations",
    "fit",
    "load",
    "predict",
    "read",
    "validate",
]

# Imported on first use, so that `ionopredict --help` answers at once.
_HOMES = {
    "Map": "maps.map",
    "Observations": "stations.observations",
    "fit": "work.fit",
    "load": "work.open_map",
    "predict": "work.predict",
    "read": "work.read",
    "validate": "work.validate",
}


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return importlib.import_module("importlib.metadata").version(__name__)
    if name in _HOMES:
        return getattr(importlib.import_module(f"{__name__}.{_HOMES[name]}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
