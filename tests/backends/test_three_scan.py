import numpy as np
import pytest
from ionopredict.plugins.backends._network import KM_PER_DEGREE, Sites
from ionopredict.plugins.backends.three_scan.model import ScannedMap
from ionopredict.plugins.backends.three_scan.weights import response, scan_weights
from numpy.testing import assert_allclose
from support.places import ccir_table, europe, medians, sections_of, snapshot

import ionopredict as ip
from ionopredict.kit import Conditions, Points

N = np.array([2.0, 4.0, 8.0])
CELL = 0.1  # degrees: the paper's plane, laid on the equator


def scanned(lat, lon, values, **options):
    return ip.fit(snapshot(lat, lon, values), "three-scan", options=options)


def experiment(seed, field, smooth=False):
    """Section 6: a station scattered about each of 31 x 21 nodes. Returns x, y and the result."""
    x, y = np.indices((31, 21)).reshape(2, -1) + np.random.default_rng(seed).normal(size=(2, 651))
    sites = Sites(CELL * (y - 10), CELL * x, np.zeros(1), field(x, y)[None], False)
    km = CELL * KM_PER_DEGREE
    model = ScannedMap(sites, N * km, scan_weights(N, "scattered"), km * smooth, 1)
    x, y = 8 + np.indices((15, 5)).reshape(2, -1)  # where the outer square fits
    nodes = Points(CELL * (y - 10), CELL * x, np.zeros((1, 1)), Conditions(None, 2020))
    return x, y, model.predict(nodes, "")[0]


def wave(x, y, length=15):
    return (1 - 0.01 * (y - 10) ** 2) * np.sin(2 * np.pi * x / length)


def test_the_weights_of_equations_5_15_and_14():
    assert_allclose(scan_weights(N, "dense"), np.array([64, -20, 1]) / 45)
    assert_allclose(scan_weights(N, "finite"), [1.557, -0.592, 0.035], atol=5e-4)
    assert_allclose(scan_weights(N, "scattered"), [1.872, -0.934, 0.062], atol=5e-4)


def test_the_response_of_table_2():
    printed = [1, 0.98, 0.79, 0.42, 0, -0.29, -0.34, -0.24, -0.1, 0, 0.1, 0.16, 0.19, 0.13, 0]
    found = response(N / 2, scan_weights(N, "dense"), 10 / np.arange(1, 16))
    assert_allclose(found, printed, atol=0.0149)  # 0.01, after the paper's rounding


def test_the_experiment_of_section_6():
    runs = [experiment(seed, wave) for seed in range(50)]
    deviations = [np.abs(found - wave(x, y)).mean() for x, y, found in runs]
    assert np.mean(deviations) == pytest.approx(0.13, abs=0.01)
    assert np.std(deviations) == pytest.approx(0.02, abs=0.01)


def test_nine_points_remove_the_short_wave_of_equation_23():
    def error(smooth):
        runs = [experiment(i, lambda x, y: wave(x, y) + wave(x, y, 2.7), smooth) for i in range(5)]
        return np.mean([np.abs(found - wave(x, y)).mean() for x, y, found in runs])

    assert error(smooth=True) < 0.6 * error(smooth=False)


def test_finite_weights_are_exact_for_a_parabola_on_a_lattice():
    y, x = np.indices((19, 19)).reshape(2, -1) - 9
    centre = {}
    for weights in ("finite", "dense"):
        scans = np.array([2, 4, 8]) * CELL * KM_PER_DEGREE * 1.0001
        fitted = scanned(CELL * y, CELL * x, 5 + 0.1 * (x**2 + y**2), weights=weights, scans=scans)
        centre[weights] = fitted.evaluate(0, 0, 12)["foF2"]
    assert centre["finite"] == pytest.approx(5, abs=1e-3)
    assert centre["dense"] > 5.05


def test_scans_are_two_four_and_eight_spacings_in_a_large_network():
    y, x = np.indices((19, 19)).reshape(2, -1) - 9
    model = scanned(y * 100 / KM_PER_DEGREE, x * 100 / KM_PER_DEGREE, 6 + 0 * x).models["foF2"]
    assert_allclose(model.scans, [200, 400, 800])


def test_places_without_enough_stations_are_blank_even_when_smoothed():
    lat, lon, values = [0, 0, 1, 20], [179.5, -179.5, 180, 180], [4, 5, 9, 20]
    for smooth in (False, True):
        found = scanned(lat, lon, values, scans="300", smooth=smooth).evaluate([0, 4, 20], 180, 12)
        assert_allclose(found["foF2"], [6, np.nan, 20])
    found = scanned(lat, lon, values, scans="300", min_stations=2).evaluate([0, 20], 180, 12)
    assert_allclose(found["foF2"], [6, np.nan])


def test_squares_reach_over_the_pole():
    fitted = scanned([88, 88, 88], [0, 120, 240], [4, 5, 9], scans="600")
    assert_allclose(fitted.evaluate([90, 89], [33, 180], 12)["foF2"], 6)


def test_a_station_counts_only_at_the_hours_that_it_has():
    table = np.tile([4.0, 5.0, 9.0], (24, 1))
    table[3, 2] = np.nan
    fitted = ip.fit(medians([0, 0, 1], [0, 1, 0], table), "three-scan", options={"scans": "500"})
    assert_allclose(fitted.evaluate(0, 0, [2, 2.5, 3])["foF2"], [6, 5.25, 4.5])


@pytest.mark.parametrize("scans", ["500,400,900", "100,200", "-5", "0"])
def test_bad_scans_are_shown_good_ones(scans):
    with pytest.raises(ip.IonopredictError, match="like 500,1000,2000"):
        scanned(*europe(5), np.full(5, 6.0), scans=scans)


def test_the_report_has_the_weights_and_the_response():
    lat, lon = europe(30)
    data = medians(lat, lon, ccir_table(lat, lon))
    ((listing, chart),) = (s.blocks for s in sections_of(data, "three-scan", scans="500"))
    assert [row[2] for row in listing.rows] == ["+1.422", "-0.444", "+0.022"]
    assert "shorter than 1,3" in chart.caption  # Table 2: a half lies between 0.3 and 0.4
