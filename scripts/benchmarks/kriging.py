"""Kriging: speed beside PyKrige, and memory on a large grid."""

from pathlib import Path

import numpy as np
from measure import peak_megabytes, report, seconds
from pykrige.ok import OrdinaryKriging

import ionopredict as ip

STATIONS, HOURS = 100, np.arange(24)


def network() -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return simulated stations all over the globe, and CCIR's foF2 there by hour and station."""
    draw = np.random.default_rng(1).uniform
    lat, lon = np.degrees(np.arcsin(draw(-1, 1, STATIONS))), draw(-180, 180, STATIONS)
    return lat, lon, ip.predict("2020-03").evaluate(lat, lon, HOURS[:, None])["foF2"]


def kriged(lat: np.ndarray, lon: np.ndarray, table: np.ndarray) -> ip.Map:
    """Fit the table as a month's medians."""
    hour, station = np.indices(table.shape).reshape(2, -1)
    medians = ip.Observations.from_columns(
        station=station.astype(str),
        lat=lat[station],
        lon=lon[station],
        time=np.datetime64("2020-03-01T00", "h") + hour.astype("timedelta64[h]"),
        quantity="foF2",
        value=table.ravel(),
        median=True,
        simulated=True,
    )
    return ip.fit(medians, "kriging")


def main() -> None:
    """Print the figures."""
    lat, lon, table = network()
    lats, lons = np.arange(-90.0, 91), np.arange(-180.0, 181)

    def ours() -> None:
        # PyKrige always computes the variance, so ours is timed too.
        fitted = kriged(lat, lon, table)
        fitted.grid(lats, lons, HOURS)
        fitted.uncertainty(lats[:, None], lons, HOURS[:, None, None])

    def peer() -> None:
        # Its planar distance and a given variogram are its quickest, so they are what is timed.
        for values in table:
            line = {"slope": 1, "nugget": 0}
            model = OrdinaryKriging(lon, lat, values, "linear", line, anisotropy_scaling=2)
            model.execute("grid", lons, lats)

    ours()  # imports are no part of either time
    own, other = seconds(ours, peer, repeats=3)
    what = "Kriging 100 stations, 1 degree x 24 hours, speed over PyKrige"
    report(what, other / own, "x", least=5, detail=f"{own:.2f} s against {other:.2f} s")

    peak = peak_megabytes(
        f"import sys; sys.path.insert(0, {str(Path(__file__).parent)!r})\n"
        "import numpy as np, kriging\n"
        "fitted = kriging.kriged(*kriging.network())\n"
        "lat, lon = np.linspace(-90, 90, 1000), np.linspace(-180, 180, 1000)\n"
        "kept = fitted.grid(lat, lon, 12), fitted.uncertainty(lat[:, None], lon, 12)"
    )
    report("Kriging onto 1000 x 1000 nodes, peak memory", peak, "MB", most=500)


if __name__ == "__main__":
    main()
