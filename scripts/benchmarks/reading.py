"""Reading station files: speed beside pandas, and how the cost grows. The files are invented."""

import tempfile
import tracemalloc
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from measure import report, seconds

import ionopredict as ip

STATIONS = [f"S{number:02d}" for number in range(40)]
DAY = pd.date_range("2021-02-14", periods=8640, freq="10s")
DRAW = np.random.default_rng(1)


def giro(path: Path, rows: int) -> Path:
    """Write a sounding of foF2 every five minutes; a year has about 100,000."""
    times = np.datetime64("2010-01-01T00:00:00.000") + np.arange(rows) * np.timedelta64(5, "m")
    columns = zip(times, DRAW.integers(0, 101, rows), DRAW.uniform(2, 12, rows), strict=True)
    path.write_text(
        "# Location: GEO 45.0N 20.0E, URSI-Code XX045 INVENTED\n#Time CS foF2 QD\n"
        + "".join(f"{time}Z {score:3d} {value:6.3f} //\n" for time, score, value in columns)
    )
    return path


def triples(layout: str) -> list[str]:
    """Return three invented components for each time of the day."""
    return [layout.format(*row) for row in DRAW.normal(0, 100, (len(DAY), 3))]


def iaga2002(folder: Path) -> Path:
    """Write the day as a file for each station."""
    folder.mkdir()
    stamps = DAY.strftime("%Y-%m-%d %H:%M:%S.000 %j   ")
    rows = "".join(stamps + triples("{:10.2f}{:10.2f}{:10.2f}  88888.00\n"))
    for code in STATIONS:
        heading = "DATE       TIME         DOY     " + "      ".join(code + e for e in "XYZF")
        (folder / code).write_text(f" Format IAGA-2002\n IAGA Code {code}\n{heading}\n{rows}")
    return folder


def image(path: Path) -> Path:
    """Write the day as IMAGE columns."""
    heading = "YYYY MM DD HH MM SS" + "".join(f"   {s} {e}" for s in STATIONS for e in "XYZ")
    values = [triple * len(STATIONS) + "\n" for triple in triples("{:8.1f}{:8.1f}{:8.1f}")]
    path.write_text(heading + "\n" + "".join(DAY.strftime("%Y %m %d %H %M %S   ") + values))
    return path


def supermag(path: Path) -> Path:
    """Write the day as SuperMAG's CSV."""
    rows = zip(DAY.astype(str), triples("{:.1f},{:.1f},{:.1f}"), strict=True)
    path.write_text(
        "Date_UTC,IAGA,MLT,MLAT,IGRF_DECL,SZA,N,E,Z\n"
        + "".join(f"{t},{s},1.50,65.00,8.50,80.00,{field}\n" for t, field in rows for s in STATIONS)
    )
    return path


def peak_bytes(work: Callable[[], object]) -> int:
    """Return the most memory that the work holds at once, which leaves out Python's own."""
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def main() -> None:
    """Print the figures."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        year, decade = giro(folder / "year", 100_000), giro(folder / "decade", 1_000_000)
        small, large = partial(ip.read, year), partial(ip.read, decade)
        peer = partial(pd.read_csv, year, sep=r"\s+", comment="#", header=None)
        small()  # imports are no part of either time

        ours, theirs = seconds(small, peer, repeats=9)
        detail = f"{ours:.3f} s against {theirs:.3f} s"
        report(
            "GIRO, 100,000 rows, time over pandas.read_csv",
            ours / theirs,
            "x",
            most=3,
            detail=detail,
        )
        once, tenfold = seconds(small, large)
        report("GIRO, ten times the rows, time", tenfold / once, "x", most=12)
        growth = peak_bytes(large) / peak_bytes(small)
        report("GIRO, ten times the rows, memory", growth, "x", most=12)

        for write in (iaga2002, image, supermag):
            (taken,) = seconds(partial(ip.read, write(folder / write.__name__)), repeats=3)
            report(
                f"A day of 10-second data from 40 stations, {write.__name__}", taken, "s", most=5
            )


if __name__ == "__main__":
    main()
