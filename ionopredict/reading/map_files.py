"""From ``--map ccir|ursi|FILE`` to a map or to a climatology."""

import calendar
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from ionopredict.contracts.readers import MapReader
from ionopredict.errors import IonopredictError, warn
from ionopredict.files.source import Source, open_source, open_sources
from ionopredict.hosting import registry
from ionopredict.maps.map import Map
from ionopredict.maps.model import Model
from ionopredict.maps.numerical import TwoLevelMap
from ionopredict.maps.reference import REFERENCE_SETS, CoefficientSet, ReferenceSets, reference_set
from ionopredict.maps.storage import is_saved_map, read_map
from ionopredict.period import MONTH, Period, When, calendar_month, parse_month
from ionopredict.physics.field import check_year, field_notes
from ionopredict.reading.recognition import guarded, recognise, unrecognised
from ionopredict.solar.activity import Solar


@dataclass(frozen=True)
class Climatology:
    """Coefficient sets by their calendar months. One that names no month serves for all."""

    sets: Mapping[int | None, CoefficientSet]

    @property
    def first(self) -> CoefficientSet:
        """The first of the sets."""
        return next(iter(self.sets.values()))

    def holds(self, month: int) -> bool:
        """Tell whether there is a set for that calendar month."""
        return not {month, None}.isdisjoint(self.sets)

    def next_month(self) -> np.datetime64:
        """Return the first month from now for which there is a set."""
        coming = parse_month(None) + np.arange(12) * MONTH
        return np.datetime64(next(m for m in coming if self.holds(int(calendar_month(m)))), "M")

    def set_for(self, month: int) -> CoefficientSet:
        """Return a calendar month's set. A lone set serves for any month, with a warning."""
        if found := self.sets.get(month) or self.sets.get(None):
            return found
        first, wanted = self.first, calendar.month_name[month]
        if len(self.sets) > 1:
            raise IonopredictError(
                f"None of the coefficient files is for {wanted}.", "Add that month's file."
            )
        note = (
            f"The coefficients are for {calendar.month_name[first.month or 0]}, "
            f"and are used here for {wanted}."
        )
        warn(note)
        return replace(first, notes=(*first.notes, note))

    def at(self, month: When, solar: Solar) -> Map:
        """Return the map of a month at its solar activity."""
        period = Period.month(month)
        field_year = float(solar.field_year(period.day))
        check_year(field_year)
        activity = solar.activity(period.day)
        found = self.set_for(int(calendar_month(period.day)))
        return Map(
            title=found.title,
            method=found.method,
            period=period,
            models=found.models,
            field_year=field_year,
            activity=activity,
            inputs=found.inputs,
            notes=(*found.notes, *solar.notes(period.day), *field_notes(field_year)),
            simulated=found.simulated,
        )


def load(path: str | Path) -> Map:
    """Open a map that `Map.save` or ``ionopredict fit`` wrote."""
    return read_map(open_source(_map_file(path)), Map, _model_of)


def _map_file(path: str | Path) -> str | Path:
    """Let the output folder of a fit stand for its map."""
    return Path(path, "map.nc") if Path(path, "map.nc").is_file() else path


def open_stored(name: str | Path | Map | Climatology) -> Map | Climatology:
    """Open ``"ccir"``, ``"ursi"``, a map file of any known format, or a folder of months."""
    if isinstance(name, Map | Climatology):
        return name
    if isinstance(name, str) and name.lower() in REFERENCE_SETS:
        return Climatology(ReferenceSets(name.lower()))
    if not Path(name).exists():
        raise IonopredictError("There is no such map.", "Give ccir, ursi or a map file.", name)
    found = []
    for source in open_sources([_map_file(name)]):
        if isinstance(source, IonopredictError):
            raise source
        found.append(_read(source))
    if len(found) == 1 and isinstance(found[0], Map):
        return found[0]
    sets = [_as_set(one) if isinstance(one, Map) else one for one in found]
    months = [one and one.month for one in sets]
    if not sets or (len(sets) > 1 and (None in months or len(set(months)) < len(months))):
        raise IonopredictError(
            "It holds neither one map nor one coefficient file for each month.",
            "Name a single file.",
            name,
        )
    return Climatology({one.month: one for one in sets if one})


def as_climatology(stored: Map | Climatology) -> Climatology | None:
    """Return what was opened as a climatology, if it holds maps at two solar levels."""
    if isinstance(stored, Climatology):
        return stored
    found = _as_set(stored)
    return Climatology({found.month: found}) if found else None


def open_map(name: str | Path | Map | Climatology, month: When | None, solar: Solar) -> Map:
    """Return the map that ``--map``, MONTH and the solar options stand for."""
    stored = open_stored(name)
    if isinstance(stored, Climatology):
        return stored.at(stored.next_month() if month is None else month, solar)
    own_month = parse_month(stored.period.day)
    wanted = own_month if month is None else parse_month(month)
    if wanted == own_month and solar.is_default:
        return stored
    if climatology := as_climatology(stored):
        return replace(climatology.at(wanted, solar), stations=stored.stations)
    if wanted != own_month:
        raise IonopredictError(
            f"The map stands for {stored.period}, and not for {wanted}.",
            "Leave out the month. To predict another one from stations, use --observations.",
        )
    if stored.activity is None:
        return replace(stored, activity=solar.activity(stored.period.day))
    warn(f"The map has one solar level ({stored.activity}), so the solar options are not used.")
    return stored


def _as_set(saved: Map) -> CoefficientSet | None:
    models = {name: m for name, m in saved.models.items() if isinstance(m, TwoLevelMap)}
    if len(models) < len(saved.models):
        return None
    month = int(calendar_month(saved.period.day))
    return CoefficientSet(
        saved.title, month, models, saved.method, saved.inputs, saved.notes, saved.simulated
    )


def _read(source: Source) -> Map | CoefficientSet:
    if is_saved_map(source):
        return read_map(source, Map, _model_of)
    reader = recognise(source, MapReader)
    if reader is None:
        raise unrecognised(source, MapReader, "maps or coefficients")
    found = replace(guarded(reader.read, reader.name, source), inputs=(source.record(reader.name),))
    if isinstance(found, Map):
        if found.activity is None and Solar().knows(found.period.day):
            return replace(found, activity=Solar().activity(found.period.day))
    elif "M3000F2" not in found.models and found.month:
        borrowed = {"M3000F2": reference_set("ccir", found.month).models["M3000F2"]}
        note = "The file has no M(3000)F2, so CCIR's is used."
        return replace(found, models={**found.models, **borrowed}, notes=(*found.notes, note))
    return found


def _model_of(method: str) -> type[Model]:
    from ionopredict.contracts.backends import Backend  # slow to import

    backends = registry().all(Backend)
    if method not in backends:
        raise IonopredictError(
            f"The map was made by the method {method!r}, whose plugin is not installed.",
            f"Install that plugin, or load its file with --plugin.{registry().broken_hint()}",
        )
    return backends[method].model
