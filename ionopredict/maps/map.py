"""A map of any origin, and all that can be done to it."""

import functools
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ionopredict import limits
from ionopredict.arrays import Array, Clock, Mask
from ionopredict.errors import IonopredictError, unknown, warn
from ionopredict.files.source import Input
from ionopredict.maps.blocks import Request, check_latitudes
from ionopredict.maps.model import Model
from ionopredict.maps.storage import write_map
from ionopredict.period import Period
from ionopredict.physics.activity import Activity
from ionopredict.physics.field import main_field_on_grid, modified_dip
from ionopredict.physics.points import Conditions, Points
from ionopredict.physics.quantities import CORE_QUANTITIES, compute, derivable, quantity
from ionopredict.region import Region
from ionopredict.stations.station import Station

if TYPE_CHECKING:
    import xarray


class Values(dict[str, Array]):
    """Arrays by quantity. Names match in any case, and derived ones are computed on demand."""

    def __init__(self, found: Mapping[str, Array], more: Callable[[str], Array]) -> None:
        super().__init__(found)
        self._more = more

    def __missing__(self, name: str) -> Array:
        proper = quantity(name).name
        return self[proper] if proper in self else self._more(proper)

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (dict(self),)


@dataclass(frozen=True, eq=False, kw_only=True)
class Map:
    """Quantities as functions of place and time, with the record of where they came from.

    Attributes
    ----------
    title
        A few words that name it in print, such as ``"CCIR maps"``.
    method, options
        The method that made it, and that method's options.
    period
        When it is valid.
    models
        The model of each of its own quantities. Quantities fitted together share one.
    field_year
        The epoch of the geomagnetic field, as a decimal year.
    activity
        The solar indices, if they are known.
    stations, inputs
        The stations it was fitted to, and the files with their checksums.
    notes
        Sentences that go with it into every output.
    simulated
        Whether it rests on simulated data.
    """

    title: str
    method: str
    period: Period
    models: Mapping[str, Model] = field(repr=False)
    field_year: float
    activity: Activity | None = None
    options: Mapping[str, Any] = field(default_factory=dict)
    stations: tuple[Station, ...] = field(default=(), repr=False)
    inputs: tuple[Input, ...] = field(default=(), repr=False)
    notes: tuple[str, ...] = field(default=(), repr=False)
    simulated: bool = False

    @property
    def quantities(self) -> tuple[str, ...]:
        """The map's own quantities. Others can be derived from them: see `offers`."""
        return tuple(self.models)

    @property
    def conditions(self) -> Conditions:
        """The date, field epoch and solar activity at which it is evaluated."""
        return Conditions.of(self.period, self.field_year, self.activity)

    @property
    def coverage(self) -> Region | None:
        """The region that its first quantity is meant for, or None for the whole globe."""
        return next(iter(self.models.values())).coverage()

    def offers(self, name: str) -> bool:
        """Tell whether a quantity is the map's own, a product of its method, or derivable."""
        return derivable(name, self._providers)

    def evaluate(
        self,
        lat: ArrayLike,
        lon: ArrayLike,
        time: Any,
        modip: ArrayLike | None = None,
        *,
        clock: Clock = "ut",
        quantities: Iterable[str] | None = None,
    ) -> dict[str, Array]:
        """Evaluate the map at any places and times, in blocks of bounded memory.

        Parameters
        ----------
        lat, lon
            Degrees, east positive, in either longitude convention.
        time
            Hours, or ``datetime64`` in UTC. A month's map uses only the time of day.
        modip
            Degrees, in place of the field model's.
        clock
            ``"lmt"`` takes the hours as local mean time.
        quantities
            What to compute at once; by default the map's own. The result computes any other
            that the map `offers` when it is asked for it.

        Returns
        -------
        dict
            For each quantity an array, in its units, of the shape to which the arguments
            broadcast. NaN marks places for which the method has no value.
        """
        request = Request.of(lat, lon, time, modip)
        return Values(
            self._values(request, clock, self._names(quantities)),
            lambda name: self._values(request, clock, self._names([name]))[name],
        )

    def uncertainty(
        self,
        lat: ArrayLike,
        lon: ArrayLike,
        time: Any,
        *,
        clock: Clock = "ut",
        quantities: Iterable[str] | None = None,
    ) -> dict[str, Array]:
        """Return one standard deviation, for those quantities whose method gives one.

        The arguments and shapes are those of `evaluate`.
        """
        request = Request.of(lat, lon, time, None)

        def sigmas(names: list[str]) -> dict[str, Array]:
            def block(points: Points) -> dict[str, Array | None]:
                own = (name for name in names if name in self._providers)
                return {name: self._providers[name].uncertainty(points, name) for name in own}

            return self._in_blocks(request, clock, block, np.float64)

        def one_more(name: str) -> Array:
            if name in (found := sigmas([name])):
                return found[name]
            raise IonopredictError(
                f"The method {self.method} gives no uncertainty for {name}.",
                "Fit that quantity with a method that does, such as anchored or kriging.",
            )

        return Values(sigmas(self._names(quantities)), one_more)

    def doubtful(
        self, name: str, lat: ArrayLike, lon: ArrayLike, time: Any, *, clock: Clock = "ut"
    ) -> Mask:
        """Tell where a quantity, or any that it is derived from, is too uncertain to rely on."""

        def doubt(name: str, points: Points) -> Mask:
            if name in self._providers:
                return self._providers[name].doubtful(points, name)
            needs = (doubt(quantity(need).name, points) for need in quantity(name).needs)
            return functools.reduce(np.logical_or, needs, np.zeros(points.shape, dtype=bool))

        (name,) = self._names([name])
        request = Request.of(lat, lon, time, None)
        found = self._in_blocks(request, clock, lambda at: {name: doubt(name, at)}, np.bool_)
        return found.get(name, np.zeros(request.shape, dtype=bool))

    def grid(
        self,
        lat: ArrayLike,
        lon: ArrayLike,
        hours: Any,
        clock: Clock = "ut",
        *,
        quantities: Iterable[str] | None = None,
    ) -> "xarray.Dataset":
        """Evaluate the map on a grid.

        Parameters
        ----------
        lat, lon, hours
            The three axes: degrees, and hours in ``clock``, which is ``"ut"`` or ``"lmt"``.
        quantities
            By default the map's own.

        Returns
        -------
        xarray.Dataset
            A variable of dimensions ``(hour, lat, lon)`` for each quantity.
        """
        import xarray

        lats, lons = (np.atleast_1d(np.asarray(axis, dtype=np.float64)) for axis in (lat, lon))
        times, names = np.atleast_1d(hours), self._names(quantities)
        if any(axis.ndim != 1 for axis in (lats, lons, times)):
            raise IonopredictError(
                "A grid's axes must be one-dimensional.", "Use evaluate() for other shapes."
            )
        size = lats.size * lons.size * times.size * len(names)
        limits.check_limit(size, limits.GRID_VALUES, "grid values", "Use a coarser grid.")
        check_latitudes(lats)
        modip = modified_dip(main_field_on_grid(lats, lons, self.field_year), lats[:, None])
        request = Request.of(lats[:, None], lons, times[:, None, None], modip)
        steps = request.time.ravel()
        steps = self.period.hours(steps) if steps.dtype.kind == "M" else steps
        described = {"title": f"{self.title}, {self.period}", "method": self.method, "clock": clock}
        described["period_kind"] = self.period.kind
        described["time_coverage_start"] = str(self.period.start)
        described["time_coverage_end"] = str(self.period.end)
        if self.activity:
            described["solar_activity"] = str(self.activity)
        if self.simulated:
            described["comment"] = "Made from simulated data."
        return xarray.Dataset(
            {
                name: (("hour", "lat", "lon"), values, _attributes(name))
                for name, values in self._values(request, clock, names).items()
            },
            {
                "hour": ("hour", steps, {"long_name": f"hour, {clock.upper()}"}),
                "lat": ("lat", lats, {"standard_name": "latitude", "units": "degrees_north"}),
                "lon": ("lon", lons, {"standard_name": "longitude", "units": "degrees_east"}),
            },
            described,
        )

    def save(self, path: str | Path) -> None:
        """Write the map as one netCDF file, which `ionopredict.load` opens."""
        write_map(self, Path(path))

    @functools.cached_property
    def _providers(self) -> dict[str, Model]:
        products = {name: model for model in self.models.values() for name in model.products()}
        return products | dict(self.models)

    def _names(self, quantities: Iterable[str] | None) -> list[str]:
        if quantities is None:
            return list(self.models)
        wanted = [quantities] if isinstance(quantities, str) else quantities
        names = list(dict.fromkeys(quantity(name).name for name in wanted))
        for name in names:
            if not self.offers(name):
                offered = dict.fromkeys([*self._providers, *filter(self.offers, CORE_QUANTITIES)])
                raise IonopredictError(
                    f"The map ({self.title}) has no {name}, nor what it is derived from.",
                    f"Choose from: {', '.join(offered)}.",
                )
        return names

    def _values(self, request: Request, clock: Clock, names: list[str]) -> dict[str, Array]:
        impossible = set()

        def block(points: Points) -> dict[str, Array]:
            @functools.cache
            def own(name: str) -> Array | None:
                if name not in self._providers:
                    return None
                values = np.asarray(self._providers[name].predict(points, name))
                if not quantity(name).signed and np.fmin.reduce(values, axis=None) <= 0:
                    impossible.add(name)
                return values

            return {name: compute(name, points, own) for name in names}

        found = self._in_blocks(request, clock, block, np.float64)
        for name in sorted(impossible):
            warn_impossible(name)
        return {name: found.get(name, np.empty(request.shape)) for name in names}

    def _in_blocks(
        self,
        request: Request,
        clock: Clock,
        block: Callable[[Points], Mapping[str, NDArray[Any] | None]],
        dtype: type,
    ) -> dict[str, NDArray[Any]]:
        if clock not in ("ut", "lmt"):
            raise unknown("clock", clock, ["ut", "lmt"])
        if clock == "lmt" and not self.period.diurnal:
            raise IonopredictError(
                f"A map of {self.period} is no 24-hour cycle, so it has no form in local time.",
                "Use --clock ut.",
            )
        tables: dict[str, NDArray[Any]] = {}
        for where, points in request.blocks(self.period, self.conditions, clock):
            for name, values in block(points).items():
                if values is not None:
                    if name not in tables:
                        tables[name] = np.empty(request.layout, dtype)
                    tables[name][where] = values
        return {name: table.reshape(request.shape)[()] for name, table in tables.items()}


def warn_impossible(name: str) -> None:
    """Say that a map has been carried to where a quantity is no longer positive."""
    warn(
        f"{name} is at or below zero in places, where the map is extrapolated past its data or its "
        "solar levels. Those values, and what is derived from them, mean nothing."
    )


def _attributes(name: str) -> dict[str, str]:
    described = quantity(name)
    return {"long_name": described.description or described.label, "units": described.units}
