"""The quick way to a grid, for maps that are plain CCIR-form tables.

On a grid the longitude waves are the same in every row, and a row's powers of cos(latitude) go into
the coefficients. The values go straight to their places, without the blocks of `Map.evaluate`.
"""

from collections.abc import Mapping

import numpy as np

from ionopredict.arrays import Array, fourier_terms
from ionopredict.maps.blocks import BLOCK_PLACES
from ionopredict.maps.model import Model
from ionopredict.maps.numerical import (
    FOF2_CUTOFFS,
    NumericalMap,
    TwoLevelMap,
    rows_by_power,
    term_labels,
    terms_by_power,
    time_terms,
)
from ionopredict.physics.points import Conditions


def tables_on_grid(
    models: Mapping[str, Model | None],
    conditions: Conditions,
    lat: Array,
    lon: Array,
    modip: Array,
    ut: Array,
) -> dict[str, Array]:
    """Return the values, shape ``(ut, lat, lon)``, if all the models are such tables, or else none.

    The axes are degrees and hours, and ``modip`` has the shape ``(lat, lon)``.
    """
    tables = {name: table for name, one in models.items() if (table := _table(one, conditions))}
    if not tables or len(tables) < len(models) or not 0 < lon.size <= BLOCK_PLACES:
        return {}
    found = {name: np.empty((ut.size, *modip.shape)) for name in tables}
    spread = {name: _spread(table) for name, table in tables.items()}
    times = {name: time_terms(ut.astype(float) % 24, t.harmonics).T for name, t in tables.items()}
    waves = fourier_terms(np.radians(lon), len(FOF2_CUTOFFS) - 1)[:, None]
    orders = np.empty(len(labels := term_labels(FOF2_CUTOFFS)), int)
    orders[rows_by_power(FOF2_CUTOFFS)[1]] = [order for order, _, _ in labels]

    height = BLOCK_PLACES // lon.size
    for start in range(0, lat.size, height):
        rows = slice(start, start + height)
        sizes = np.cos(np.radians(lat[rows, None, None])) ** orders
        terms = terms_by_power(FOF2_CUTOFFS, waves, modip[rows]).swapaxes(0, 1)
        for name, columns in spread.items():
            used = slice(columns.shape[1])
            diurnal = (columns * sizes[..., used]) @ terms[:, used]
            np.matmul(times[name], diurnal, out=found[name][:, rows].swapaxes(0, 1))
        del terms  # so that the next rows reuse its memory, which is still in the cache
    return found


def _table(model: Model | None, conditions: Conditions) -> NumericalMap | None:
    if model is None or type(model) not in (NumericalMap, TwoLevelMap):
        return None  # a plugin's subclass may predict something else
    table = model.as_table(conditions)
    if not isinstance(table, NumericalMap) or table.trend is not None:
        return None
    form = table.clock, table.coordinate, rows_by_power(tuple(table.cutoffs))[0]
    return table if form == ("ut", "modip", FOF2_CUTOFFS) else None


def _spread(table: NumericalMap) -> Array:
    """Return a table's coefficients in the first columns of foF2's `terms_by_power`."""
    columns = rows_by_power(tuple(table.cutoffs))[1]
    spread = np.zeros((len(table.coefficients), columns.max(initial=0) + 1))
    spread[:, columns] = table.coefficients
    return spread
