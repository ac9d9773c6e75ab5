"""The network experiment: the error over the globe of jones-gallet maps from simulated stations.

True maps are sampled at the sites of the GIRO network, with 0.25 MHz of noise. The IRTAM map and
the sites are GIRO's. Usage: ``python scripts/accuracy/network.py [DATA_FOLDER]``.
"""

import sys
from pathlib import Path

import numpy as np
from ionopredict.plugins.backends.jones_gallet import JonesGallet

import ionopredict as ip

sys.path.insert(0, str(Path(__file__).parents[2] / "tests"))
from support import network

SEEDS = range(1000, 1020)
TARGET = 0.85


def trial(truth: ip.Map, sites: tuple, seed: int, **options: object) -> list[float]:
    """Return the rms error, the share of new values within one sigma, and the noise found."""
    model = JonesGallet(**options).fit(network.network_sample(truth, sites, seed=seed))
    at, area = network.globe(truth.conditions)
    error = model.predict(at) - truth.models["foF2"].predict(at, "foF2")
    noise = np.random.default_rng(seed).normal(0, network.NOISE, error.shape)
    covered = np.mean((np.abs(error + noise) < model.uncertainty(at)) @ area)
    return [network.global_error(model, truth), covered, model.noise]


def show(label: str, trials: list[list[float]]) -> None:
    """Print a line of the table."""
    error, covered, noise = np.transpose(trials)
    print(
        f"{label:<46}{error.mean():6.2f}{error.max():7.2f}"
        f"{np.sum(error <= TARGET):6d}/{error.size:<3d}"
        f"{covered.mean():9.0%}{noise.min():9.3f} to {noise.max():.3f}",
        flush=True,
    )


def main() -> None:
    """Print the figures, in MHz."""
    data = Path(sys.argv[1] if len(sys.argv) > 1 else "../shared/data")
    sites, irtam = network.giro_sites(data), network.irtam_truth(data)
    print(f"{'True map, stations':<46}  mean  worst  <= {TARGET}  in 1 sigma  noise found")
    paper = {"form": "1962", "cutoffs": (10, 6, 2)}
    show("IRTAM, 97, the paper's cut-offs", [trial(irtam, sites, s, **paper) for s in SEEDS])
    show("IRTAM, 97, form 1962", [trial(irtam, sites, s, form="1962") for s in SEEDS])
    for count in (97, 75, 40):
        show(f"IRTAM, {count}", [trial(irtam, network.some_of(sites, count, s), s) for s in SEEDS])
    for r12 in (10, 80, 150):
        truths = [
            ip.predict(f"2018-{month:02d}", name, r12)
            for name in ("ccir", "ursi")
            for month in range(1, 13)
        ]
        for count in (97, 75):
            trials = [
                trial(truth, network.some_of(sites, count, seed), seed)
                for seed, truth in enumerate(truths, 100 * r12)
            ]
            show(f"CCIR and URSI, each month, R12 {r12}, {count}", trials)


if __name__ == "__main__":
    main()
