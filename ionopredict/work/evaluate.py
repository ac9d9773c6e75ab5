"""Evaluating a map at dated points, each of which may bring its own indices."""

import calendar
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

import numpy as np

from ionopredict.arrays import Array, Indices, Times
from ionopredict.errors import IonopredictError, warn
from ionopredict.maps.blocks import BLOCK_PLACES
from ionopredict.maps.map import Map, warn_impossible
from ionopredict.maps.numerical import TwoLevelMap
from ionopredict.period import DAY, HOUR, MONTH, calendar_month, mid_month
from ionopredict.physics.activity import Solar, ig12_from_r12, levels, r12_from_ig12
from ionopredict.physics.field import main_field, modified_dip
from ionopredict.physics.indices import index_table
from ionopredict.physics.points import Conditions, Points
from ionopredict.physics.quantities import compute, derivable, quantity
from ionopredict.work.open_map import Climatology, as_climatology, open_map, open_stored

USUAL_QUANTITIES = ("foF2", "M3000F2", "MUF3000")


@dataclass(frozen=True, eq=False)
class Rows:
    """Points, each array of shape ``(R,)``. The last three are NaN where a row gives none."""

    time: Times
    lat: Array
    lon: Array
    r12: Array
    ig12: Array
    modip: Array

    def take(self, rows: Indices) -> Self:
        """Return some of the rows."""
        return type(self)(**{name: column[rows] for name, column in vars(self).items()})


@dataclass(frozen=True, eq=False)
class Evaluation:
    """An array for each quantity, and sentences that state the map and the indices used."""

    values: dict[str, Array]
    statements: list[str]


def evaluate_rows(
    name: str | Path, rows: Rows, solar: Solar, quantities: Sequence[str] = ()
) -> Evaluation:
    """Evaluate ``--map`` at each row's place and time.

    Maps at two solar levels follow IRI: the maps of the two months whose middles lie either side
    of the date are evaluated, each at its own index, and blended by whole days.
    """
    stored = open_stored(name)
    if climatology := as_climatology(stored):
        return _from_climatology(climatology, rows, solar, quantities)
    return _from_map(open_map(stored, None, solar), rows, quantities)


def _from_map(stored: Map, rows: Rows, quantities: Sequence[str]) -> Evaluation:
    if not np.isnan([rows.r12, rows.ig12]).all():
        warn("The map has one solar level, so the columns r12 and ig12 are not used.")
    modip = _modip(rows, np.array(stored.field_year))
    names = quantities or dict.fromkeys(
        [*stored.quantities, *filter(stored.offers, USUAL_QUANTITIES)]
    )
    values = stored.evaluate(rows.lat, rows.lon, rows.time, modip, quantities=names)
    simulated = " (from simulated data)" if stored.simulated else ""
    statement = f"{stored.title}{simulated}, {stored.period}"
    activity = [str(stored.activity)] if stored.activity else []
    return Evaluation(dict(values), [statement, *activity, *stored.notes])


def _modip(rows: Rows, field_year: Array) -> Array | None:
    missing = np.isnan(rows.modip)
    if missing.all():
        return None
    modelled = modified_dip(main_field(rows.lat, rows.lon, field_year), rows.lat)
    return np.where(missing, modelled, rows.modip)


def _from_climatology(
    climatology: Climatology, rows: Rows, solar: Solar, quantities: Sequence[str]
) -> Evaluation:
    first = climatology.sets[0]
    usual = [name for name in USUAL_QUANTITIES if derivable(name, first.models)]
    names = list(dict.fromkeys(quantity(name).name for name in quantities or usual or first.models))
    if absent := [name for name in names if not derivable(name, first.models)]:
        raise IonopredictError(
            f"The map ({first.title}) has no {absent[0]}, nor what it is derived from.",
            f"It has: {', '.join(first.models)}.",
        )
    own, other, weight = _neighbouring_months(rows.time)
    held = np.array([climatology.holds(month) for month in range(1, 13)])
    lacking = ~held[calendar_month(other) - 1] & (weight > 0)
    weight[lacking] = 0
    indices, statements = _indices(rows, own, other, solar)
    if lacking.any():
        months = ", ".join(
            calendar.month_name[m] for m in np.unique(calendar_month(other[lacking]))
        )
        statements.append(f"Dates are not blended with {months}, for lack of coefficients.")

    values = {name: np.empty(rows.lat.size) for name in names}
    for block, month, neighbour in _blocks(own, np.where(weight > 0, other, own)):
        pair = [climatology.set_for(month).models, climatology.set_for(neighbour).models]
        found = _blend(rows.take(block), pair, weight[block], indices[..., block], solar, names)
        for name in names:
            values[name][block] = found[name]
    simulated = " (from simulated data)" if first.simulated else ""
    return Evaluation(values, [first.title + simulated, *statements, *first.notes])


def _neighbouring_months(time: Times) -> tuple[Times, Times, Array]:
    """Return each date's month, the nearer of its neighbours, and that neighbour's weight."""
    day, own = time.astype("datetime64[D]"), time.astype("datetime64[M]")
    past_middle = (day - mid_month(own)) / DAY
    other = own + np.where(past_middle < 0, -1, 1) * MONTH
    return own, other, np.abs(past_middle / ((mid_month(other) - mid_month(own)) / DAY))


def _indices(rows: Rows, own: Times, other: Times, solar: Solar) -> tuple[Array, list[str]]:
    """Return R12 and IG12 for both months, shape (month, index, row), and where they came from."""
    indices = np.empty((2, 2, own.size))
    by_row = ~np.isnan(rows.r12) | ~np.isnan(rows.ig12)
    r12, ig12 = rows.r12[by_row], rows.ig12[by_row]
    r12[np.isnan(r12)] = r12_from_ig12(ig12[np.isnan(r12)])
    indices[..., by_row] = r12, np.where(np.isnan(ig12), ig12_from_r12(r12), ig12)
    statements = []
    if by_row.any():
        statements.append(f"R12 (old sunspot scale) or IG12 given by row, in {by_row.sum():,} rows")
    rest = ~by_row
    if rest.any() and solar.given:
        activity = solar.activity(own[0])
        indices[..., rest] = [[activity.r12], [activity.ig12]]
        statements.append(str(activity))
    elif rest.any():
        table = index_table(solar.indices)
        table.check(own[rest])
        indices[..., rest] = table.at(own[rest]), table.at(other[rest])
        months = np.unique(own[rest])
        statements += _table_statements(months, solar)
    for month in indices:
        month[:] = levels(month[0], month[1], solar.convention)
    return indices, statements


def _table_statements(months: Times, solar: Solar) -> list[str]:
    if months.size <= 3:
        return [f"{month}: {solar.activity(month)}" for month in months]
    table = index_table(solar.indices)
    statements = []
    for origin, these in (("observed", ~(ahead := table.is_forecast(months))), ("forecast", ahead)):
        if these.any():
            r12, ig12 = table.at(months[these])
            statements.append(
                f"{months[these][0]} to {months[these][-1]}: R12 {r12.min():.1f} to "
                f"{r12.max():.1f} (old sunspot scale), IG12 {ig12.min():.1f} to {ig12.max():.1f}; "
                f"{origin} (index table of {table.edition}), {solar.convention.upper()} convention"
            )
    return statements


def _blocks(own: Times, other: Times) -> Iterator[tuple[Indices, int, int]]:
    """Yield rows that share a pair of calendar months, in blocks of bounded size."""
    pairs = calendar_month(own) * 100 + calendar_month(other)
    for pair in np.unique(pairs):
        rows = np.flatnonzero(pairs == pair)
        for start in range(0, rows.size, BLOCK_PLACES):
            yield rows[start : start + BLOCK_PLACES], int(pair // 100), int(pair % 100)


def _blend(
    rows: Rows,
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
