"""Drawing the PNG pages. All that one hour shares with the next is drawn only once."""

import functools
import zlib
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from matplotlib.colors import to_rgb
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import TextPath
from matplotlib.transforms import Affine2D
from PIL import Image
from PIL.PngImagePlugin import PngInfo

from ionopredict.drawing import INK, MUTED, FramePanel, Scale, View, frame_time, house_style, plain
from ionopredict.kit import Atlas, Frame

from .._captions import SIMULATED, definition, generator
from .._map_position import Layout, picture_path
from .._sheet import Sheet, text_width
from .raster import Layers, palette

DPI = 160
_MARGIN = 24 / DPI


def write_pages(atlas: Atlas, folder: Path, name: str) -> None:
    """Write the page of every clock and hour of one quantity."""
    # Pillow lets other threads run, so each page is saved while the next is drawn.
    with house_style(), ThreadPoolExecutor(1) as saver:
        page, saving = _Page(atlas, name), None
        for frame in (frame for frame in atlas.frames if frame.quantity == name):
            picture = page.draw(frame)
            if saving:
                saving.result()
            saving = saver.submit(page.save, picture, frame, folder / picture_path(frame))
        if saving:
            saving.result()


class _Page:
    def __init__(self, atlas: Atlas, name: str) -> None:
        self.atlas, self.scale = atlas, Scale(name, atlas.levels[name])
        source, layout = atlas.map, Layout.of(View(atlas.region, atlas.projection))
        self.sheet = sheet = Sheet(layout.page_width / DPI, layout.page_height / DPI, DPI)
        left, top, width, height = (
            pixels / DPI for pixels in (layout.left, layout.top, layout.width, layout.height)
        )
        self.panel = FramePanel(sheet.axes(left, top, width, height), atlas, size=7, cells=64_800)
        tall = max(height, 300 / DPI)
        beside = left + width + (0.52 if self.panel.view.pole else 0.15)
        self.scale.draw_bar(sheet.axes(beside, top - (tall - height) / 2, 0.13, tall), size=7)

        right, room = sheet.width - _MARGIN, sheet.width - 2 * _MARGIN
        heading = max(
            (self._heading(Frame(name, c, atlas.hours[0])) for c in atlas.clocks), key=len
        )
        title = sheet.write(_MARGIN, 0.25, heading, 12.5, room=0.6 * room, bold=True)
        # Type is slow to draw, so only the time is drawn anew on each page.
        title.set_text(plain(f"{self.scale.quantity.label} at "))
        end = title.get_window_extent().x1, (sheet.height - 0.25) * DPI
        em = float(title.get_fontsize()) * DPI / 72
        self._time_place = Affine2D().scale(em).translate(*end)
        sheet.write(_MARGIN, 0.43, definition(name), 7.5, room=0.58 * room, colour=MUTED)
        when = str(source.period) if source.period.diurnal else ""
        sheet.write(right, 0.25, when, 11, room=0.38 * room, ha="right")
        sheet.write(right, 0.43, source.title, 7.5, room=0.4 * room, colour=MUTED, ha="right")
        indices, foot = str(source.activity or ""), sheet.height - 0.09
        sheet.write(_MARGIN, foot, indices, 6.5, room=0.8 * room, colour=MUTED)
        rest = max(room - text_width(indices, 6.5) - 0.2, 0.18 * room)
        credit = atlas.publisher or generator()
        sheet.write(right, foot, credit, 6.5, room=rest, colour=MUTED, ha="right")
        # A picture is passed on alone, so it carries its quantity's caveat.
        caveat = next(iter(atlas.grids.values()))[name].attrs.get("comment", "")
        sheet.write(right, foot - 0.17, caveat, 6.5, room=0.55 * room, colour=MUTED, ha="right")
        self.panel.axes.set_animated(True)  # so that drawing the canvas leaves it out
        sheet.canvas.draw()
        self._backgrounds: dict[tuple[str, ...], object] = {(): sheet.snapshot()}
        self._layers, self._palette = Layers(self.panel.axes), palette(self.scale.colours)

    def draw(self, frame: Frame) -> Image.Image:
        sheet, source = self.sheet, self.atlas.map
        with self.panel.overlay():
            self.panel.show(frame)
            self._lay_background()
            renderer = sheet.canvas.get_renderer()
            pen = renderer.new_gc()
            pen.set_linewidth(0)
            pen.set_snap(False)
            time = _outline(frame_time(source.period, frame))
            renderer.draw_path(pen, time, self._time_place, to_rgb(INK))
            self._layers.draw(renderer)
        size = sheet.canvas.get_width_height()
        return Image.frombytes("RGB", size, sheet.canvas.buffer_rgba(), "raw", "RGBX")

    def save(self, picture: Image.Image, frame: Frame, path: Path) -> None:
        source, about = self.atlas.map, PngInfo()
        about.add_text("Title", f"{self._heading(frame)}; {source.title}, {source.period}")
        about.add_text("Software", generator())
        if source.activity:
            about.add_text("Description", str(source.activity))
        if self.atlas.notes:
            about.add_text("Comment", " ".join(self.atlas.notes))
        if source.simulated:
            about.add_text("Warning", SIMULATED)
        if self._palette:
            picture = picture.quantize(palette=self._palette, dither=Image.Dither.NONE)
        path.parent.mkdir(exist_ok=True)
        # Flat bands are runs of one colour, and looking for nothing else is quickest.
        picture.save(path, pnginfo=about, dpi=(DPI, DPI), compress_type=zlib.Z_RLE)

    def _heading(self, frame: Frame) -> str:
        return f"{self.scale.quantity.label} at {frame_time(self.atlas.map.period, frame)}"

    def _lay_background(self) -> None:
        """Put back everything round the map. Only the key can differ between hours."""
        sheet, keyed = self.sheet, tuple(self.panel.keyed)
        sheet.canvas.restore_region(self._backgrounds.get(keyed, self._backgrounds[()]))
        if keyed not in self._backgrounds:
            corner = sheet.at(_MARGIN, sheet.height - 0.29)
            tight = {"borderaxespad": 0, "borderpad": 0}
            if key := self.panel.key(None, loc="center left", bbox_to_anchor=corner, **tight):
                sheet.figure.draw_artist(key)
            self._backgrounds[keyed] = sheet.snapshot()


@functools.lru_cache(maxsize=256)
def _outline(text: str) -> TextPath:
    """Return bold type of size 1, which is quicker to fill than to set again."""
    return TextPath((0, 0), text, size=1, prop=FontProperties(weight="bold"))
