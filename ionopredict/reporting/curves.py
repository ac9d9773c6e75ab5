"""A small chart of each station's day, as SVG paths: a hundred cost less than one figure."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ionopredict.arrays import Array
from ionopredict.contracts.sections import Section

HOURS = np.linspace(0, 24, 49)
_PER_HOUR, _HEIGHT = 6, 76  # as in report/curves.html


@dataclass(frozen=True)
class Curve:
    """One chart: its words, its paths, and the height and text of each tick."""

    title: str
    name: str
    detail: str
    flagged: bool
    ticks: Sequence[tuple[float, str]]
    line: str
    band: str
    dots: str
    bars: str


@dataclass(frozen=True)
class CurveSection(Section):
    """A section that ends in a grid of charts."""

    curves: Sequence[Curve]


def draw_curve(
    words: tuple[str, str, str], flagged: bool, fitted: Array, sigma: Array, measured: Array
) -> Curve:
    """Draw a map's values and their uncertainty at `HOURS`, and a station's values over them.

    ``measured`` has four rows: the hours, the values, and the lower and upper quartiles. Whatever
    is NaN is left out.
    """
    from matplotlib.ticker import MaxNLocator

    hours, values, lower, upper = measured
    shown = np.concatenate([fitted, values, lower, upper])
    low, high = np.nanmin(shown), np.nanmax(shown)
    # The band is shown whole unless it would flatten the curve.
    reach = np.minimum(sigma, (high - low) / 2)
    low, high = np.nanmin(np.r_[low, fitted - reach]), np.nanmax(np.r_[high, fitted + reach])
    margin = 0.05 * (high - low) or 0.1 * abs(high) or 1.0
    low, high = low - margin, high + margin

    def y(numbers: Array) -> Array:
        return np.asarray(np.clip((high - numbers) / (high - low), 0, 1) * _HEIGHT).round(1)

    ticks = np.asarray(MaxNLocator(4, steps=[1, 2, 5]).tick_values(low, high))
    ticks = ticks[(ticks >= low) & (ticks <= high)]
    x, along = (_PER_HOUR * hours).round(1), _PER_HOUR * HOURS
    band = (
        _path(
            np.r_[along[run], along[run][::-1]],
            np.r_[y(fitted + sigma)[run], y(fitted - sigma)[run][::-1]],
        )
        for run in _runs(fitted + sigma)
    )
    quartiles = np.array([x, y(lower), y(upper)]).T
    return Curve(
        *words,
        flagged,
        [
            (float(at), f"{tick:.4g}".replace("e+", "e"))
            for at, tick in zip(y(ticks), ticks, strict=True)
        ],
        line="".join(_path(along[run], y(fitted)[run]) for run in _runs(fitted)),
        band="".join(band),
        dots="".join(f"M{a:g} {b:g}h0" for a, b in zip(x, y(values), strict=True)),
        bars="".join(f"M{a:g} {b:g}V{c:g}" for a, b, c in quartiles if np.isfinite(b + c)),
    )


def _runs(values: Array) -> list[slice]:
    """Return the stretches of finite values."""
    edges = np.flatnonzero(np.diff(np.isfinite(values), prepend=False, append=False))
    return [slice(start, stop) for start, stop in edges.reshape(-1, 2)]


def _path(x: Array, y: Array) -> str:
    return "M" + " ".join(f"{a:g} {b:g}" for a, b in zip(x, y, strict=True))
