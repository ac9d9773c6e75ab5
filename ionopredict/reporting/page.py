"""Any report as one HTML file that needs nothing beside it."""

import base64
import heapq
import io
import re
from collections.abc import Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from dataclasses import dataclass
from importlib import metadata
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ionopredict.contracts.sections import Chart, Listing, Section
from ionopredict.files.ownership import sealed
from ionopredict.files.writing import Output
from ionopredict.reporting.curves import CurveSection
from ionopredict.solar.activity import Activity
from ionopredict.templating import render_template

_DPI, _MOST_PIXELS = 200, 1500  # sharp across a printed page, and no more
_SCREEN_DPI = 110
_FLAT_COLOURS = 64
_NUMBER = re.compile(r"[-+−±]?[\d.,]+(?:[eE][-+]\d+)?(?: ?%)?|[-–—]?")


def write_report(
    output: Output,
    title: str,
    summary: Sequence[str],
    sections: Sequence[Section],
    *,
    lead: Chart | None = None,
    subtitle: str = "",
    activity: Activity | None = None,
    simulated: bool = False,
) -> None:
    """Write a report. All text is escaped.

    Parameters
    ----------
    summary
        Plain sentences for the top of the page, the answer first.
    lead
        A picture to follow the first two of those.
    sections
        Numbered and listed in the contents in this order. Those without blocks are left out.
    activity, simulated
        Stated under the title.
    """
    with ThreadPoolExecutor(1) as packer:  # packs one picture while the next is drawn
        page = render_template(
            "report/page.html",
            title=title,
            subtitle=subtitle,
            summary=summary,
            lead=lead and _shown(lead, packer),
            sections=[
                {
                    "title": section.title,
                    "blocks": [_shown(block, packer) for block in section.blocks],
                    "curves": section.curves if isinstance(section, CurveSection) else (),
                }
                for section in sections
                if section.blocks
            ],
            activity=activity,
            simulated=simulated,
            version=metadata.version("ionopredict"),
        )
    with output.staged() as temporary:
        # A file name that is not valid Unicode must not cost the user the report.
        temporary.write_bytes(sealed(page.encode(errors="replace")))


def _shown(block: str | Chart | Listing, packer: Executor) -> dict[str, Any]:
    if isinstance(block, Chart):
        return {"kind": "chart", "caption": block.caption, **_picture(block, packer)}
    if isinstance(block, Listing):
        numeric = [
            all(_NUMBER.fullmatch(str(row[i])) for row in block.rows if i < len(row))
            for i in range(len(block.header))
        ]
        return {"kind": "listing", "table": block, "numeric": numeric}
    return {"kind": "text", "text": block}


def _picture(chart: Chart, packer: Executor) -> dict[str, Any]:
    from matplotlib import rc_context
    from matplotlib.backends.backend_agg import FigureCanvasAgg

    from ionopredict.drawing import house_style

    figure = chart.figure
    width, height = figure.get_size_inches()
    figure.set(dpi=min(_DPI, _MOST_PIXELS / width), facecolor="white")
    canvas: Any = FigureCanvasAgg(figure)  # its methods have no annotations
    # Fitting letters to the pixels is slow, and a browser rescales the picture anyway.
    with house_style(), rc_context({"text.hinting": "none"}):
        canvas.draw()  # savefig would draw it twice
    return {
        "png": _Later(packer.submit(_packed, np.asarray(canvas.buffer_rgba()))),
        "width": round(width * _SCREEN_DPI),
        "height": round(height * _SCREEN_DPI),
    }


@dataclass(frozen=True)
class _Later:
    """Text that a template waits for when it gets there."""

    text: Future[str]

    def __str__(self) -> str:
        return self.text.result()


def _packed(pixels: NDArray[np.uint8]) -> str:
    """Return a PNG in base 64. A palette makes it a third of the size."""
    from PIL import Image

    image, packed = Image.fromarray(pixels).convert("RGB"), io.BytesIO()
    image = image.quantize(palette=_palette(image), dither=Image.Dither.NONE)
    image.save(packed, "png", compress_level=3)
    return base64.b64encode(packed.getvalue()).decode()


def _palette(image: Any) -> Any:
    """Return a palette with a picture's flat colours exactly, and a spread of all the others."""
    from PIL import Image

    sample = image.resize([side // 3 + 1 for side in image.size], Image.Resampling.NEAREST)
    commonest = heapq.nlargest(_FLAT_COLOURS, sample.getcolors(sample.width * sample.height))
    flat = np.array([colour for _, colour in commonest])
    others = sample.quantize(256 - len(flat), Image.Quantize.MAXCOVERAGE).getpalette()
    colours = np.vstack([flat, np.reshape(others, (-1, 3))])
    # Pillow looks a colour up by its six high bits, so a rarer one could take a flat one's place.
    distances = np.linalg.norm(colours[:, None] - (flat & 0xFC), axis=-1)
    usurpers = np.tril(distances <= distances.diagonal(), -1).any(axis=1)
    palette = Image.new("P", (1, 1))
    palette.putpalette(colours[~usurpers].astype(np.uint8).tobytes())
    return palette
