"""The anchored method on 100 simulated stations x 24 hours: fitting, and gridding beside CCIR."""

import sys
from pathlib import Path

import numpy as np
from measure import report, seconds

import ionopredict as ip
from ionopredict.kit import Station, fit_sample

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "tests"))
from support.network import network_sample


def main() -> None:
    """Print the figures."""
    places = np.random.default_rng(1).uniform((-60, -180), (70, 180), (100, 2))
    sites = [Station(f"S{i:03d}", lat, lon) for i, (lat, lon) in enumerate(places)]
    sample = network_sample(ip.predict("2020-03", "ursi", ig12=40), sites)
    plain, fitted = ip.predict("2020-03"), fit_sample(sample)
    lat, lon, hours = np.arange(-90.0, 91), np.arange(-180.0, 181), np.arange(24.0)
    plain.grid(0, 0, 0)  # imports are no part of any time

    fit, grid, sigma, ccir = seconds(
        lambda: fit_sample(sample),
        lambda: fitted.grid(lat, lon, hours),
        lambda: fitted.uncertainty(lat[:, None], lon, hours[:, None, None]),
        lambda: plain.grid(lat, lon, hours, quantities=["foF2"]),
        repeats=3,
    )
    report("anchored: fit of 100 stations x 24 hours", fit, "s", most=5)
    report("anchored: the fit and its 1-degree globe x 24 hours", fit + grid, "s", most=5)
    for what, taken in (("globe", grid), ("uncertainty", sigma)):
        detail = f"{taken:.2f} s against {ccir:.3f} s"
        report(f"anchored: time of the {what} over CCIR's globe", taken / ccir, "x", detail=detail)


if __name__ == "__main__":
    main()
