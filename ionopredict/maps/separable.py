"""The quick way to a grid, for maps that are plain CCIR-form tables.

On a grid the longitude waves are the same in every row, and a row's powers of cos(latitude) go into
the coefficients. The values go straight to their places, without the blocks of `Map.evaluate`.
"""

import math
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

_HUGE_PAGE = 2**21  # bytes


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
    found = {name: _empty((ut.size, *modip.shape)) for name in tables}
    spread = {name: _spread(table) for name, table in tables.items()}
    times = {name: time_terms(ut.astype(float) % 24, t.harmonics).T for name, t in tables.items()}
    waves = fourier_terms(np.radians(lon), len(FOF2_CUTOFFS) - 1)[:, None]
    orders = np.empty(len(labels := term_labels(FOF2_CUTOFFS)), int)
    orders[rows_by_power(FOF2_CUTOFFS)[1]] = [order for order, _, _ in labels]
    sizes = np.vander(np.cos(np.radians(lat)), increasing=True, N=len(FOF2_CUTOFFS))
    sizes = sizes.take(orders, axis=1)[:, None]

    height = 1 + BLOCK_PLACES // 2 // lon.size
    for start in range(0, lat.size, height):
        rows = slice(start, start + height)
        terms = terms_by_power(FOF2_CUTOFFS, waves, modip[rows]).swapaxes(0, 1)
        for name, columns in spread.items():
            used = slice(columns.shape[1])
            diurnal = (columns * sizes[rows, :, used]) @ terms[:, used]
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


def _empty(shape: tuple[int, ...]) -> Array:
    """Return an array that, if it is large, lies wholly in Linux's huge pages.

    Each small page at its ends would cost a fault, and those are a tenth of a grid's time.
    """
    size, page = math.prod(shape), _HUGE_PAGE // 8
    if size < 2 * page:
        return np.empty(shape)
    room = np.empty(size + 2 * page)
    start = -room.ctypes.data // 8 % page
    return room[start : start + size].reshape(shape)
