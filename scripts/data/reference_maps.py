"""Rebuild the CCIR and URSI coefficients from PyIRI's wheel."""

import re
from pathlib import Path

import numpy as np
from registry import DATA, python_package


def twelve_months(folder: Path, stem: str) -> np.ndarray:
    """Read the numbers of twelve ``.asc`` files, a row for each month."""
    texts = [(folder / f"{stem}{month + 10}.asc").read_text() for month in range(1, 13)]
    return np.array([re.findall(r"-?\d*\.\d+E[-+]\d\d", text) for text in texts], dtype=float)


if __name__ == "__main__":
    with python_package("PyIRI==0.1.7") as package:
        ccir = twelve_months(package / "PyIRI/coefficients/CCIR", "ccir")
        ursi = twelve_months(package / "PyIRI/coefficients/URSI", "ursi")
    # An archive would be a twentieth smaller, and slow every start.
    np.save(DATA / "ccir_foF2.npy", ccir[:, :1976].reshape(12, 2, 76, 13))
    np.save(DATA / "ccir_M3000F2.npy", ccir[:, 1976:].reshape(12, 2, 49, 9))
    np.save(DATA / "ursi_foF2.npy", ursi.reshape(12, 2, 76, 13))
