"""Reading people's own tables: a million invented rows, beside pandas."""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from measure import peak_megabytes, report, seconds

import ionopredict as ip

ROWS = 1_000_000


def main() -> None:
    """Time a table in the plainest form, and as a European spreadsheet saves it."""
    draw = np.random.default_rng(1)
    table = pd.DataFrame(
        {
            "station": "AT138",
            "time": pd.date_range("2010-01-01", periods=ROWS, freq="5min"),
            "foF2": draw.uniform(2, 12, ROWS).round(3),
            "CS": draw.integers(0, 101, ROWS),
        }
    )
    forms = {"plain": (",", ".", "%Y-%m-%dT%H:%M:%S"), "European": (";", ",", "%d.%m.%Y %H:%M")}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "table.csv"
        for name, (sep, decimal, dates) in forms.items():
            table.to_csv(path, sep=sep, decimal=decimal, date_format=dates, index=False)
            told = {"sep": sep, "decimal": decimal, "parse_dates": ["time"], "date_format": dates}
            own, peer = seconds(
                lambda: ip.read(path), lambda told=told: pd.read_csv(path, **told), repeats=3
            )
            what = f"A {name} table of a million rows, over pandas told its form"
            report(what, own / peer, "x", detail=f"{own:.1f} s")
        peak = peak_megabytes(f"import ionopredict; ionopredict.read({str(path)!r})")
        report("Memory for that table", peak, "MB")


if __name__ == "__main__":
    main()
