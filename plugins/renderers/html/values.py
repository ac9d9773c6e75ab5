"""The numbers behind the pictures, as scripts: a page opened from disk may not fetch data."""

import base64
import json
import math
import zlib
from collections.abc import Mapping
from typing import Any

import numpy as np

from ionopredict.drawing import Scale, doubt_grid
from ionopredict.kit import Array, Atlas, Clock


def decimals(scale: Scale) -> int:
    """Return the decimal places of a printed value that resolve a 500th of its scale or better."""
    return math.ceil(math.log10(500 * scale.factor / np.ptp(scale.levels)))


def values_script(atlas: Atlas, scale: Scale, clock: Clock) -> str:
    """Return the script that hands a quantity's grid to ``values.js``."""
    name = scale.quantity.name
    printed = atlas.grids[clock][name].values / scale.factor
    tables = {
        "values": packed(printed, 0.5 * 10.0 ** -decimals(scale)),
        "doubt": packed(doubt_grid(atlas, name, clock)[2] * 1.0, 1),
    }
    return script(f"{name}_{clock}", tables)


def script(key: str, tables: Mapping[str, Any]) -> str:
    """Return the script ``values/KEY.js``, which holds some `packed` tables."""
    return f"receiveValues({json.dumps(key)}, {json.dumps(tables)});\n"


def packed(values: Array, step: float) -> dict[str, Any]:
    """Return an array as ``values.js`` reads it, rounded to ``step`` or as finely as will fit.

    A value is a 16-bit code, of which 0 is blank. Codes are stored as differences from the one
    before, with all low bytes and then all high bytes, which deflate to a tenth.
    """
    known = np.isfinite(values)
    low, high = (values[known].min(), values[known].max()) if known.any() else (0.0, 0.0)
    step = max(step, (high - low) / 65_000)
    codes = np.where(known, np.round((values - low) / step) + 1, 0).astype("<u2").ravel()
    changes = np.diff(codes, prepend=np.zeros(1, "<u2")).view(np.uint8).reshape(-1, 2)
    squeezer = zlib.compressobj(strategy=zlib.Z_RLE)  # the fastest, and here also the tightest
    text = base64.b64encode(squeezer.compress(changes.T.tobytes()) + squeezer.flush()).decode()
    return {"shape": values.shape, "zero": low - step, "step": step, "codes": text}
