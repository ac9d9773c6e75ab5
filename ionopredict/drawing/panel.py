"""A map on ordinary matplotlib axes."""

from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from typing import Any, TypeAlias, TypeVar

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.figure import FigureBase
from matplotlib.legend import Legend
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, PathPatch
from matplotlib.patheffects import withStroke
from matplotlib.text import Text
from matplotlib.transforms import Affine2D, Bbox
from numpy.typing import ArrayLike

from ionopredict.arrays import Array
from ionopredict.drawing.areas import Areas
from ionopredict.drawing.contours import Contours, Rounded
from ionopredict.drawing.geography import coastlines
from ionopredict.drawing.graticule import draw_graticule
from ionopredict.drawing.labelled_lines import CROWDED, LabelledLines
from ionopredict.drawing.scales import Scale, contour_levels, printed_units
from ionopredict.drawing.style import ALERT, INK, plain
from ionopredict.drawing.symbols import (
    ArrowKey,
    arrow_shapes,
    free_sides,
    lettering,
    points_to_a_unit,
    round_number,
)
from ionopredict.drawing.views import View
from ionopredict.physics.quantities import Quantity
from ionopredict.region import Region
from ionopredict.stations.station import Station

Field: TypeAlias = Callable[[Array, Array], ArrayLike]
_Drawn = TypeVar("_Drawn", bound=Artist)

_BANDS, _SHADE, _CONTOURS, _GRATICULE, _COAST, _LINES, _EDGE, _ARROWS, _STATIONS = range(1, 10)
_LONGEST_ARROW = 0.085  # of the side of a square as large as the map


class MapPanel:
    """Turns any subplot into a map with coastlines and a graticule, to draw on.

    Parameters
    ----------
    projection
        Such as ``"robinson"``; by default the one that suits the region.
    size
        Of the type, in points. Lines and symbols are in proportion.
    cells
        About how many cells fields are traced on.

    Attributes
    ----------
    view
        ``view.place(lat, lon)`` gives the x and y at which to draw anything else on ``axes``.
    scale
        That of the last field drawn.
    """

    def __init__(
        self,
        axes: Axes,
        region: Region,
        projection: str | None = None,
        *,
        size: float = 7.5,
        cells: int = 20_000,
    ) -> None:
        self.axes, self.size, self.view = axes, size, View(region, projection)
        self.scale: Scale | None = None
        self._mesh = self.view.mesh(cells)
        self._entries: dict[str, Any] = {}
        self._labelled: LabelledLines | None = None
        self._clutter = np.empty((0, 3))
        left, right, bottom, top = self.view.extent
        axes.set(xlim=(left, right), ylim=(bottom, top), aspect="equal", xticks=[], yticks=[])
        axes.set_axis_off()
        axes.apply_aspect()
        edge = PathPatch(self.view.outline, fill=False, color=INK, linewidth=size / 12)
        self._add(edge, _EDGE).set_clip_on(False)
        graticule = draw_graticule(axes, self.view, size)
        self._stroke(graticule, _GRATICULE, INK, 0.035, alpha=0.3)
        if not self.view.dial:
            self._draw_shores()
        x, y = np.meshgrid(*self._mesh)
        self._shown = self.view.shows(x, y)
        beyond = ~self._shown
        beyond[[0, -1]] = beyond[:, [0, -1]] = True
        self._occupy(np.column_stack([x[beyond], y[beyond]]), CROWDED)
        for number in axes.texts:
            if number.get_bbox_patch():  # those that stand within the map
                self._keep_clear(number)

    def turn_to(self, time: ArrayLike) -> None:
        """Turn a map in magnetic local time to a moment in UTC, before anything is drawn on it."""
        if self.view.dial:
            self.view = self.view.at(np.asarray(time, "datetime64[s]").flat[0])
            vars(self).pop("nodes", None)
            self._draw_shores()

    @cached_property
    def nodes(self) -> tuple[Array, Array]:
        """The latitudes and longitudes, 2-D, at which fields are evaluated."""
        return self.view.inverse(*np.meshgrid(*self._mesh))

    def field(
        self,
        function: Field,
        quantity: str | Quantity,
        levels: ArrayLike | None = None,
        *,
        colour_bar: bool = True,
    ) -> None:
        """Draw ``function(lat, lon)`` as filled, labelled contours. NaN is left blank."""
        values = self._evaluate(function)
        self.scale = Scale(quantity, contour_levels(values, quantity) if levels is None else levels)
        if self.scale.quantity.stepped:
            areas = Areas(*self._mesh, values, self.scale)
            self._add(areas.fill(), _BANDS)
            self._add(areas.borders(self.size), _CONTOURS)
            for number in areas.numbers(self._shown, self.size, points_to_a_unit(self.axes)):
                self._add(number, _ARROWS)
        else:
            contours = Contours(*self._mesh, values)
            self._add(contours.bands(self.scale.levels[1:-1], self.scale.colours), _BANDS)
            lines = LabelledLines(contours, self.scale, self._clutter, self.size * 0.92)
            self._labelled = self._add(lines, _CONTOURS)
        if colour_bar:
            self._colour_bar(self.scale)

    def shade(self, function: Field, label: str) -> None:
        """Hatch where ``function(lat, lon)`` is true, or over one half."""
        area = Contours(*self._mesh, self._evaluate(function)).above(0.5)
        if len(area):
            look: dict[str, Any] = {"hatch": "////", "hatch_linewidth": self.size / 14}
            pale = self.scale is not None and self.scale.quantity.signed  # white would not show
            # The grey is solid, as a PDF's hatching is never transparent.
            ink, paper = ("#858585", "#eee") if pale else ("#fff9", "#8794a6")
            self._add(PathCollection([area], facecolor="none", edgecolor=ink, lw=0, **look), _SHADE)
            self._entries[label] = Patch(facecolor=paper, edgecolor=ink, lw=0, **look)

    def line(
        self, lat: ArrayLike, lon: ArrayLike, label: str, *, colour: str = INK, dashed: bool = False
    ) -> None:
        """Draw a line through closely spaced places. It may cross the date line; NaN breaks it."""
        points = self.view.trace(np.asarray(lat, dtype=float), np.asarray(lon, dtype=float))
        casing = [withStroke(linewidth=self.size * 0.27, foreground="w", alpha=0.75)]
        dashes = (0, (4, 2.5)) if dashed else "-"
        line = self._stroke(points, _LINES, colour, 0.13, linestyle=dashes, path_effects=casing)
        if len(points):
            self._entries[label] = line
            self._occupy(points, 8)

    def stations(
        self,
        stations: Sequence[Station],
        labels: Sequence[str] | None = None,
        *,
        values: ArrayLike | None = None,
        quantity: str | Quantity | None = None,
        flagged: Collection[str] = (),
    ) -> None:
        """Mark stations, with a label for each if given. Labels that would collide are left out.

        ``values`` fill the marks in the colours of the field drawn before or, given
        ``quantity``, on a scale of their own. Stations whose codes are ``flagged`` are ringed.
        """
        where = np.column_stack(
            self.view.place([one.lat for one in stations], [one.lon for one in stations])
        )
        shown = np.isfinite(where[:, 0])
        fills, width = np.ones((len(stations), 3)), self.size * 0.6
        if values is not None:
            if quantity is not None:
                self.scale = Scale(quantity, contour_levels(values, quantity))
                self._colour_bar(self.scale)
            if self.scale is None:
                raise ValueError("values need a field drawn before them, or a quantity")
            known = np.isfinite(np.asarray(values, dtype=float))[:, None]
            fills, width = np.where(known, self.scale.colour_of(values), fills), self.size * 0.9
        ringed = shown & np.array([one.code in flagged for one in stations], dtype=bool)
        for label, which, edge, fill, across in (
            ("Station", shown, INK, fills[shown], width),
            ("Doubtful station", ringed, ALERT, "none", width + self.size * 0.6),
        ):
            if which.any():
                look: dict[str, Any] = {"edgecolors": edge, "linewidths": self.size / 9}
                if edge == ALERT:
                    look["path_effects"] = [withStroke(linewidth=self.size / 4, foreground="w")]
                x, y = where[which].T
                self.axes.scatter(x, y, across**2, fill, zorder=_STATIONS, clip_on=False, **look)
                self._entries[label] = Line2D(
                    [], [], ls="", marker="o", ms=across, mfc="w", mec=edge, mew=self.size / 9
                )
        if labels is not None:
            self._name(where[shown], [t for t, on in zip(labels, shown, strict=True) if on], width)
        self._occupy(where[shown], CROWDED)

    def arrows(
        self,
        lat: ArrayLike,
        lon: ArrayLike,
        north: ArrayLike,
        east: ArrayLike,
        label: str,
        units: str,
        *,
        longest: float | None = None,
        colour: str = INK,
    ) -> float:
        """Draw vectors from their northward and eastward parts. Those with a NaN are left out.

        Returns ``longest``, the size that gets a full-length arrow, by default the greatest.
        Pass it to another call to share the scale.
        """
        parts = np.reshape(np.broadcast_arrays(lat, lon, north, east), (4, -1)).astype(float)
        parts = parts[:, np.isfinite(parts).all(axis=0)]
        parts = parts[:, np.isfinite(self.view.place(parts[0], parts[1])[0])]
        longest = longest or float(np.hypot(parts[2], parts[3]).max(initial=0)) or 1.0
        left, right, bottom, top = self.view.extent
        full = _LONGEST_ARROW * np.sqrt((right - left) * (top - bottom))
        shapes = arrow_shapes(self.view, parts[0], parts[1], parts[2:] / longest, full)
        look: dict[str, Any] = {"facecolor": colour, "lw": 0, "snap": False}
        casing = {"edgecolor": "w", "lw": self.size / 6, "joinstyle": "round", "alpha": 0.9}
        for layer in (look | casing, look):  # all casings first, so that none covers an arrow
            self._add(PathCollection(shapes, **layer), _ARROWS)
        if shapes:
            self._occupy(np.concatenate([shape.vertices for shape in shapes]), 5)
        sample = round_number(longest)
        key = ArrowKey(self.axes, full * sample / longest, full, colour)
        self._entries[f"{label}, {sample:g} {printed_units(units)}".strip(", ")] = key
        return longest

    @property
    def keyed(self) -> dict[str, Any]:
        """What has been drawn that a key should explain, by its label."""
        return dict(self._entries)

    def key(self, entries: dict[str, Any] | None = None, **placing: Any) -> Legend | None:
        """Explain the lines and symbols drawn so far, or else ``entries``, under the map.

        ``placing`` goes to ``Figure.legend``, to put the key elsewhere.
        """
        entries = self._entries if entries is None else entries
        if not entries:
            return None
        if placing:
            return self._legend(self.axes.figure, entries, ncols=len(entries), **placing)
        columns = max(int(self._width() / (0.55 * max(map(len, entries)) + 4)), 1)
        below = {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "borderaxespad": 1.8}
        return self._legend(self.axes, entries, ncols=columns, **below)

    @contextmanager
    def overlay(self) -> Iterator[None]:
        """Take away what is drawn within this context when it ends, to use the map again."""
        before, entries, clutter = set(self.axes.get_children()), self.keyed, self._clutter
        try:
            yield
        finally:
            for artist in set(self.axes.get_children()) - before:
                artist.remove()
            self._entries, self._clutter, self._labelled = entries, clutter, None

    def _draw_shores(self) -> None:
        shores = self.view.trace(*coastlines(points_to_a_unit(self.axes)))
        self._stroke(shores, _COAST, "#0b0f14", 0.07, path_effects=[Rounded()])
        self._occupy(shores, 1)

    def _legend(self, holder: Axes | FigureBase, entries: dict[str, Any], **look: Any) -> Legend:
        labels, handlers = [plain(label) for label in entries], {ArrowKey: ArrowKey}
        look = {"fontsize": self.size, "labelcolor": INK, "frameon": False, **look}
        return holder.legend(entries.values(), labels, handler_map=handlers, **look)

    def _width(self) -> float:
        """Return the map's width in sizes of the type."""
        return self.axes.get_window_extent().width * 72 / self.axes.figure.dpi / self.size

    def _evaluate(self, function: Field) -> Array:
        lat, lon = self.nodes
        return np.broadcast_to(np.asarray(function(lat, lon), dtype=np.float64), lat.shape)

    def _add(self, artist: _Drawn, order: int) -> _Drawn:
        artist.set(zorder=order, transform=self.axes.transData, in_layout=False)
        self.axes.add_artist(artist)
        if self.view.projection != "plate-carree":
            artist.set_clip_path(self.view.outline, self.axes.transData)
        return artist

    def _stroke(self, points: Array, order: int, colour: str, width: float, **look: Any) -> Line2D:
        x, y = points.T
        line = Line2D(x, y, linewidth=self.size * width, color=colour, snap=False, **look)
        return self._add(line, order)

    def _occupy(self, points: Array, weight: float) -> None:
        points = points[np.isfinite(points[:, 0])]
        self._clutter = np.vstack([self._clutter, np.insert(points, 2, weight, axis=1)])
        if self._labelled:
            self._labelled.clutter = self._clutter

    def _keep_clear(self, text: Text) -> None:
        self._occupy_box(text.get_window_extent().transformed(self.axes.transData.inverted()))

    def _occupy_box(self, box: Bbox) -> None:
        x, y = np.meshgrid(np.linspace(box.x0, box.x1, 6), (box.y0, box.y1))
        self._occupy(np.column_stack([x.ravel(), y.ravel()]), CROWDED)

    def _colour_bar(self, scale: Scale) -> None:
        wide, gap = self._width(), 4.5 if self.view.pole else 2.0
        scale.draw_bar(self.axes.inset_axes((1 + gap / wide, 0, 1.2 / wide, 1)), size=self.size)

    def _name(self, where: Array, labels: list[str], width: float) -> None:
        size, figure = self.size * 0.9, self.axes.figure
        to_points = self.axes.transData + Affine2D().scale(72 / figure.dpi)
        points, box = to_points.transform(where), self.axes.get_window_extent().extents
        names = [plain(" ".join(label.split())) for label in labels]
        widths = [0.68 * len(name) for name in names]
        sides = free_sides(points / size, widths, np.multiply(box, 72 / figure.dpi / size))
        named = {
            i: lettering(names[i], side, size, width / 2 + size * 0.42)
            for i, side in enumerate(sides)
            if side and names[i]
        }
        if not named:
            return
        for i, shape in named.items():
            corners = points[i] + [np.min(shape.vertices, axis=0), np.max(shape.vertices, axis=0)]
            self._occupy_box(Bbox(to_points.inverted().transform(corners)))
        # A Text with a halo is drawn as outlines too, but is laid out again each time.
        look: dict[str, Any] = {"offsets": where[list(named)], "snap": False, "clip_on": False}
        look |= {"offset_transform": self.axes.transData, "zorder": _STATIONS, "in_layout": False}
        look["transform"] = Affine2D().scale(1 / 72) + figure.dpi_scale_trans
        halo: dict[str, Any] = {"color": "w", "lw": size / 4, "joinstyle": "round", "alpha": 0.85}
        ink: dict[str, Any] = {"color": INK, "lw": 0}
        for layer in (halo, ink):
            self.axes.add_artist(PathCollection(list(named.values()), **look, **layer))
