"""Magnetometer arrays in three dimensions, after Richmond and Baumjohann (1984, J. Geophys. 54)."""

from ionopredict.kit import Backend, Quantity, hookimpl

from .backend import RichmondBaumjohann
from .products import QUANTITIES


@hookimpl
def ionopredict_backends() -> list[Backend]:
    """Offer the method."""
    return [RichmondBaumjohann()]


@hookimpl
def ionopredict_quantities() -> list[Quantity]:
    """Offer its separated fields, potentials, currents and error maps."""
    return list(QUANTITIES)
