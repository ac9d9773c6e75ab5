"""Invented coefficient files, whose maps are simple enough to work out by hand."""

import numpy as np


def fortran(numbers, per_line=4, gap=""):
    def one(x):
        digits, exponent = f"{x:.7E}".split("E")
        mantissa = digits.lstrip("-").replace(".", "")
        return f"{'-' if x < 0 else ' '}0.{mantissa}E{int(exponent) + (x != 0):+03d}"

    rows = (numbers[i : i + per_line] for i in range(0, len(numbers), per_line))
    return "".join(" " + gap.join(map(one, row)) + "\n" for row in rows)


def tables():
    """foF2 = 4 + 0.04 level - sin t + 0.5 sin(modip); M(3000)F2 = 3 - 0.002 level."""
    fof2, m3000 = np.zeros((2, 76, 13)), np.zeros((2, 49, 9))
    fof2[:, 0, 0], fof2[:, 0, 1], fof2[:, 1, 0], m3000[:, 0, 0] = (4, 8), -1, 0.5, (3, 2.8)
    return fof2.ravel(), m3000.ravel()


def write_examples(folder):
    """Write one file of each layout, all for March, and return their paths by layout."""
    fof2, m3000 = tables()
    both = np.concatenate([fof2, m3000])
    texts = {
        "ccir13.asc": fortran(both),
        "ursi13.asc": fortran(fof2),
        "ccir13.txt": fortran(both, gap=" "),
        "COEFF03W.txt": "month =  3 ITU Ionospheric coefficients\n"
        f"if2(10)\n 11 35 53 63 67\n 69 71 73 75 6\nxf2(13,76,2)\n{fortran(fof2, 5, ' ')}"
        f"ifm3(10)\n 6 22 34 40 44\n 46 48 48 48 4\nxfm3(9,49,2)\n{fortran(m3000, 5, ' ')}",
        "irtam.asc": "# START_HEADER\n# Invented numbers in the IRTAM layout\n"
        "# Ionospheric Characteristic: foF2 [MHz]\n# Time of Validity 2020-03-10T06:00:00.000Z\n"
        "# Expansion Basis: JonesGallet_LinTrend\n# END_HEADER\n"
        + fortran(np.concatenate([fof2[:988], [0.001], np.zeros(75)]), gap=" "),
    }
    for name, text in texts.items():
        (folder / name).write_text(text)
    return {name: folder / name for name in texts}
