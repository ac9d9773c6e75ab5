"""Magnetometer arrays: each station predicted without it, on the event of 8 March 2001.

The data are SuperMAG's, from the stations of IMAGE. Usage: arrays.py [DATA_FOLDER]
"""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "tests"))

from support.magnetometers import EVENT, STATIONS, march_2001, score

import ionopredict as ip


def main() -> None:
    """Print the rms error at the station left out over the rms field, pooled over all values."""
    data = march_2001(Path(sys.argv[1] if len(sys.argv) > 1 else "../shared/data"))
    default = ip.validate(data, only=STATIONS, **EVENT)
    print(default)
    cases = {
        "one spectrum for slow and fast variations (split=0)": ({"split": 0}, STATIONS),
        "the paper's spectrum": ({"spectrum": "paper"}, STATIONS),
        "TAR included, scored at the others": ({}, [*STATIONS, "TAR"]),
        "TAR included and not screened": ({"screen": False}, [*STATIONS, "TAR"]),
    }
    print(f"\n{'the defaults':<56}{score(default):7.2%}")
    for label, (options, only) in cases.items():
        found = ip.validate(data, ["richmond-baumjohann"], options=options, only=only, **EVENT)
        print(f"{label:<56}{score(found):7.2%}", flush=True)
    suspects = ip.fit(data, only=[*STATIONS, "TAR"], **EVENT).models["X"].suspects()
    print(f"flagged with TAR included: {', '.join(suspects) or 'none'}")


if __name__ == "__main__":
    main()
