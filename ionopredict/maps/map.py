"""A map of any origin, and all that can be done to it."""

import functools
import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from numpy.typing import ArrayLike

from ionopredict import limits
from ionopredict.arrays import Array, Clock, Mask
from ionopredict.errors import IonopredictError
from ionopredict.files.source import Input
from ionopredict.files.writing import replacing
from ionopredict.maps.arguments import as_numbers, as_times, check_latitudes
from ionopredict.maps.blocks import Request
from ionopredict.maps.density import density, slant_tec
from ionopredict.maps.evaluation import Evaluator
from ionopredict.maps.model import Model
from ionopredict.maps.storage import write_map
from ionopredict.notebook import summary_html
from ionopredict.period import Period
from ionopredict.physics.points import Conditions
from ionopredict.physics.profile import USUAL_PROFILE
from ionopredict.physics.quantities import (
    derivable,
    notes_on,
    offered,
    quantity,
)
from ionopredict.region import Region
from ionopredict.solar.activity import Activity
from ionopredict.stations.station import Station
from ionopredict.wording import joined, marked

if TYPE_CHECKING:
    import xarray
    from matplotlib.axes import Axes


class Values(dict[str, Array]):
    """Arrays by quantity. Names match in any case, and derived ones are computed on demand."""

    def __init__(self, found: Mapping[str, Array], more: Callable[[str], Array]) -> None:
        super().__init__(found)
        self._more = more

    def __missing__(self, name: str) -> Array:
        proper = quantity(name).name
        return self[proper] if proper in self else self._more(proper)

    def get(self, name: str, default: Any = None) -> Any:
        try:
            return self[name]
        except IonopredictError:
            return default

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
        return derivable(name, self._evaluator.models)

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
            that the map `offers` when it is asked for it. Arguments of over a million values
            are not copied for that, and must not be changed meanwhile.

        Returns
        -------
        dict
            For each quantity an array, in its units, of the shape to which the arguments
            broadcast. NaN marks places for which the method has no value, and missing or masked
            arguments.
        """
        request = Request.of(lat, lon, time, modip)
        values = functools.partial(self._evaluator.values, request, clock)
        return Values(
            values(self._names(quantities)), lambda name: values(self._names([name]))[name]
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

        The arguments and shapes are those of `evaluate`. That of a derived quantity follows to
        first order from those of the map's own, which are taken to be independent.
        """
        request = Request.of(lat, lon, time, None)
        sigmas = functools.partial(self._evaluator.sigmas, request, clock)

        def one_more(name: str) -> Array:
            if name in (found := sigmas(self._names([name]))):
                return found[name]
            if not math.prod(request.shape):
                return np.empty(request.shape)
            raise IonopredictError(
                f"The method {self.method} gives no uncertainty for {name}.",
                "Fit it, or what it is derived from, with a method that does, such as kriging.",
            )

        return Values(sigmas(self._names(quantities)), one_more)

    def doubtful(
        self, name: str, lat: ArrayLike, lon: ArrayLike, time: Any, *, clock: Clock = "ut"
    ) -> Mask:
        """Tell where a quantity, or any that it is derived from, is too uncertain to rely on."""
        (name,) = self._names([name])
        return self._evaluator.doubtful(Request.of(lat, lon, time, None), clock, name)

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
        from ionopredict.maps.dataset import as_dataset

        lats = np.array(as_numbers(lat, "latitude"), np.float64, ndmin=1)
        lons = np.array(as_numbers(lon, "longitude"), np.float64, ndmin=1)
        times, names = np.atleast_1d(as_times(hours)), self._names(quantities)
        if any(axis.ndim != 1 for axis in (lats, lons, times)):
            raise IonopredictError(
                "A grid's axes must be one-dimensional.", "Use evaluate() for other shapes."
            )
        size = lats.size * lons.size * times.size * len(names)
        limits.check_limit(size, limits.GRID_VALUES, "grid values", "Use a coarser grid.")
        check_latitudes(lats)
        values = self._evaluator.on_grid(lats, lons, times, clock, names)
        notes = {name: notes_on([name], self._evaluator.models) for name in values}
        steps = self.period.hours(times) if times.dtype.kind == "M" else times
        return as_dataset(values, notes, (steps, lats, lons), clock, _description(self, clock))

    def density(
        self,
        lat: ArrayLike,
        lon: ArrayLike,
        time: Any,
        heights: ArrayLike,
        *,
        clock: Clock = "ut",
        profile: str = USUAL_PROFILE,
    ) -> Array:
        """Return electrons per cubic metre at ``heights`` in km above the ground.

        The other arguments are those of `evaluate`. The result has the shape to which they
        broadcast, followed by that of ``heights``. The usual ``profile`` is NeQuick with the
        topside of NeQuick 2 (Report ITU-R P.2297), built on the map's foF2 and M(3000)F2. CCIR's
        M(3000)F2 serves for a map that has none.
        """
        return density(self, lat, lon, time, heights, clock, profile)

    def slant_tec(self, start: Any, end: Any, time: Any, *, profile: str = USUAL_PROFILE) -> Array:
        """Return electrons per square metre along straight rays, by integrating `density`.

        ``start`` and ``end`` are each ``(lat, lon, height)`` in degrees and km, and all six
        broadcast with ``time``. A ray through the earth or out of the map gives NaN.
        """
        return slant_tec(self, start, end, time, profile)

    def plot(
        self,
        quantity: str | None = None,
        hour: Any = None,
        ax: "Axes | None" = None,
        *,
        clock: Clock = "ut",
        region: Any = None,
        projection: str | None = None,
    ) -> "Axes":
        """Draw the atlas's picture of a quantity, and return the axes.

        Parameters
        ----------
        quantity
            By default the map's first.
        hour
            Hours in ``clock``, or a UTC time. By default noon, or the start of a dated map.
        ax
            Ordinary matplotlib axes. By default those of a new pyplot figure.
        region, projection
            As for `ionopredict.publish`.
        """
        from ionopredict.drawing.plotting import plot_map

        return plot_map(self, self._names(quantity)[0], hour, ax, clock, region, projection)

    def at_height(self, km: float) -> Self:
        """Return a magnetometer array's map with its ``_aloft`` quantities at another height."""
        models = {id(model): model for model in self.models.values()}
        lifted = {key: model.at_height(km) for key, model in models.items()}
        before = [remark for model in models.values() for remark in model.remarks()]
        after = [remark for model in lifted.values() for remark in model.remarks()]
        return replace(
            self,
            models={name: lifted[id(model)] for name, model in self.models.items()},
            options={key: km if key == "height" else was for key, was in self.options.items()},
            notes=(*after, *(note for note in self.notes if note not in before)),
        )

    def save(self, path: str | Path) -> None:
        """Write the map as one netCDF file, which `ionopredict.load` opens."""
        with replacing(path) as temporary:
            write_map(self, temporary)

    def _repr_html_(self) -> str:
        codes = [station.code for station in self.stations]
        rows = {
            "Quantities": ", ".join(self.quantities),
            "Method": self.method,
            "Solar activity": self.activity,
            "Region": self.coverage,
            "Stations": joined(codes, 12),
        }
        title = f"{marked(self.title, self.simulated)}, {self.period}"
        return summary_html(title, (row for row in rows.items() if row[1]), self.notes)

    @functools.cached_property
    def _evaluator(self) -> Evaluator:
        products = {name: model for model in self.models.values() for name in model.products()}
        models = {**self.models, **products, **self.models}  # its own come first, and prevail
        return Evaluator(models, self.method, self.period, self.conditions)

    def _names(self, quantities: Iterable[str] | None) -> list[str]:
        if quantities is None:
            return list(self.models)
        wanted = quantities.split(",") if isinstance(quantities, str) else quantities
        return offered(wanted, self._evaluator.models, self.title)


def _description(source: Map, clock: Clock) -> dict[str, str]:
    period = source.period
    described = {"title": f"{source.title}, {period}", "method": source.method, "clock": clock}
    described["period_kind"] = period.kind
    described["time_coverage_start"] = str(period.start)
    described["time_coverage_end"] = str(period.end)
    if source.activity:
        described["solar_activity"] = str(source.activity)
    if source.simulated:
        described["comment"] = "Made from simulated data."
    return described


def notes_for(source: Map, names: Iterable[str]) -> list[str]:
    """Return what a reader should know of a map, and of those of its quantities."""
    return [*source.notes, *notes_on(names, source._evaluator.models)]
