"""The method's own parts of the report, after the paper's figures 8 to 11 and table 6."""

import math

import numpy as np

from ionopredict.drawing import COLOURS, MUTED, MapPanel, new_figure, plain
from ionopredict.kit import (
    WORLD,
    Array,
    Chart,
    Listing,
    Points,
    Quantity,
    Section,
    quantity,
    row_names,
    term_labels,
)

from .analysis import DESCRIPTIONS, Analysis, amount
from .diurnal import Diurnal
from .geographic import Expansion
from .model import FittedTable, terms_at

_DRAWN_ROWS = 3  # a0, b1 and a1 hold most of the variance
_TABLE_COLUMNS = 9


def report_sections(model: FittedTable, analysis: Analysis) -> list[Section]:
    """Return the spectrum, the cut-offs, the coefficient maps and the table."""
    days, best = analysis.days, analysis.expansions[0]
    mapped = quantity(days.sample.quantities[0])
    units = "" if mapped.units == "1" else f" ({mapped.units})"
    stability = (
        "The series are damped, by as much as makes the stations' values likeliest, so that they "
        "stay smooth where there are no stations. Each longitude order then ends at its last term "
        "that passes Student's t test at 5 %."
        if best.rows[0].damped
        else "The series are plain least squares, with no damping."
    )
    return [
        Section(f"{mapped.label}: spectrum and noise", [_spectrum(days, mapped)]),
        Section(
            f"{mapped.label}: form and cut-offs",
            [
                _forms(analysis, units),
                stability,
                _residual_chart(best, units),
                _cutoffs(best, units),
            ],
        ),
        Section(
            f"{mapped.label}: Fourier coefficients", [_coefficient_maps(model, analysis, mapped)]
        ),
        Section(f"{mapped.label}: the table of coefficients", _table(model, best)),
    ]


def _spectrum(days: Diurnal, mapped: Quantity) -> Chart:
    figure, (axes,) = new_figure(size=(6.0, 3.0))
    j = np.arange(1, days.spectrum.size + 1)
    power, kept = np.maximum(days.spectrum, days.rounding**2), j <= days.harmonics
    axes.loglog(j, power, color=COLOURS[0], linewidth=1)
    axes.plot(j[kept], power[kept], "o", color=COLOURS[0], label="Kept")
    axes.plot(j[~kept], power[~kept], "o", color=COLOURS[0], mfc="w", label="Cut")
    level = max(days.noise, days.rounding) ** 2 / 6
    axes.axhline(level, color=COLOURS[1], linestyle="--", label="Noise level, σ²/6")
    axes.axvline(max(days.harmonics + 0.5, 0.9), color=MUTED, linestyle=":", label="Cut-off")
    axes.set_xticks(j, map(str, j))
    axes.minorticks_off()
    squared = "" if mapped.units == "1" else f", ({mapped.units})²"
    axes.set(xlabel="Harmonic j", ylabel=plain(f"Mean squared amplitude{squared}"))
    axes.legend(frameon=False, fontsize=8)
    return Chart(
        figure,
        "The stations' mean spectrum. Real variation falls with j, and noise is level. The noise "
        f"σ is {amount(days.noise, days.sample)}; the series ends at harmonic {days.harmonics}.",
    )


def _forms(analysis: Analysis, units: str) -> Listing:
    rows = [
        [
            found.basis.form,
            DESCRIPTIONS[found.basis.form],
            f"{found.score:#.3g}",
            "used" * (found is analysis.expansions[0]),
        ]
        for found in analysis.expansions
    ]
    caption = "The rms error in the daily curve of a station that is left out, by form."
    return Listing(["Form", "Series in", f"Error{units}", "Choice"], rows, caption)


def _residual_chart(best: Expansion, units: str) -> Chart:
    rows = best.rows[:_DRAWN_ROWS]
    figure, panels = new_figure(1, len(rows), size=(2.5 * len(rows) + 0.5, 2.7), sharey=True)
    for axes, row, name in zip(panels, rows, row_names(len(best.rows)), strict=False):
        kept = best.basis.within(row.cutoffs)
        tried = kept | row.damped
        kept, order = kept[tried], best.basis.order[tried]
        axes.plot(row.e, color=MUTED, linewidth=0.8)
        axes.plot(np.flatnonzero(kept), row.e[kept], "o", color=COLOURS[0], markersize=2.5)
        for start in np.flatnonzero(np.diff(order)):
            axes.axvline(start + 0.5, color=MUTED, linewidth=0.5, linestyle=":")
        axes.grid(False, axis="x")
        axes.set_title(name, loc="left", size=9)
        axes.set_xlabel("Term k")
    panels[0].set_ylim(bottom=0)
    panels[0].set_ylabel(f"$e_k${plain(units)}")
    return Chart(
        figure,
        "The standard deviation of the residuals as each term is added. Dots are the terms kept, "
        "and dotted lines part the longitude orders.",
    )


def _cutoffs(best: Expansion, units: str) -> Listing:
    rows = [
        [
            name,
            " ".join(str(q) if q >= 0 else "–" for q in row.cutoffs),
            str(best.basis.within(row.cutoffs).sum()),
            f"{np.sqrt(np.mean((values - best.basis.stations @ row.series) ** 2)):#.2g}",
            f"{np.sqrt(np.mean(row.missed**2)):#.2g}",
        ]
        for name, row, values in zip(row_names(len(best.rows)), best.rows, best.values, strict=True)
    ]
    header = ["Coefficient", "q0 q1 q2 …", "Terms", f"Residual{units}", f"Left out{units}"]
    return Listing(header, rows, "Each Fourier coefficient's cut-offs, and its rms errors.")


def _coefficient_maps(model: FittedTable, analysis: Analysis, mapped: Quantity) -> Chart:
    best, sample = analysis.expansions[0], analysis.days.sample
    names = row_names(len(best.rows))[:_DRAWN_ROWS]
    figure, axes = new_figure(len(names), 2, size=(9.0, 2.2 * len(names) + 0.1))
    residual = Quantity("residual", mapped.units, label="Residual", signed=True)
    panels = [MapPanel(one, WORLD, size=7, cells=8000) for one in axes]
    lat, lon = panels[0].nodes
    at = Points(lat.ravel(), lon.ravel(), np.zeros((1, 1)), sample.conditions)
    fields: Array = model.table.coefficients @ terms_at(at, model.table.cutoffs, model.form)
    outside = model.support.far(at).reshape(lat.shape)
    for s, name in enumerate(names):
        left, right = panels[2 * s : 2 * s + 2]
        shown = Quantity(name, mapped.units, signed=s > 0)
        left.field(lambda *_, s=s: fields[s].reshape(lat.shape), shown)
        left.shade(lambda *_: outside, "Far from the stations")
        left.axes.set_title(name, loc="left", size=9)
        misses = best.values[s] - best.basis.stations @ best.rows[s].series
        right.stations(sample.stations, values=misses, quantity=residual)
        right.axes.set_title(f"{name}: station less map", loc="left", size=9)
    return Chart(
        figure,
        "The daily mean a0 and the first harmonic (b1 with sin t, a1 with cos t; t is 0 at noon "
        f"{model.table.clock.upper()}), and what they leave at each station. Hatched places are "
        "beyond the stations' reach.",
    )


def _table(model: FittedTable, best: Expansion) -> list[str | Listing]:
    table, names = model.table, row_names(len(best.rows))
    blocks: list[str | Listing] = [
        f"The value is a0 + Σ (aj cos jt + bj sin jt); t = 15° × {table.clock.upper()} − 180°. "
        f"Each coefficient is the sum of its column times sin({table.coordinate})^i × "
        "cos(latitude)^m × the cosine or sine of m × longitude. Terms nearly cancel, so compute "
        "with the full digits of “ionopredict export map.nc --format table”."
    ]
    width = math.ceil(len(names) / math.ceil(len(names) / _TABLE_COLUMNS))
    for first in range(0, len(names), width):
        part = slice(first, first + width)
        rows = [
            [str(k), str(m), str(i), wave if m else "", *(f"{d:.5g}" if d else "" for d in column)]
            for k, ((m, i, wave), column) in enumerate(
                zip(term_labels(table.cutoffs), table.coefficients[part].T, strict=True)
            )
            if column.any()
        ]
        blocks.append(Listing(["k", "m", "i", "Wave", *names[part]], rows))
    return blocks
