"""The geometry of arrows and of labels."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.font_manager import FontProperties
from matplotlib.patches import Polygon
from matplotlib.path import Path
from matplotlib.text import Text
from matplotlib.textpath import TextPath

from ionopredict.arrays import Array
from ionopredict.drawing.style import FONT
from ionopredict.drawing.views import View

CAPITALS = 0.73  # their height, in sizes of the type


def points_to_a_unit(axes: Axes) -> float:
    """Return how many points of paper one unit of a map takes."""
    origin, unit = axes.transData.transform([(0, 0), (1, 0)])
    return float((unit - origin)[0] * 72 / axes.figure.dpi)


def lay_out_by_extremes(row: Sequence[Text]) -> None:
    """Spare a figure's layout the measuring of all but the ends and the longest of a row."""
    longest = max(row, key=lambda text: len(text.get_text()), default=None)
    for text in row[1:-1]:
        text.set_in_layout(text is longest)


def round_number(most: float) -> float:
    """Return the greatest of 1, 2 and 5 times a power of ten that is not above ``most``."""
    power = 10.0 ** np.floor(np.log10(most))
    return float(power * max(factor for factor in (0.5, 1, 2, 5) if factor * power <= most))


def _arrow(length: float, full: float) -> Any:
    """Return the corners, as complex numbers, of an arrow from 0 along the real axis."""
    head = min(0.3 * full, 0.7 * length)
    upper = np.array([0, length - 0.8 * head, length - head, length]) + 1j * head * np.array(
        [0.13, 0.13, 0.42, 0]
    )
    return np.concatenate([upper, upper[-2::-1].conj(), upper[:1]])


def arrow_shapes(view: View, lat: Array, lon: Array, vectors: Array, full: float) -> list[Path]:
    """Return arrows for northward and eastward parts, shape ``(2, n)``; 1 is ``full`` long.

    Each points the way that a step along its vector goes on the map. Those that would be mere
    specks are left out.
    """
    lat, lon, (north, east) = np.clip(lat, -89.99, 89.99), view.near(lon), vectors
    sizes = np.hypot(north, east)
    step = 1e-4 / np.maximum(sizes, 1e-300)
    x, y = view.forward(lat, lon)
    x1, y1 = view.forward(lat + step * north, lon + step * east / np.cos(np.radians(lat)))
    turns = np.exp(1j * np.arctan2(y1 - y, x1 - x))
    corners = (
        tail + turn * _arrow(size * full, full)
        for tail, turn, size in zip(x + 1j * y, turns, sizes, strict=True)
        if size > 0.03
    )
    return [Path(np.column_stack([one.real, one.imag]), closed=True) for one in corners]


@dataclass(frozen=True)
class ArrowKey:
    """An arrow in a legend, as long as it would be on the map. It is its own legend handler."""

    axes: Axes
    length: float
    full: float
    colour: str

    @staticmethod
    def legend_artist(_: Any, key: "ArrowKey", size: float, box: Any) -> Polygon:
        """Draw the arrow into a legend's box, and widen the box to fit."""

        class Sample(Polygon):
            def draw(self, renderer: Any) -> None:
                # The layout may have resized the map since the legend was made.
                corners = (_arrow(key.length, key.full) - key.length) * points_to_a_unit(key.axes)
                self.set_xy(np.column_stack([corners.real + box.width, corners.imag + size / 3]))
                super().draw(renderer)

        box.width = max(box.width, 1.2 * key.length * points_to_a_unit(key.axes))
        sample = Sample([(0, 0)], facecolor=key.colour, linewidth=0)
        box.add_artist(sample)
        return sample


def free_sides(points: Array, widths: Sequence[float], box: Array) -> list[tuple[int, int] | None]:
    """Choose for each point the side on which its label covers no other label or point.

    Lengths are in sizes of the type, and ``box`` is left, bottom, right and top of the room
    there is. A side is a step in x and y; None means that there is no room.
    """
    taken = np.hstack([points - 0.4, points + 0.4])
    sides: list[tuple[int, int] | None] = []
    for point, width in zip(points, widths, strict=True):
        half = np.array([width / 2, 0.5])
        sides.append(None)
        for side in ((1, 0), (-1, 0), (0, 1), (0, -1)):
            centre = point + np.multiply(side, half + 0.7)
            low, high = centre - half, centre + half
            covers = ((low < taken[:, 2:]) & (high > taken[:, :2])).all(axis=1).any()
            if not covers and (low >= box[:2]).all() and (high <= box[2:]).all():
                taken, sides[-1] = np.vstack([taken, [*low, *high]]), side
                break
    return sides


def lettering(text: str, side: tuple[int, int], size: float, gap: float) -> Path:
    """Return the outline of a label on one of `free_sides`, ``gap`` from the origin, in points."""
    outline, (across, up) = outline_of(text), side
    places = np.array(outline.vertices)
    places[outline.codes == Path.CLOSEPOLY] = places[0]  # these have no place of their own
    left, right = places[:, 0].min(), places[:, 0].max()
    anchor = (right, (left + right) / 2, left)[across + 1], (1 - up) * CAPITALS / 2
    return Path(size * (places - anchor) + np.multiply(side, gap), outline.codes)


@lru_cache(maxsize=512)
def outline_of(text: str) -> Path:
    """Return the outline of a line of type of size 1, which starts at the origin."""
    return TextPath((0, 0), text, size=1, prop=FontProperties(FONT), usetex=False)
