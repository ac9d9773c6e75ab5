"""The network experiment: sample a known map at real sites, fit it, and score it over the globe."""

import csv
from dataclasses import replace

import numpy as np

import ionopredict as ip
from ionopredict.kit import Points, Sample, Station, wrap_longitude

HOURS = np.arange(24.0)
NOISE = 0.25


def giro_sites(data):
    """The 97 distinct sites of the GIRO network, sorted by code. ``data`` is the data folder."""
    with (data / "ionosonde/giro_station_list.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file, delimiter=";"))
    places = {(float(r["LAT"]), float(wrap_longitude(float(r["LONG"])))): r["URSI"] for r in rows}
    return tuple(sorted((Station(code, *at) for at, code in places.items()), key=lambda s: s.code))


def scattered_sites(count, seed=0):
    """Invented sites, at random over the globe."""
    sine, lon = np.random.default_rng(seed).uniform((-1, -180), (1, 180), (count, 2)).T
    lat = np.degrees(np.arcsin(sine))
    return tuple(Station(f"S{i:03d}", float(lat[i]), float(lon[i])) for i in range(count))


def some_of(sites, count, seed):
    """A random subset of the sites, in their order."""
    chosen = np.random.default_rng(seed).choice(len(sites), count, replace=False)
    return tuple(sites[i] for i in np.sort(chosen))


def irtam_truth(data):
    """GIRO's IRTAM map of foF2 for 2012-10-17, without its trend, as that month's map."""
    day = ip.predict(map=data / "coefficients/IRTAM_foF2_COEFFS_20121017_233000.ASC")
    models = {"foF2": replace(day.models["foF2"], trend=None)}
    return replace(day, models=models, period=type(day.period).month(day.period.day))


def network_sample(truth, sites, noise=NOISE, seed=0, quantity="foF2", hours=HOURS):
    """Simulated medians of the `Map` ``truth``, with Gaussian noise.

    ``hours`` are UT, of shape ``(T,)``, or ``(N, T)`` if each station keeps its own.
    """
    ut = np.broadcast_to(hours, (len(sites), np.shape(hours)[-1])) % 24
    station = np.repeat(np.arange(len(sites)), ut.shape[1])
    lat, lon = np.array([(site.lat, site.lon) for site in sites])[station].T
    at = Points(lat, lon, ut.reshape(1, -1), truth.conditions)
    exact = truth.models[quantity].predict(at, quantity)[0]
    return Sample(
        period=truth.period,
        stations=tuple(sites),
        quantities=(quantity,),
        station=station,
        quantity=np.zeros_like(station),
        ut=ut.ravel(),
        value=exact + np.random.default_rng(seed).normal(0, noise, exact.size),
        count=np.full(exact.size, 30.0),
        field_year=truth.field_year,
        activity=truth.activity,
        simulated=True,
    )


def globe(conditions, step=5.0):
    """The centres of a grid's cells at all 24 hours, and each cell's share of the globe's area."""
    axes = np.arange(-90 + step / 2, 90, step), np.arange(-180 + step / 2, 180, step)
    lat, lon = (axis.ravel() for axis in np.meshgrid(*axes, indexing="ij"))
    area = np.cos(np.radians(lat))
    return Points(lat, lon, HOURS[:, None], conditions), area / area.sum()


def global_error(model, truth, quantity="foF2", step=5.0):
    """The area-weighted rms difference between a `Model` and the `Map` ``truth``, over 24 hours."""
    at, area = globe(truth.conditions, step)
    error = model.predict(at, quantity) - truth.models[quantity].predict(at, quantity)
    return float(np.sqrt(np.mean(error**2 @ area)))
