"""Evaluating, at any time, a model that is known only at time steps."""

from collections.abc import Callable

import numpy as np

from ionopredict.arrays import Array

_SECOND = 1 / 3600


def between_steps(
    steps: Array,
    cyclic: bool,
    hours: Array,
    values: Array | Callable[[int], Array],
    reach: float = 24.0,
) -> Array:
    """Interpolate linearly in time. A lone step that is no part of a cycle holds at all times.

    Parameters
    ----------
    steps
        Rising hours, shape ``(T,)``, as from `Sample.table`.
    cyclic
        Whether they repeat after 24 hours. If not, times before and after them have no value.
    hours
        The times wanted, such as `Points.ut`: shape ``(H, 1)``, ``(1, P)`` or ``(H, P)``.
    values
        The values at the P places, shape ``(T, P)``. Or, to compute only the steps that are
        needed, a function that returns those of the step of an index.
    reach
        The longest gap between steps, in hours, that is bridged.

    Returns
    -------
    Array
        Shape ``(H, P)``, or ``(1, P)`` for a lone step. NaN where a step that is needed has none.

    Examples
    --------
    >>> table = np.array([[2.0], [6.0]])
    >>> between_steps(np.array([0.0, 12.0]), True, np.array([[21.0]]), table)
    array([[3.]])
    """
    if steps.size == 1 and not cyclic:
        return (values(0) if callable(values) else values[0])[None]
    edges = np.append(steps, steps[0] + 24) if cyclic else steps
    hours = (hours - edges[0]) % 24 + edges[0] if cyclic else hours
    before = np.clip(np.searchsorted(edges, hours, "right") - 1, 0, edges.size - 2)
    past, gap = hours - edges[before], np.diff(edges)[before]
    # A time on a step must not depend on the next one, which may be blank.
    on_first, on_second = np.abs(past) < _SECOND / 2, np.abs(past - gap) < _SECOND / 2
    pair = np.stack([before + on_second, before + ~on_first]) % steps.size
    share = np.where((past > 0) & (past < gap) & (gap <= reach), past / gap, np.nan)
    share[on_first | on_second] = 0.0

    if callable(values):
        needed = np.bincount(pair.ravel(), minlength=steps.size) > 0
        values = np.stack([values(int(step)) for step in np.flatnonzero(needed)])
        pair = (np.cumsum(needed) - 1)[pair]
    found = values[pair[..., 0]] if pair.shape[2] == 1 else values[pair, np.arange(values.shape[1])]
    first, second = found.astype(np.float64, copy=False)
    return np.asarray(first + share * (second - first) if share.any() else first)
