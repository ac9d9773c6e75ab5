"""The title page, and the further pages that long notes run on to."""

from collections.abc import Sequence

from matplotlib.lines import Line2D
from PIL import Image

from ionopredict.drawing import ALERT, INK, MUTED, Scale, View, draw_indices
from ionopredict.kit import Atlas

from .._captions import SIMULATED, definition, facts, reading
from .._sheet import Sheet, wrap

WIDTH, HEIGHT, MARGIN = 8.27, 11.69, 0.65  # A4, in inches
ROOM = WIDTH - 2 * MARGIN
BOTTOM = HEIGHT - 0.85
_INDENT = 1.45
_CHART, _TALLEST_MAP = 1.7, 3.3  # inches high
_ROUND_MAP = 1.12, 0.85  # what a map's numbers, colour bar and key add to its width and height


class Front:
    """Text that flows down as many sheets as it needs.

    Attributes
    ----------
    depth
        How far the last sheet is filled.
    gap
        If there are contents, the depths between which the title sheet has room for a map.
    """

    def __init__(self, atlas: Atlas, contents: Sequence[tuple[str, int]], size: float = 9) -> None:
        """Set the text. ``contents`` gives each chapter's first page, counted after the front."""
        compact = not contents
        self.sheets, self.depth = [Sheet(WIDTH, HEIGHT)], MARGIN if compact else 0.95
        self._size = size
        self._masthead(atlas, 2.5 if compact else 3)
        if atlas.map.simulated:
            self._text(SIMULATED, size, bold=True, colour=ALERT)
            self.depth += 0.1
        if not compact:
            self._leave_gap(View(atlas.region, atlas.projection).aspect)
        for heading, text in facts(atlas):
            self._row(heading, text)
        if atlas.indices:
            self._index_chart(atlas)
        if not compact:
            # The chart ends the title sheet. Without it, what follows may well fit there too.
            if atlas.indices and len(self.sheets) == 1:
                self.turn()
            self._heading("Quantities")
        for name in atlas.quantities:
            self._row(Scale(name, atlas.levels[name]).title, definition(name))
        paragraphs = {"Reading the maps": [] if compact else [" ".join(reading(atlas))]}
        for heading, texts in (paragraphs | {"Notes": list(atlas.notes)}).items():
            if texts:
                self._heading(heading)
            for text in texts:
                self._text(text, size)
                self.depth += size / 200
        if len(contents) > 1:
            self._contents(contents)

    def turn(self) -> None:
        """Go on to a new sheet."""
        self.sheets.append(Sheet(WIDTH, HEIGHT))
        self.depth = MARGIN

    def _leave_gap(self, aspect: float) -> None:
        beside, below = _ROUND_MAP
        self.gap = self.depth, self.depth + min((ROOM - beside) / aspect, _TALLEST_MAP) + below
        self.depth = self.gap[1] + 0.1

    def _masthead(self, atlas: Atlas, scale: float) -> None:
        sheet, top, room = self.sheets[0], self.depth, ROOM
        if atlas.logo:
            with Image.open(atlas.logo) as opened:
                logo = opened.convert("RGBA")
            logo.thumbnail((1200, 1200))
            wide = min(1.6, 0.75 * logo.width / logo.height)
            axes = sheet.axes(WIDTH - MARGIN - wide, top, wide, wide * logo.height / logo.width)
            axes.imshow(logo, interpolation="none")
            axes.set_axis_off()
            room -= wide + 0.2
        self._text(atlas.title, scale * self._size * 0.9, bold=True, room=room)
        self._text(str(atlas.map.period), 1.8 * self._size, room=room)
        if atlas.publisher:
            self._text(atlas.publisher, 1.2 * self._size, colour=MUTED, room=room)
        self.depth = max(self.depth, top + 0.75 * bool(atlas.logo)) + self._size / 50
        rule(self.sheets[-1], self.depth)
        self.depth += self._size / 70

    def _index_chart(self, atlas: Atlas) -> None:
        if self.depth + _CHART + 1.1 > BOTTOM:
            self.turn()
        self._heading("The solar cycle")
        self.depth += 0.08
        axes = self.sheets[-1].axes(MARGIN + 0.35, self.depth, ROOM - 0.35, _CHART)
        caption = draw_indices(axes, atlas)
        self.depth += _CHART + 0.22
        self._text(caption, 0.8 * self._size, colour=MUTED)

    def _contents(self, contents: Sequence[tuple[str, int]]) -> None:
        needed = 0.5 + len(contents) * self._size / 48
        if BOTTOM - self.depth < needed < BOTTOM / 2:  # a short list is not split
            self.turn()
        self._heading("Contents")
        places = []
        for title, _ in contents:
            self._advance(self._size)
            self.sheets[-1].write(MARGIN + 0.45, self.depth, title, self._size, room=ROOM - 0.45)
            places.append((self.sheets[-1], self.depth))
        for (sheet, depth), (_, page) in zip(places, contents, strict=True):
            number = str(len(self.sheets) + page + 1)
            sheet.write(MARGIN + 0.25, depth, number, self._size, colour=MUTED, ha="right")

    def _advance(self, size: float) -> None:
        self.depth += size * (1.5 if size < 12 else 1.3) / 72
        if self.depth > BOTTOM:
            self.turn()
            self.depth += size / 72

    def _heading(self, text: str) -> None:
        self.depth += self._size / 45
        if self.depth > BOTTOM - 0.5:  # a heading stays with its text
            self.depth = BOTTOM
        self._text(text, self._size * 1.2, bold=True)
        self.depth += 0.04

    def _row(self, heading: str, text: str) -> None:
        for index, line in enumerate(wrap(text, self._size, ROOM - _INDENT)):
            self._advance(self._size)
            sheet = self.sheets[-1]
            if index == 0:
                sheet.write(
                    MARGIN, self.depth, heading, self._size, room=_INDENT - 0.1, colour=MUTED
                )
            sheet.write(MARGIN + _INDENT, self.depth, line, self._size)

    def _text(
        self, text: str, size: float, *, bold: bool = False, colour: str = INK, room: float = ROOM
    ) -> None:
        for line in wrap(text, size, room, bold):
            self._advance(size)
            self.sheets[-1].write(MARGIN, self.depth, line, size, bold=bold, colour=colour)


def rule(sheet: Sheet, depth: float) -> None:
    """Draw a thin line from margin to margin."""
    (left, y), (right, _) = sheet.at(MARGIN, depth), sheet.at(WIDTH - MARGIN, depth)
    sheet.figure.add_artist(Line2D([left, right], [y, y], color=MUTED, linewidth=0.5))
