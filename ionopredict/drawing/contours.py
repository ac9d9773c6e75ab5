"""Filled bands and labelled lines of a field on a mesh in a map's own plane."""

import functools
import itertools
import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from contourpy import contour_generator
from matplotlib.artist import Artist
from matplotlib.backend_bases import RendererBase
from matplotlib.collections import PathCollection
from matplotlib.colors import to_rgb
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.patheffects import AbstractPathEffect
from matplotlib.textpath import TextPath
from matplotlib.transforms import Affine2D, IdentityTransform, Transform

from ionopredict.arrays import Array
from ionopredict.drawing.scales import Scale
from ionopredict.drawing.style import FONT, INK

# In sizes of the type: the step between the places tried for a label, and between its repeats.
_STEP, _REPEAT = 0.5, 22.0
# The weight of clutter under which no label is put.
CROWDED = 60.0
_LUMA = np.array([0.299, 0.587, 0.114])


class Rounded(AbstractPathEffect):
    """Draws to a tenth of a point or pixel, which cuts a vector file to a third of its size."""

    def draw_path(
        self, renderer: RendererBase, gc: Any, tpath: Path, affine: Transform, rgbFace: Any = None
    ) -> None:
        renderer.draw_path(gc, _rounded(tpath, affine, 1), IdentityTransform(), rgbFace)


def _rounded(path: Path, to_device: Transform, decimals: int) -> Path:
    return Path(to_device.transform(path.vertices).round(decimals), path.codes)


class Contours:
    """The contours of values of shape ``(y, x)``. Cells with a NaN are left out."""

    def __init__(self, x: Array, y: Array, values: Array) -> None:
        self._generator: Any = contour_generator(
            x, y, values, line_type="ChunkCombinedOffset", fill_type="ChunkCombinedCode"
        )
        finite = values[np.isfinite(values)]
        self._low, self._high = finite.min(initial=np.inf), finite.max(initial=-np.inf)

    def area(self, low: float, high: float) -> Path:
        """Return the area where values lie above ``low`` and up to ``high``."""
        if low < self._high and high >= self._low:
            (points,), (codes,) = self._generator.filled(low, high)
            if points is not None:
                return Path(points, codes)
        return Path(np.empty((0, 2)))

    def bands(self, scale: Scale) -> PathCollection:
        """Return the coloured bands. Those at the ends take in what lies beyond the scale."""
        edges = [-np.inf, *scale.levels[1:-1], np.inf]
        areas = [self.area(low, high) for low, high in itertools.pairwise(edges)]
        # Smoothed edges would let the paper show between the bands.
        look: dict[str, Any] = {"linewidths": 0, "antialiaseds": False, "snap": False}
        return PathCollection(areas, facecolors=scale.colours, path_effects=[Rounded()], **look)

    def lines(self, level: float) -> list[Array]:
        """Return the pieces of a level's line, each as rows of x and y."""
        if not self._low <= level < self._high:
            return []
        (points,), (offsets,) = self._generator.lines(level)
        return [] if points is None else np.split(points, offsets[1:-1].astype(np.intp))


class LabelledLines(Artist):
    """Contour lines that break for their numbers.

    The numbers are placed when the picture is drawn, as only then is the map's size known. This
    takes a small part of the time of matplotlib's ``clabel``.

    Attributes
    ----------
    clutter
        Rows of x, y and weight: the map's edge and all else that numbers keep clear of.
    """

    def __init__(self, contours: Contours, scale: Scale, clutter: Array, size: float) -> None:
        super().__init__()
        self.set_in_layout(False)
        self.clutter = clutter
        self._scale, self._size = scale, size
        self._lines = [contours.lines(level) for level in scale.levels[1:-1]]

    def draw(self, renderer: RendererBase) -> None:
        em = float(np.asarray(renderer.points_to_pixels(self._size)))
        to_ems = self.get_transform() + Affine2D().scale(1 / em)
        to_device = Affine2D().scale(em)
        room = _Room(to_ems.transform(self.clutter[:, :2]), self.clutter[:, 2])
        pen = renderer.new_gc()
        pen.set_clip_rectangle(self.get_clip_box())
        pen.set_clip_path(self.get_clip_path())  # type: ignore[arg-type]
        pen.set_snap(False)
        labels = []
        for index, pieces in enumerate(self._lines):
            if not pieces:
                continue
            figures = _figures(self._scale.labels[index + 1])
            half = np.asarray(figures.vertices)[:, 0].max() + 0.35
            dark = self._scale.colours[index : index + 2].mean(axis=0) @ _LUMA < 0.5
            colour = (1.0, 1.0, 1.0) if dark else to_rgb(INK)
            own, strokes = np.empty((0, 2)), []
            for piece in sorted(pieces, key=len, reverse=True):
                line = to_ems.transform(piece)
                run = np.append(0, np.hypot(*np.diff(line, axis=0).T).cumsum())
                gaps = []
                for at, centre, angle in _spots(line, run, half, room, own):
                    gaps += [at - half, at + half]
                    own = np.vstack([own, centre])
                    room.take(centre)
                    labels.append((figures, Affine2D().rotate(angle).translate(*centre), colour))
                strokes += _between(line, run, sorted(gaps))
            pen.set_foreground((*colour, 0.6 if dark else 0.55), isRGBA=True)
            pen.set_linewidth(self._size * (0.11 if self._scale.levels[index + 1] == 0 else 0.055))
            stroke = Path.make_compound_path(*map(Path, strokes))
            Rounded().draw_path(renderer, pen, stroke, to_device)
        pen.restore()
        pen = renderer.new_gc()
        pen.set_linewidth(0)
        pen.set_snap(False)
        for figures, placing, colour in labels:
            shape = _rounded(figures, placing + to_device, 2)
            renderer.draw_path(pen, shape, IdentityTransform(), colour)
        pen.restore()


@functools.lru_cache(maxsize=512)
def _figures(text: str) -> Path:
    """Return the outline of a number in type of size 1, centred on the origin."""
    path = TextPath((0, 0), text, size=1, prop=FontProperties(FONT), usetex=False)
    box = path.get_extents()
    return Affine2D().translate(-(box.x0 + box.x1) / 2, -0.365).transform_path(path)


def _along(line: Array, run: Array, at: Array) -> Array:
    return np.stack([np.interp(at, run, line[:, 0]), np.interp(at, run, line[:, 1])], axis=-1)


def _clear(points: Array, others: Array, distance: float) -> Any:
    across, up = (points[:, None, axis] - others[:, axis] for axis in (0, 1))
    return (across * across + up * up > distance * distance).all(axis=1)


class _Room:
    """What it costs to put a label at each place of a map, in cells as wide as half the type."""

    def __init__(self, clutter: Array, weights: Array) -> None:
        self._origin = clutter.min(axis=0)
        self._last = (2 * np.ptp(clutter, axis=0)).astype(np.intp)
        shape = tuple(self._last + 1)
        cells = np.ravel_multi_index(self._cells(clutter), shape)
        counts = np.pad(np.bincount(cells, weights, math.prod(shape)).reshape(shape), 1)
        across = counts[:-2] + counts[1:-1] + counts[2:]
        self._cost = across[:, :-2] + across[:, 1:-1] + across[:, 2:]

    def cost(self, points: Array) -> Array:
        return np.asarray(self._cost[self._cells(points)])

    def take(self, centre: Array) -> None:
        x, y = self._cells(centre)
        self._cost[max(x - 4, 0) : x + 5, max(y - 3, 0) : y + 4] = np.inf

    def _cells(self, points: Array) -> tuple[Any, Any]:
        cells = (2 * (points - self._origin)).astype(np.intp)
        cells = np.minimum(np.maximum(cells, 0), self._last)
        return cells[..., 0], cells[..., 1]


def _spots(
    line: Array, run: Array, half: float, room: _Room, own: Array
) -> Iterator[tuple[float, Array, float]]:
    """Yield the distance along the line, the centre and the angle of each of its labels."""
    if run[-1] < 5 * half:
        return
    at = np.arange(half + 0.5, run[-1] - half - 0.5, max(_STEP, run[-1] / 160))
    covered = _along(line, run, at + np.array([[-half], [0], [half]]))
    centres, chords = covered[1], covered[2] - covered[0]
    lengths = np.hypot(*chords.T)
    # Clear, straight and level stretches near the middle of the line read best.
    merit = 8 * lengths / half + np.abs(chords[:, 0]) / half - np.abs(at / run[-1] - 0.5)
    free = (lengths > 1.8 * half) & _clear(centres, own, _REPEAT / 3)
    while True:
        cost = room.cost(covered).max(axis=0)
        free &= cost < CROWDED
        if not free.any():
            return
        best = int(np.where(free, merit - np.sqrt(cost), -np.inf).argmax())
        across, up = chords[best] * (1 if chords[best, 0] >= 0 else -1)
        yield at[best], centres[best], math.atan2(up, across)
        free &= _clear(centres, centres[best, None], _REPEAT)


def _between(line: Array, run: Array, gaps: list[float]) -> list[Array]:
    """Cut a line at the distances ``gaps``, which are pairs, and return what lies outside them."""
    if not gaps:
        return [line]
    cuts = np.array([0, *gaps, run[-1]])
    ends, indices = _along(line, run, cuts), np.searchsorted(run, cuts)
    return [
        np.vstack([ends[i], line[indices[i] : indices[i + 1]], ends[i + 1]])
        for i in range(0, cuts.size, 2)
    ]
