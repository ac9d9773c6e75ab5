"""Reading station files of any known format."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from ionopredict.contracts.readers import MapReader, Reader
from ionopredict.errors import IonopredictError, warn
from ionopredict.files.source import ReadOptions, Source, open_sources
from ionopredict.hosting import registry
from ionopredict.maps.storage import is_saved_map
from ionopredict.physics.quantities import find_quantity
from ionopredict.stations.catalogue import locate, read_station_list
from ionopredict.stations.observations import Observations
from ionopredict.work.formats import guarded, recognise, unrecognised


def read(
    paths: str | Path | Iterable[str | Path],
    station: str | None = None,
    stations: str | Path | None = None,
    *,
    reader: str | None = None,
    skip_bad: bool = False,
    **hints: Any,
) -> Observations:
    """Read station files, recognising each one's format from its content.

    Parameters
    ----------
    paths
        Files or folders. ``.gz`` and ``.zip`` files are unpacked.
    station
        The code of the station in files that name none.
    stations
        A table of station, lat and lon. Its positions replace the files' and the catalogue's.
    reader
        The format, where it should not be recognised from the content.
    skip_bad
        Go on without a damaged file, and list it in `Observations.skipped`.
    **hints
        What a file does not say itself: ``utc_offset`` (hours ahead of UT), ``columns`` (the names
        of a table without a header), ``date_order`` (``"dmy"``, ``"mdy"`` or ``"ymd"``),
        ``decimal`` (``"point"`` or ``"comma"``) and ``encoding``.
    """
    listed = [paths] if isinstance(paths, str | Path) else list(paths)
    if isinstance(columns := hints.get("columns"), str):
        hints["columns"] = tuple(name.strip() for name in columns.split(","))
    forced = registry().get(Reader, reader) if reader else None
    station_list = Path(stations).resolve() if stations else None
    options = ReadOptions(station=station, **hints)
    own = read_station_list(stations, options) if stations else {}
    options = replace(options, positions={code: (at.lat, at.lon) for code, at in own.items()})
    parts, skipped = [], []
    for source in open_sources(listed, options):
        try:
            if isinstance(source, IonopredictError):
                raise source
            # The station list may well lie in the folder of data.
            if station_list is None or Path(source.name).resolve() != station_list:
                parts.append(read_source(source, forced))
        except IonopredictError as error:
            if not skip_bad:
                raise
            warn(f"Skipped {error}")
            skipped.append(str(error))
    if not parts:
        raise IonopredictError(
            "No station file could be read.",
            "Give files, or a folder that holds some.",
            ", ".join(map(str, listed)) or None,
        )
    return locate(replace(Observations.concat(parts), skipped=tuple(skipped)), own)


def read_source(source: Source, reader: Reader | None = None) -> Observations:
    """Read one file, and give its stations and quantities their proper names."""
    if reader is None and (is_saved_map(source) or recognise(source, MapReader)):
        raise source.error(
            "It holds a map, and no station data.", "Use it with --map, or move it elsewhere."
        )
    reader = reader or recognise(source, Reader)
    if reader is None:
        raise unrecognised(source, Reader, "station data")
    found = guarded(reader.read, reader.name, source)
    table = found.table
    if (table["station"] == "").any() and not source.options.station:
        raise source.error("It names no station.", "Name it with --station CODE.")
    table = table.assign(
        station=_renamed(table["station"], lambda code: code or source.options.station),
        quantity=_renamed(table["quantity"], lambda n: getattr(find_quantity(n), "name", n)),
    )
    return replace(found, table=table, inputs=(source.record(reader.name),))


def _renamed(labels: "pd.Series[str]", rename: Any) -> "pd.Categorical[str]":
    codes, names = pd.factorize(pd.Index(map(rename, labels.cat.categories), dtype=object))
    return pd.Categorical.from_codes(codes[labels.cat.codes], names)
