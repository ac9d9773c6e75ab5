"""From ionosonde observations to the sample of a month, an instant or an interval."""

import numpy as np
import pandas as pd

from ionopredict.errors import IonopredictError
from ionopredict.period import Period
from ionopredict.physics.quantities import PREDICTED, quantity
from ionopredict.stations.medians import WINDOW_SECONDS, monthly_medians
from ionopredict.stations.observations import Observations
from ionopredict.stations.screening import first_of_each, screen, without_limits
from ionopredict.stations.selection import Prepared, Selection, choose, prepared, stations_of
from ionopredict.stations.sequences import in_steps
from ionopredict.stations.tally import faulty

_WINDOW = np.timedelta64(WINDOW_SECONDS, "s")


def prepare_soundings(observations: Observations, selection: Selection) -> Prepared:
    """Screen ionosonde data, and reduce them to a month's medians, an instant or time steps."""
    chosen = choose(with_propagation_factor(observations), selection)
    order = [quantity(name).name for name in selection.quantities]
    held = chosen.quantities
    order = list(dict.fromkeys(order or [n for n in PREDICTED if n in held] or sorted(held)))
    chosen = chosen.keep(chosen.table["quantity"].isin(order))

    if selection.start or selection.end:
        period, reduced = in_steps(chosen, selection)
        reduced = _naming_lost_stations(reduced, chosen, period)
    else:
        period = _period(chosen, selection)
        reduced = (_month if period.kind == "month" else _instant)(chosen, period, selection)
    if not len(reduced):
        causes = [f"{cause}: {count:,}" for cause, count in faulty(reduced.dropped).items()]
        dropped = "; ".join(causes) or "every sounding lies between the times that are used"
        raise IonopredictError(
            f"Screening leaves no values for {period} ({dropped}).",
            "Lower --min-count or --min-confidence, or map one instant with --time."
            if period.diurnal
            else "Lower --min-confidence, or choose another time.",
        )
    return prepared(reduced, period, selection.solar, order)


def months_of(observations: Observations) -> list[np.datetime64]:
    """Return the months in which there are data, in order."""
    return list(np.unique(observations.table["time"].to_numpy().astype("datetime64[M]")))


def is_snapshot(observations: Observations) -> bool:
    """Tell whether the data are each station's latest sounding, and no series."""
    table = observations.table
    times = table.groupby("station", observed=True)["time"].nunique()
    return not table["median"].any() and bool(times.max() <= 2)


def with_propagation_factor(observations: Observations) -> Observations:
    """Add M(3000)F2 = MUF(3000) / foF2 to the soundings of stations that give only those two."""
    table = observations.table
    if "MUF3000" not in observations.quantities:
        return observations
    has_factor = table.loc[table["quantity"] == "M3000F2", "station"].unique()
    lacking = table[~table["station"].isin(has_factor) & ~table["median"] & (table["value"] > 0)]
    muf, fof2 = (lacking[lacking["quantity"] == name] for name in ("MUF3000", "foF2"))
    key = ["station", "time"]
    both = muf.merge(fof2[[*key, "value"]].drop_duplicates(key), on=key, suffixes=("", "_foF2"))
    if both.empty:
        return observations
    both = both.assign(quantity="M3000F2", value=both["value"] / both["value_foF2"])
    derived = Observations(both[table.columns])
    return Observations.concat([observations, derived])


def _span(observations: Observations) -> str:
    months = [str(month) for month in months_of(observations)]
    return ", ".join(months) if len(months) <= 4 else f"{months[0]} to {months[-1]}"


def _period(observations: Observations, selection: Selection) -> Period:
    if selection.month:
        return Period.month(selection.month)
    if selection.time:
        return Period.instant(selection.time)
    times = np.sort(observations.table["time"].to_numpy())
    if is_snapshot(observations):
        # The latest moment shared by the most soundings: dead stations linger in such files.
        moments, counts = np.unique(times.astype("datetime64[m]"), return_counts=True)
        reach = np.timedelta64(round(60 * selection.window), "s")
        ends = [np.searchsorted(times, moments + side * reach) for side in (-1, 1)]
        return Period.instant(moments[np.lexsort((moments, counts, ends[1] - ends[0]))[-1]])
    # A month kept in zone time spills a few hours into its neighbours.
    months, counts = np.unique(times.astype("datetime64[M]"), return_counts=True)
    main = Period.month(months[counts.argmax()])
    spill = np.timedelta64(0 if observations.table["median"].any() else 14, "h")
    if times[0] < main.start - spill or times[-1] > main.end + spill:
        raise IonopredictError(
            f"The data cover more than one month: {_span(observations)}.",
            f"Choose one, like --month {months[counts.argmax()]}, or an instant with --time.",
        )
    return main


def _nothing_for(period: Period, observations: Observations, cure: str) -> IonopredictError:
    known = f"they cover {_span(observations)}"
    if period.kind == "instant":
        times = observations.table["time"][~observations.table["median"]]
        nearest = times.iloc[int((times - period.start).abs().argmin())]
        known = f"the nearest sounding is at {nearest:%Y-%m-%dT%H:%M}"
    return IonopredictError(f"There are no data for {period}; {known}.", cure)


def _month(observations: Observations, period: Period, selection: Selection) -> Observations:
    table = observations.table
    # A sounding just before midnight counts for 00 UT of the next day.
    time = table["time"].where(table["median"], table["time"] + _WINDOW)
    within = observations.keep(~period.excludes(time.to_numpy()))
    if not len(within):
        raise _nothing_for(period, observations, "Choose one of those with --month.")
    stations_of(within.table.dropna(subset="lat"))  # medians would blend two places of one code
    screened = screen(within, selection.min_confidence)
    medians = monthly_medians(screened, selection.min_count)
    if not len(medians) and (most := monthly_medians(screened).table["count"].max()) >= 1:
        raise IonopredictError(
            f"No median for {period} rests on {selection.min_count} days; the most is {most:g}.",
            "Add data, or lower --min-count, or map one instant with --time.",
        )
    kept = medians.keep(~period.excludes(medians.table["time"].to_numpy()))
    return _naming_lost_stations(kept, observations, period)


def _instant(observations: Observations, period: Period, selection: Selection) -> Observations:
    def minutes_off(table: pd.DataFrame) -> "pd.Series[float]":
        return (table["time"] - period.start).abs() / np.timedelta64(60, "s")

    table = observations.table
    if table["median"].all():
        raise IonopredictError(
            "The data are monthly medians, and tell nothing of one instant.",
            "Give --month in place of --time, or give the soundings themselves.",
        )
    near = observations.keep((minutes_off(table) <= selection.window) & ~table["median"])
    if not len(near):
        raise _nothing_for(period, observations, "Choose another --time, or a wider --window.")
    near = without_limits(screen(near, selection.min_confidence))
    table = near.table
    keys = [table["station"].cat.codes, table["quantity"].cat.codes]
    nearest = first_of_each(keys, [minutes_off(table), table["time"]])
    kept = near.keep(nearest, "not the nearest to the instant")
    return _naming_lost_stations(kept, observations, period)


def _naming_lost_stations(kept: Observations, before: Observations, period: Period) -> Observations:
    lost = sorted(set(before.table["station"].unique()) - set(kept.table["station"].unique()))
    if not lost:
        return kept
    return kept.with_table(kept.table, f"No usable values for {period} from: {', '.join(lost)}.")
