"""Coefficient sets for a calendar month, and the bundled CCIR and URSI ones."""

import functools
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from importlib import resources
from typing import Self

import numpy as np

from ionopredict.arrays import Array
from ionopredict.files.source import Input
from ionopredict.maps.numerical import FOF2_CUTOFFS, M3000_CUTOFFS, NumericalMap, TwoLevelMap
from ionopredict.period import calendar_month

REFERENCE_SETS = ("ccir", "ursi")


@dataclass(frozen=True, eq=False)
class CoefficientSet:
    """A calendar month's maps at two solar levels, which serve for any year.

    Attributes
    ----------
    month
        1 to 12, or None if the file does not say.
    method
        What a map made from it gives as its method.
    """

    title: str
    month: int | None
    models: Mapping[str, TwoLevelMap]
    method: str = "coefficients"
    inputs: tuple[Input, ...] = ()
    notes: tuple[str, ...] = ()
    simulated: bool = False

    @classmethod
    def from_tables(
        cls, title: str, month: int | None, fof2: Array, m3000: Array | None = None
    ) -> Self:
        """Build a set from CCIR-form tables of shape (level, geographic term, time term).

        These are ``(2, 76, 13)`` for foF2 and ``(2, 49, 9)`` for M(3000)F2.
        """
        models = {"foF2": TwoLevelMap(*_levels(fof2, FOF2_CUTOFFS), index="ig12")}
        if m3000 is not None:
            models["M3000F2"] = TwoLevelMap(*_levels(m3000, M3000_CUTOFFS), index="r12")
        return cls(title, month, models)


def reference_set(name: str, month: int) -> CoefficientSet:
    """Return the bundled ``"ccir"`` or ``"ursi"`` set for a calendar month, 1 to 12.

    URSI mapped only foF2, so its set has CCIR's M(3000)F2, as in IRI.
    """
    fof2, m3000 = _tables(f"{name}_foF2")[month - 1], _tables("ccir_M3000F2")[month - 1]
    models = CoefficientSet.from_tables(name, month, fof2, m3000).models
    return CoefficientSet(f"{name.upper()} maps", month, models, method=name)


@dataclass(frozen=True)
class ReferenceSets(Mapping[int | None, CoefficientSet]):
    """The twelve of `reference_set` by their months, each made when it is asked for."""

    name: str

    def __getitem__(self, month: int | None) -> CoefficientSet:
        if month is None or not 1 <= month <= 12:
            raise KeyError(month)
        return reference_set(self.name, month)

    def __iter__(self) -> Iterator[int]:
        return iter(range(1, 13))

    def __len__(self) -> int:
        return 12


def reference_models(name: str, day: np.datetime64) -> dict[str, TwoLevelMap]:
    """Return the models of `reference_set` for the month of a day."""
    return dict(reference_set(name, int(calendar_month(day))).models)


def _levels(table: Array, cutoffs: tuple[int, ...]) -> tuple[NumericalMap, NumericalMap]:
    low, high = (NumericalMap(np.ascontiguousarray(level.T), cutoffs) for level in table)
    return low, high


@functools.cache
def _tables(name: str) -> Array:
    with (resources.files("ionopredict") / f"data/{name}.npy").open("rb") as file:
        return np.asarray(np.load(file))
