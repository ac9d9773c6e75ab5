"""The maps against the IRI-2020 Fortran."""

import io
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import ionopredict as ip
from ionopredict.period import decimal_year
from ionopredict.physics.field import dip, main_field, modified_dip
from ionopredict.physics.sun import zenith_angle

REFERENCE = Path(__file__).parents[1] / "data" / "reference"
KERNEL = pd.read_csv(REFERENCE / "iri_map_kernel.csv")
WHOLE = pd.read_csv(REFERENCE / "iri_end_to_end.csv")
DAYS = WHOLE["date"].to_numpy(str).astype("datetime64[D]")


def evaluated(cli, tmp_path, table, *options):
    table.to_csv(tmp_path / "points.csv", index=False)
    result = cli("eval", tmp_path / "points.csv", *options)
    assert result.status == 0, result.err
    return pd.read_csv(io.StringIO(result.out))


def test_kernels_match_to_1e_8():
    for (name, month, level), rows in KERNEL.groupby(["set", "month", "solar_level"]):
        # Only IG12 can be negative, so M(3000)F2 is carried there along its straight line.
        at = (rows.lat_deg, rows.lon_deg, rows.ut_hours, rows.modip_deg)
        found, base, top = (
            ip.predict(f"2020-{month}", name, r12=r12, ig12=level).evaluate(*at)
            for r12 in (max(level, 0), 0, 100)
        )
        assert_allclose(found["foF2"], rows.foF2_mhz_f64, rtol=0, atol=1e-8)
        m3000 = found["M3000F2"] + min(level, 0) / 100 * (top["M3000F2"] - base["M3000F2"])
        given = rows.m3000f2_f64.notna()
        assert_allclose(m3000[given], rows.m3000f2_f64[given], rtol=0, atol=1e-8)


@pytest.mark.parametrize("name", ["ccir", "ursi"])
def test_from_date_and_place_alone(cli, tmp_path, name):
    given = WHOLE.index_source == "user"
    points = pd.DataFrame(
        {
            "time": DAYS + (WHOLE.ut_hours.to_numpy() * 3600).astype("timedelta64[s]"),
            "lat": WHOLE.lat_deg,
            "lon": WHOLE.lon_deg,
            "r12": WHOLE.r12.where(given),
            "ig12": WHOLE.ig12.where(given),
        }
    )
    found = evaluated(cli, tmp_path, points, "--map", name, "-q", "foF2,M3000F2,foE,hmF2")
    assert_allclose(found.foF2, WHOLE[f"foF2_{name}_mhz"], rtol=0, atol=0.001)
    assert_allclose(found.M3000F2, WHOLE.m3000f2, rtol=0, atol=0.0001)
    # IRI places the sun less exactly, which shows near dusk in foE, and so in hmF2.
    assert_allclose(found.foE, WHOLE.foE_mhz, rtol=0, atol=0.08)
    assert np.median(np.abs(found.foE - WHOLE.foE_mhz)) < 0.003
    assert_allclose(found.hmF2, WHOLE[f"hmF2_{name}_km"], rtol=0, atol=4)
    assert np.median(np.abs(found.hmF2 - WHOLE[f"hmF2_{name}_km"])) < 0.02


def test_modip_and_dip():
    field = main_field(WHOLE.lat_deg, WHOLE.lon_deg, decimal_year(DAYS))
    assert_allclose(modified_dip(field, WHOLE.lat_deg), WHOLE.modip_deg, rtol=0, atol=0.001)
    assert_allclose(dip(field), WHOLE.dip_deg, rtol=0, atol=0.001)


def test_solar_zenith_angle():
    found = zenith_angle(WHOLE.lat_deg, WHOLE.lon_deg, DAYS, WHOLE.ut_hours)
    # IRI's own formula ignores the year, and is a day or two out in declination.
    assert_allclose(found, WHOLE.sza_200km_deg, rtol=0, atol=0.8)


def test_irtam_kernel(shared):
    rows = pd.read_csv(REFERENCE / "irtam_kernel.csv")
    irtam = ip.predict(map=shared / "coefficients/IRTAM_foF2_COEFFS_20121017_233000.ASC")
    found = irtam.evaluate(rows.lat_deg, rows.lon_deg, rows.ut_hours, rows.modip_deg)
    assert_allclose(found["foF2"], rows.foF2_mhz_f64, rtol=0, atol=1e-8)
