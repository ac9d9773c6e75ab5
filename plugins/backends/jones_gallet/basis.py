"""The forms of a map, and their geographic terms at the stations and over the globe."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy.linalg import solve_triangular

from ionopredict.kit import (
    Array,
    Conditions,
    Indices,
    Mask,
    Points,
    term_labels,
)

from .model import FORMS, Form, terms_at

# The terms on offer. They include the paper's and CCIR's.
CANDIDATES = (12, 11, 8, 5, 2, 1, 0, 0, 0)
_GLOBE_PLACES = 2000


def even_globe(conditions: Conditions) -> Points:
    """Return places that each stand for the same area (a Fibonacci lattice), at every hour."""
    n = np.arange(_GLOBE_PLACES) + 0.5
    lat, lon = np.degrees(np.arcsin(2 * n / n.size - 1)), n * 180 * (3 - 5**0.5) % 360 - 180
    return Points(lat, lon, np.arange(24.0)[:, None], conditions)


@dataclass(frozen=True, eq=False)
class Basis:
    """The terms G_k, recombined within each longitude order to be orthonormal over the globe.

    A coefficient is then its term's rms over the globe, and a cut-off keeps the same span.

    Attributes
    ----------
    order, power
        Shape ``(K,)``: each term's m and i.
    stations
        Shape ``(N, K)``: the terms at the stations.
    globe
        Shape ``(K, K)``: a series' rms over the globe is the norm of this times its coefficients.
    to_table
        Shape ``(K, K)``: it turns coefficients into the D_k of the plain terms.
    """

    form: Form
    cutoffs: tuple[int, ...]
    order: Indices
    power: Indices
    stations: Array
    globe: Array
    to_table: Array

    @classmethod
    def of(cls, form: Form, cutoffs: tuple[int, ...], stations: Points, globe: Points) -> Self:
        """Build the terms up to ``cutoffs``. The places of ``globe`` stand for equal areas."""
        at_stations, everywhere = (terms_at(at, cutoffs, form).T for at in (stations, globe))
        everywhere = np.asarray(np.linalg.qr(everywhere / np.sqrt(len(everywhere)), mode="r"))
        order, power = np.array([label[:2] for label in term_labels(cutoffs)]).T
        to_table = np.zeros((order.size, order.size))
        for m in np.unique(order):
            own = np.flatnonzero(order == m)
            r = np.linalg.qr(everywhere[:, own], mode="r")
            to_table[np.ix_(own, own)] = solve_triangular(r, np.diag(np.sign(np.diag(r))))
        return cls(
            form, cutoffs, order, power, at_stations @ to_table, everywhere @ to_table, to_table
        )

    def of_stations(self, kept: Mask) -> Self:
        """Keep the stations that are True."""
        return replace(self, stations=self.stations[kept])

    def within(self, cutoffs: Sequence[int]) -> Mask:
        """Mark the terms that these cut-offs keep."""
        padded = np.array([*cutoffs, *[-1] * len(self.cutoffs)])
        return np.asarray(self.power <= padded[self.order])

    def cutoffs_of(self, wanted: Mask) -> tuple[int, ...]:
        """Return the cut-offs that end each order at its last wanted term. The constant stays."""
        last = [
            max(self.power[wanted & (self.order == m)], default=-1)
            for m in range(len(self.cutoffs))
        ]
        orders = max((m for m, q in enumerate(last) if q >= 0), default=0)
        return (int(max(last[0], 0)), *map(int, last[1 : orders + 1]))

    def roughness(self, harmonic: int) -> Array:
        """Return how many times smaller than the main trend each term is expected to be.

        Detail in latitude is smaller than the trend, and whatever does not follow the sun is
        smaller again. In UT, what follows the sun in harmonic j has longitude order j.
        """
        away = np.abs(self.order - (harmonic if FORMS[self.form][0] == "ut" else 0))
        return np.asarray((1 + (self.power / 6) ** 2) ** 1.5 * np.where(away, 4 * away, 1))
