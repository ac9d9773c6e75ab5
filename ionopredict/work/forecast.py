"""Correcting a month's prediction with what the stations measured before it."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

import numpy as np

from ionopredict.errors import IonopredictError, warn
from ionopredict.maps.map import Map
from ionopredict.maps.model import Model
from ionopredict.maps.reference import REFERENCE_SETS
from ionopredict.period import MONTH, parse_month
from ionopredict.physics.activity import Solar
from ionopredict.physics.quantities import quantity
from ionopredict.stations.observations import Observations
from ionopredict.stations.sample import Sample
from ionopredict.stations.selection import Selection
from ionopredict.stations.soundings import months_of, prepare_soundings, with_propagation_factor
from ionopredict.work.fitting import choose_backend
from ionopredict.work.read import read

HISTORY_MONTHS = 36


def corrected(
    base: Map, observations: Observations | str | Path | Iterable[str | Path], solar: Solar
) -> Map:
    """Return the forecast for the month of ``base`` from the observations before that month."""
    if base.method not in REFERENCE_SETS:
        raise IonopredictError(
            f"A forecast from stations starts from CCIR and URSI, and not from {base.title}.",
            "Leave out --map, or leave out --observations.",
        )
    if not isinstance(observations, Observations):
        observations = read(observations)
    month = parse_month(base.period.day)
    time = observations.table["time"].to_numpy()
    earlier = observations.keep((time < month) & (time >= month - HISTORY_MONTHS * MONTH))
    earlier = with_propagation_factor(earlier)
    earlier = earlier.keep(earlier.table["quantity"].isin(base.quantities))
    past = Solar(indices=solar.indices, convention=solar.convention)
    history = []
    for one in months_of(earlier):
        try:
            history.append(prepare_soundings(earlier, Selection(month=one, solar=past)).sample)
        except IonopredictError as error:
            warn(str(error))
    if not history:
        note = f"No monthly medians precede {base.period}, so the prediction is not corrected."
        warn(note)
        return replace(base, notes=(*base.notes, note))
    backend = choose_backend(history[-1])
    models: dict[str, Model] = dict(base.models)
    notes: list[str] = []
    for name in base.quantities:
        if own := [sample.of(name) for sample in history if name in sample.quantities]:
            models[name] = backend.forecast(own, _target(base, own[-1]))
            notes += (f"{quantity(name).label}: {remark}" for remark in models[name].remarks())
    stations = {station.code: station for sample in history for station in sample.stations}
    return replace(
        base,
        title=f"Forecast from {len(stations)} stations",
        method=backend.name,
        options=backend.model_dump(mode="json"),
        models=models,
        stations=tuple(stations[code] for code in sorted(stations)),
        inputs=observations.inputs,
        notes=tuple(notes),
        simulated=history[-1].simulated,
    )


def _target(base: Map, like: Sample) -> Sample:
    empty = like.subset(np.zeros(like.value.size, dtype=bool))
    return replace(
        empty,
        quantities=like.quantities,
        period=base.period,
        field_year=base.field_year,
        activity=base.activity,
    )
