"""Contour levels, and the colours and numbers that stand for them."""

import math
import re
from dataclasses import replace
from functools import cache, cached_property
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.lines import Line2D
from matplotlib.markers import TICKDOWN, TICKRIGHT
from matplotlib.patches import Rectangle
from matplotlib.transforms import ScaledTranslation, Transform
from numpy.typing import ArrayLike

from ionopredict.arrays import Array
from ionopredict.drawing.style import INK, plain
from ionopredict.drawing.symbols import lay_out_by_extremes
from ionopredict.errors import IonopredictError
from ionopredict.physics import quantities
from ionopredict.physics.quantities import Quantity

MOST_BANDS = 18
# The amateur bands from 160 m to 4 m, in MHz.
BAND_EDGES = (1.8, 3.5, 5.3, 7.0, 10.1, 14.0, 18.0, 21.0, 24.8, 28.0, 50.0, 70.0)
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def described(quantity: str | Quantity) -> Quantity:
    """Return a quantity, given it or its name."""
    return quantities.quantity(quantity) if isinstance(quantity, str) else quantity


def contour_levels(values: ArrayLike, quantity: str | Quantity, band_edges: bool = False) -> Array:
    """Return round, rising levels that enclose all the finite values.

    They are symmetric about zero for a signed quantity. Zero itself is left out if many values are
    exactly zero, as its line would only trace the mesh round them. With ``band_edges`` the levels
    of a MUF or the FOT are the amateur radio bands.

    Examples
    --------
    >>> contour_levels([2.3, 13.6], "foF2").tolist()
    [2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0, 9.0, 10.0, 11.0, 12.0, 13.0, 14.0]
    """
    quantity, numbers = described(quantity), np.asarray(values)
    finite = np.isfinite(numbers)
    low, high = 0.0, 1.0
    if quantity.presence and np.isfinite(quantity.plausible).all():
        low, high = quantity.plausible  # for an atlas in which it is blank throughout
    if finite.any():
        low = float(numbers.min(where=finite, initial=numbers[finite].flat[0]))
        high = float(numbers.max(where=finite, initial=low))
    if quantity.stepped:  # a level under each value, and one to close the scale
        return np.append(np.unique(np.append(numbers[finite], low)), high + 1)
    if band_edges and _is_usable_frequency(quantity):
        ends = [math.floor(low), math.floor(high) + 1]
        return np.union1d([edge for edge in BAND_EDGES if ends[0] < edge < ends[1]], ends) * 1.0
    if quantity.signed:
        high = max(-low, high) or 1.0
        low = -high
    elif high - low <= 1e-6 * abs(high):
        low, high = low - 0.05 * abs(low), high + (0.05 * abs(high) or 1.0)
    power = math.floor(math.log10((high - low) / MOST_BANDS))
    for step in (round(factor * 10.0**power, -power) for factor in (1, 2, 4, 5, 10, 20)):
        first, last = math.floor(low / step), math.ceil(high / step)
        if last - first <= MOST_BANDS:
            break
    flat = quantity.signed and np.count_nonzero(numbers == 0) > max(numbers.size / 100, 10)
    return np.array([round(i * step, -power) for i in range(first, last + 1) if i or not flat])


def axis_label(quantity: str | Quantity) -> str:
    """Return a quantity's name in print with the units of its values: ``foF2 (MHz)``."""
    return plain(Scale(replace(described(quantity), printed=None), [0, 1]).title)


def _is_usable_frequency(quantity: Quantity) -> bool:
    return quantity.units == "MHz" and quantity.name.startswith(("MUF", "FOT", "OWF", "HPF"))


class Scale:
    """The bands between rising ``levels`` of a quantity, and their colours.

    Attributes
    ----------
    factor, units
        Numbers are printed divided by ``factor``, and are then in ``units``.
    """

    def __init__(self, quantity: str | Quantity, levels: ArrayLike) -> None:
        self.quantity = described(quantity)
        self.levels = np.asarray(levels, dtype=np.float64)
        if self.levels.ndim != 1 or self.levels.size < 2 or not (np.diff(self.levels) > 0).all():
            raise IonopredictError(
                f"The contour levels of {self.quantity.name} do not rise.",
                "Give two or more numbers, from the least to the greatest.",
            )
        power = math.floor(math.log10(np.abs(self.levels).max()))
        power = 0 if -3 < power < 5 else power
        self.factor = 10.0**power
        times = "10" + str(power).translate(_RAISED) if power else ""
        self.units = f"{times} {printed_units(self.quantity.units)}".strip()
        if self.quantity.printed:
            self.units, self.factor = self.quantity.printed

    @property
    def title(self) -> str:
        """The quantity's name with the units of the printed numbers."""
        return self.quantity.label + (f" ({self.units})" if self.units else "")

    @cached_property
    def labels(self) -> list[str]:
        """Each level as it is printed."""
        numbers = [f"{level / self.factor + 0:.6g}" for level in self.levels]
        if self.quantity.stepped:
            return ["none" if number == "0" else number for number in numbers[:-1]] + [""]
        ladder = np.union1d(self.levels, [0] * self.quantity.signed)
        if np.allclose(np.diff(ladder / self.factor, 2), 0):
            decimals = max(len(number.partition(".")[2]) for number in numbers)
            numbers = [f"{float(number):.{decimals}f}" for number in numbers]
        return [number.replace("-", "−") for number in numbers]

    @cached_property
    def colours(self) -> Array:
        """Red, green and blue from 0 to 1 for each band, in equal steps of lightness."""
        count = self.levels.size - 1
        if self.quantity.stepped:
            none = int(self.levels[0] == 0)
            hues = matplotlib.colormaps["turbo"](np.linspace(0.02, 0.93, count - none))[:, :3]
            return np.vstack([np.full((none, 3), 0.8), 0.32 + 0.68 * hues])
        if self.quantity.signed:
            middles = (self.levels[1:] + self.levels[:-1]) / 2 / np.abs(self.levels).max()
            return np.asarray(matplotlib.colormaps["RdBu_r"](0.5 + 0.42 * middles)[:, :3])
        if _is_usable_frequency(self.quantity):
            return _ramp("magma", 0.22, count).copy()
        name = "viridis" if self.quantity.units in ("MHz", "m-3") else "plasma"
        return _ramp(name, 0.1, count).copy()

    def colour_of(self, values: ArrayLike) -> Array:
        """Return the colours of values, shape ``(..., 3)``. The end bands take what lies beyond."""
        return np.asarray(self.colours[np.digitize(np.asarray(values), self.levels[1:-1])])

    def draw_bar(self, axes: Axes, *, size: float = 8, horizontal: bool = False) -> None:
        """Fill ``axes`` with the colour bar, in type of ``size`` points."""
        # matplotlib's own colour bar takes longer to lay out than a whole map takes to draw.
        count, box = len(self.colours), axes.get_window_extent()
        length = (box.width if horizontal else box.height) * 72 / axes.figure.dpi
        room = size * (0.65 * max(map(len, self.labels)) + 0.6 if horizontal else 1.3)
        every = math.ceil(room * count / length)
        stepped = self.quantity.stepped
        shown = range(int(np.abs(self.levels).argmin()) % every, count + (not stepped), every)

        def at(along: ArrayLike, across: ArrayLike) -> Array:
            """Place points by bands along the bar, and by its width from its numbered side."""
            far, inward = np.broadcast_arrays(np.divide(along, count), across)
            return np.stack([far, inward] if horizontal else [1 - inward, far], axis=-1)

        def beside(points: float) -> Transform:
            x, y = (0, -points / 72) if horizontal else (points / 72, 0)
            return axes.transAxes + ScaledTranslation(x, y, axes.figure.dpi_scale_trans)

        axes.set_axis_off()
        # Each band runs on under the next, so that no seam shows between them.
        bands = [at([i, count, count, i], [0, 0, 1, 1]) for i in range(count)]
        look: dict[str, Any] = {"transform": axes.transAxes, "clip_on": False, "in_layout": False}
        axes.add_artist(PolyCollection(bands, facecolors=self.colours, linewidths=0, **look))
        axes.add_artist(Rectangle((0, 0), 1, 1, fill=False, ec=INK, lw=size / 16, **look))
        ticks = at(np.add(shown, stepped / 2), 0)
        look |= {"marker": TICKDOWN if horizontal else TICKRIGHT, "ms": size / 4, "mew": size / 16}
        axes.add_artist(Line2D(*ticks.T, linestyle="", color=INK, **look))
        look = {"ha": "center", "va": "top"} if horizontal else {"va": "center_baseline"}
        look |= {"size": size, "color": INK, "transform": beside(size / 2)}
        numbers = [
            axes.text(x, y, self.labels[i], **look) for i, (x, y) in zip(shown, ticks, strict=True)
        ]
        lay_out_by_extremes(numbers)
        widest = max(numbers, key=lambda number: len(number.get_text())).get_window_extent()
        depth = (widest.height if horizontal else widest.width) * 72 / axes.figure.dpi
        look = {"ha": "center", "va": "top", "rotation": 0 if horizontal else 90}
        look |= {"size": size * 1.1, "color": INK, "transform": beside(size / 2 + depth + 4)}
        x, y = at(count / 2, 0)
        axes.text(x, y, plain(self.title), rotation_mode="anchor", **look)


@cache
def _ramp(name: str, start: float, count: int) -> Array:
    # The darkest end is left out, and white mixed in, so that black coasts show everywhere.
    ramp = 0.16 + 0.84 * matplotlib.colormaps[name](np.linspace(start, 0.99, 200))[:, :3]
    lightness = np.cbrt(((ramp + 0.055) / 1.055) ** 2.4 @ (0.2126, 0.7152, 0.0722))  # as CIE L*
    even = np.linspace(lightness[0], lightness[-1], count)
    return np.column_stack([np.interp(even, lightness, channel) for channel in ramp.T])


def printed_units(units: str) -> str:
    """Return UDUNITS' spelling with its powers raised, and nothing for a pure number."""
    raised = re.sub(r"(?<=[A-Za-z])-?\d+\b", lambda power: power[0].translate(_RAISED), units)
    return "" if units == "1" else raised
