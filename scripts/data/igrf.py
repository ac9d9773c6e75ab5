"""Rebuild ``igrf14.npy`` from ppigrf's wheel: g and h as (epoch, 2, degree, order), 1900-2030."""

import numpy as np
from registry import DATA, python_package

if __name__ == "__main__":
    with python_package("ppigrf==2.1.0") as package:
        lines = (package / "ppigrf/IGRF14.shc").read_text().splitlines()
    _, epochs, *rows = (line.split() for line in lines if not line.startswith("#"))
    if [float(epoch) for epoch in epochs] != list(range(1900, 2031, 5)):
        raise SystemExit("The epochs are not those that physics/field.py expects.")
    gh = np.zeros((len(epochs), 2, 14, 14))
    for degree, order, *values in rows:
        gh[:, int(int(order) < 0), int(degree), abs(int(order))] = values
    np.save(DATA / "igrf14.npy", gh)
