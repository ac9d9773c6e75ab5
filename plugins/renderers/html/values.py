"""The numbers behind the pictures, as scripts: a page opened from disk may not fetch data."""

import base64
import json
import math
import zlib

import numpy as np

from ionopredict.drawing import Scale, doubt_grid
from ionopredict.kit import Atlas, Clock


def decimals(scale: Scale) -> int:
    """Return the decimal places of a printed value that resolve a 500th of its scale or better."""
    return math.ceil(math.log10(500 * scale.factor / np.ptp(scale.levels)))


def values_script(atlas: Atlas, scale: Scale, clock: Clock) -> str:
    """Return the script that hands a quantity's grid to ``values.js``.

    A value is a 16-bit code, of which 0 is blank. Codes are stored as differences from the one
    before, with all low bytes and then all high bytes, which deflate to a tenth.
    """
    name = scale.quantity.name
    printed = atlas.grids[clock][name].values / scale.factor
    known = np.isfinite(printed)
    low, high = (printed[known].min(), printed[known].max()) if known.any() else (0.0, 0.0)
    step = max(0.5 * 10.0 ** -decimals(scale), (high - low) / 65_000)
    codes = np.where(known, np.round((printed - low) / step) + 1, 0).astype("<u2").ravel()
    changes = np.diff(codes, prepend=np.zeros(1, "<u2")).view(np.uint8).reshape(-1, 2)
    doubt = doubt_grid(atlas, name, clock)[2]
    table = {
        "shape": printed.shape,
        "zero": low - step,
        "step": step,
        "codes": _packed(changes.T.tobytes()),
        "doubtShape": doubt.shape,
        "doubt": _packed(doubt.tobytes()),
    }
    return f"receiveValues({json.dumps(f'{name}_{clock}')}, {json.dumps(table)});\n"


def _packed(data: bytes) -> str:
    squeezer = zlib.compressobj(strategy=zlib.Z_RLE)  # the fastest, and here also the tightest
    return base64.b64encode(squeezer.compress(data) + squeezer.flush()).decode("ascii")
