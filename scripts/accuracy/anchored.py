"""The accuracy of the anchored method at stations that it has not seen."""

import sys
from pathlib import Path

import ionopredict as ip
from ionopredict.kit import fit_sample

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "tests"))
from support import ionosondes, network


def main(data: Path) -> None:
    """Print the figures."""
    six = ip.validate(ionosondes.six_stations(data), "anchored")
    print(f"Six stations of 2019 (GIRO), each left out in turn\n{six}\n")
    print(six.scores("station").pivot_table("rms", "station", "method").round(3), "\n")

    snapshot = ionosondes.snapshot(data)
    print("One instant at 24 stations (prop.kc2g.com, GIRO), each left out in turn")
    print(ip.validate(snapshot, "anchored"), *ip.fit(snapshot).notes, sep="\n")
    shift, code = max((mhz, code) for code, mhz in ionosondes.wild_shifts(snapshot).items())
    print(
        f"A station set to 25 MHz moves the map at the others by {shift:.2f} MHz at most ({code})"
    )

    truth = network.irtam_truth(data)
    fitted = fit_sample(network.network_sample(truth, network.giro_sites(data)))
    error = network.global_error(fitted.models["foF2"], truth)
    print(f"\nSimulated network on GIRO's IRTAM map and 97 sites: {error:.3f} MHz over the globe")


if __name__ == "__main__":
    main(Path(sys.argv[1] if len(sys.argv) > 1 else "../shared/data"))
