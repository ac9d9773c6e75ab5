from dataclasses import replace

import numpy as np
import pytest
from ionopredict.plugins.backends.jones_gallet import JonesGallet
from ionopredict.plugins.backends.jones_gallet.diurnal import analyse_days
from ionopredict.plugins.backends.jones_gallet.series import Orthonormal, significant
from numpy.testing import assert_allclose
from support.network import (
    HOURS,
    giro_sites,
    global_error,
    globe,
    irtam_truth,
    network_sample,
    scattered_sites,
    some_of,
)

import ionopredict as ip
from ionopredict.kit import NumericalMap, Station, fit_sample, term_labels

MARCH = ip.predict("2020-03", r12=60)
SITES = scattered_sites(97)
# The shape of the paper's table for December 1957.
RAGGED = [(10, 6)] + [(10, 6, 2)] * 2 + [(10, 6, 1)] * 2 + [(10, 6, 0)] * 2 + [(10, 4)] * 2
RAGGED += [(10, 2)] * 4 + [(10, 1)] * 2 + [(3,)] * 2


def fit(sample, **options):
    return JonesGallet().configured(options).fit(sample)


def known_map(cutoffs=RAGGED, clock="lmt", coordinate="latitude"):
    random = np.random.default_rng(7)
    rows = [random.normal(0, 0.3, len(term_labels(q))) for q in cutoffs]
    rows[0][0] = 9
    table = NumericalMap.from_rows(rows, cutoffs, clock, coordinate)
    return replace(MARCH, models={"foF2": table})


def zone_hours(sites):
    """Whole hours of each station's zone, as UT. Some zones are off by 30 or 45 minutes."""
    zones = np.round([s.lon / 15 for s in sites]) + np.resize([0, 0.5, 0, 0.75], len(sites))
    return HOURS - zones[:, None]


def assert_same_table(model, truth):
    found, table = model.as_table(truth.conditions), truth.models["foF2"]
    assert (found.clock, found.coordinate) == (table.clock, table.coordinate)
    assert found.cutoffs == table.cutoffs
    assert_allclose(found.coefficients, table.coefficients, rtol=0, atol=1e-8)
    assert np.array_equal(found.coefficients == 0, table.coefficients == 0)


@pytest.mark.parametrize("form", [("lmt", "latitude"), ("lmt", "modip"), ("ut", "modip")])
@pytest.mark.parametrize("count", [60, 97])
def test_recovers_a_ragged_table_and_its_form_from_zone_times(form, count):
    truth, sites = known_map(RAGGED, *form), SITES[:count]
    assert_same_table(fit(network_sample(truth, sites, 0, hours=zone_hours(sites))), truth)


def test_recovers_a_ragged_table_from_the_real_network(shared):
    truth, sites = known_map(), giro_sites(shared)
    assert_same_table(fit(network_sample(truth, sites, 0, hours=zone_hours(sites))), truth)


@pytest.mark.parametrize("gappy", [10, 97])
def test_recovers_a_table_with_hours_missing(gappy):
    truth = known_map()
    sample = network_sample(truth, SITES, 0)
    lost = (sample.station < gappy) & ((sample.ut + sample.station) % 8 == 0)
    assert_same_table(fit(sample.subset(~lost)), truth)


def test_fixed_cutoffs_are_plain_least_squares():
    sample = network_sample(MARCH, SITES)
    model = fit(sample, form=1962, cutoffs="2,0", harmonics="1")
    at = sample.points
    t, lat, lon = np.radians([15 * at.lmt[0] - 180, at.lat, at.lon])
    places = [
        lat**0,
        np.sin(lat),
        np.sin(lat) ** 2,
        np.cos(lat) * np.cos(lon),
        np.cos(lat) * np.sin(lon),
    ]
    design = [time * place for time in (t**0, np.sin(t), np.cos(t)) for place in places]
    expected = np.linalg.lstsq(np.transpose(design), sample.value)[0]
    assert_allclose(model.table.coefficients.ravel(), expected, atol=1e-10)


def test_residuals_fall_as_in_the_papers_table_3():
    d = np.array([28.253230, 10.660453, -4.5703227, -6.3889114, -9.3996341, -5.7535547])
    e = [1.7912555, 1.4878412, 1.4296524, 1.2992993, 0.94112997, 0.76460836]
    powers = np.sin(np.random.default_rng(0).uniform(-1.4, 1.4, (113, 1))) ** np.arange(7)
    units = []
    for column in powers.T:  # Gram-Schmidt, as the paper has it
        for unit in units:
            column = column - (column @ unit) * unit
        units.append(column / np.linalg.norm(column))
    values = np.r_[d, np.sqrt(112 * e[0] ** 2 - d[1:] @ d[1:])] @ units
    found_d, found_e = Orthonormal.of(powers[:, :6]).expand(values)
    assert_allclose(found_d, d, rtol=1e-9)
    assert_allclose(found_e, e, rtol=1e-6)


def test_students_t_is_two_sided_at_5_percent():
    d, freedom = np.array([2.22, -2.24, 1.97, 1.99]), np.array([10, 10, 100, 100])
    assert significant(d, 1.0, freedom).tolist() == [False, True, False, True]


@pytest.mark.parametrize("gaps", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_estimates_the_noise_within_a_tenth(seed, gaps):
    sample = network_sample(MARCH, SITES, 0.25, seed)
    sample = sample.subset((sample.ut + sample.station) % 11 >= gaps)
    assert analyse_days(sample).noise == pytest.approx(0.25, rel=0.1)


def test_cuts_the_harmonics_where_the_spectrum_levels_off():
    sample = network_sample(known_map([(2,)] * 7), SITES)
    assert fit(sample).table.harmonics == 3


def test_cuts_terms_that_are_only_noise():
    model = fit(network_sample(known_map([(2,)] * 5), SITES))
    assert np.count_nonzero(model.table.coefficients) < 60


@pytest.mark.parametrize(("count", "seed"), [(97, 0), *((75, seed) for seed in range(1, 7))])
def test_the_network_experiment(shared, count, seed):
    truth, sites = irtam_truth(shared), some_of(giro_sites(shared), count, seed)
    model = fit(network_sample(truth, sites, seed=seed))
    assert global_error(model, truth) <= 0.85
    assert model.form == "modip"


@pytest.mark.parametrize("count", [97, 75])
@pytest.mark.parametrize(
    ("month", "name", "r12"),
    [("2019-06", "ursi", 5), ("2013-11", "ccir", 80), ("2001-09", "ursi", 130)],
)
def test_the_network_experiment_with_other_true_maps(shared, month, name, r12, count):
    truth = ip.predict(month, name, r12)
    model = fit(network_sample(truth, some_of(giro_sites(shared), count, r12), seed=r12))
    assert global_error(model, truth) <= 0.85


def test_the_papers_cutoffs_are_unstable_on_todays_network_and_it_says_so(shared):
    truth = irtam_truth(shared)
    model = fit(network_sample(truth, giro_sites(shared)), form="1962", cutoffs=(10, 6, 2))
    assert global_error(model, truth) > 3
    assert "unstable" in model.remarks()[-1]


def test_picks_latitude_when_that_is_what_the_stations_follow():
    assert fit(network_sample(known_map([(4,)] * 5), SITES, 0.05)).form == "1962"


def test_the_uncertainty_covers_the_errors():
    model, (at, _) = fit(network_sample(MARCH, SITES)), globe(MARCH.conditions)
    error = model.predict(at) - MARCH.models["foF2"].predict(at)
    error += np.random.default_rng(1).normal(0, 0.25, error.shape)
    assert 0.6 < np.mean(np.abs(error) < model.uncertainty(at)) < 0.8


def test_six_stations_give_a_low_order_map_that_says_where_it_means_nothing():
    places = [(43, -71), (30, -87), (18, -67), (-12, -77), (-23, -45), (38, 24)]
    sites = [Station(f"S{i}", *place) for i, place in enumerate(places)]
    fitted = fit_sample(network_sample(MARCH, sites), JonesGallet())
    assert np.count_nonzero(fitted.models["foF2"].table.coefficients, axis=1).max() <= 5
    assert any("6 stations" in note and "means nothing" in note for note in fitted.notes)
    assert fitted.doubtful("foF2", [-30, 36, -80, 20], [135, 140, 0, -157], 12).all()
    assert not fitted.doubtful("foF2", 30, -87, 18)


def test_names_a_station_that_disagrees_with_the_rest():
    sample = network_sample(MARCH, SITES)
    assert fit(sample).suspects() == ()
    spoilt = replace(sample, value=sample.value + 4 * (sample.station == 40))
    assert fit(spoilt).suspects() == (SITES[40].code,)


def test_names_a_station_with_too_few_hours():
    sample = network_sample(MARCH, SITES)
    model = fit(sample.subset((sample.station != 3) | (sample.ut < 9)))
    assert f"Left out for having too few hours: {SITES[3].code}." in model.remarks()


def test_maps_a_characteristic_that_has_no_night():
    sites = [site for site in SITES if abs(site.lat) < 60]
    sample = network_sample(MARCH, sites)
    at = sample.points
    foe = MARCH.evaluate(at.lat, at.lon, sample.ut)["foE"]
    noise = np.random.default_rng(0).normal(0, 0.03, foe.size)
    sample = replace(sample, quantities=("foE",), value=foe + noise).subset(at.zenith[0] < 85)
    fitted = fit_sample(sample, JonesGallet())
    place = ([-40, 0, 45], [10, 100, -90], [9, 12, 15])
    found, true = (m.evaluate(*place, clock="lmt")["foE"] for m in (fitted, MARCH))
    assert_allclose(found, true, atol=0.1)
    assert fitted.doubtful("foE", 0, 0, [0, 12], clock="lmt").tolist() == [True, False]
    assert any("means nothing at 00, 01" in note for note in fitted.notes)


@pytest.mark.parametrize("scale", [1e-3, 1e11])
def test_the_units_do_not_matter(scale):
    sample = network_sample(MARCH, SITES[:30])
    scaled = fit(replace(sample, value=sample.value * scale))
    assert_allclose(scaled.predict(sample.points) / scale, fit(sample).predict(sample.points))


@pytest.mark.parametrize("count", [3, 20])
def test_stations_that_all_agree_give_a_constant(count):
    sample = network_sample(MARCH, SITES[:count])
    model = fit(replace(sample, value=np.full_like(sample.value, 5)))
    assert_allclose(model.table.coefficients, [[5]])


def test_counts_sites_and_not_codes():
    sites = [Station("A", 10, 180), Station("B", 10, -180), Station("C", 50, 0)]
    with pytest.raises(ip.IonopredictError, match="3 or more separate sites, and has 2"):
        fit(network_sample(MARCH, sites))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"cutoffs": "10,6,2"}, "31 terms, which 20 stations"),
        ({"cutoffs": "-1,2"}, "first cut-off"),
        ({"cutoffs": "many"}, "cutoffs"),
        ({"harmonics": "12"}, "harmonics"),
        ({"form": "1963"}, "form"),
    ],
)
def test_refuses_options_that_cannot_work(options, message):
    with pytest.raises(ip.IonopredictError, match=message):
        fit(network_sample(MARCH, SITES[:20]), **options)


def test_the_noise_of_three_hourly_data_is_an_upper_bound():
    model = fit(network_sample(MARCH, SITES, noise=0.25, hours=HOURS[::3]))
    assert 0.25 < model.noise < 0.6
    assert "noise in one median is at most" in model.remarks()[1]


def test_twins_are_said_to_flatter_the_left_out_error():
    twins = [replace(site, code=f"T{site.code}") for site in SITES[:20]]
    model = fit(network_sample(MARCH, (*SITES[:20], *twins)))
    assert "40 of the stations share a site" in " ".join(model.remarks())
