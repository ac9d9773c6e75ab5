"""Evaluating a map at dated points, each of which may bring its own indices."""

import calendar
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

import numpy as np

from ionopredict.arrays import Array, Indices, Mask, Times
from ionopredict.errors import IonopredictError, warn
from ionopredict.maps.blocks import BLOCK_PLACES
from ionopredict.maps.evaluation import warn_impossible
from ionopredict.maps.map import Map, notes_for
from ionopredict.maps.numerical import TwoLevelMap
from ionopredict.maps.reference import CoefficientSet
from ionopredict.period import DAY, HOUR, MONTH, calendar_month, mid_month
from ionopredict.physics.field import field_notes, main_field, modified_dip
from ionopredict.physics.points import Conditions, Points
from ionopredict.physics.quantities import (
    USUAL_QUANTITIES,
    compute,
    derivable,
    notes_on,
    offered,
    quantity,
)
from ionopredict.reading.map_files import Climatology, as_climatology, open_map, open_stored
from ionopredict.solar.activity import Solar, levels
from ionopredict.solar.conversions import ig12_from_r12, r12_from_ig12
from ionopredict.solar.statements import summary
from ionopredict.wording import counted, joined, marked


@dataclass(frozen=True, eq=False)
class DatedPoints:
    """Points, each array of shape ``(R,)``. The last three are NaN where a row gives none."""

    time: Times
    lat: Array
    lon: Array
    r12: Array
    ig12: Array
    modip: Array

    @property
    def own_indices(self) -> Mask:
        """Which rows give R12 or IG12."""
        return ~np.isnan(self.r12) | ~np.isnan(self.ig12)

    def take(self, rows: Indices) -> Self:
        """Return some of the rows."""
        return type(self)(**{name: column[rows] for name, column in vars(self).items()})


@dataclass(frozen=True, eq=False)
class Evaluation:
    """An array for each quantity, and sentences that state the map and the indices used."""

    values: dict[str, Array]
    statements: list[str]


def evaluate_rows(
    name: str | Path | Map,
    rows: DatedPoints,
    solar: Solar,
    quantities: Sequence[str] = (),
    height: float | None = None,
) -> Evaluation:
    """Evaluate ``--map`` at each row's place and time.

    Maps at two solar levels follow IRI: the maps of the two months whose middles lie either side
    of the date are evaluated, each at its own index, and blended by whole days.
    """
    stored = open_stored(name)
    climatology = as_climatology(stored)
    if climatology and height is None and not _serves_as_saved(stored, rows, solar):
        return _from_climatology(climatology, rows, solar, quantities)
    source = open_map(stored, None, solar)
    if height is not None:
        source = source.at_height(height)
        quantities = quantities or [f"{own}_aloft" for own in source.quantities]
        if not any(quantity(one).name.endswith("_aloft") for one in quantities):
            raise IonopredictError(
                "--height moves none of these quantities.", "Ask for one such as X_aloft."
            )
    return _from_map(source, rows, quantities)


def _serves_as_saved(stored: Map | Climatology, rows: DatedPoints, solar: Solar) -> bool:
    """Tell whether a saved map is asked only for its own month, at the indices saved with it."""
    if isinstance(stored, Climatology) or stored.activity is None:
        return False
    return solar.is_default and not (rows.own_indices | stored.period.excludes(rows.time)).any()


def _from_map(stored: Map, rows: DatedPoints, quantities: Sequence[str]) -> Evaluation:
    if rows.own_indices.any():
        warn("The map has one solar level, so the columns r12 and ig12 are not used.")
    modip = _modip(rows, np.array(stored.field_year))
    names = quantities or [*stored.quantities, *filter(stored.offers, USUAL_QUANTITIES)]
    values = dict(stored.evaluate(rows.lat, rows.lon, rows.time, modip, quantities=names))
    lasting = [found for name, found in values.items() if not quantity(name).presence]
    if blank := int(np.isnan(lasting).any(axis=0).sum()):
        warn(f"The map does not reach the place or time of {counted(blank, 'row')}, left blank.")
    activity = [str(stored.activity)] if stored.activity else []
    notes = notes_for(stored, values)
    return Evaluation(values, [f"{_title(stored)}, {stored.period}", *activity, *notes])


def _title(source: Map | CoefficientSet) -> str:
    return marked(source.title, source.simulated)


def _modip(rows: DatedPoints, field_year: Array) -> Array | None:
    missing = np.isnan(rows.modip)
    if missing.all():
        return None
    modelled = modified_dip(main_field(rows.lat, rows.lon, field_year), rows.lat)
    return np.where(missing, modelled, rows.modip)


def _from_climatology(
    climatology: Climatology, rows: DatedPoints, solar: Solar, quantities: Sequence[str]
) -> Evaluation:
    first = climatology.first
    names = _names(first, quantities)
    own, other, weight = _neighbouring_months(rows.time)
    indices, statements = _indices(rows, own, other, solar)
    statements += field_notes(solar.field_year(rows.time.max())) if own.size else ()
    held = [month for month in range(1, 13) if climatology.holds(month)]
    lacking = ~np.isin(calendar_month(other), held) & (weight > 0)
    if lacking.any():
        months = joined(calendar.month_name[m] for m in np.unique(calendar_month(other[lacking])))
        statements.append(f"Dates are not blended with {months}, for lack of coefficients.")
        weight[lacking] = 0

    values = {name: np.empty(rows.lat.size) for name in names}
    for block, month, neighbour in _blocks(own, np.where(weight > 0, other, own)):
        pair = [climatology.set_for(month).models, climatology.set_for(neighbour).models]
        found = _blend(rows.take(block), pair, weight[block], indices[..., block], solar, names)
        for name in names:
            values[name][block] = found[name]
    notes = [*first.notes, *notes_on(names, first.models)]
    return Evaluation(values, [_title(first), *statements, *notes])


def _names(source: CoefficientSet, quantities: Sequence[str]) -> list[str]:
    usual = [name for name in USUAL_QUANTITIES if derivable(name, source.models)]
    return offered(quantities or usual or source.models, source.models, source.title)


def _neighbouring_months(time: Times) -> tuple[Times, Times, Array]:
    """Return each date's month, the nearer of its neighbours, and that neighbour's weight."""
    day, own = time.astype("datetime64[D]"), time.astype("datetime64[M]")
    past_middle = (day - mid_month(own)) / DAY
    other = own + np.where(past_middle < 0, -1, 1) * MONTH
    return own, other, np.abs(past_middle / ((mid_month(other) - mid_month(own)) / DAY))


def _indices(rows: DatedPoints, own: Times, other: Times, solar: Solar) -> tuple[Array, list[str]]:
    """Return R12 and IG12 for both months, shape (month, index, row), and where they came from."""
    indices = np.empty((2, 2, own.size))
    given, rest, statements = rows.own_indices, ~rows.own_indices, []
    if given.any():
        indices[..., given] = _completed(rows.r12[given], rows.ig12[given])
        count = counted(int(given.sum()), "row")
        statements.append(f"R12 (old sunspot scale) or IG12 given by row, in {count}")
    if rest.any() and solar.given:
        activity = solar.activity(own[0])
        indices[..., rest] = [[activity.r12], [activity.ig12]]
        statements.append(str(activity))
    elif rest.any():
        outlook = solar.outlook()
        indices[..., rest] = [(at.r12, at.ig12) for at in map(outlook.at, (own[rest], other[rest]))]
        statements += _statements(np.unique(own[rest]), solar)
    for month in indices:
        month[:] = levels(month[0], month[1], solar.convention)
    return indices, statements


def _completed(r12: Array, ig12: Array) -> tuple[Array, Array]:
    """Derive whichever of R12 and IG12 is NaN from the other."""
    r12 = np.where(np.isnan(r12), r12_from_ig12(np.where(np.isnan(r12), ig12, 0)), r12)
    return r12, np.where(np.isnan(ig12), ig12_from_r12(r12), ig12)


def _statements(months: Times, solar: Solar) -> list[str]:
    if months.size <= 3:
        found = [f"{month}: {solar.activity(month)}" for month in months]
    else:
        spans = summary(solar.outlook(), months, solar.issue)
        found = [f"{span}, {solar.convention.upper()} convention" for span in spans]
    return [*found, *solar.notes(months)]


def _blocks(own: Times, other: Times) -> Iterator[tuple[Indices, int, int]]:
    """Yield rows that share a pair of calendar months, in blocks of bounded size."""
    pairs = calendar_month(own) * 100 + calendar_month(other)
    for pair in np.unique(pairs):
        rows = np.flatnonzero(pairs == pair)
        for start in range(0, rows.size, BLOCK_PLACES):
            yield rows[start : start + BLOCK_PLACES], int(pair // 100), int(pair % 100)


def _blend(
    rows: DatedPoints,
    months: Sequence[Mapping[str, TwoLevelMap]],
    weight: Array,
    indices: Array,
    solar: Solar,
    names: Sequence[str],
) -> dict[str, Array]:
    day = rows.time.astype("datetime64[D]")
    field_year = solar.field_year(day)
    shares = (1 - weight, weight)
    r12, ig12 = shares[0] * indices[0] + shares[1] * indices[1]
    hours = np.asarray((rows.time - day) / HOUR)[None]
    conditions = Conditions(day, field_year, (r12, ig12))
    points = Points(rows.lat, rows.lon, hours, conditions, known_modip=_modip(rows, field_year))

    blended = dict.fromkeys(months[0], np.zeros(points.shape))
    for models, share, (r12, ig12) in zip(months, shares, indices, strict=True):
        month = replace(conditions, solar=(r12, ig12))
        at_own_index = replace(points, conditions=month, known_modip=points.modip)
        for name in blended:
            blended[name] = blended[name] + share * models[name].predict(at_own_index)
    for name, values in blended.items():
        if (values <= 0).any():
            warn_impossible(name)
    return {name: compute(name, points, blended.get)[0] for name in names}
