"""From a table, long or wide, to observations."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ionopredict.kit import Indices, IonopredictError, Observations, Table

from .._ursi import ASSUMED_DISTANCE, MODEL_VALUE, OTHER_DISTANCE, SPREAD
from .columns import (
    Series,
    attach_details,
    is_at_distance,
    is_magnetic,
    is_modelled,
    measured,
    wide_series,
)
from .magnetic import geographic
from .rows import is_simulated, row_columns, site_columns
from .values import Findings, ionosonde_columns, magnetic_values

_QUANTITY = ("quantity", "parameter", "characteristic", "variable", "component", "element", "param")
_VALUE = ("value", "median", "val", "measurement")
_INDICES = {"kp", "ap", "dst", "ae", "al", "au", "symh", "sme", "sml", "il", "iu", "f107", "ssn"}
_HOUR = re.compile(r"h?(\d\d?)(?::?00)?(?::00)?h?", re.I)
_WITH_UNIT = re.compile(
    r"(\w[\w']*)(?: ?[(\[]|,? in (?:units of )?)((?:0[.,]0*1 ?)?(?:[km]hz|km))\b", re.I
)

# Some of a table's rows, and one quantity's columns for them.
Part = tuple[Indices, dict[str, Any]]


def observations(table: Table) -> Observations:
    """Read the table. Values keep the order of its rows, and within a row that of its columns."""
    table, findings = _with_hours_as_rows(table), Findings()
    used = set(site_columns(table))
    free = [column for column in range(len(table.header)) if column not in used]
    value = table.find(*_VALUE)
    long = value is not None and table.find(*_QUANTITY) is not None
    if value is not None and long:
        found = [Series(value, median=table.headings[value].key == "median")]
    else:
        found = wide_series(table, free)
    if not found:
        raise _no_values(table)
    if not len(table):
        raise table.error("The table has a header, and no rows.", "Give a file that holds data.")
    rows = row_columns(table, several=len({series.station for series in found}) > 1)
    if not is_magnetic(found[0].name):
        attach_details(table, found, free)
    _mark_medians(table, found, rows)
    parts = list((_long if long else _wide)(table, found, rows, findings, used))
    used.update(column for series in found for column in series.details.values())
    findings.notes += _unused(table, used)
    if not parts:
        raise _no_values(table)
    return replace(
        _joined(table, parts, rows),
        notes=tuple(dict.fromkeys(findings.notes)),
        dropped=dict(+findings.dropped),
        simulated=is_simulated(table),
    )


def _with_hours_as_rows(table: Table) -> Table:
    """Turn a table with a column for each hour into a long one. Return any other as it is."""
    hours = {
        c: found[1] for c, one in enumerate(table.headings) if (found := _HOUR.fullmatch(one.name))
    }
    if len(hours) < 12:
        return table
    first, second, *rest = hours
    named = {
        name
        for line in table.preamble
        for name in map(measured, line[:500].replace(",", " ").split())
    }
    named = {name for name in named if len(name) > 1}
    if table.find(*_QUANTITY) is None and len(named) != 1:
        raise table.error(
            "The table has a column for each hour, but does not say of what.",
            "Add a column 'quantity', or a title line that names one, such as foF2.",
        )
    values = table.cells[:, list(hours)].ravel()
    unit = table.headings[first].unit
    table = table.take(np.repeat(np.arange(len(table)), len(hours)))
    # The first two of the columns become the hour and the value, and the others are emptied.
    hour = np.resize(np.array(list(hours.values()), dtype=object), len(table))
    table = table.with_column(first, hour, f"hour ({unit})")
    table = table.with_column(
        second, values, "value" if table.find(*_QUANTITY) is not None else named.pop()
    )
    return table.take(np.arange(len(table)), [c for c in range(len(table.header)) if c not in rest])


def _no_values(table: Table) -> IonopredictError:
    station = table.find("station", "name")
    placed = table.find("lat") is not None and table.find("lon") is not None
    if placed and station is not None and len(set(table.text(station))) > len(table) / 2:
        cause = "It is a station list, and holds no measurements."
        return table.error(cause, "Give it with --stations FILE, beside the data.")
    if _INDICES & {heading.key for heading in table.headings}:
        return table.error("It is an index file, and holds no station data.", "Leave it out.")
    return table.error(
        f"It holds no known quantity. Its columns are: {', '.join(table.header)[:300]}.",
        "Head a column like foF2, M3000F2 or X, in the file or with --columns.",
    )


def _mark_medians(table: Table, found: list[Series], rows: dict[str, Any]) -> None:
    """Take dated rows for monthly medians if the headings say so, as 2019-03-01 may be a month."""
    said = [series.median or bool(series.details.keys() & SPREAD) for series in found]
    if any(said) and not rows["median"].any():
        time = rows["time"]
        days = np.unique(time.astype("datetime64[D]"))
        if all(said) and len(days) == len(np.unique(days.astype("datetime64[M]"))):
            rows["time"] = time.astype("datetime64[M]") + (time - time.astype(days.dtype))
            rows["median"] = ~rows["median"]
        elif any(series.median for series in found):
            raise table.error(
                "The table holds medians, but has several days in a month.",
                "Give a median's month and hour and no day, or rename the column.",
            )


def _long(
    table: Table, found: list[Series], rows: dict[str, Any], findings: Findings, used: set[int]
) -> Iterator[Part]:
    (series,) = found
    named, unit = table.require(*_QUANTITY), table.find("unit", "units")
    used.update({series.column, named, named if unit is None else unit})
    units = "" if unit is None else table.text(unit)
    kinds = pd.DataFrame({"name": table.text(named), "unit": units}, dtype=object)
    groups: dict[Any, Any] = kinds.groupby(["name", "unit"], sort=False).indices
    for (written, assumed), these in groups.items():
        name, part = measured(written), table.take(these)
        if name in ("H", "D", "E"):
            cause = f"{name} cannot be turned to geographic axes in a long table."
            raise part.error(cause, "Give H and D a column each, or give X and Y.", 0)
        if is_magnetic(name):
            values = magnetic_values(part, series.column, "nT", assumed, findings)
            yield these, {"quantity": name, "value": values}
        elif name:
            findings.notes += [ASSUMED_DISTANCE] * is_at_distance(written)
            columns = ionosonde_columns(part, series, name, assumed, findings)
            yield these, {"quantity": name, **columns}
        elif is_modelled(written):
            findings.dropped[MODEL_VALUE] += len(these)
        else:
            findings.dropped["unknown quantity"] += len(these)
            if len(findings.notes) < 10:
                findings.notes.append(f"Rows of {written[:40]!r}, no known quantity, are not used.")


def _wide(
    table: Table, found: list[Series], rows: dict[str, Any], findings: Findings, used: set[int]
) -> Iterator[Part]:
    every = np.arange(len(table))
    for station in dict.fromkeys(series.station for series in found):
        own = {series.name: series for series in found if series.station == station}
        site = {"station": station} if station else {}
        if "E" in own and not own.keys() & {"H", "X", "Y"}:
            raise table.error(
                "Its north and east may be geographic or magnetic.",
                "Head the columns X and Y if they are geographic, or H and E if they are magnetic.",
            )
        if not {"X", "Y"} <= own.keys() and "H" in own and own.keys() & {"D", "E"}:
            columns = {name: own[name].column for name in own.keys() & {"H", "D", "E"}}
            used.update({columns["H"], columns.get("E", columns.get("D", -1))})
            turned = geographic(table, columns, rows | site, findings)
            for name, values in zip("XY", turned, strict=True):
                yield every, {"quantity": name, "value": values, **site}
            own = {name: series for name, series in own.items() if name == "Z"}
        for name, series in own.items():
            if name in ("H", "D", "E"):
                continue
            used.add(series.column)
            if is_magnetic(name):
                given = {"value": magnetic_values(table, series.column, "nT", "", findings)}
            else:
                given = ionosonde_columns(table, series, name, _title_unit(table, name), findings)
                if is_at_distance(table.headings[series.column].name):
                    _keep_3000_km(table, given["value"], findings, used)
            yield every, {"quantity": name, **given, **site}


def _title_unit(table: Table, name: str) -> str:
    """Return the unit that follows a quantity's name above the header, as in "foF2 in kHz"."""
    stated = (found for line in table.preamble for found in _WITH_UNIT.findall(line[:500]))
    return next((unit for written, unit in stated if measured(written) == name), "")


def _keep_3000_km(table: Table, values: Any, findings: Findings, used: set[int]) -> None:
    if (column := table.find("d", "distance")) is None:
        findings.notes.append(ASSUMED_DISTANCE)
        return
    used.add(column)
    distance = table.numbers(column, "km")
    other = (distance > 0) & (distance != 3000) & ~np.isnan(values)
    findings.dropped[OTHER_DISTANCE] += int(other.sum())
    values[other] = np.nan


def _unused(table: Table, used: set[int]) -> list[str]:
    models, others = [], []
    for column, heading in enumerate(table.headings):
        if column in used:
            continue
        if is_modelled(heading.name, heading.unit):
            models.append(heading.text)
        elif heading.text or (column and any(table.text(column))):  # the first may be an index
            others.append(heading.text[:40] or f"number {column + 1}")
    kinds = {"Columns of model values, which are no measurements": models, "Unused columns": others}
    return [f"{kind}: {', '.join(names)}." for kind, names in kinds.items() if names]


def _joined(table: Table, parts: list[Part], rows: dict[str, Any]) -> Observations:
    pieces, origins = [], []
    for these, columns in parts:
        kept = ~np.isnan(columns["value"]) | np.asarray(columns.get("descriptor", "") != "")
        given = {name: _some(column, these[kept]) for name, column in rows.items()}
        given |= {name: _some(column, kept) for name, column in columns.items()}
        if is_magnetic(columns["quantity"]) and given["median"].any():
            raise table.error("The table gives months, and no days.", "Write whole dates.")
        for name in ("count", *SPREAD):
            if name in given:
                given[name] = np.where(given["median"], given[name], np.nan)
        pieces.append(Observations.from_columns(**given))
        origins.append(these[kept])
    joined = Observations.concat(pieces)
    if len(pieces) == 1:
        return joined
    return joined.with_table(joined.table.take(np.argsort(np.concatenate(origins), kind="stable")))


def _some(column: Any, rows: Any) -> Any:
    return column if isinstance(column, str) else column[rows]
