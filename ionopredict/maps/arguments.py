"""Places and times as people hold them, from lists to pandas and xarray, as plain arrays."""

import datetime as dt
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ionopredict.arrays import Array
from ionopredict.errors import IonopredictError
from ionopredict.period import HOUR, parse_time


def as_numbers(given: Any, what: str) -> NDArray[Any]:
    """Return an array of numbers, without a copy if it is one. Whatever is missing becomes NaN."""
    try:
        numbers = np.asarray(given)
        if numbers.dtype.kind in "USO":
            flat = [np.nan if _is_missing(one) else float(one) for one in numbers.flat]
            numbers = np.reshape(flat, numbers.shape)
        if numbers.dtype.kind not in "fiu":
            raise TypeError(f"found {numbers.dtype.name}")
    except (TypeError, ValueError) as error:
        cure = "Give a number, or an array of numbers."
        raise IonopredictError(f"The {what} cannot be used ({error}).", cure) from None
    return np.where(np.ma.getmask(given), np.nan, numbers) if _has_mask(given) else numbers


def as_times(given: Any) -> NDArray[Any]:
    """Return hours as numbers, and dates in any usual form as UTC ``datetime64``."""
    times = np.asarray(given)
    if times.dtype.kind in "USO":
        flat = [None if _is_missing(one) else _as_time(one) for one in times.flat]
        dated = {isinstance(one, np.datetime64) for one in flat if one is not None}
        if len(dated) > 1:
            raise IonopredictError("The times mix dates and hours.", "Give one kind.")
        times = np.array(flat, "M8[s]" if True in dated else np.float64).reshape(times.shape)
    if times.dtype.kind != "M":
        times = as_numbers(times / HOUR if times.dtype.kind == "m" else times, "time")
    blank = np.datetime64("NaT", "s") if times.dtype.kind == "M" else np.nan
    return np.where(np.ma.getmask(given), blank, times) if _has_mask(given) else times


def aligned(*arguments: Any) -> list[Any]:
    """Lay out xarray's arrays so that they broadcast by the names of their dimensions."""
    named = [part.dims for part in arguments if hasattr(part, "variable")]
    names = tuple(dict.fromkeys(name for own in named for name in own))
    order = next((own for own in named if len(own) == len(names)), names)
    return [
        part.variable.set_dims(order).to_numpy() if hasattr(part, "variable") else part
        for part in arguments
    ]


def check_latitudes(lat: Array, what: str = "latitude") -> None:
    """Refuse latitudes beyond the poles."""
    beyond = np.abs(lat) > 90
    if beyond.any():
        raise IonopredictError(
            f"The {what} {lat[beyond][0]:g} is beyond the pole.",
            "Give latitude first, from -90 to 90 degrees, and then longitude.",
        )


def _has_mask(given: Any) -> bool:
    return isinstance(given, np.ma.MaskedArray)


def _is_missing(one: Any) -> bool:
    return one is None or str(one) in ("nan", "NaT", "<NA>")


def _as_time(one: Any) -> Any:
    if isinstance(one, dt.timedelta):
        return one / dt.timedelta(hours=1)
    if isinstance(one, int | float | np.number):
        return one
    return parse_time(one)
