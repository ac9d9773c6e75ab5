"""Finding and reading the axes of a netCDF file."""

from typing import Any

import numpy as np

from ionopredict.kit import Array, Clock, Indices, IonopredictError, Period, Times, wrap_longitude

_SPELLINGS = {
    "lat": {"lat", "lats", "latitude", "glat", "gdlat", "degrees_north", "degree_north"},
    "lon": {"lon", "lons", "long", "longitude", "glon", "degrees_east", "degree_east"},
}
_HOUR_AXES: dict[str, Clock] = {
    **dict.fromkeys(("hour", "hours", "ut", "utc", "time"), "ut"),
    **dict.fromkeys(("lmt", "lt", "local_time"), "lmt"),
}
_HOUR_UNITS = ("", "h", "hr", "hour", "hours")


def attribute(holder: Any, name: str) -> str:
    """Return an attribute of a file or variable as text, or ``""``."""
    return str(holder.getncattr(name)).strip() if name in holder.ncattrs() else ""


def numbers(variable: Any) -> Array:
    """Return a variable's unpacked values, with NaN for any that are missing or infinite."""
    with np.errstate(invalid="ignore"):
        values = np.ma.filled(np.ma.asarray(variable[...], dtype=np.float64), np.nan)
    return np.where(np.isfinite(values), values, np.nan)


def find_axis(file: Any, kind: str) -> Any:
    """Return the variable that is the ``"lat"`` or ``"lon"`` axis of a grid, or None."""
    found: dict[str, Any] = {}
    for name, variable in file.variables.items():
        labels = {name, attribute(variable, "standard_name"), attribute(variable, "units")}
        for axis, spellings in _SPELLINGS.items():
            if variable.ndim == 1 and spellings & {label.lower() for label in labels}:
                found.setdefault(axis, variable)
    # Along one dimension they are a list of stations or a track.
    return found[kind] if len({v.dimensions for v in found.values()}) == 2 else None


def latitudes(variable: Any) -> tuple[Array, Indices]:
    """Return the latitudes in rising order, and where each stands in the file."""
    values = _degrees(variable)
    if np.abs(values).max() > 90:
        raise IonopredictError(f"{variable.name} runs beyond the poles.", "Give degrees north.")
    return _distinct(values, variable)


def longitudes(variable: Any) -> tuple[Array, Indices]:
    """Return the longitudes eastward from the widest gap, without a repeated wrap column."""
    lon, order = _distinct(wrap_longitude(_degrees(variable)).round(9), variable)
    gaps = np.diff(lon, prepend=lon[-1] - 360)
    first = int(gaps.argmax()) if gaps.max() > 1.01 * gaps[0] else 0
    return np.concatenate([lon[first:], lon[:first] + 360]), np.roll(order, -first)


def dates(variable: Any) -> Times | None:
    """Return the moments of a CF time variable, or None if it is not one."""
    import netCDF4

    units, calendar = attribute(variable, "units"), attribute(variable, "calendar") or "standard"
    if " since " not in units:
        return None
    try:
        moments = netCDF4.num2date(_complete(variable), units, calendar, False, True)
    except (ValueError, OverflowError) as error:
        raise IonopredictError(
            f"The times of {variable.name} ({units}; {calendar} calendar) cannot be read: {error}.",
            'Use the standard calendar, and units like "hours since 2020-03-15".',
        ) from None
    half_second = np.timedelta64(500, "ms")
    return np.asarray(np.array(moments, "datetime64[ms]") + half_second, "datetime64[s]")


def hour_clock(file: Any, variable: Any) -> Clock | None:
    """Return the clock of a variable that counts hours of the day, or None if it does not."""
    units = attribute(variable, "units").lower()
    # A bare "time" might as well count days or months.
    if units not in _HOUR_UNITS or (not units and variable.name.lower() == "time"):
        return None
    if variable.name == "hour" and attribute(file, "clock") == "lmt":
        return "lmt"
    return _HOUR_AXES.get(variable.name.lower())


def hours_in(period: Period, variable: Any) -> tuple[Array, Indices]:
    """Return a time axis as the period's rising hours, and where each stands in the file."""
    moments = dates(variable)
    hours = _complete(variable) if moments is None else period.hours(moments)
    if period.diurnal and np.ptp(hours) > 24:
        raise IonopredictError(
            f"{variable.name} runs over more than 24 hours, and has no dates.",
            'Give it units like "hours since 2020-03-15".',
        )
    return np.unique(hours % 24 if period.diurnal else hours, return_index=True)


def _complete(variable: Any) -> Array:
    values = np.atleast_1d(numbers(variable))
    if not values.size or np.isnan(values).any() or np.unique(values).size < values.size:
        raise IonopredictError(
            f"The axis {variable.name} has missing or repeated values.", "Give each node its own."
        )
    return values


def _degrees(variable: Any) -> Array:
    if not (units := attribute(variable, "units") or "deg").lower().startswith(("deg", "°")):
        raise IonopredictError(f"{variable.name} is in {units}.", "Convert it to degrees.")
    return _complete(variable)


def _distinct(values: Array, variable: Any) -> tuple[Array, Indices]:
    nodes, order = np.unique(values, return_index=True)
    if nodes.size < 2:
        raise IonopredictError(
            f"The axis {variable.name} has one value, so the grid covers no area.",
            "Give a grid of at least two latitudes and two longitudes.",
        )
    return nodes, order
