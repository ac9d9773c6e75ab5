"""The table D_sk as CSV."""

import csv
import io
import re
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from ionopredict.kit import (
    Converted,
    Exporter,
    IonopredictError,
    Map,
    NumericalMap,
    ccir_table,
    hookimpl,
    lost_doubt,
    own_table,
    quantity,
    row_names,
    term_labels,
)

_FORMULA = (
    "value = a0 + sum over j of (aj cos jt + bj sin jt); t = 15 hours - 180 degrees",
    "Each coefficient is the sum over k of its column times sin(x)^i cos(lat)^m wave(m lon).",
    "An empty cell is zero. Cut-offs are the highest i for m = 0 1 2 ...; -1 is none.",
)


class CoefficientTable(Exporter):
    """A row for each quantity and geographic term, and a column for each Fourier coefficient.

    Lines that start with # state the form, the cut-offs and the solar indices. A map that is a
    table is written in full, at its solar level. Any other is converted to CCIR's form and terms,
    as every map is with --set form=ccir.
    """

    name = "table"
    description = "The table of coefficients D_sk, as CSV"

    def export(self, source: Map, path: Path, options: Mapping[str, str]) -> list[str]:
        if options and {key: value.lower() for key, value in options.items()} != {"form": "ccir"}:
            given = ", ".join(f"{key}={value}" for key, value in options.items())
            raise IonopredictError(
                f"The format table does not know {given}.", "Its one option is form=ccir."
            )
        tables, losses = {}, []
        for name in source.quantities:
            own = None if options else own_table(source, name)
            found = Converted(own) if own else ccir_table(source, name)
            tables[name] = found.table
            losses += [*found.losses, *lost_doubt(source, name)]

        comments = [
            f"{source.title}, {source.period}",
            *["SIMULATED: made from simulated data."] * source.simulated,
            f"Solar activity: {source.activity or 'not known'}",
            f"Modip: IGRF at 300 km in {source.field_year:.4f}",
            *_FORMULA,
            *(line for name, table in tables.items() for line in _described(name, table)),
            *source.notes,
            *losses,
        ]
        path.write_text("".join(map(_comment, comments)) + _rows(tables), "utf-8", "replace", "")
        return losses


def _comment(text: str) -> str:
    # A blank after a separator keeps a spreadsheet from finding a formula in a name.
    return "# " + re.sub(r'([,;])(?=["=+@-])', r"\1 ", " ".join(text.split())) + "\n"


def _described(name: str, table: NumericalMap) -> list[str]:
    order, power = np.array([label[:2] for label in term_labels(table.cutoffs)]).T
    rows: dict[str, list[str]] = {}
    for row, values in zip(row_names(len(table.coefficients)), table.coefficients, strict=True):
        last = (max(power[(order == m) & (values != 0)], default=-1) for m in range(order[-1] + 1))
        rows.setdefault(" ".join(map(str, last)), []).append(row)
    lines = [
        f"{name} (units {quantity(name).units}): hours are {table.clock.upper()}; x is "
        f"{table.coordinate}; {table.harmonics} harmonics",
        *(f"{name} cut-offs of {' '.join(names)}: {cutoffs}" for cutoffs, names in rows.items()),
    ]
    if table.trend is not None:
        lines.append(f"{name}: add trend x (720 - minutes before {table.trend_end:g} UT)")
    return lines


def _rows(tables: Mapping[str, NumericalMap]) -> str:
    columns = row_names(max(len(table.coefficients) for table in tables.values()))
    trend = ["trend"] * any(table.trend is not None for table in tables.values())
    text = io.StringIO()
    writer = csv.DictWriter(
        text, ["quantity", "k", "m", "i", "wave", *columns, *trend], lineterminator="\n"
    )
    writer.writeheader()
    for name, table in tables.items():
        for k, (m, i, wave) in enumerate(term_labels(table.cutoffs)):
            cells = dict(zip(columns, table.coefficients[:, k], strict=False))
            if table.trend is not None:
                cells["trend"] = table.trend[k]
            filled = {column: repr(float(d)) for column, d in cells.items() if d}
            writer.writerow({"quantity": name, "k": k, "m": m, "i": i, "wave": wave, **filled})
    return text.getvalue()


@hookimpl
def ionopredict_renderers() -> list[Exporter]:
    """Offer the format."""
    return [CoefficientTable()]
