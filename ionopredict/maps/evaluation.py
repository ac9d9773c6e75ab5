"""Asking a map's models for values, block by block, and checking what they answer."""

import functools
from collections.abc import Callable, Mapping
from contextlib import nullcontext
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ionopredict.arrays import Array, Clock, Mask
from ionopredict.errors import warn
from ionopredict.maps.blocks import BLOCK_PLACES, Request
from ionopredict.maps.model import Model
from ionopredict.maps.separable import tables_on_grid
from ionopredict.period import Period
from ionopredict.physics.field import modip_on_grid
from ionopredict.physics.points import Conditions, Points, checked
from ionopredict.physics.quantities import compute, origins, propagate, quantity
from ionopredict.threads import one_blas_thread


@dataclass(frozen=True, eq=False)
class Evaluator:
    """A map's models, by the quantity that each gives, and what they are evaluated under."""

    models: Mapping[str, Model]
    method: str
    period: Period
    conditions: Conditions

    def values(self, request: Request, clock: Clock, names: list[str]) -> dict[str, Array]:
        """Return the quantities, each in the request's shape."""
        impossible = set()

        def block(points: Points) -> dict[str, Array]:
            predict = self._asking(points, "predict")

            def own(name: str) -> Array | None:
                values = predict(name)
                if values is not None and _impossible(name, values):
                    impossible.add(name)
                return values

            return {name: compute(name, points, own) for name in names}

        found = self._in_blocks(request, clock, block, np.float64)
        for name in sorted(impossible):
            warn_impossible(name)
        return {name: found.get(name, np.empty(request.shape)) for name in names}

    def on_grid(
        self, lat: Array, lon: Array, times: NDArray[Any], clock: Clock, names: list[str]
    ) -> dict[str, Array]:
        """Return `values` of shape ``(time, lat, lon)``, from three axes."""
        modip = modip_on_grid(lat, lon, float(self.conditions.field_year))
        if clock == "ut" and self.period.diurnal and times.dtype.kind != "M":
            models = {name: self.models.get(name) for name in names}
            if found := tables_on_grid(models, self.conditions, lat, lon, modip, times):
                for name in sorted(name for name in found if _impossible(name, found[name])):
                    warn_impossible(name)
                return found
        return self.values(Request.of(lat[:, None], lon, times[:, None, None], modip), clock, names)

    def sigmas(self, request: Request, clock: Clock, names: list[str]) -> dict[str, Array]:
        """Return one standard deviation of those quantities that have one."""

        def block(points: Points) -> dict[str, Array]:
            own, sigma = self._asking(points, "predict"), self._asking(points, "uncertainty")
            found = {}
            for name in names:
                needed = origins(name, self.models)
                known = {origin: one for origin in needed if (one := sigma(origin)) is not None}
                if name in known:
                    found[name] = known[name]
                elif needed and len(known) == len(needed):
                    found[name] = propagate(name, points, own, known)
            return found

        return self._in_blocks(request, clock, block, np.float64)

    def doubtful(self, request: Request, clock: Clock, name: str) -> Mask:
        """Tell where any model behind a quantity doubts itself."""

        def block(points: Points) -> dict[str, Mask]:
            doubts = (self.models[own].doubtful(points, own) for own in origins(name, self.models))
            return {name: functools.reduce(np.logical_or, doubts, np.zeros(points.shape, bool))}

        found = self._in_blocks(request, clock, block, np.bool_)
        return found.get(name, np.zeros(request.shape, dtype=bool))

    def _asking(self, points: Points, way: str) -> Callable[[str], Array | None]:
        """Return what calls a method of a quantity's model, once, and checks the answer."""

        @functools.cache
        def ask(name: str) -> Array | None:
            if name not in self.models:
                return None
            model = self.models[name]
            found = getattr(model, way)(points, name)
            if found is None and way == "uncertainty":
                return None
            return checked(
                found, points, f"{type(model).__name__}.{way} of the method {self.method}"
            )

        return ask

    def _in_blocks(
        self,
        request: Request,
        clock: Clock,
        block: Callable[[Points], Mapping[str, NDArray[Any]]],
        dtype: type,
    ) -> dict[str, NDArray[Any]]:
        tables: dict[str, NDArray[Any]] = {}
        # Places with a time each make a long run of thin products, which threads only hinder.
        thin = not request.shared_times and request.layout[1] > BLOCK_PLACES
        with one_blas_thread(with_scipy=False) if thin else nullcontext():
            for where, points in request.blocks(self.period, self.conditions, clock):
                for name, values in block(points).items():
                    if name not in tables:
                        tables[name] = np.empty(request.layout, dtype)
                    tables[name][where] = values
        return {name: table.reshape(request.shape)[()] for name, table in tables.items()}


def _impossible(name: str, values: Array) -> bool:
    return not quantity(name).signed and np.fmin.reduce(values, axis=None, initial=1) <= 0


def warn_impossible(name: str) -> None:
    """Say that a map has been carried to where a quantity is no longer positive."""
    warn(
        f"{name} is at or below zero in places, where the map is extrapolated past its data or its "
        "solar levels. Those values, and what is derived from them, mean nothing."
    )
