import numpy as np
import pytest
from numpy.testing import assert_allclose
from pykrige.ok import OrdinaryKriging
from scipy.spatial.distance import cdist
from scipy.spatial.transform import Rotation
from support.places import ccir_table, europe, medians, sections_of, snapshot

import ionopredict as ip
from ionopredict.kit import unit_vectors

# The paper's worked example: foF2 on 1989-05-18 at 01 UT, as lon, lat, MHz.
PAPER = np.array([
    (20.6, 54.7, 6.5), (-3.3, 48.8, 8.1), (-9.3, 38.7, 9.4), (0.3, 46.6, 8.4),
    (12.5, 41.9, 8.5), (-0.6, 51.5, 7.9), (9.3, 36.0, 7.4), (17.6, 59.8, 6.9),
])  # fmt: skip
DOURBES = (4.6, 50.1, 7.7)


def kriged(lat, lon, values, **options):
    return ip.fit(snapshot(lat, lon, values), "kriging", options=options)


def at(fitted, lat, lon, hour=12):
    return fitted.evaluate(lat, lon, hour)["foF2"]


def brownian(lat, lon, count, scale_factor=2, seed=0):
    """Fields whose semivariogram is 0.002 MHz^2 for each degree of ionospheric distance."""
    places = np.column_stack([lon, scale_factor * lat])
    apart = cdist(places, places)
    root = np.linalg.cholesky(0.002 * (apart.max() * 2 - apart))
    return 10 + np.random.default_rng(seed).normal(size=(count, lat.size)) @ root.T


def globe(count, seed):
    draw = np.random.default_rng(seed).uniform
    return np.degrees(np.arcsin(draw(-1, 1, count))), draw(-180, 180, count)


def test_the_papers_weights_and_result_at_dourbes():
    lon, lat, values = PAPER.T
    weights = [at(kriged(lat, lon, 5 + one), 50.1, 4.6) - 5 for one in np.eye(8)]
    printed = [0.1378, 0.0225, -0.0445, 0.2900, 0.1048, 0.4976, -0.0148, 0.0067]
    assert_allclose(weights, printed, atol=5e-5)
    assert at(kriged(lat, lon, values), 50.1, 4.6) == pytest.approx(7.85, abs=0.005)


def test_table_iv_through_validation():
    lon, lat, values = np.vstack([PAPER, DOURBES]).T
    table = ip.validate(snapshot(lat, lon, values), "kriging").residuals
    found = table[table["method"] == "kriging"]["predicted"].to_numpy()
    assert_allclose(found[[8, 4, 7, 2]], [7.85, 7.50, 6.67, 8.02], atol=0.005)


@pytest.mark.parametrize(("count", "scale_factor"), [(3, 2), (12, 1), (40, 2), (100, 2.7)])
def test_equals_pykrige(count, scale_factor):
    (lat, lon), (north, east) = europe(count, count), europe(200, 1)
    values = np.random.default_rng(count).uniform(4, 12, count)
    peer = OrdinaryKriging(
        lon, lat, values, "linear", {"slope": 1, "nugget": 0}, anisotropy_scaling=scale_factor
    )
    ours = at(kriged(lat, lon, values, scale_factor=scale_factor), north, east)
    assert_allclose(ours, peer.execute("points", east, north)[0], rtol=0, atol=1e-8)


def test_variance_is_pykriges_plus_the_noise_of_the_weighted_stations():
    (lat, lon), (north, east) = europe(9), europe(20, 1)
    fitted = kriged(lat, lon, ccir_table(lat, lon)[12])
    model = fitted.models["foF2"]
    line = {"slope": model.slope[0], "nugget": 0}
    peers = [OrdinaryKriging(lon, lat, z, "linear", line, anisotropy_scaling=2) for z in np.eye(9)]
    weights, variances = zip(*(peer.execute("points", east, north) for peer in peers), strict=True)
    noise = model.slope[0] * model.nugget * (1 + np.square(weights).sum(axis=0))
    expected = 2.306 / 1.96 * np.sqrt(variances[0] + noise)  # Student's t for 8 degrees of freedom
    assert_allclose(fitted.uncertainty(north, east, 12)["foF2"], expected, rtol=1e-4)


@pytest.mark.parametrize("noise", [0, 0.1])
def test_the_band_holds_95_percent_of_unseen_values(noise):
    lat, lon = europe(240)
    table = brownian(lat, lon, 24) + np.random.default_rng(1).normal(0, noise, (24, 240))
    fitted = ip.fit(medians(lat[:40], lon[:40], table[:, :40]), "kriging")
    where = lat[40:], lon[40:], np.arange(24)[:, None]
    misses = np.abs(at(fitted, *where) - table[:, 40:]) / fitted.uncertainty(*where)["foF2"]
    assert 0.93 < np.mean(misses < 1.96) < 0.98


@pytest.mark.parametrize("true", [1.2, 2.6])
def test_the_scan_finds_the_scale_factor(true):
    lat, lon = europe(60)
    months = [medians(lat, lon, brownian(lat, lon, 24, true, seed)) for seed in range(7)]
    maps = [ip.fit(month, "kriging", options={"scale_factor": "auto"}) for month in months]
    found = [one.models["foF2"].distance.scale_factor for one in maps]
    assert np.median(found) == pytest.approx(true, abs=0.5)


def test_passes_through_the_stations_that_report_and_wraps_round_midnight():
    lat, lon = europe(7)
    table = ccir_table(lat, lon)
    table[5, 0] = table[9] = np.nan
    fitted = ip.fit(medians(lat, lon, table), "kriging")
    known = np.isfinite(table)
    assert_allclose(at(fitted, lat, lon, np.arange(24)[:, None])[known], table[known], atol=1e-9)
    assert_allclose(at(fitted, lat, lon, 23.75), 0.25 * table[23] + 0.75 * table[0], atol=1e-9)
    assert at(fitted, lat[0], lon[0], 5) == pytest.approx(
        at(kriged(lat[1:], lon[1:], table[5, 1:]), lat[0], lon[0])
    )
    assert np.isnan([at(fitted, 50, 5, 8.5), fitted.uncertainty(50, 5, 9)["foF2"]]).all()
    assert any("At 09 UT no site" in note for note in fitted.notes)


def test_a_region_across_the_date_line_maps_like_any_other():
    (lat, lon), (north, east) = europe(10), europe(30, 1)
    values = ccir_table(lat, lon)[12]
    moved = kriged(lat, lon + 170, values)
    assert_allclose(at(moved, north, east + 170), at(kriged(lat, lon, values), north, east))
    assert moved.coverage.contains(50, [175, -175]).all()
    assert not moved.coverage.contains(50, 0)


def test_turning_a_worldwide_network_turns_the_map():
    def turned(lat, lon):
        x, y, z = Rotation.from_euler("xyz", [0.7, 1.9, -1.1]).apply(unit_vectors(lat, lon)).T
        return np.degrees([np.arcsin(z), np.arctan2(y, x)])

    stations, nodes, values = globe(30, 0), globe(50, 1), np.linspace(4, 12, 30)
    first = kriged(*stations, values, scale_factor=1)
    second = kriged(*turned(*stations), values, scale_factor=1)
    assert_allclose(at(second, *turned(*nodes)), at(first, *nodes), atol=1e-8)
    assert first.coverage is None


def test_a_worldwide_map_has_no_seam_and_one_value_at_a_pole():
    fitted = kriged(*globe(30, 0), np.linspace(4, 12, 30))
    ring = at(fitted, 10, np.arange(0, 361, 0.25))
    assert np.abs(np.diff(ring)).max() < 0.1
    assert np.ptp(at(fitted, 90, [0, 77, 190])) < 1e-9
    assert (fitted.uncertainty(*globe(500, 2), 12)["foF2"] > 0).all()


def test_twins_are_merged_and_named():
    fitted = kriged([10, 10, 30, -5], [180, -180, 160, 150], [6, 8, 5, 9])
    assert at(fitted, 10, 180) == pytest.approx(7)
    assert "S000 and S001 are at one position, and their mean is used." in fitted.notes


def test_a_level_field_stays_level():
    assert at(kriged(*europe(6), np.full(6, 5.0)), 50, 0) == pytest.approx(5)


@pytest.mark.parametrize("method", ["kriging", "three-scan"])
@pytest.mark.parametrize(
    ("lat", "lon", "cause"),
    [
        ([50], [5], "is only 1"),
        ([50, 40], [5, 9], "are only 2"),
        ([50] * 4, [5] * 4, "4 stations are at only one"),
        ([30, 40, 50, 60], [5] * 4, "one line"),
        ([50] * 4, [170, 178, -175, -160], "one line"),
        ([30, 40, 50], [0, 10, 20], "one line"),
    ],
)
def test_a_network_without_area_is_told_what_would_work(method, lat, lon, cause):
    with pytest.raises(ip.IonopredictError, match=f"{cause}.*--method anchored or nearest"):
        ip.fit(snapshot(lat, lon, np.full(len(lat), 6.0)), method)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"scale_factor": "auto"}, "One instant.*Fit a month"),
        ({"scale_factor": "0"}, "scale_factor=0 does not suit"),
        ({"distance": "regional"}, "distance=sphere"),
        ({"scalefactor": 3}, "Did you mean scale_factor"),
    ],
)
def test_options_that_cannot_work(options, message):
    with pytest.raises(ip.IonopredictError, match=message):
        kriged(*globe(20, 0), np.linspace(4, 12, 20), **options)


def test_the_report_scans_the_scale_factor_only_for_a_month():
    lat, lon = europe(12)
    table = ccir_table(lat, lon)
    titles = [section.title for section in sections_of(medians(lat, lon, table), "kriging")]
    assert titles == ["foF2: the semivariogram", "foF2: the scale factor"]
    assert len(sections_of(snapshot(lat[:3], lon[:3], table[12, :3]), "kriging")) == 1
