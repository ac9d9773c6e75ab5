"""Rebuild ``ig_rz.dat``, the R12 and IG12 history and forecast, from iri20py's source archive."""

import shutil

from registry import DATA, python_package

if __name__ == "__main__":
    with python_package("iri20py==0.0.5") as package:
        shutil.copyfile(package / "src/IRI2020/data/ig_rz.dat", DATA / "ig_rz.dat")
