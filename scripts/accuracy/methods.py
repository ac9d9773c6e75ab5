"""Every ionosonde method, with each station left out in turn. Usage: methods.py [DATA]."""

import sys
from pathlib import Path

import ionopredict as ip


def main(data: Path) -> None:
    """Print the rankings."""
    folder = data / "ionosonde"
    year = ip.read([folder / "giro_americas_2019", folder / "athens_2019"], station="AT138")
    for title, observations in (
        ("Six stations, monthly medians of 2019 (data: GIRO)", year),
        ("One worldwide instant (data: prop.kc2g.com, GIRO)", ip.read(folder / "kc2g")),
    ):
        print(f"{title}\n{ip.validate(observations, quantities='foF2')}\n", flush=True)


if __name__ == "__main__":
    main(Path(sys.argv[1] if len(sys.argv) > 1 else "../shared/data"))
