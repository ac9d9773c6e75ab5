"""Savings on a run of pages: drawing what stays only once, and saving with a palette."""

import itertools
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import Collection
from matplotlib.colors import to_rgb
from matplotlib.path import Path
from matplotlib.transforms import BboxTransformTo, IdentityTransform, TransformedPath
from PIL import Image

from ionopredict.drawing import ALERT, ARROW, INK, MUTED
from ionopredict.kit import Array, Indices

from .._sheet import drawn_on


class Layers:
    """Draws a map's axes, keeping as pixels whatever they held when this was made."""

    def __init__(self, axes: Axes) -> None:
        self._axes = axes
        self._lasting = set(drawn_on(self._axes))
        self._layers: dict[tuple[Artist, ...], _Layer] = {}
        self._corners: Indices | None = None

    def draw(self, renderer: Any) -> None:
        """Draw everything in its order, over what an Agg renderer holds."""
        for lasting, artists in itertools.groupby(drawn_on(self._axes), self._lasting.__contains__):
            run = tuple(artists)
            if not lasting:
                for artist in run:
                    self._draw_anew(artist, renderer)
                continue
            if run not in self._layers:
                self._layers[run] = _Layer(run, renderer)
            self._layers[run].lay_on(renderer)

    def _draw_anew(self, artist: Artist, renderer: Any) -> None:
        outline = artist.get_clip_path()
        if not (isinstance(artist, Collection) and isinstance(outline, TransformedPath)):
            artist.draw(renderer)
            return
        # Agg fills twice as fast without a curved clip, so what spills over is put back instead.
        if self._corners is None:
            self._corners = _outside(outline.get_fully_transformed_path(), self._axes, renderer)
        pixels = _pixels(renderer)
        before = pixels[self._corners]
        artist.set_clip_path(None)
        artist.draw(renderer)
        pixels[self._corners] = before


def _outside(outline: Path, axes: Axes, like: Any) -> Indices:
    """Return the pixels of a map's box, and of a narrow margin, that lie beyond its outline."""
    blank = type(like)(like.width, like.height, like.dpi)
    pen, box = blank.new_gc(), axes.bbox.padded(2)
    pen.set_linewidth(0)
    blank.draw_path(pen, Path.unit_rectangle(), BboxTransformTo(box), (1, 0, 0))
    blank.draw_path(pen, outline, IdentityTransform(), (0, 0, 0))
    red, _, _, cover = np.asarray(blank.buffer_rgba()).reshape(-1, 4).T
    return np.flatnonzero((red > 127) & (cover > 0))


def _pixels(renderer: Any) -> Any:
    return np.asarray(renderer.buffer_rgba()).view(np.uint32).reshape(-1)


class _Layer:
    """The few pixels that some artists touch."""

    def __init__(self, artists: Sequence[Artist], like: Any) -> None:
        blank = type(like)(like.width, like.height, like.dpi)
        for artist in artists:
            artist.draw(blank)
        pixels = np.asarray(blank.buffer_rgba()).reshape(-1, 4)
        self._where = np.flatnonzero(pixels[:, 3])
        own = pixels[self._where].astype(np.uint16)
        cover = own[:, 3:].repeat(4, axis=1)
        own[:, 3] = 255
        self._paint, self._through = own * cover + 127, 255 - cover

    def lay_on(self, renderer: Any) -> None:
        pixels = _pixels(renderer)
        under = pixels[self._where].view(np.uint8).reshape(-1, 4)
        mixed = ((self._paint + self._through * under) // 255).astype(np.uint8)
        pixels[self._where] = mixed.view(np.uint32).reshape(-1)


def palette(bands: Array) -> Image.Image | None:
    """Return a palette of the bands' exact colours, and their blends with lines and type.

    With it a page is a third of the size, and is saved in a third of the time. There is none if
    the bands are too many.
    """
    white, black = np.ones(3), np.array([0.04, 0.06, 0.08])
    ink, muted, alert, arrow = (np.array(to_rgb(colour)) for colour in (INK, MUTED, ALERT, ARROW))

    def blends(start: Array, end: Array, shares: Sequence[float]) -> Array:
        return np.reshape([start + share * (end - start) for share in shares], (-1, 3))

    exact = np.round(255 * np.vstack([white, bands]))
    mixed = np.vstack(
        [
            blends(bands, black, (0.08, 0.17, 0.3, 0.45, 0.62, 0.8)),
            blends(bands, white, (0.15, 0.32, 0.52, 0.75)),
            blends(bands, alert, (0.5,)),
            blends(white, ink, np.linspace(0.07, 1, 16).tolist()),
            blends(white, muted, (0.6, 0.8, 1)),
            blends(white, alert, np.linspace(0.15, 1, 7).tolist()),
            blends(white, arrow, (0.3, 0.55, 0.8, 1)),
            black,
        ]
    )
    mixed = np.round(255 * mixed)
    # Pillow looks colours up to 6 bits, so a blend close to an exact colour could take its place.
    apart = np.linalg.norm(mixed[:, None] - exact, axis=-1).min(axis=1) > 10.5
    colours = np.vstack([exact, mixed[apart]]).astype(np.uint8)
    if len(colours) > 256:
        return None
    holder = Image.new("P", (1, 1))
    holder.putpalette(colours.tobytes())
    return holder
