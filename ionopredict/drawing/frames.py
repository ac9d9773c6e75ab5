"""The pictures of a `Map`: its field with everything that goes over it."""

import functools
import math
from collections.abc import Callable, Sequence
from typing import Any, Concatenate, ParamSpec, TypeVar
from weakref import WeakKeyDictionary

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colorbar import make_axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from numpy.typing import ArrayLike

from ionopredict.arrays import Array, Clock, Mask
from ionopredict.contracts.atlas import Atlas, Frame
from ionopredict.drawing.geography import dip_equator, terminator
from ionopredict.drawing.labelled_lines import CROWDED
from ionopredict.drawing.panel import MapPanel
from ionopredict.drawing.scales import contour_levels
from ionopredict.drawing.style import ALERT, ARROW, INK, new_figure, plain
from ionopredict.drawing.views import View, check_clocks
from ionopredict.maps.map import Map
from ionopredict.period import HOUR, Period
from ionopredict.physics.quantities import quantity
from ionopredict.region import WORLD, Region

_P = ParamSpec("_P")
_R = TypeVar("_R")

_NAMED_STATIONS = 40
_ARROWS = 240
_DOUBT_NODES = 91


def _kept_with_atlas(
    function: Callable[Concatenate[Atlas, _P], _R],
) -> Callable[Concatenate[Atlas, _P], _R]:
    """Cache results while their atlas lives; ``functools.cache`` would keep its grids alive."""
    caches: WeakKeyDictionary[Atlas, dict[Any, _R]] = WeakKeyDictionary()

    @functools.wraps(function)
    def cached(atlas: Atlas, /, *args: _P.args, **options: _P.kwargs) -> _R:
        cache, key = caches.setdefault(atlas, {}), (args, *options.items())
        if key not in cache:
            cache[key] = function(atlas, *args, **options)
        return cache[key]

    return cached


def frame_time(period: Period, frame: Frame) -> str:
    """Return a frame's time in print: ``06:00 LMT``, with the date if it has one."""
    moment = period.times(frame.hour).item()
    clock = f"{moment:%H:%M:%S}".removesuffix(":00") + f" {frame.clock.upper()}"
    dated = period.kind != "month" and frame.clock == "ut"
    return f"{moment:%Y-%m-%d} {clock}" if dated else clock


class FramePanel(MapPanel):
    """A `MapPanel` that shows the frames of an atlas, with its stations and the dip equator."""

    def __init__(self, axes: Axes, atlas: Atlas, *, size: float = 7.5, cells: int = 20_000) -> None:
        super().__init__(axes, atlas.region, atlas.projection, size=size, cells=cells)
        self.atlas, source = atlas, atlas.map
        check_clocks(self.view, atlas.clocks)
        self._samplers: dict[Any, Callable[[Array], Array]] = {}
        if self.view.dial:  # each frame has the places elsewhere, but the key is the same
            with self.overlay():
                self.turn_to(source.period.times(atlas.hours[0]))
                keyed = self.keyed
            self._entries = keyed
        else:
            self._mark_places()
        if source.simulated:
            stamp = axes.annotate(
                "SIMULATED",
                (0.5, 0),
                (0, size * 1.2),
                xycoords="axes fraction",
                textcoords="offset points",
                ha="center",
                fontsize=size * 1.1,
                weight="bold",
                color=ALERT,
                bbox={"facecolor": "w", "edgecolor": ALERT, "lw": size / 10, "pad": size / 3},
                zorder=20,
            )
            self._keep_clear(stamp)

    def turn_to(self, time: ArrayLike) -> None:
        super().turn_to(time)
        if self.view.dial:
            self._samplers.clear()
            self._mark_places()

    def _mark_places(self) -> None:
        atlas, source, size = self.atlas, self.atlas.map, self.size
        self.line(*dip_equator(source.field_year), "Dip equator", colour=ALERT, dashed=True)
        codes = [station.code for station in source.stations]
        self.stations(
            source.stations,
            codes if len(codes) <= _NAMED_STATIONS else None,
            flagged={code for model in source.models.values() for code in model.suspects()},
        )
        if (sender := atlas.transmitter) and atlas.region.contains(sender.lat, sender.lon):
            where = np.column_stack(self.view.place([sender.lat], [sender.lon]))
            look = {"ls": "", "marker": "*", "ms": 1.5 * size, "mfc": "w", "mec": INK}
            self._entries["Transmitter"] = self._stroke(where, 10, INK, 0, mew=size / 10, **look)
            self._occupy(where, CROWDED)

    def show(self, frame: Frame, *, colour_bar: bool = False) -> None:
        """Draw a frame: its field, where that is doubtful, its arrows and the day/night line."""
        atlas, step = self.atlas, self.atlas.hours.index(frame.hour)
        self.turn_to(atlas.map.period.times(frame.hour))
        lat, lon, table = _value_grid(atlas, frame.quantity, frame.clock)
        values = self._sample(lat, lon, table[step])
        levels = atlas.levels[frame.quantity]
        self.field(lambda *_: values, frame.quantity, levels, colour_bar=colour_bar)
        if np.isnan(values).any():
            self._entries["No value"] = Patch(facecolor="w", edgecolor=INK, lw=self.size / 16)
        lat, lon, doubt = doubt_grid(atlas, frame.quantity, frame.clock)
        if doubt[step].any():
            share = np.where(np.isnan(values), 0, self._sample(lat, lon, _soften(doubt[step])))
            self.shade(lambda *_: share, "Uncertain")
        if frame.clock == "ut":
            period = atlas.map.period
            hour = float((period.times(frame.hour) - period.day) / HOUR)
            self.line(*terminator(period.day, hour), "Day/night line")
        if parts := quantity(frame.quantity).arrows:
            self._show_arrows(parts, frame.clock, step)

    def _show_arrows(self, parts: tuple[str, str], clock: Clock, step: int) -> None:
        places, vectors = _arrow_grid(self.atlas, parts, clock)
        longest = float(np.fmax.reduce(np.hypot(*vectors), axis=None, initial=0))
        (lat, lon), (north, east) = places[:, step], vectors[:, step]
        units = quantity(parts[0]).units
        self.arrows(lat, lon, north, east, "", units, longest=longest, colour=ARROW)
        # The arrows' scale goes on the map itself, so that it stays true at any zoom.
        label = plain(" and ".join(quantity(part).label for part in parts))
        disc = bool(self.view.pole) and self.view.all_round  # then it fits in the empty corner
        room = self._width() * (0.2 if disc else 0.6)
        corner = self._legend(
            self.axes,
            dict([self._entries.popitem()]),
            title=label if 0.55 * len(label) < room else None,
            title_fontsize=self.size,
            alignment="left",
            loc="upper left",
            borderaxespad=-0.4 if disc else 0.5,
            frameon=not disc,
            edgecolor="none",
        )
        corner.set_zorder(20)

    def _sample(self, lat: Array, lon: Array, values: Array) -> Array:
        axes = (lat.tobytes(), lon.tobytes())
        if axes not in self._samplers:
            self._samplers[axes] = _bilinear(lat, lon, *self.nodes)
        return self._samplers[axes](values)


def _bilinear(lat: Array, lon: Array, at_lat: Array, at_lon: Array) -> Callable[[Array], Array]:
    """Return a function that interpolates any table on these two axes to fixed places."""
    row, column = (
        np.interp(at, axis, np.arange(axis.size)).round(6)
        for at, axis in ((at_lat, lat), (at_lon, lon))
    )
    # On a node, floor and ceiling agree, so a blank neighbour does not spread to it.
    corners = [
        ((pick_row(row) * lon.size + pick_column(column)).astype(np.intp), up * across)
        for pick_row, up in ((np.floor, 1 - row % 1), (np.ceil, row % 1))
        for pick_column, across in ((np.floor, 1 - column % 1), (np.ceil, column % 1))
    ]
    return lambda table: np.asarray(sum(table.take(at) * weight for at, weight in corners))


def _soften(mask: Mask) -> Array:
    """Round off a mask's staircase, while every node stays on its own side of one half."""
    padded = np.pad(mask.astype(float), 1, mode="edge")
    windows = np.lib.stride_tricks.sliding_window_view(padded, (3, 3))
    mean = windows.mean(axis=(2, 3))
    return np.asarray(np.where(mask, np.maximum(mean, 0.55), np.minimum(mean, 0.45)))


@_kept_with_atlas
def _value_grid(atlas: Atlas, name: str, clock: Clock) -> tuple[Array, Array, Array]:
    """Return axes of latitude and longitude, and a quantity on them at every hour."""
    if (grid := atlas.grids.get(clock)) is not None:
        return grid["lat"].values, grid["lon"].values, grid[name].values
    region, hours = atlas.region, np.array(atlas.hours)[:, None, None]
    lat = np.linspace(region.south, region.north, 91)
    lon = np.linspace(region.west, region.east, 181 if region.east - region.west >= 360 else 121)
    found = atlas.map.evaluate(lat[:, None], lon, hours, clock=clock, quantities=[name])
    return lat, lon, found[name]


@_kept_with_atlas
def doubt_grid(atlas: Atlas, name: str, clock: Clock) -> tuple[Array, Array, Mask]:
    """Return coarse axes of latitude and longitude, and `Map.doubtful` on them at every hour."""
    region = atlas.region
    lat = np.linspace(region.south, region.north, _DOUBT_NODES * 2 // 3 + 1)
    lon = np.linspace(region.west, region.east, _DOUBT_NODES)
    hours = np.array(atlas.hours)[:, None, None]
    return lat, lon, atlas.map.doubtful(name, lat[:, None], lon, hours, clock=clock)


@_kept_with_atlas
def _arrow_grid(atlas: Atlas, parts: tuple[str, str], clock: Clock) -> tuple[Array, Array]:
    """Return places spread evenly over the map, and the vectors there: ``(2, hour, place)``."""
    view = View(atlas.region, atlas.projection)
    x, y = np.meshgrid(*((axis[1:] + axis[:-1]) / 2 for axis in view.mesh(_ARROWS)))
    shown, hours = view.shows(x, y), np.array(atlas.hours)[:, None]
    views = map(view.at, atlas.map.period.times(hours[:, 0])) if view.dial else [view]
    lat, lon = np.stack([one.inverse(x[shown], y[shown]) for one in views], axis=1)
    found = atlas.map.evaluate(lat, lon, hours, clock=clock, quantities=parts)
    vectors = np.array([found[part] for part in parts])
    return np.broadcast_to([lat, lon], vectors.shape), vectors


def frames_figure(
    source: Map,
    frames: Sequence[Frame],
    *,
    region: Region | None = None,
    projection: str | None = None,
    columns: int = 2,
) -> Figure:
    """Draw frames of a map side by side, with colour bars and a key.

    Frames of one quantity share a scale. ``region`` is by default the one that the map covers.
    """
    view = View(region or source.coverage or WORLD, projection)
    frames = [Frame(quantity(one.quantity).name, one.clock, float(one.hour)) for one in frames]
    atlas = atlas_of(source, frames, view)
    columns = min(columns, len(frames))
    rows, shared = math.ceil(len(frames) / columns), len(atlas.quantities) == 1
    width = 9.0 if columns > 1 else 7.5
    across = (width - 0.8 * shared) / columns - (0.5 if shared else 1.2)
    height = min(across / view.aspect, 4.2)
    width -= (across - height * view.aspect) * columns
    figure, axes = new_figure(rows, columns, size=(max(width, 4), rows * (height + 0.55) + 0.35))
    entries: dict[str, Any] = {}
    for frame, one in zip(frames, axes, strict=False):
        panel = FramePanel(one, atlas, size=7.5 if columns == 1 else 7)
        panel.show(frame, colour_bar=not shared or len(frames) == 1)
        title = f"{quantity(frame.quantity).label}, {frame_time(source.period, frame)}"
        one.set_title(plain(title), color=INK, pad=15 if view.dial else 5, y=1)  # no search for y
        entries |= panel.keyed
    for spare in axes[len(frames) :]:
        spare.set_axis_off()
    if shared and len(frames) > 1 and panel.scale:
        bar, _ = make_axes(axes, aspect=20 * rows, pad=0.02, fraction=0.05)
        panel.scale.draw_bar(bar, size=7.5)
    panel.key(entries, loc="outside lower center")
    return figure


def atlas_of(source: Map, frames: Sequence[Frame], view: View) -> Atlas:
    """Return an atlas for a `FramePanel` to show just these frames from.

    It has no grids, as importing xarray for them takes longer than drawing.
    """
    atlas = Atlas(
        map=source,
        quantities=tuple(dict.fromkeys(frame.quantity for frame in frames)),
        clocks=tuple(dict.fromkeys(frame.clock for frame in frames)),
        hours=tuple(dict.fromkeys(frame.hour for frame in frames)),
        region=view.region,
        projection=view.projection,
        grids={},
        levels={},
        formats=(),
        title=source.title,
    )
    for name in atlas.quantities:
        shown = [
            _value_grid(atlas, name, frame.clock)[2][atlas.hours.index(frame.hour)]
            for frame in frames
            if frame.quantity == name
        ]
        atlas.levels[name] = contour_levels(shown, name)
    return atlas
