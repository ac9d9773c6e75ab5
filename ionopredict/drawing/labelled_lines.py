"""Contour lines that break for their numbers.

Places are complex numbers here, in sizes of the type. All of a map's lines are strung together,
so that one distance along the string names any place on any of them.
"""

import functools
import itertools
from collections.abc import Iterator
from typing import Any, TypeAlias

import numpy as np
from matplotlib.artist import Artist
from matplotlib.backend_bases import RendererBase
from matplotlib.colors import to_rgb
from matplotlib.path import Path
from matplotlib.transforms import IdentityTransform
from numpy.typing import NDArray

from ionopredict.arrays import Array, Indices
from ionopredict.drawing.contours import Contours
from ionopredict.drawing.scales import Scale
from ionopredict.drawing.style import INK, is_dark
from ionopredict.drawing.symbols import CAPITALS, outline_of

_Places: TypeAlias = NDArray[np.complex128]

# In sizes of the type: the step between the places tried for a label, and between its repeats.
_STEP, _REPEAT = 0.5, 22.0
_MOST_TRIES = 160  # along one piece of a line
# The weight of clutter under which no label is put.
CROWDED = 60.0


class LabelledLines(Artist):
    """The lines between the bands of a scale, with their numbers.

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
        lines = [contours.lines(level) for level in scale.levels[1:-1]]
        self._pieces = [piece for line in lines for piece in sorted(line, key=len, reverse=True)]
        self._levels = np.repeat(np.arange(len(lines)), [len(line) for line in lines])

    def draw(self, renderer: RendererBase) -> None:
        if not self._pieces:
            return
        em, scale = float(np.asarray(renderer.points_to_pixels(self._size))), self._scale

        def in_ems(points: Array) -> _Places:
            return _complex(self.get_transform().transform(points)) / em

        figures = [_figures(label) for label in scale.labels[1:-1]]
        halves = np.array([outline.real.max() + 0.35 for outline, _ in figures])[self._levels]
        string = _String(in_ems(np.concatenate(self._pieces)), [len(one) for one in self._pieces])
        room = _Room(in_ems(self.clutter[:, :2]), self.clutter[:, 2])
        pieces, at, centres, turns = _spots(string, halves, self._levels, room)
        dark = is_dark((scale.colours[1:] + scale.colours[:-1]) / 2)

        pen = renderer.new_gc()
        pen.set_clip_rectangle(self.get_clip_box())
        pen.set_clip_path(self.get_clip_path())  # type: ignore[arg-type]
        pen.set_snap(False)
        pen.set_joinstyle("bevel")  # on lines so thin it looks like "round", and is quicker
        places, codes, owners = string.without(at - halves[pieces], at + halves[pieces])
        bounds = np.searchsorted(self._levels[owners], np.arange(len(figures) + 1))
        for level, (start, end) in enumerate(itertools.pairwise(bounds)):
            if end > start:
                pen.set_foreground((1, 1, 1, 0.6) if dark[level] else (*to_rgb(INK), 0.55), True)
                pen.set_linewidth(self._size * (0.11 if scale.levels[level + 1] == 0 else 0.055))
                stroke = _path(em * places[start:end], codes[start:end], decimals=1)
                renderer.draw_path(pen, stroke, IdentityTransform())
        pen.restore()

        pen = renderer.new_gc()
        pen.set_linewidth(0)
        pen.set_snap(False)
        levels = self._levels[pieces]
        for level in np.unique(levels):
            (outline, codes), own = figures[level], levels == level
            placed = centres[own, None] + turns[own, None] * outline
            numbers = _path(em * placed.ravel(), np.tile(codes, len(placed)), decimals=2)
            colour = to_rgb("w" if dark[level] else INK)
            renderer.draw_path(pen, numbers, IdentityTransform(), colour)
        pen.restore()


def _complex(points: Any) -> _Places:
    return np.asarray(points[:, 0] + 1j * points[:, 1])


def _path(places: _Places, codes: Any, decimals: int) -> Path:
    """Return a path whose numbers are short to write in a vector file."""
    return Path(places.view(np.float64).reshape(-1, 2).round(decimals), codes)


@functools.lru_cache(maxsize=512)
def _figures(text: str) -> tuple[_Places, Any]:
    """Return the outline of a number in type of size 1, centred on the origin, and its codes."""
    outlines, all_codes, widths = zip(*map(_glyph, text), strict=True)
    starts = np.cumsum(widths) - widths
    places = np.concatenate([one + start for one, start in zip(outlines, starts, strict=True)])
    codes = np.concatenate(all_codes)
    across = places.real[codes != Path.CLOSEPOLY]
    return places - (across.min() + across.max()) / 2 - 0.5j * CAPITALS, codes


@functools.cache
def _glyph(character: str) -> tuple[_Places, Any, float]:
    """Return a character's outline in type of size 1, its codes, and its width."""
    path = outline_of(2 * character)  # the second shows how far the first advances
    places, second = np.split(_complex(path.vertices), 2)
    codes, width = np.array(path.codes)[: places.size], (second - places)[0].real
    # PDF has only cubic curves. Were they made later, their points would not be rounded.
    controls = np.flatnonzero(codes == Path.CURVE3)[::2]
    first = (places[controls - 1] + 2 * places[controls]) / 3
    places[controls] = (places[controls + 1] + 2 * places[controls]) / 3
    codes[codes == Path.CURVE3] = Path.CURVE4
    return np.insert(places, controls, first), np.insert(codes, controls, Path.CURVE4), width


class _String:
    """Pieces of line end to end, with the distance at which each starts, and its length."""

    def __init__(self, places: _Places, counts: list[int]) -> None:
        self._places, self._run = places, np.append(0, np.abs(np.diff(places)).cumsum())
        self._owners = np.repeat(np.arange(len(counts)), counts)
        lasts = np.cumsum(counts) - 1
        self._firsts = lasts + 1 - counts
        self.starts = self._run[self._firsts]
        self.lengths = self._run[lasts] - self.starts

    def along(self, at: Array) -> _Places:
        return np.asarray(np.interp(at, self._run, self._places))

    def without(self, starts: Array, ends: Array) -> tuple[_Places, Any, Indices]:
        """Return the places left outside some gaps, their path codes, and the piece of each."""
        cuts = np.sort(np.concatenate([starts, ends]))
        codes = np.full(self._run.size, Path.LINETO)
        codes[self._firsts] = Path.MOVETO
        where = np.searchsorted(self._run, cuts)
        kept = np.insert(np.searchsorted(cuts, self._run, "right") % 2 == 0, where, True)
        return (
            np.insert(self._places, where, self.along(cuts))[kept],
            np.insert(codes, where, np.tile([Path.LINETO, Path.MOVETO], starts.size))[kept],
            np.insert(self._owners, where, self._owners[where])[kept],
        )


class _Room:
    """What it costs to put a label at each place of a map, in cells as wide as half the type."""

    def __init__(self, clutter: _Places, weights: Array) -> None:
        self._origin = complex(clutter.real.min(), clutter.imag.min())
        self._shape = int(2 * np.ptp(clutter.real)) + 1, int(2 * np.ptp(clutter.imag)) + 1
        counts = np.bincount(self.cells(clutter), weights, self._shape[0] * self._shape[1])
        counts = np.pad(counts.reshape(self._shape), 1)
        across = counts[:-2] + counts[1:-1] + counts[2:]
        self.cost = (across[:, :-2] + across[:, 1:-1] + across[:, 2:]).ravel()
        self.taken = np.zeros(self._shape, dtype=bool)

    def cells(self, places: _Places) -> Indices:
        away = 2 * (places - self._origin)
        indices = away.real.astype(np.intp), away.imag.astype(np.intp)
        return np.asarray(np.ravel_multi_index(indices, self._shape, mode="clip"))

    def take(self, cell: int) -> None:
        x, y = divmod(cell, self._shape[1])
        self.taken[max(x - 4, 0) : x + 5, max(y - 3, 0) : y + 4] = True


def _spots(
    string: _String, halves: Array, levels: Indices, room: _Room
) -> tuple[Indices, Array, _Places, _Places]:
    """Return each label's piece, its distance along the string, its centre and its direction.

    ``halves`` and ``levels`` give half the width of the label of each piece, and its level.
    """
    steps = np.maximum(_STEP, string.lengths / _MOST_TRIES)
    counts = np.ceil((string.lengths - 2 * halves - 1) / steps).astype(np.intp)
    counts[string.lengths < 5 * halves] = 0
    piece = np.repeat(np.arange(counts.size), counts)
    half, tries = halves[piece], np.arange(piece.size) - (counts.cumsum() - counts)[piece]
    along = half + 0.5 + tries * steps[piece]
    at = string.starts[piece] + along
    covered = string.along(at + np.outer([-1, 0, 1], half))
    chords, cells = covered[2] - covered[0], room.cells(covered)
    straight, cost = np.abs(chords) / half, room.cost[cells].max(axis=0)
    # Clear, straight and level stretches near the middle of the line read best.
    merit = 8 * straight + np.abs(chords.real) / half - np.abs(along / string.lengths[piece] - 0.5)
    fit = np.flatnonzero((straight > 1.8) & (cost < CROWDED))
    merit = (merit - np.sqrt(cost))[fit]
    best = fit[list(_best(merit, covered[1, fit], cells[:, fit], piece[fit], levels, room))]
    upright = np.where(chords[best].real >= 0, chords[best], -chords[best])
    return piece[best], at[best], covered[1, best], upright / np.abs(upright)


def _best(
    merit: Array, centres: _Places, cells: Indices, piece: Indices, levels: Indices, room: _Room
) -> Iterator[int]:
    """Choose among places, piece by piece, those that keep clear of the ones chosen before."""
    bounds = np.searchsorted(piece, np.arange(levels.size + 1)).tolist()
    level_ends = np.searchsorted(levels[piece], levels, "right").tolist()
    for (start, end), level_end in zip(itertools.pairwise(bounds), level_ends, strict=True):
        own = merit[start:end]
        while own.size:
            own[room.taken.take(cells[:, start:end]).any(axis=0)] = -np.inf
            best = start + int(own.argmax())
            if merit[best] == -np.inf:
                break
            yield best
            room.take(int(cells[1, best]))
            apart = np.abs(centres[start:level_end] - centres[best])
            own[apart[: own.size] <= _REPEAT] = -np.inf
            merit[start:level_end][apart <= _REPEAT / 3] = -np.inf
